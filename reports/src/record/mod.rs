//! The format of a result folder: `manifest.json`, `runs.csv` and, if traces were asked for, `traces.csv`.

mod folder;
mod manifest;
mod plan;
mod row;

pub use folder::{Folder, MANIFEST_FILE, RUNS_FILE, RecordError, TRACES_FILE};
pub use manifest::{FORMAT_VERSION, Machine, Manifest, Program, Shard};
pub use plan::{Definition, Files, Group, Heat, Plan};
pub use row::{Key, Row, Status, TraceRow};
