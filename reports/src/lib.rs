//! The record format of hullbench, and the tables, plots and comparisons made from records.

pub mod claim;
pub mod compare;
pub mod exhibit;
pub mod figure;
mod formula;
pub mod history;
mod median;
pub mod record;
pub mod report;
mod selection;
mod student;
mod summary;
mod task;
pub mod units;

pub use median::median;
pub use selection::{Parameter, Selection};
