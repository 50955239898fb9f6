//! The first strict pivot: a point with g_j ≤ 0.

use crate::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, rounding_share, walk};

pub(crate) const SOLVER: Solver = Solver::new(
    "strict",
    "Triangle Algorithm: the first point on or beyond the plane through the query that faces the current point",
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
        problem
            .first_at_most(&at.y, zero, 0..problem.points().len(), meter)
            .map_or(Choice::Witness { least: zero }, Choice::Pivot)
    }
}
