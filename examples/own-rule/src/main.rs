//! The whole hullbench command line, with one more pivot rule. See docs/own-rule.md.

use hullbench::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, walk};

/// How many pivots to compare. With 1 the rule is `cyclic`.
const K: usize = 4;

/// Finds the next K pivots after those that it last saw, wrapping round, and takes the best.
struct BestOfK {
    next: usize,
}

impl PivotRule for BestOfK {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let (n, level) = (problem.points().len(), at.pivot_level());
        let mut pivots = Vec::new();
        for mut rows in [self.next..n, 0..self.next] {
            while pivots.len() < K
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
    |problem, meter| walk(problem, problem.start(meter), BestOfK { next: 0 }, meter),
);

fn main() -> std::process::ExitCode {
    hullbench::main_with(&[BEST_OF_K])
}
