//! What inside means, defined once for both engines. The checker keeps a definition of its own.

mod allowance;
pub(crate) mod margins;
mod metric;
mod whitened;

pub(crate) use allowance::{Allowance, Column};
pub(crate) use metric::{Goal, Metric, SupportingPlane};
pub(crate) use whitened::WhitenedTolerance;
