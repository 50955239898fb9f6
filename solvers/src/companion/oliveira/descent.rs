//! The loop of proximal steps, with the checks that the objective is what the method needs.

use super::proximal::Proximal;
use super::{Settings, Solution, Step};
use crate::Stop;
use crate::companion::objective::{evaluate_start, gradient_unit};
use crate::companion::rocha::cone::endless_valley;
use crate::companion::rows::Rows;
use crate::companion::{Objective, ProblemError, Status};
use crate::kernel::{axpy, dot, norm};
use crate::meter::Meter;

pub(super) fn run(
    objective: &dyn Objective,
    lipschitz: f64,
    start: Vec<f64>,
    settings: &Settings,
) -> Result<Solution, ProblemError> {
    let mut meter = Meter::new(settings.limits);
    let mut at = Proximal::new(start, settings.r, lipschitz);
    evaluate_start(objective, &at.x, &mut at.gradient)?;
    let (mut trace, mut evaluations) = (Vec::new(), 1);
    let ray = find_ray(objective, &meter);
    let status = loop {
        if settings.trace {
            trace.push(at.x.clone());
        }
        if ray.is_some() {
            break Status::Unbounded;
        }
        if !norm(&at.gradient).is_finite() {
            break Status::Diverged;
        }
        if residual(&at, gradient_unit(objective, &at.x)) <= settings.tolerance {
            break Status::Solved;
        }
        let before = objective
            .as_quadratic()
            .is_none()
            .then(|| (at.x.clone(), at.gradient.clone()));
        if let Err(stop) = step(objective, &mut at, settings, &mut meter, &mut evaluations) {
            break stop.into();
        }
        if let Some((x, gradient)) = before {
            check_step(x, gradient, &at, lipschitz)?;
        }
    };
    let value = objective.evaluate(&at.x, &mut at.gradient);
    Ok(Solution {
        status,
        value,
        residual: residual(&at, 1.0),
        x: at.x,
        gradient: at.gradient,
        ray,
        iterations: meter.iterations(),
        evaluations,
        trace,
    })
}

fn step(
    objective: &dyn Objective,
    at: &mut Proximal,
    settings: &Settings,
    meter: &mut Meter,
    evaluations: &mut u64,
) -> Result<(), Stop> {
    meter.step()?;
    let mut evaluate = |x: &[f64], gradient: &mut [f64]| {
        meter.check_time()?;
        *evaluations += 1;
        objective.evaluate(x, gradient);
        Ok(())
    };
    match (settings.step, objective.as_quadratic()) {
        (Step::ClosedForm, Some(quadratic)) => {
            at.closed_form(quadratic, settings.sigma)?;
            evaluate(&at.x, &mut at.gradient)
        }
        (Step::Inexact, _) => at.inexact(evaluate),
        _ => at.exact(settings.sigma, evaluate),
    }
}

/// The largest |min(x_j, g_j/`unit`)|.
fn residual(at: &Proximal, unit: f64) -> f64 {
    at.x.iter()
        .zip(&at.gradient)
        .fold(0.0, |most, (x, slope)| x.min(slope / unit).abs().max(most))
}

/// A convex quadratic is unbounded on x ≥ 0 just when it has a valley there. The steps would only creep along it.
fn find_ray(objective: &dyn Objective, meter: &Meter) -> Option<Vec<f64>> {
    let (quadratic, n) = (objective.as_quadratic()?, objective.unknowns());
    let mut bounds = Rows::new(n);
    for j in 0..n {
        bounds.push((0..n).map(|i| if i == j { -1.0 } else { 0.0 }), 0.0);
    }
    let ray = endless_valley(quadratic, Rows::new(n), &bounds, meter).ok()??;
    Some(ray.iter().map(|entry| entry.max(0.0)).collect())
}

/// Refuses an objective whose gradient, from `x` to the new iterate, changed as no admissible one can.
fn check_step(
    mut x: Vec<f64>,
    mut gradient: Vec<f64>,
    at: &Proximal,
    lipschitz: f64,
) -> Result<(), ProblemError> {
    let rounding = 1e-9 * (lipschitz * norm(&x) + norm(&gradient));
    axpy(-1.0, &at.x, &mut x);
    axpy(-1.0, &at.gradient, &mut gradient);
    let (distance, change) = (norm(&x), norm(&gradient));
    if dot(&x, &gradient) < -rounding * distance {
        let curvature = dot(&x, &gradient) / (distance * distance);
        return Err(ProblemError::NotConvex {
            evidence: format!("its curvature along a step was {curvature:.4e}"),
        });
    }
    if change > lipschitz * distance + rounding {
        return Err(ProblemError::Invalid {
            name: "lipschitz",
            fault: format!(
                "is {lipschitz}, but along a step the gradient changed at the rate {:.4e}",
                change / distance
            ),
        });
    }
    Ok(())
}
