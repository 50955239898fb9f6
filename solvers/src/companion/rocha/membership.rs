//! Membership by the best feasible direction for min ½‖Σ w_j (v_j − p)‖²/R² over the simplex.
//!
//! Nearly all n bounds are active, so Lemke's tableau would be n × n. On the simplex the same projection
//! is a threshold: β_j = level − g_j, kept non-negative where w_j is at its bound, with Σβ_j = 0.

use super::guard::Guard;
use crate::companion::referee::Referee;
use crate::kernel::{Combiner, axpy, dot, norm, scan};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::{Solver, Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "feasible-direction",
    "Rocha's best feasible direction over the simplex, guarded against zig-zag",
    solve,
);

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let (n, scan) = (problem.points.len(), problem.scan());
    let start = problem.start(meter);
    let (mut referee, mut combiner, mut guard) = (
        Referee::new(problem, start.radius),
        Combiner::new(scan),
        Guard::new(),
    );
    let (mut weights, mut gradient, mut beta) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
    let (mut y, mut image) = (
        vec![0.0; problem.query.len()],
        vec![0.0; problem.query.len()],
    );
    weights[start.nearest] = 1.0;
    let (mut nearest, mut idle_steps) = (f64::INFINITY, 0);
    loop {
        meter.count(combiner.sparse(&weights, &mut y) + n);
        scan.products(&y, &mut gradient);
        if let Some(verdict) = referee.judge(&weights, &y, scan::minimum(&gradient), meter) {
            return Ok(verdict);
        }
        meter.step()?;
        loop {
            let epsilon = guard.epsilon();
            best_direction(&gradient, &weights, epsilon.unwrap_or(0.0), &mut beta);
            if epsilon.is_none() || guard.accepts(norm(&beta) / start.radius.powi(2)) {
                break;
            }
        }
        meter.count(combiner.sparse(&beta, &mut image));
        let best = dot(&beta, &beta) / dot(&image, &image);
        let distance = norm(&y);
        idle_steps = if distance < nearest {
            0
        } else {
            idle_steps + 1
        };
        nearest = nearest.min(distance);
        // A step that only drops a tiny weight may gain nothing, but there are at most n of those.
        if !advance(&mut weights, &beta, best) || idle_steps > n + 100 {
            return Err(Stop::Stalled);
        }
    }
}

/// Weights up to `activity` count as being at their bound.
fn best_direction(gradient: &[f64], weights: &[f64], activity: f64, beta: &mut [f64]) {
    let entries = || {
        gradient
            .iter()
            .zip(weights)
            .map(|(&slope, &weight)| (slope, weight > activity))
    };
    if !entries().any(|(_, is_free)| is_free) {
        return beta.fill(0.0);
    }
    let mean_below = |level: f64| {
        let movable = entries().filter(|&(slope, is_free)| is_free || slope < level);
        let (sum, count) = movable.fold((0.0, 0.0), |(sum, count), (slope, _)| {
            (sum + slope, count + 1.0)
        });
        sum / count
    };
    // Newton's method on the convex, piecewise linear Σβ_j: from above, it ends on the root.
    let mut level = mean_below(f64::NEG_INFINITY);
    while let Some(lower) = Some(mean_below(level)).filter(|&lower| lower < level) {
        level = lower;
    }
    for (beta, (slope, is_free)) in beta.iter_mut().zip(entries()) {
        *beta = if is_free || slope < level {
            level - slope
        } else {
            0.0
        };
    }
}

/// Moves by `best`, or until a weight reaches 0. False if there is no such step.
fn advance(weights: &mut [f64], beta: &[f64], best: f64) -> bool {
    let block = (0..beta.len())
        .filter(|&j| beta[j] < 0.0)
        .map(|j| (j, weights[j] / -beta[j]))
        .min_by(|a, b| a.1.total_cmp(&b.1));
    let Some((blocking, longest)) = block else {
        return false;
    };
    axpy(best.min(longest), beta, weights);
    if longest <= best {
        weights[blocking] = 0.0;
    }
    weights
        .iter_mut()
        .for_each(|weight| *weight = weight.max(0.0));
    true
}
