//! The whole hullbench command line, with one more pivot rule and one more scenario. See docs/own-rule.md.

use hullbench::extend::{Choice, Iterate, Meter, Parameter, PivotRule, Problem, Solver, walk};
use hullbench::{Cloud, Scenario};

const K: Parameter = Parameter::count(
    "k",
    4,
    "how many pivots to compare; with 1 the rule is cyclic",
);

/// Finds the next k pivots after those that it last saw, wrapping round, and takes the best.
struct BestOfK {
    k: usize,
    next: usize,
}

impl PivotRule for BestOfK {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let (n, level) = (problem.points().len(), at.pivot_level());
        let mut pivots = Vec::new();
        for mut rows in [self.next..n, 0..self.next] {
            while pivots.len() < self.k
                && let Some(row) = problem.first_at_most(&at.y, level, rows.clone(), meter)
            {
                pivots.push((problem.product(&at.y, row, meter), row));
                (rows.start, self.next) = (row + 1, row + 1);
            }
        }
        let best = pivots.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(at.no_pivot(), |(_, row)| Choice::Pivot(row))
    }
}

const BEST_OF_K: Solver = Solver::new(
    "best-of-k",
    "Triangle Algorithm: the best of the next k pivots",
    |problem, meter| {
        let k = problem.settings().number(&K) as usize;
        walk(problem, problem.start(meter), BestOfK { k, next: 0 }, meter)
    },
)
.with_parameters(&[K]);

const REACH: Parameter = Parameter::number(
    "reach",
    0.1,
    "how far the query is from the centre towards a corner",
)
.within(0.0, 10.0);

const CUBE: Scenario = Scenario::new(
    "cube",
    "the points are random corners of a cube, and the query lies on one of its diagonals",
    1e-3,
    |cloud| vec![cloud.number(&REACH); cloud.dim()],
)
.shaped_by(to_corners)
.with_parameters(&[REACH]);

/// The points start uniform in the unit ball, so the signs of their coordinates are random.
fn to_corners(cloud: &mut Cloud) {
    for row in 0..cloud.len() {
        for value in cloud.row_mut(row) {
            *value = value.signum();
        }
    }
}

fn main() -> std::process::ExitCode {
    hullbench::main_with_scenarios(&[BEST_OF_K], &[CUBE])
}
