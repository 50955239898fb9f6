//! The iterates of a solve, timed by a clock that stands still while one is recorded.

use std::time::{Duration, Instant};

use crate::TraceStep;
use crate::kernel::norm;

pub(super) struct Trace {
    pub(super) steps: Vec<TraceStep>,
    /// The iterations that get a duality gap, each with its y. The last is the latest, which may yet be replaced.
    sampled: Vec<(usize, Vec<f64>)>,
    next_sampled: usize,
    is_latest_kept: bool,
    elapsed: Duration,
    resumed: Instant,
}

impl Trace {
    pub(super) fn new() -> Self {
        Self {
            steps: Vec::new(),
            sampled: Vec::new(),
            next_sampled: 0,
            is_latest_kept: true,
            elapsed: Duration::ZERO,
            resumed: Instant::now(),
        }
    }

    /// Records the iterate y = `scale` × `vector`.
    #[cold]
    pub(super) fn record(&mut self, vector: &[f64], scale: f64, distance: f64, dot_products: u64) {
        self.elapsed += self.resumed.elapsed();
        let y: Vec<f64> = vector.iter().map(|value| value * scale).collect();
        let position = match *y {
            [x] => Some([x, 0.0]),
            [x, y] => Some([x, y]),
            _ => None,
        };
        let iteration = self.steps.len();
        if !self.is_latest_kept {
            self.sampled.pop();
        }
        self.sampled.push((iteration, y));
        self.is_latest_kept = iteration == self.next_sampled;
        if self.is_latest_kept {
            self.next_sampled = TraceStep::next_sampled(iteration);
        }
        self.steps.push(TraceStep {
            distance,
            position,
            seconds: self.elapsed.as_secs_f64(),
            dot_products,
            duality_gap: None,
        });
        self.resumed = Instant::now();
    }

    /// `least` gives the least g_j for a y of `dim` coordinates.
    pub(super) fn add_gaps(&mut self, dim: usize, least: impl Fn(&[f64]) -> f64) {
        for (iteration, y) in &self.sampled {
            let step = &mut self.steps[*iteration];
            // A method that works in other coordinates shows no point of the hull.
            if y.len() == dim && (norm(y) - step.distance).abs() <= 1e-9 * step.distance {
                step.duality_gap = Some((step.distance.powi(2) - least(y)).max(0.0));
            }
        }
    }
}
