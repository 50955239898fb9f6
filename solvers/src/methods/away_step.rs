//! Frank–Wolfe with away steps, and exact line search.

use super::active_set::{self, Atom, Iterate};
use crate::Stop;
use crate::kernel::{dot, subtract};
use crate::solver::Solver;

pub(crate) const SOLVER: Solver = Solver::new(
    "away-step",
    "Frank-Wolfe that may step away from the worst point in use",
    |problem, meter| active_set::run(problem, meter, step),
)
.also_called(&["ASFW"]);

fn step(at: &mut Iterate, best: &Atom, worst: &Atom) -> Result<(), Stop> {
    let square = dot(&at.y, &at.y);
    let weight = at.combination.weight(worst.index);
    if square - best.product >= worst.product - square || weight >= 1.0 {
        at.step_towards(best)?;
    } else {
        subtract(&at.y, &worst.offset, &mut at.direction);
        let longest = weight / (1.0 - weight);
        let step = at.line_search(longest)?;
        at.combination.move_towards(worst.index, -step);
        if step == longest {
            at.combination.remove(worst.index);
        }
    }
    Ok(())
}
