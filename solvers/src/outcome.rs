//! What a solve returns.

use std::fmt;
use std::time::Duration;

/// Why a solve ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The iteration limit was reached.
    IterationLimit,
    /// The time limit was reached.
    TimeLimit,
    /// The method can get no further, and what it has proves nothing.
    Stalled,
    /// The method cannot take this problem, for the reason given.
    Skipped(String),
    /// A library that the method calls gave this error.
    Failed(String),
}

impl Stop {
    /// The name used in records and JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::IterationLimit => "iteration-limit",
            Self::TimeLimit => "time-limit",
            Self::Stalled => "stalled",
            Self::Skipped(_) => "skipped",
            Self::Failed(_) => "failed",
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Skipped(reason) | Self::Failed(reason) => write!(f, "{}: {reason}", self.name()),
            _ => f.write_str(self.name()),
        }
    }
}

impl std::error::Error for Stop {}

/// An answer with its certificate, or the reason there is none.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// The query is a convex combination of the points, within the tolerance.
    Inside {
        /// Row indices with positive weights that sum to 1, in order of index.
        weights: Vec<(usize, f64)>,
    },
    /// A hyperplane separates the query from the points.
    Outside {
        /// A vector h with h·(v − p) > 0 for every point v.
        normal: Vec<f64>,
    },
    /// Neither was proved.
    Undecided(Stop),
}

impl Verdict {
    /// Whether the query was proved inside.
    pub fn is_inside(&self) -> bool {
        matches!(self, Self::Inside { .. })
    }

    /// Whether the query was proved outside.
    pub fn is_outside(&self) -> bool {
        matches!(self, Self::Outside { .. })
    }
}

/// One iterate of a traced solve. Equality ignores `seconds`, so two runs of one solve have equal traces.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TraceStep {
    /// The distance from the iterate to the query.
    pub distance: f64,
    /// The iterate itself, in one or two dimensions only.
    pub position: Option<[f64; 2]>,
    /// The time from the start of the solve to this iterate, less the time spent on recording the trace.
    pub seconds: f64,
    /// The dot products made from the start of the solve to this iterate.
    pub dot_products: u64,
    /// ‖y‖² − min g_j, which bounds how far ‖y‖²/2 is above its least value. It takes a pass, which is made after
    /// the solve, and only for the last iterate and those that [`Self::next_sampled`] leads to from 0.
    pub duality_gap: Option<f64>,
}

impl TraceStep {
    /// The iteration to keep after `iteration`, when a long trace is thinned: each of the first 150, and then 2% apart.
    pub fn next_sampled(iteration: usize) -> usize {
        iteration + 1 + iteration.saturating_sub(100) / 50
    }
}

impl PartialEq for TraceStep {
    fn eq(&self, other: &Self) -> bool {
        (self.distance, self.position, self.dot_products)
            == (other.distance, other.position, other.dot_products)
    }
}

/// A verdict, and the work it took.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer.
    pub verdict: Verdict,
    /// Moves made.
    pub iterations: u64,
    /// Products of length m, as a one-thread scan would count them.
    pub dot_products: u64,
    /// The distance from the query to the hull lies between these, up to rounding.
    pub distance_bounds: (f64, f64),
    /// Time spent after the method had stopped, on bounds or on a certificate that it does not yield.
    pub off_clock: Duration,
    /// The start and every iterate, if [`Settings::trace`](crate::Settings::trace) asked for them.
    pub trace: Vec<TraceStep>,
}
