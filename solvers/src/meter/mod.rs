//! Limits, counters and traces, for every solver.

mod trace;

use std::time::{Duration, Instant};

use self::trace::Trace;
use crate::{Limits, Outcome, Stop, Verdict};

/// Counts a solve's work, records its trace, and says when it must stop.
pub struct Meter {
    deadline: Option<Instant>,
    iteration_limit: u64,
    iterations: u64,
    dot_products: u64,
    bounds: (f64, f64),
    off_clock: Duration,
    trace: Option<Trace>,
    /// Whether the method is the Triangle Algorithm.
    pub(crate) has_walked: bool,
}

impl Meter {
    /// Starts the clock.
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            deadline: limits
                .time
                .and_then(|time| Instant::now().checked_add(time)),
            iteration_limit: limits.iterations.unwrap_or(u64::MAX),
            iterations: 0,
            dot_products: 0,
            bounds: (0.0, f64::INFINITY),
            off_clock: Duration::ZERO,
            trace: None,
            has_walked: false,
        }
    }

    pub(crate) fn traced(mut self, trace: bool) -> Self {
        self.trace = trace.then(Trace::new);
        self
    }

    /// Counts one more iteration, or returns the limit that forbids it.
    #[inline]
    pub fn step(&mut self) -> Result<(), Stop> {
        if self.iterations >= self.iteration_limit {
            return Err(Stop::IterationLimit);
        }
        self.check_time()?;
        self.iterations += 1;
        Ok(())
    }

    /// Fails once the time is up. It is for long stretches of work within an iteration.
    #[inline]
    pub fn check_time(&self) -> Result<(), Stop> {
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Stop::TimeLimit),
            _ => Ok(()),
        }
    }

    pub(crate) fn iterations(&self) -> u64 {
        self.iterations
    }

    pub(crate) fn dot_products(&self) -> u64 {
        self.dot_products
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Counts iterations that a library made in one call.
    pub(crate) fn add_iterations(&mut self, iterations: u64) -> Result<(), Stop> {
        self.iterations += iterations;
        if self.iterations > self.iteration_limit {
            Err(Stop::IterationLimit)
        } else {
            Ok(())
        }
    }

    /// Counts dot products of length m. The scans of a `Problem` count their own.
    #[inline]
    pub fn count(&mut self, dot_products: usize) {
        self.dot_products += dot_products as u64;
    }

    /// Notes an iterate, for the trace and as an upper bound on the distance to the hull.
    /// It is a point of the hull at `offset` from the query, and `distance` is the length of `offset`.
    #[inline]
    pub fn observe(&mut self, offset: &[f64], distance: f64) {
        self.observe_scaled(offset, 1.0, distance);
    }

    /// As [`Self::observe`], for the offset `scale` × `vector`.
    #[inline]
    pub(crate) fn observe_scaled(&mut self, vector: &[f64], scale: f64, distance: f64) {
        self.bounds.1 = self.bounds.1.min(distance);
        if let Some(trace) = &mut self.trace {
            trace.record(vector, scale, distance, self.dot_products);
        }
    }

    /// Gives the trace its duality gaps, once the method has stopped. `least` gives the least g_j for a y of `dim` coordinates.
    pub(crate) fn trace_gaps(&mut self, dim: usize, least: impl Fn(&[f64]) -> f64) {
        if let Some(mut trace) = self.trace.take() {
            self.off_clock(|| trace.add_gaps(dim, least));
            self.trace = Some(trace);
        }
    }

    /// Notes that the hull is at least `distance` from the query.
    pub fn bound_below(&mut self, distance: f64) {
        self.bounds.0 = self.bounds.0.max(distance);
    }

    /// Runs `work`, which is no part of the method, and reports its time apart.
    pub(crate) fn off_clock<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.off_clock += start.elapsed();
        result
    }

    pub(crate) fn finish(self, result: Result<Verdict, Stop>) -> Outcome {
        Outcome {
            verdict: result.unwrap_or_else(Verdict::Undecided),
            iterations: self.iterations,
            dot_products: self.dot_products,
            distance_bounds: (self.bounds.0.min(self.bounds.1), self.bounds.1),
            off_clock: self.off_clock,
            trace: self.trace.map_or(Vec::new(), |trace| trace.steps),
        }
    }
}
