//! The original rule: the first pivot in the list.

use super::{Choice, Iterate, PivotRule, first_at_most, walk};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;

pub(crate) const SOLVER: Solver = Solver::new(
    "first",
    "Triangle Algorithm: the first pivot, scanning from row 0",
    |problem, meter| walk(problem, problem.start(meter), First, meter),
)
.also_called(&["AG"]);

struct First;

impl PivotRule for First {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        first_at_most(
            at.pivot_level(),
            0..problem.points.len(),
            problem,
            at,
            meter,
        )
        .map_or(at.no_pivot(), Choice::Pivot)
    }
}
