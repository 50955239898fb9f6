//! The thesis's closing proposal: convex combinations of the most used pivots serve as extra pivots.

use super::combinations::{self, Combinations, Offer};
use crate::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, dot, walk};

pub(crate) const SOLVER: Solver = Solver::new(
    "auxiliary",
    "Triangle Algorithm, greedy, with combinations of the most used pivots as extra pivots",
    |problem, meter| {
        let rule = Auxiliary {
            combinations: Combinations::new(problem),
            offset: vec![0.0; problem.query().len()],
        };
        walk(problem, problem.start(meter), rule, meter)
    },
);

struct Auxiliary {
    combinations: Combinations,
    offset: Vec<f64>,
}

impl PivotRule for Auxiliary {
    const EXTRA_ATOMS: usize = combinations::MOST;

    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let choice = at.pivot_or_witness(problem.least(&at.y, meter));
        let Choice::Pivot(row) = choice else {
            return choice;
        };
        problem.offset(row, &mut self.offset);
        let offset = &self.offset;
        let greedy = Offer::new(row, dot(offset, &at.y), dot(offset, offset), at);
        Choice::Pivot(self.combinations.improve(greedy, at, meter).atom)
    }

    fn moved(&mut self, problem: &Problem, atom: usize, step: f64) {
        self.combinations.moved(problem, atom, step);
    }

    fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        self.combinations.offset(problem, atom, out);
    }

    fn point_weights(&self, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        self.combinations.point_weights(weights)
    }
}
