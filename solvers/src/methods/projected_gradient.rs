//! Projected gradient with exact line search, at our cost and at the thesis's.

use hullbench_parameters::{Parameter, Value};

use super::descent::{Cost, Descent};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::{Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "projected-gradient",
    "projected gradient over the simplex, with exact line search",
    |problem, meter| solve(problem, Cost::Sparse, meter),
)
.also_called(&["GP"])
.with_parameters(&[STOP_AT_TOLERANCE]);

pub(crate) const LITERAL: Solver = Solver::new(
    "projected-gradient-literal",
    "projected gradient as the thesis costs it, with two dense products and its Algorithm 5",
    |problem, meter| solve(problem, Cost::Dense, meter),
)
.also_called(&["GPL"])
.with_parameters(&[STOP_AT_TOLERANCE]);

const STOP_AT_TOLERANCE: Parameter = Parameter::flag(
    "stop-at-tolerance",
    true,
    "whether to stop within the tolerance, and not only when the direction is shorter than 1e-6",
);

/// The thesis stops at a direction shorter than this.
const SHORTEST_DIRECTION: f64 = 1e-6;

fn solve(problem: &Problem, cost: Cost, meter: &mut Meter) -> Result<Verdict, Stop> {
    let mut descent = Descent::start(problem, cost, meter);
    let stops_at_tolerance = problem.settings.value(&STOP_AT_TOLERANCE) == Value::Flag(true);
    loop {
        descent.observe(meter);
        if stops_at_tolerance && let Some(verdict) = descent.inside(meter) {
            return Ok(verdict);
        }
        let least = descent.gradient(meter);
        let is_long = descent.aim(1.0, least).sqrt() >= SHORTEST_DIRECTION;
        let Some(line) = is_long.then(|| descent.line(meter)).flatten() else {
            return (descent.outside(least)).or_else(|stop| descent.inside(meter).ok_or(stop));
        };
        meter.step()?;
        descent.advance((-line.slope / line.curvature).min(1.0));
    }
}
