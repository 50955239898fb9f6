//! The first strict pivot: a point with g_j ≤ 0.

use super::{Choice, Iterate, PivotRule, first_at_most, walk};
use crate::meter::Meter;
use crate::problem::{Problem, rounding_share};
use crate::solver::Solver;

pub(crate) const SOLVER: Solver = Solver::new(
    "strict",
    "Triangle Algorithm: the first strict pivot",
    |problem, meter| {
        let start = problem.start(meter);
        walk(
            problem,
            start,
            Strict {
                radius: start.radius,
            },
            meter,
        )
    },
);

struct Strict {
    radius: f64,
}

impl PivotRule for Strict {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        // A g_j that rounding could have lifted above zero counts as zero, or finding none would prove nothing.
        let zero =
            (rounding_share(at.y.len()) * at.square.sqrt() * self.radius).min(at.pivot_level());
        first_at_most(zero, 0..problem.points.len(), problem, at, meter)
            .map_or(Choice::Witness { least: zero }, Choice::Pivot)
    }
}
