//! Claims that an experiment file makes, in a form that records can confirm or refute.

mod evidence;
mod judge;

use serde::{Deserialize, Serialize};

use crate::Selection;

/// Something a source says, and the check that decides it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Claim {
    /// The claim, in words.
    pub says: String,
    /// Where it is made.
    #[serde(default)]
    pub source: String,
    /// The records it is about.
    #[serde(default)]
    pub on: Selection,
    /// The solvers it is about. It must hold for each.
    pub solvers: Vec<String>,
    /// The quantity it is about.
    #[serde(default)]
    pub measure: Measure,
    /// What must be true.
    pub check: Check,
}

/// A quantity of one solver on one instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// The time, in seconds.
    #[default]
    Seconds,
    /// The time, in plain passes over the points.
    Passes,
    /// Moves made.
    Iterations,
    /// Dot products computed.
    DotProducts,
    /// The largest ratio of one distance to the one before, in a trace.
    Visibility,
}

/// What must be true of a [`Claim`]'s solvers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Check {
    /// They need less than each of these.
    LessThan(Vec<String>),
    /// They need more than each of these.
    MoreThan(Vec<String>),
    /// They are among this many solvers that need most.
    AmongWorst(usize),
    /// They need the same as another solver, within a factor.
    SimilarTo {
        /// The other solver.
        solver: String,
        /// The largest ratio, either way.
        factor: f64,
    },
    /// No instance needs more than this.
    AtMost(f64),
    /// No instance needs less than this.
    AtLeast(f64),
    /// The mean at each size is below this.
    MeanBelow(f64),
    /// The mean is this value, within a factor.
    MeanNear {
        /// The published value.
        value: f64,
        /// The largest ratio, either way.
        factor: f64,
    },
    /// The largest is this value, within a factor.
    MaxNear {
        /// The published value.
        value: f64,
        /// The largest ratio, either way.
        factor: f64,
    },
    /// The mean grows as a power of n between these two.
    Growth(f64, f64),
    /// Every instance ends in this way.
    Always(Ending),
}

/// How a solve ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// With either verdict, verified.
    Solved,
    /// With a verified inside.
    Inside,
    /// With a verified outside.
    Outside,
    /// At the time limit or the iteration limit.
    Limit,
}

impl Claim {
    /// The solvers it names, for checking them and resolving aliases.
    pub fn solvers_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let rivals = match &mut self.check {
            Check::LessThan(rivals) | Check::MoreThan(rivals) => rivals.as_mut_slice(),
            Check::SimilarTo { solver, .. } => std::slice::from_mut(solver),
            _ => &mut [],
        };
        self.solvers.iter_mut().chain(rivals)
    }
}
