//! An experiment as it is written in TOML.

use std::path::PathBuf;

use anyhow::Result;
use hullbench_reports::claim::Claim;
use hullbench_reports::figure::Figure;
use hullbench_reports::record::{Definition, Task};
use serde::Deserialize;

use super::values::{List, Numbers, Set, Sizes};
use crate::suggest::toml_error;

/// `task`, `threads`, `instances`, `solvers` and `set` serve the groups that do not give their own.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ExperimentFile {
    pub name: Option<String>,
    pub title: String,
    pub description: String,
    pub seed: Option<u64>,
    pub samples: Option<u32>,
    pub jobs: Option<usize>,
    pub time_limit: Option<f64>,
    pub max_iterations: Option<u64>,
    pub skip_after_limit: bool,
    pub screening: Option<bool>,
    pub task: List<Task>,
    pub threads: List<usize>,
    pub instances: Option<u64>,
    pub solvers: List<String>,
    pub set: Set,
    #[serde(rename = "solver")]
    pub definitions: Vec<Definition>,
    #[serde(rename = "group")]
    pub groups: Vec<GroupFile>,
    #[serde(rename = "figure")]
    pub figures: Vec<Figure>,
    #[serde(rename = "claim")]
    pub claims: Vec<Claim>,
    /// Keys that replace their namesakes under `--quick`.
    pub quick: Option<Box<Self>>,
    /// From the command line: it prevails over every group's `set`.
    #[serde(skip)]
    pub forced: Set,
    /// Whether flags have replaced its scenarios or solvers, so that a `set` may name what is no longer raced.
    #[serde(skip)]
    pub has_other_field: bool,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct GroupFile {
    /// Generators; with `points`, a label.
    pub scenario: List<String>,
    pub points: Option<PathBuf>,
    pub queries: Option<PathBuf>,
    pub task: List<Task>,
    /// The queries of a task: how many to draw, or to take from the top of the file.
    pub query_count: List<Sizes>,
    pub time_limit: Option<f64>,
    pub n: List<Sizes>,
    pub m: List<Sizes>,
    pub eps: List<Numbers>,
    pub threads: List<usize>,
    pub instances: Option<u64>,
    pub solvers: List<String>,
    /// Values for parameters of its scenarios and solvers.
    pub set: Set,
    pub trace: bool,
    pub traced_instances: Option<u64>,
    /// Keys that replace their namesakes under `--quick`.
    pub quick: Option<Box<Self>>,
}

impl ExperimentFile {
    /// Parses `text`; with `quick`, its `quick` tables take effect.
    pub fn parse(text: &str, quick: bool) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        // The typed parse comes first even for `quick`, because only its errors have line numbers.
        let file: Self = toml::from_str(text).map_err(toml_error)?;
        if !quick || (file.quick.is_none() && file.groups.iter().all(|group| group.quick.is_none()))
        {
            return Ok(file);
        }
        let mut table: toml::Table = toml::from_str(text).map_err(toml_error)?;
        apply_quick(&mut table);
        let groups = table.get_mut("group").and_then(toml::Value::as_array_mut);
        groups
            .into_iter()
            .flatten()
            .filter_map(toml::Value::as_table_mut)
            .for_each(apply_quick);
        table.try_into().map_err(toml_error)
    }
}

fn apply_quick(table: &mut toml::Table) {
    if let Some(toml::Value::Table(quick)) = table.remove("quick") {
        table.extend(quick);
    }
}
