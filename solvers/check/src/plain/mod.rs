//! The definition of each check.
//!
//! For verdicts, read `verdicts`, `weights` and `plane`, which rest on `bounds` and `arithmetic`. Every other check
//! comes down to weights and planes too, and hands those of a batch to [`crate::fast`].

pub(crate) mod arithmetic;
pub(crate) mod bounds;
pub(crate) mod closed;
pub(crate) mod cones;
pub(crate) mod facets;
pub(crate) mod plane;
pub(crate) mod projection;
pub(crate) mod ray;
pub(crate) mod verdicts;
pub(crate) mod vertices;
pub(crate) mod weights;
pub(crate) mod whitening;
