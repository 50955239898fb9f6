//! The shares of the tolerance that the engines allow themselves. Each follows from [`ACCEPTED`], so they stay in step.

/// The active-set search accepts weights that miss by this share. The rest is for its rounding and the checker's.
pub(crate) const ACCEPTED: f64 = 0.99;

/// Any other route aims this much lower, so that the search would agree with it.
pub(crate) const AGREED: f64 = ACCEPTED - 0.01;

/// A row is left out of the vertices only within this share, so that every route would later call it inside.
pub(crate) const DROPPED: f64 = AGREED - 0.03;

/// Of the tolerance's last places it may use only this share, since rows have been set aside by the rest.
pub(crate) const DROPPED_LAST_PLACES: f64 = DROPPED - THICKNESS - IN_FLAT / 2.0;

/// Rows that leave an affine subspace by no more than this share count as lying in it.
pub(crate) const THICKNESS: f64 = 0.3;

/// Weights from the facets may miss by this share within that subspace.
pub(crate) const IN_FLAT: f64 = 0.25;

/// What is left for the offsets of the rows and of a query from the subspace, when rounding has had a tenth.
pub(crate) const OFF_FLAT: f64 = ACCEPTED - 0.1 - IN_FLAT;

/// The ray that gives a depth in a flat hull may pass its query by √m times this share, in each column.
pub(crate) const FLATTENED: f64 = 2.0 * AGREED;

/// The least ε that is worth asking the active-set search for.
pub(crate) const FINEST_EPS: f64 = 1e-14;

/// Four to eight units in the last place of a value from `low` to `high`.
pub(crate) fn last_places(low: f64, high: f64) -> f64 {
    4.0 * f64::EPSILON * low.abs().max(high.abs())
}
