//! Where a line leaves a hull, as both engines report it.

use crate::{End, Stop};

/// From a place within the tolerance, a plane is followed only if it meets the line at no less than this cosine.
/// One at a smaller angle may owe its place to rounding, as that of a flat hull does.
pub(crate) const STEEP: f64 = 0.01;

/// Where a line leaves a hull.
pub(crate) enum Exit {
    At(End),
    Miss(Vec<f64>),
    Undecided(Stop),
}
