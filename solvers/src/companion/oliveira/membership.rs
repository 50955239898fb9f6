//! Membership as non-negative least squares: min ½‖Σ x_j (v_j − p)‖²/R² + ½(Σ x_j − 1)² over x ≥ 0.
//!
//! The inexact step needs only gradients, at two passes each, so no matrix is formed.

use super::proximal::Proximal;
use crate::companion::referee::Referee;
use crate::kernel::Combiner;
use crate::kernel::scan::{self, Scan};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::{Solver, Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "interior-proximal",
    "Oliveira's inexact interior proximal steps on non-negative least squares",
    solve,
)
.needing(|n, dim| n.saturating_add(dim).saturating_mul(56));

/// The objective, and what its last gradient showed.
struct LeastSquares<'a> {
    scan: Scan<'a>,
    combiner: Combiner<'a>,
    radius_square: f64,
    /// Σ x_j (v_j − p)
    sum: Vec<f64>,
    /// The least sum·(v_j − p).
    least: f64,
}

impl LeastSquares<'_> {
    fn gradient(&mut self, x: &[f64], gradient: &mut [f64], meter: &mut Meter) -> Result<(), Stop> {
        meter.check_time()?;
        meter.count(2 * x.len());
        self.combiner.dense(x, &mut self.sum);
        self.scan.products(&self.sum, gradient);
        self.least = scan::minimum(gradient);
        let excess = x.iter().sum::<f64>() - 1.0;
        gradient
            .iter_mut()
            .for_each(|entry| *entry = *entry / self.radius_square + excess);
        Ok(())
    }
}

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let (n, scan) = (problem.points.len(), problem.scan());
    let (start, squares) = problem.start_with_squares(meter);
    let mut referee = Referee::new(problem, start.radius);
    if let Some(verdict) = referee.single(start.nearest, meter) {
        return Ok(verdict);
    }
    let radius_square = start.radius.powi(2);
    // The Hessian's trace, which is at most twice its norm.
    let lipschitz = n as f64 + squares.into_iter().sum::<f64>() / radius_square;
    let mut objective = LeastSquares {
        scan,
        combiner: Combiner::new(scan),
        radius_square,
        sum: vec![0.0; problem.query.len()],
        least: 0.0,
    };
    let mut at = Proximal::new(vec![1.0 / n as f64; n], 1.0, lipschitz);
    objective.gradient(&at.x, &mut at.gradient, meter)?;
    loop {
        if let Some(verdict) = referee.judge(&at.x, &objective.sum, objective.least, meter) {
            return Ok(verdict);
        }
        meter.step()?;
        at.inexact(|x, gradient| objective.gradient(x, gradient, meter))?;
    }
}
