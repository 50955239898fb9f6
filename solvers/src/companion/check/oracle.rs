//! The tests for a function that is known only by its values and slopes.

use super::sum::Sum;
use super::{Checker, Rejection, require};
use crate::companion::Objective;
use crate::companion::program::Cut;

/// The share of its reach by which an unknown is moved, to see how the gradient depends on it.
const NUDGE: f64 = 1e-3;

/// As [`Checker::minimum_within`]. Differences of the gradient stand in for the terms of Qx.
pub(in crate::companion) fn stationary(
    checker: Checker,
    objective: &dyn Objective,
    (x, multipliers): (&[f64], &[f64]),
    reach: &[f64],
) -> Result<(), Rejection> {
    let (mut here, mut there) = (vec![0.0; x.len()], vec![0.0; x.len()]);
    objective.evaluate(x, &mut here);
    let mut gradient: Vec<Sum> = here.iter().map(|&slope| Sum::of([(slope, 1.0)])).collect();
    let mut verdict = checker.kkt(x, multipliers, reach, gradient.clone());
    for k in 0..x.len() {
        if verdict.is_ok() {
            break;
        }
        let mut nudged = x.to_vec();
        nudged[k] += NUDGE * reach[k];
        objective.evaluate(&nudged, &mut there);
        for (slope, (here, there)) in gradient.iter_mut().zip(here.iter().zip(&there)) {
            if there.is_finite() {
                slope.size += (there - here).abs() / NUDGE;
            }
        }
        // Sizes only grow, so an early pass saves the other evaluations.
        if (k + 1).is_power_of_two() || k + 1 == x.len() {
            verdict = checker.kkt(x, multipliers, reach, gradient.clone());
        }
    }
    verdict
}

/// Whether the ray is feasible, and f keeps its pace along it to the end of the range of numbers.
pub(in crate::companion) fn falls_along(
    checker: Checker,
    objective: &dyn Objective,
    x: &[f64],
    ray: &[f64],
) -> Result<(), Rejection> {
    checker.recedes(x, ray)?;
    let mut gradient = vec![0.0; x.len()];
    let (mut before, mut fall) = (objective.evaluate(x, &mut gradient), 0.0);
    for power in 1..=30 {
        let length = 1e10_f64.powi(power);
        let point: Vec<f64> = x.iter().zip(ray).map(|(x, d)| x + length * d).collect();
        let value = objective.evaluate(&point, &mut gradient);
        if value == f64::NEG_INFINITY {
            return Ok(());
        }
        // A function with a floor falls less and less.
        require(before - value >= 0.99 * fall, || {
            format!("the objective levels off {length:.0e} along the ray")
        })?;
        (before, fall) = (value, before - value);
    }
    require(fall > 0.0, || "the objective is level along the ray".into())
}

/// The least value in the box of a combination of cuts, which no convex function above them can be below.
/// Sums are taken about `near`, the best point, where their terms are small.
pub(in crate::companion) fn bound_from_cuts(
    combination: &[(&Cut, f64)],
    (lower, upper): (&[f64], &[f64]),
    near: &[f64],
) -> Result<f64, Rejection> {
    let total: f64 = combination.iter().map(|(_, weight)| weight).sum();
    let is_convex = total > 0.0 && combination.iter().all(|&(_, weight)| weight >= 0.0);
    require(is_convex, || {
        "the cuts' weights are no convex combination".into()
    })?;
    let (mut height, mut slopes) = (Sum::default(), vec![Sum::default(); near.len()]);
    for &(cut, weight) in combination {
        let mut at_near = Sum::of([(cut.value, 1.0)]);
        for (j, &slope) in cut.slope.iter().enumerate() {
            at_near.add(slope, near[j]);
            at_near.add(-slope, cut.x[j]);
            slopes[j].add(weight, slope);
        }
        height.add_all(weight, at_near);
    }
    for (j, slope) in slopes.into_iter().enumerate() {
        require((lower[j]..=upper[j]).contains(&near[j]), || {
            format!("x leaves the box in unknown {j}")
        })?;
        let corner = if slope.value() > 0.0 { lower } else { upper };
        height.add_all(corner[j] - near[j], slope);
    }
    Ok(height.value() / total)
}

/// Whether `bound` is within `tolerance` of the `best` value. A value near 0 gives no scale, so two more are
/// allowed: the terms of its cut, and the least that an unknown moves the `first` cut across the box.
pub(in crate::companion) fn is_gap_closed(
    (first, best): (&Cut, &Cut),
    bound: f64,
    (lower, upper): (&[f64], &[f64]),
    tolerance: f64,
) -> Result<(), Rejection> {
    let terms = Sum::of(best.slope.iter().copied().zip(best.x.iter().copied())).size;
    let swings = (0..lower.len()).map(|j| first.slope[j].abs() * (upper[j] - lower[j]));
    let swing = swings.filter(|&swing| swing > 0.0).reduce(f64::min);
    let scale = [best.value.abs(), 1e-6 * terms, 1e-2 * swing.unwrap_or(0.0)];
    let (gap, allowed) = (
        best.value - bound,
        tolerance * scale.into_iter().fold(0.0, f64::max),
    );
    require(gap <= allowed, || {
        format!("the cuts leave a gap of {gap:.1e}, where {allowed:.1e} is allowed")
    })
}
