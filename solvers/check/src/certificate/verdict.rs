//! A verdict, with its certificate.

use std::fmt;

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
    #[inline]
    pub fn is_inside(&self) -> bool {
        matches!(self, Self::Inside { .. })
    }

    /// Whether the query was proved outside.
    #[inline]
    pub fn is_outside(&self) -> bool {
        matches!(self, Self::Outside { .. })
    }
}
