//! The thesis's closing proposal: mixes of the most used pivots serve as extra pivots.

use super::{Choice, Iterate, PivotRule, greedy::Greedy, walk};
use crate::kernel::{axpy, dot};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;

pub(crate) const SOLVER: Solver = Solver::new(
    "auxiliary",
    "Triangle Algorithm, greedy, with mixes of the most used pivots as extra pivots",
    |problem, meter| {
        walk(
            problem,
            problem.start(meter),
            Auxiliary::new(problem),
            meter,
        )
    },
);

/// Steps towards points between one new mix and the next.
const WINDOW: usize = 16;
/// The most points in a mix.
const PARTS: usize = 8;
/// The most mixes. Each may carry weight, so none can be replaced.
const MIXES: usize = 1024;
/// How many of the newest mixes compete with the greedy pivot.
const OFFERED: usize = 32;

struct Auxiliary {
    /// The points used in this window, with the sum of their steps.
    usage: Vec<(usize, f64)>,
    steps_in_window: usize,
    mixes: Vec<[(usize, f64); PARTS]>,
    /// Each mix's offset from the query.
    offsets: Vec<f64>,
    scratch: Vec<f64>,
    points: usize,
}

impl Auxiliary {
    fn new(problem: &Problem) -> Self {
        let dim = problem.query.len();
        Self {
            usage: Vec::with_capacity(WINDOW),
            steps_in_window: 0,
            mixes: Vec::with_capacity(MIXES),
            offsets: Vec::with_capacity(MIXES * dim),
            scratch: vec![0.0; dim],
            points: problem.points.len(),
        }
    }

    /// Weighting by steps cancels the sideways parts of a zig-zag, and leaves its net direction.
    fn add_mix(&mut self, problem: &Problem) {
        self.usage
            .sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        self.usage.truncate(PARTS);
        let total: f64 = self.usage.iter().map(|(_, steps)| steps).sum();
        let mut mix = [(0, 0.0); PARTS];
        let start = self.offsets.len();
        self.offsets.resize(start + self.scratch.len(), 0.0);
        for (part, &(index, steps)) in mix.iter_mut().zip(&self.usage) {
            *part = (index, steps / total);
            problem.offset(index, &mut self.scratch);
            axpy(steps / total, &self.scratch, &mut self.offsets[start..]);
        }
        self.mixes.push(mix);
    }
}

/// The fall in ‖y‖² from a move towards the atom at `offset`; zero unless it is a pivot.
fn gain(offset: &[f64], at: &Iterate) -> f64 {
    let product = dot(offset, &at.y);
    if product > at.pivot_level() {
        return 0.0;
    }
    let descent = at.square - product;
    let edge_square = dot(offset, offset) - 2.0 * product + at.square;
    let step = (descent / edge_square).min(1.0);
    step * (2.0 * descent - step * edge_square)
}

impl PivotRule for Auxiliary {
    const EXTRA_ATOMS: usize = MIXES;

    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let choice = Greedy.choose(problem, at, meter);
        let Choice::Pivot(point) = choice else {
            return choice;
        };
        problem.offset(point, &mut self.scratch);
        let mut best = (point, gain(&self.scratch, at));
        let mixes = self.offsets.chunks_exact(at.y.len()).enumerate();
        for (mix, offset) in mixes.skip(self.mixes.len().saturating_sub(OFFERED)) {
            meter.count(1);
            let gain = gain(offset, at);
            if gain > best.1 {
                best = (self.points + mix, gain);
            }
        }
        Choice::Pivot(best.0)
    }

    fn moved(&mut self, problem: &Problem, atom: usize, step: f64) {
        if atom >= self.points || self.mixes.len() == MIXES {
            return;
        }
        match self.usage.iter_mut().find(|(index, _)| *index == atom) {
            Some((_, steps)) => *steps += step,
            None => self.usage.push((atom, step)),
        }
        self.steps_in_window += 1;
        if self.steps_in_window == WINDOW {
            // Without repeats there is no zig-zag to cure.
            if self.usage.len() < WINDOW {
                self.add_mix(problem);
            }
            self.usage.clear();
            self.steps_in_window = 0;
        }
    }

    fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        match atom.checked_sub(self.points) {
            Some(mix) => out.copy_from_slice(&self.offsets[mix * out.len()..][..out.len()]),
            None => problem.offset(atom, out),
        }
    }

    fn point_weights(&self, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        let mut on_points = Vec::with_capacity(weights.len());
        for (atom, weight) in weights {
            match atom.checked_sub(self.points) {
                Some(mix) => {
                    on_points.extend(self.mixes[mix].map(|(index, share)| (index, share * weight)))
                }
                None => on_points.push((atom, weight)),
            }
        }
        on_points
    }
}
