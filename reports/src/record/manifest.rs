//! `manifest.json`: what was run, by which build, on which machine.

use serde::{Deserialize, Serialize};

use super::glossary::Glossary;
use super::plan::Plan;
use super::shard::Shard;

/// The newest format that this release writes and reads.
pub const FORMAT_VERSION: u32 = 4;

/// The description of a result folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The oldest format whose readers understand the plan, up to [`FORMAT_VERSION`].
    pub format_version: u32,
    /// The plan's seed.
    pub seed: u64,
    /// The build that made the records.
    #[serde(flatten)]
    pub program: Program,
    /// Where it ran.
    #[serde(flatten)]
    pub machine: Machine,
    /// The most threads that a solve could use.
    pub threads: usize,
    /// The part of the plan that this folder holds, if not all.
    pub shard: Option<Shard>,
    /// If outside programs race: the commit of the git checkout that holds the experiment file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outside_commit: Option<String>,
    /// When the run began, such as `2026-01-31 17:05:00 UTC`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub started: Option<String>,
    /// When it took its last sample.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finished: Option<String>,
    /// The whole plan.
    pub plan: Plan,
    /// What the plan's names mean.
    #[serde(default, skip_serializing_if = "Glossary::is_empty")]
    pub glossary: Glossary,
}

impl Manifest {
    /// The manifest of a new folder.
    pub fn new(plan: Plan, shard: Option<Shard>, program: Program, machine: Machine) -> Self {
        let threads = plan
            .groups
            .iter()
            .flat_map(|group| &group.threads)
            .copied()
            .max()
            .unwrap_or(1);
        Self {
            format_version: plan.format_version(),
            seed: plan.seed,
            program,
            machine,
            threads,
            shard,
            outside_commit: None,
            started: None,
            finished: None,
            plan,
            glossary: Glossary::default(),
        }
    }

    /// When the times were taken, in words, if that was recorded.
    pub fn period(&self) -> Option<String> {
        let started = self.started.as_ref()?;
        Some(match &self.finished {
            Some(finished) if finished == started => format!("at {started}"),
            Some(finished) => format!("from {started} to {finished}"),
            None => format!("from {started} on"),
        })
    }
}

/// A build of hullbench.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Program {
    /// The release.
    pub version: String,
    /// The git commit, with `-dirty` if the tree had changes, or `unknown`.
    pub commit: String,
    /// The compiler's version.
    pub compiler: String,
    /// `release` or `debug`.
    pub profile: String,
}

/// What about a machine bears on timings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Machine {
    /// The processor's name.
    pub cpu: String,
    /// The cores available to the run.
    pub cores: usize,
    /// The SIMD path in use.
    pub instruction_set: String,
    /// The operating system and architecture.
    pub os: String,
}
