//! From an experiment file or flags to a checked plan.

mod file;
mod resolve;
mod values;

use std::collections::HashMap;
use std::path::PathBuf;

use hullbench_reports::record::Plan;
use hullbench_scenarios::Matrix;

pub use file::{ExperimentFile, GroupFile};
pub use resolve::DEFAULT_SEED;
pub use values::{List, Sizes};

/// A plan that can run, with the users' files that it needs already read.
pub struct Experiment {
    pub plan: Plan,
    /// Points and queries, by their digest.
    pub files: HashMap<String, (Matrix, Matrix)>,
    /// Where outside solvers start: the experiment file's folder.
    pub directory: PathBuf,
}
