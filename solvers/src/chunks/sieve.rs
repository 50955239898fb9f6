//! In few dimensions, drops the rows that the checker proves to be inside the hull of the others, with no tolerance.
//! What is left has the very same hull, so any answer that is verified on it holds for all the rows.

use crate::kernel::spread_sample;
use crate::plan::chunks::sieve_sample;
use crate::{Hull, Points, vertices};

/// The places of the rows that are left, in ascending order.
pub(super) fn sieve(hull: &Hull) -> Vec<usize> {
    let (points, checker) = (hull.points(), hull.checker());
    let by_sample = |rows: Points| {
        let sample = spread_sample(rows.len(), sieve_sample(rows.len()));
        let surface =
            vertices::covering_surface(&hull.engines().part(&rows.gather(&sample)), rows.len());
        let left = surface.and_then(|surface| checker.of_some(rows).outer_rows(&sample, &surface));
        left.unwrap_or_else(|| (0..rows.len()).collect())
    };
    // The rows that one sample leaves make a far better second one.
    let outer = by_sample(points);
    let outermost = by_sample(Points::trusted(&points.gather(&outer), points.dim()));
    outermost.into_iter().map(|place| outer[place]).collect()
}
