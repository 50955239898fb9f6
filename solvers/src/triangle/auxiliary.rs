//! The thesis's closing proposal: convex combinations of the most used pivots serve as extra pivots.

use super::atoms::Atoms;
use crate::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, walk};

pub(crate) const SOLVER: Solver = Solver::new(
    "auxiliary",
    "Triangle Algorithm, greedy, with combinations of the most used pivots as extra pivots",
    |problem, meter| {
        let rule = Auxiliary {
            atoms: Atoms::new(problem),
            squares: Vec::new(),
            usage: Vec::new(),
            steps_in_window: 0,
        };
        walk(problem, problem.start(meter), rule, meter)
    },
);

/// Steps towards points between one new combination and the next.
const WINDOW: usize = 16;
/// The most points in a combination.
const PARTS: usize = 8;
/// How many of the newest combinations compete with the greedy pivot.
const OFFERED: usize = 32;

struct Auxiliary {
    atoms: Atoms,
    /// ‖v − p‖² for each combination.
    squares: Vec<f64>,
    /// The points used in this window, with the sum of their steps.
    usage: Vec<(usize, f64)>,
    steps_in_window: usize,
}

impl PivotRule for Auxiliary {
    const EXTRA_ATOMS: usize = 1024;

    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let least = problem.least(&at.y, meter);
        let choice = at.pivot_or_witness(least);
        let Choice::Pivot(point) = choice else {
            return choice;
        };
        let mut best = (
            point,
            at.gain(least.value, self.atoms.square(problem, point)),
        );
        let combinations = self.atoms.combinations().zip(&self.squares);
        for (atom, &square) in combinations.skip(self.squares.len().saturating_sub(OFFERED)) {
            let product = self.atoms.product(problem, &at.y, atom, meter);
            let gain = at.gain(product, square);
            if product <= at.pivot_level() && gain > best.1 {
                best = (atom, gain);
            }
        }
        Choice::Pivot(best.0)
    }

    /// Weighting by steps cancels the sideways parts of a zig-zag, and leaves its net direction.
    fn moved(&mut self, problem: &Problem, atom: usize, step: f64) {
        if self.atoms.combinations().contains(&atom) || self.squares.len() == Self::EXTRA_ATOMS {
            return;
        }
        match self.usage.iter_mut().find(|(row, _)| *row == atom) {
            Some((_, steps)) => *steps += step,
            None => self.usage.push((atom, step)),
        }
        self.steps_in_window = (self.steps_in_window + 1) % WINDOW;
        if self.steps_in_window == 0 {
            let mut parts = std::mem::take(&mut self.usage);
            // Without repeats there is no zig-zag to cure.
            if parts.len() < WINDOW {
                parts.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
                parts.truncate(PARTS);
                let combination = self.atoms.combine(problem, parts);
                self.squares.push(self.atoms.square(problem, combination));
            }
        }
    }

    fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        self.atoms.offset(problem, atom, out);
    }

    fn point_weights(&self, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        self.atoms.point_weights(weights)
    }
}
