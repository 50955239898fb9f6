//! The record format of hullbench, and the tables, plots and comparisons made from records.

pub mod claim;
pub mod compare;
pub mod exhibit;
pub mod figure;
mod formula;
pub mod history;
mod median;
mod parameter;
pub mod record;
pub mod report;
mod selection;
mod student;
mod summary;
mod task;
pub mod units;

pub use median::median;
pub use parameter::{Name, Parameter};
pub use selection::Selection;
