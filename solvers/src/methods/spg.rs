//! The spectral projected gradient of Birgin, Martínez and Raydan.

use std::collections::VecDeque;

use hullbench_parameters::Parameter;

use super::descent::{Cost, Descent, Line};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::{Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "spg",
    "spectral projected gradient, with a non-monotone line search",
    solve,
)
.with_parameters(&[MEMORY, BACKTRACKING]);

const MEMORY: Parameter = Parameter::count(
    "memory",
    200,
    "how many recent values of the objective a step is compared with; 1 is monotone",
);
const BACKTRACKING: Parameter = Parameter::word(
    "backtracking",
    &["halving", "interpolation"],
    "how a step is shortened: by halves, or to the minimiser if that is 0.1 to 0.9 of the step",
);

const SUFFICIENT_DECREASE: f64 = 1e-4;
/// Wide, since the step is the inverse square of a length, and the data may be in any units.
const SPECTRAL_STEPS: (f64, f64) = (1e-100, 1e100);

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let mut descent = Descent::start(problem, Cost::Sparse, meter);
    let memory = problem.settings.number(&MEMORY) as usize;
    let interpolates = problem.settings.value(&BACKTRACKING) == "interpolation".into();
    let mut recent = VecDeque::new();
    let mut spectral_step = 1.0;
    loop {
        descent.observe(meter);
        if let Some(verdict) = descent.inside(meter) {
            return Ok(verdict);
        }
        let objective = descent.objective();
        let least = descent.gradient(meter);
        // No pivot: the same witness that stops the Triangle Algorithm.
        if least > objective {
            return descent.outside(least);
        }
        let direction_square = descent.aim(spectral_step, least);
        let Some(line) = descent.line(meter) else {
            return descent.outside(least);
        };
        meter.step()?;
        recent.push_front(objective);
        recent.truncate(memory);
        let headroom = recent.iter().copied().fold(0.0, f64::max) - objective;
        descent.advance(armijo_step(&line, headroom, interpolates));
        spectral_step =
            (direction_square / line.curvature).clamp(SPECTRAL_STEPS.0, SPECTRAL_STEPS.1);
    }
}

/// Backtracks from 1 until the objective is enough below its recent worst, which lies `headroom` above it.
fn armijo_step(line: &Line, headroom: f64, interpolates: bool) -> f64 {
    let minimiser = -line.slope / line.curvature;
    let mut step = 1.0;
    while step * (line.slope + step * line.curvature / 2.0)
        > headroom + SUFFICIENT_DECREASE * step * line.slope
    {
        step = match interpolates && (0.1 * step..=0.9 * step).contains(&minimiser) {
            true => minimiser,
            false => step / 2.0,
        };
    }
    step
}
