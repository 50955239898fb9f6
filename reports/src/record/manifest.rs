//! `manifest.json`: what was run, by which build, on which machine.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Plan;

/// The format that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 1;

/// The description of a result folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// See [`FORMAT_VERSION`].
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
            format_version: FORMAT_VERSION,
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

/// Part `index`, from 0, of a plan split into `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// Which part.
    pub index: usize,
    /// Of how many.
    pub count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match parts {
            Some((index, count)) if index < count => Ok(Self { index, count }),
            _ => Err("a shard is I/N with I from 0 to N - 1, as in 0/4".into()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
