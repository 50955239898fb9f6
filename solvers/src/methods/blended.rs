//! The lazy blended pairwise Frank–Wolfe method of Tsuji, Tanaka and Pokutta, with exact line search.
//!
//! It keeps an estimate of the duality gap, and makes a pass only when the points in use promise much less than that.

use std::ops::ControlFlow;

use hullbench_parameters::Parameter;

use super::active_set::{Atom, Iterate};
use super::pairwise;
use crate::kernel::dot;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::{Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "blended",
    "lazy blended pairwise Frank-Wolfe, which shifts weight among the points in use while that pays",
    solve,
)
.with_parameters(&[LAZINESS]);

const LAZINESS: Parameter = Parameter::number(
    "laziness",
    2.0,
    "a step may promise this many times less than the estimate of the duality gap",
)
.within(1.0, f64::INFINITY);

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let laziness = problem.settings.number(&LAZINESS);
    let mut at = Iterate::start(problem, meter);
    let [mut best, mut worst] = [(); 2].map(|()| Atom::new(problem));
    let mut estimate = f64::INFINITY;
    loop {
        if let Some(verdict) = at.inside(problem, meter) {
            return Ok(verdict);
        }
        let [lowest, highest] = at.extremes_in_use(problem, meter);
        let local_gap = highest.value - lowest.value;
        if local_gap < estimate / laziness {
            let least = match at.price(problem, meter) {
                ControlFlow::Break(end) => return end,
                ControlFlow::Continue(least) => least,
            };
            let gap = dot(&at.y, &at.y) - least.value;
            // The method's gap steps leave the iterate where it is, so one pass serves them all.
            if gap < estimate / laziness {
                estimate = gap.min(estimate / 2.0);
            }
            if local_gap < estimate / laziness {
                meter.step()?;
                best.take(problem, least);
                at.step_towards(&best)?;
                continue;
            }
        }
        meter.step()?;
        best.take(problem, lowest);
        worst.take(problem, highest);
        pairwise::step(&mut at, &best, &worst)?;
    }
}
