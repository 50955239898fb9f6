//! The format of a result folder: `manifest.json`, `runs.csv` and, if traces were asked for, `traces.csv`.

mod definition;
mod folder;
mod glossary;
mod manifest;
mod plan;
mod row;
mod shard;
mod sweep;

pub use crate::task::Task;
pub use definition::{Declaration, Definition, RequestKey};
pub use folder::{Folder, MANIFEST_FILE, RUNS_FILE, RecordError, TRACES_FILE};
pub use glossary::{Glossary, ScenarioTerm, SolverTerm};
pub use manifest::{FORMAT_VERSION, Machine, Manifest, Program};
#[allow(deprecated)]
pub use plan::Heat;
pub use plan::{Files, Group, Plan, RunGroup, WHOLE_COMMAND};
pub use row::{Evidence, Key, Row, Status, TraceRow};
pub use shard::Shard;
pub use sweep::Sweep;
