//! The Triangle Algorithm: one loop in [`walk`], and the pivot rules, which use only [`crate::extend`].

pub(crate) mod adaptive;
pub(crate) mod angle;
mod atoms;
pub(crate) mod auxiliary;
pub(crate) mod corrective;
pub(crate) mod cyclic;
pub(crate) mod first;
pub(crate) mod greedy;
pub(crate) mod greedy_cached;
pub(crate) mod random;
pub(crate) mod spherical;
pub(crate) mod strict;
pub(crate) mod walk;
