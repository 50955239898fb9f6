//! Membership by projecting 0 on {h : h·(v_j − p) ≥ 1}.
//!
//! Any h of that set separates. If it is empty the weights grow while h stays bounded, so their combination tends to p.

use super::sweep::Sweep;
use crate::companion::referee::Referee;
use crate::kernel::scan;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::{Solver, Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "llanas-moreno",
    "Llanas and Moreno's projection of 0 on the set of separating normals",
    solve,
);

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let n = problem.points.len();
    let (start, squares) = problem.start_with_squares(meter);
    let mut referee = Referee::new(problem, start.radius);
    if let Some(verdict) = referee.single(start.nearest, meter) {
        return Ok(verdict);
    }
    let lambda = n as f64;
    let mut sweep = Sweep::new(problem.scan());
    loop {
        meter.step()?;
        let mut has_moved = false;
        meter.count(sweep.update(
            |row, product| (1.0 - product) / (lambda * squares[row]),
            |_, change| has_moved |= change != 0.0,
        ));
        if !has_moved || !sweep.h.iter().all(|entry| entry.is_finite()) {
            return Err(Stop::Stalled);
        }
        let least = scan::minimum(sweep.measure());
        meter.count(n);
        if let Some(verdict) = referee.judge(&sweep.weights, &sweep.h, least, meter) {
            return Ok(verdict);
        }
    }
}
