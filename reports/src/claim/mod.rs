//! Claims that an experiment file makes, in a form that records can confirm or refute.

mod estimate;
mod evaluation;
mod evidence;
mod growth;
mod judge;
mod statement;

pub(crate) use judge::judge;
pub use statement::{Check, Claim, Ending, Measure, Variant};
