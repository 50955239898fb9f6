//! The record format of hullbench, and the tables, plots and comparisons made from records.

pub mod claim;
pub mod exhibit;
pub mod figure;
pub mod record;
mod selection;
pub mod units;

pub use selection::Selection;
