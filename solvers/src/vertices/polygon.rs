//! Thins a convex polygon to the corners that the tolerance can tell apart.

use crate::engines::Engines;
use crate::facets::{MOST, RowClass};
use crate::tolerance::margins::ACCEPTED;

/// The vertices among `ring`, which holds a polygon's corners in order.
///
/// Every corner left out is within the tolerance of the side that replaces it, and each side is as long as it can be.
pub(super) fn thin(engines: &Engines, ring: &[(usize, RowClass)]) -> Vec<usize> {
    let count = ring.len();
    let row = |place: usize| ring[if place < count { place } else { place - count }].0;
    let is_clear =
        |place: usize| matches!(ring[place].1, RowClass::Extreme(_, share) if share > 1.0);
    let covers = |from: usize, to: usize| {
        let is_near = |place: usize| is_near_side(engines, [place, from, to].map(row));
        is_near((from + to) / 2) && (from + 1..to).all(is_near)
    };
    let start = (0..count).find(|&place| is_clear(place)).unwrap_or(0);
    let (mut vertices, mut from) = (Vec::new(), start);
    while from < start + count {
        vertices.push(row(from));
        // Doubling, then halving, to the farthest corner that a side can reach.
        let (mut to, mut step, mut is_growing) = (from + 1, 1, !is_clear((from + 1) % count));
        while step > 0 {
            let reaches = (is_growing || to > from + 1)
                && to + step <= start + count
                && covers(from, to + step);
            to += if reaches { step } else { 0 };
            is_growing &= reaches;
            step = if is_growing { 2 * step } else { step / 2 };
        }
        from = to;
    }
    // The start was taken on trust, unless it is clear.
    if let [_, next, .., last] = vertices[..] {
        let place = |wanted: usize| {
            (0..count)
                .position(|place| row(place) == wanted)
                .unwrap_or(0)
        };
        if !is_clear(start) && covers(place(last), count + place(next)) {
            vertices.swap_remove(0);
        }
    }
    vertices
}

/// Whether the first of `rows` is within the tolerance of the nearest point between the other two.
fn is_near_side(engines: &Engines, rows: [usize; 3]) -> bool {
    let (dim, allowance) = (engines.points().dim(), engines.allowance());
    let [query, from, to] = rows.map(|row| engines.points().row(row));
    let (mut offset, mut side) = ([0.0; MOST], [0.0; MOST]);
    let (mut along, mut square) = (0.0, f64::MIN_POSITIVE);
    for (i, scale) in allowance.scale.iter().enumerate() {
        (offset[i], side[i]) = ((query[i] - from[i]) * scale, (to[i] - from[i]) * scale);
        along += offset[i] * side[i];
        square += side[i] * side[i];
    }
    let share = (along / square).clamp(0.0, 1.0);
    let miss: [f64; MOST] = std::array::from_fn(|i| offset[i] - share * side[i]);
    allowance.share_taken(query, &miss[..dim]) <= ACCEPTED
}
