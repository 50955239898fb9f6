//! `manifest.json`: what was run, by which build, on which machine.

use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::shard::Shard;

/// The newest format that this release writes and reads.
pub const FORMAT_VERSION: u32 = 3;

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
    /// The whole plan.
    pub plan: Plan,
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
            plan,
        }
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
