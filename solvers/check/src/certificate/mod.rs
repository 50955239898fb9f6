//! The input, and the certificates that are claimed of it.

pub(crate) mod facets;
pub(crate) mod points;
pub(crate) mod projection;
#[doc(hidden)]
pub(crate) mod query;
pub(crate) mod ray;
#[doc(hidden)]
pub(crate) mod surface;
pub(crate) mod tolerance;
pub(crate) mod verdict;
