//! What the tolerance comes to in whitened coordinates.

use super::allowance::Allowance;
use super::metric::unit_normal;
use crate::Verdict;
use crate::kernel::norm;
use crate::kernel::whitening::Whitening;
use crate::problem::rounding_share;

pub(crate) struct WhitenedTolerance {
    /// A box that holds the tolerance, and all rounding for a query within it of the bounding box.
    widths: Vec<f64>,
    /// A plane that is this far from the query is clear of that box, whatever its direction.
    pub(crate) clear: f64,
    /// A point that is this near the query is well within the tolerance.
    pub(crate) close: f64,
}

impl Allowance {
    /// `None` where [`Self::columns`] is.
    pub(crate) fn whitened(&self, whitening: &Whitening) -> Option<WhitenedTolerance> {
        let (columns, rounding) = (self.columns()?, 4.0 * rounding_share(self.low.len()));
        let widths: Vec<f64> = columns
            .iter()
            .map(|column| column.outer + rounding * (column.high - column.low + column.outer))
            .collect();
        let varying = whitening
            .pick(&columns)
            .into_iter()
            .zip(&whitening.inverse)
            .filter(|entry| *entry.1 > 0.0);
        let close = varying
            .map(|(column, inverse)| column.inner * inverse / 4.0)
            .fold(1.0, f64::min);
        Some(WhitenedTolerance {
            clear: whitening.longest_within(&widths),
            widths,
            close,
        })
    }
}

impl WhitenedTolerance {
    /// The verdict on the query at `image`, if every row is `least` beyond it along the `normal`, and that is enough.
    /// The normal is in the caller's coordinates, and as a unit direction of the whitened ones would give it.
    pub(crate) fn outside(&self, normal: Vec<f64>, least: f64, image: &[f64]) -> Option<Verdict> {
        // A query far beyond the bounding box has more rounding.
        let least = least - 1e-10 * norm(image);
        let clearance: f64 = normal
            .iter()
            .zip(&self.widths)
            .map(|(entry, width)| entry.abs() * width)
            .sum();
        (least > clearance).then(|| Verdict::Outside {
            normal: unit_normal(normal).0,
        })
    }
}
