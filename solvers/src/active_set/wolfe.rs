//! Wolfe's method as published: a full pass for every point added.

use super::corral::Corral;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::{Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "wolfe",
    "Wolfe's minimum-norm-point method, with no working set",
    solve,
)
.needing(Corral::bytes);

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let start = problem.start(meter);
    let mut offset = vec![0.0; problem.query.len()];
    problem.offset(start.nearest, &mut offset);
    let mut corral = Corral::new(start.nearest, &offset, problem.points.len());
    loop {
        corral.report(meter);
        if corral.distance() <= problem.settings.eps * start.radius
            && let Some(verdict) = problem.inside(corral.weights(), start.radius)
        {
            return Ok(verdict);
        }
        corral.polish();
        let least = problem.screened().least(corral.direction());
        meter.count(problem.points.len() + corral.len());
        meter.bound_below(least.value);
        if let Some(verdict) = problem.outside(corral.direction(), least.value, start.radius) {
            return Ok(verdict);
        }
        meter.step()?;
        problem.offset(least.index, &mut offset);
        if least.value >= corral.distance()
            || !corral.insert(least.index, &offset)
            || corral.is_cycling()
        {
            return Err(Stop::Stalled);
        }
    }
}
