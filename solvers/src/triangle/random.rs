//! A pivot drawn uniformly.

use super::{Choice, Iterate, PivotRule, walk};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const SOLVER: Solver = Solver::new(
    "random",
    "Triangle Algorithm: a pivot drawn uniformly",
    |problem, meter| {
        let rule = Random {
            stream: ChaCha8Rng::seed_from_u64(problem.settings.seed),
            products: vec![0.0; problem.points.len()],
        };
        walk(problem, problem.start(meter), rule, meter)
    },
);

/// A row read at random costs several read in order, so probing stops at this fraction of the rows.
const PROBE_ONE_IN: usize = 64;

struct Random {
    stream: ChaCha8Rng,
    products: Vec<f64>,
}

impl PivotRule for Random {
    /// Probing rows until one is a pivot, and drawing from a full list of pivots, are both uniform.
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let (n, scan, level) = (problem.points.len(), problem.scan(), at.pivot_level());
        for _ in 0..n.div_ceil(PROBE_ONE_IN) {
            let index = self.stream.random_range(0..n);
            meter.count(1);
            if scan.product(&at.y, index) <= level {
                return Choice::Pivot(index);
            }
        }
        meter.count(n);
        scan.products(&at.y, &mut self.products);
        let pivots = self
            .products
            .iter()
            .filter(|&&product| product <= level)
            .count();
        let draw = self.stream.random_range(0..pivots.max(1));
        (0..n)
            .filter(|&index| self.products[index] <= level)
            .nth(draw)
            .map_or(at.no_pivot(), Choice::Pivot)
    }
}
