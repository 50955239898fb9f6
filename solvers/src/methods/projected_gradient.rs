//! Projected gradient with exact line search.

use super::descent::Descent;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::{Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "projected-gradient",
    "projected gradient over the simplex, with exact line search",
    solve,
)
.also_called(&["GP"]);

/// The thesis stops at a direction shorter than this.
const SHORTEST_DIRECTION: f64 = 1e-6;

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let mut descent = Descent::start(problem, meter);
    loop {
        if let Some(verdict) = descent.inside(meter) {
            return Ok(verdict);
        }
        let least = descent.gradient(meter);
        if descent.aim(1.0, least).sqrt() < SHORTEST_DIRECTION {
            return descent.outside(least);
        }
        let Some(line) = descent.line(meter) else {
            return descent.outside(least);
        };
        meter.step()?;
        descent.advance((-line.slope / line.curvature).min(1.0));
    }
}
