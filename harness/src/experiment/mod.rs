//! From an experiment file or flags to a checked plan.

mod file;
mod groups;
mod names;
mod parameters;
mod resolve;
mod sources;
mod values;

pub use file::{ExperimentFile, GroupFile};
pub use names::{check_definition, check_report, raced_solver};
pub use resolve::{DEFAULT_SEED, Experiment};
pub use sources::Loaded;
pub use values::{Assignment, List, Numbers, Sizes, size};
