//! The format of a result folder: `manifest.json`, `runs.csv` and, if traces were asked for, `traces.csv`.

mod folder;
mod manifest;
mod plan;
mod row;
mod shard;

pub use crate::task::Task;
pub use folder::{Folder, MANIFEST_FILE, RUNS_FILE, RecordError, TRACES_FILE};
pub use manifest::{FORMAT_VERSION, Machine, Manifest, Program};
#[allow(deprecated)]
pub use plan::Heat;
pub use plan::{Definition, Files, Group, Plan, RequestKey, RunGroup, WHOLE_COMMAND};
pub use row::{Evidence, Key, Row, Status, TraceRow};
pub use shard::Shard;
