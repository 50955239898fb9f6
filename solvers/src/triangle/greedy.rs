//! The pivot with the least g_j.

use crate::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, walk};

pub(crate) const SOLVER: Solver = Solver::new(
    "greedy",
    "Triangle Algorithm: the best pivot of a full pass",
    |problem, meter| walk(problem, problem.start(meter), Greedy, meter),
)
.also_called(&["AGG"]);

struct Greedy;

impl PivotRule for Greedy {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        at.pivot_or_witness(problem.least(&at.y, meter))
    }
}
