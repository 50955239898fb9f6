//! What a solve returns.

use std::time::Duration;

use crate::Verdict;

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
