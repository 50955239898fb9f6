//! Defaults and measures of size that the smooth families share.

use std::time::Duration;

use crate::Limits;

pub(super) fn default_limits() -> Limits {
    Limits::new(Some(Duration::from_secs(20)), Some(10_000_000))
}

/// The ∞-norm.
pub(super) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// What a tolerance is multiplied by for quantities of this `size`.
///
/// From 1 to 10⁴ tolerances are absolute, as in the sources. Below that they would accept anything,
/// and above it rounding would keep them out of reach.
pub(super) fn unit(size: f64) -> f64 {
    size.min(1.0).max(size * 1e-4)
}
