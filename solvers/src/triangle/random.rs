//! A pivot drawn uniformly.

use crate::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, walk};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const SOLVER: Solver = Solver::new(
    "random",
    "Triangle Algorithm: a pivot drawn uniformly",
    |problem, meter| {
        let rule = Random {
            stream: ChaCha8Rng::seed_from_u64(problem.settings().seed),
        };
        walk(problem, problem.start(meter), rule, meter)
    },
);

/// A row read at random costs several read in order, so probing stops at this fraction of the rows.
const PROBE_ONE_IN: usize = 64;

struct Random {
    stream: ChaCha8Rng,
}

impl PivotRule for Random {
    /// Probing rows until one is a pivot, and drawing from a full list of pivots, are both uniform.
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let (n, level) = (problem.points().len(), at.pivot_level());
        for _ in 0..n.div_ceil(PROBE_ONE_IN) {
            let index = self.stream.random_range(0..n);
            if problem.product(&at.y, index, meter) <= level {
                return Choice::Pivot(index);
            }
        }
        let visit = |pivots: &mut Vec<usize>, first: usize, products: &mut [f64]| {
            pivots.extend(
                (first..)
                    .zip(products)
                    .filter(|(_, product)| **product <= level)
                    .map(|(row, _)| row),
            );
        };
        let merge = |a, b| [a, b].concat();
        let mut pivots = problem.fold(&at.y, Vec::new, |_| level, visit, merge, meter);
        let draw = self.stream.random_range(0..pivots.len().max(1));
        if pivots.is_empty() {
            return at.no_pivot();
        }
        Choice::Pivot(*pivots.select_nth_unstable(draw).1)
    }
}
