//! Pairwise Frank–Wolfe, with exact line search.

use super::active_set::{self, Atom, Iterate};
use crate::Stop;
use crate::kernel::subtract;
use crate::solver::Solver;

pub(crate) const SOLVER: Solver = Solver::new(
    "pairwise",
    "Frank-Wolfe that moves weight from the worst point in use to the best",
    |problem, meter| active_set::run(problem, meter, step),
);

pub(super) fn step(at: &mut Iterate, best: &Atom, worst: &Atom) -> Result<(), Stop> {
    subtract(&best.offset, &worst.offset, &mut at.direction);
    let longest = at.combination.weight(worst.index);
    let step = at.line_search(longest)?;
    at.combination.add(best.index, step);
    if step == longest {
        at.combination.remove(worst.index);
    } else {
        at.combination.add(worst.index, -step);
    }
    Ok(())
}
