//! The first pivot after the last one.

use crate::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, walk};

pub(crate) const SOLVER: Solver = Solver::new(
    "cyclic",
    "Triangle Algorithm: the next pivot after the last, wrapping round",
    |problem, meter| walk(problem, problem.start(meter), Cyclic { next: 0 }, meter),
);

struct Cyclic {
    next: usize,
}

impl PivotRule for Cyclic {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let mut search = |rows| problem.first_at_most(&at.y, at.pivot_level(), rows, meter);
        let Some(pivot) =
            search(self.next..problem.points().len()).or_else(|| search(0..self.next))
        else {
            return at.no_pivot();
        };
        self.next = pivot + 1;
        Choice::Pivot(pivot)
    }
}
