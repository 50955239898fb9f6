//! Accelerators for batches. Each may accept only what [`crate::plain`] would, and leaves any doubt to that.

pub(crate) mod boxes;
#[cfg(target_arch = "x86_64")]
pub(crate) mod bytes;
pub(crate) mod claims;
pub(crate) mod gauge;
pub(crate) mod plan;
pub(crate) mod polytope;
pub(crate) mod product;
pub(crate) mod scaling;
pub(crate) mod sectors;
pub(crate) mod shortcut;
pub(crate) mod support;
pub(crate) mod widest;
