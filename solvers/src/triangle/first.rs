//! The original rule: the first pivot in the list.

use crate::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, walk};

pub(crate) const SOLVER: Solver = Solver::new(
    "first",
    "Triangle Algorithm: the first pivot, scanning from row 0",
    |problem, meter| walk(problem, problem.start(meter), First, meter),
)
.also_called(&["AG"]);

struct First;

impl PivotRule for First {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let rows = 0..problem.points().len();
        problem
            .first_at_most(&at.y, at.pivot_level(), rows, meter)
            .map_or(at.no_pivot(), Choice::Pivot)
    }
}
