//! The methods that the source sets beside its own.

use faer::{Col, ColRef, Mat, Scale};
use microlp::{ComparisonOp, OptimizationDirection};

use super::ledger::Ledger;
use crate::Stop;
use crate::kernel::{axpy, dot, norm};

/// The averaged cuts give its bound, which closes as slowly as its steps shrink.
pub(super) fn subgradient(ledger: &mut Ledger) -> Result<(), Stop> {
    let domain = ledger.domain;
    let mut x = domain.start.clone();
    let (mut slopes, mut heights, mut total) = (vec![0.0; x.len()], 0.0, 0.0);
    for k in 1_u64.. {
        let value = ledger.query(&x)?;
        let step = domain.radius() / (2.0 * (k as f64).sqrt() * norm(&ledger.slope));
        axpy(step, &ledger.slope, &mut slopes);
        heights += step * (value - dot(&ledger.slope, &x));
        total += step;
        if ledger.is_closed_by((heights + domain.least(&slopes)) / total) {
            break;
        }
        axpy(-step, &ledger.slope, &mut x);
        (0..x.len()).for_each(|i| x[i] = x[i].clamp(domain.lower[i], domain.upper[i]));
    }
    Ok(())
}

/// Cuts an ellipsoid through its centre until the gap closes. `shrink(normal)` replaces it by the least
/// one round the half that is left, and returns its old half-width along `normal` and the centre's move.
fn cut_ellipsoids(
    ledger: &mut Ledger,
    mut shrink: impl FnMut(ColRef<f64>) -> (f64, Col<f64>),
) -> Result<(), Stop> {
    let domain = ledger.domain;
    let mut x = domain.start.clone();
    loop {
        let mut normal = vec![0.0; x.len()];
        let mut value = f64::NEG_INFINITY;
        match (0..x.len()).find(|&i| x[i] < domain.lower[i] || x[i] > domain.upper[i]) {
            Some(i) => normal[i] = (x[i] - domain.lower[i]).signum(),
            None => (value, normal) = (ledger.query(&x)?, ledger.slope.clone()),
        }
        ledger.meter.check_time()?;
        let (width, shift) = shrink(ColRef::from_slice(&normal));
        if !(width > 0.0 && width.is_finite()) {
            return Err(Stop::Stalled);
        } else if ledger.is_closed_by(value - width) {
            return Ok(());
        }
        x.iter_mut()
            .zip(shift.iter())
            .for_each(|(x, shift)| *x -= shift);
    }
}

/// The factors by which a central cut scales an ellipsoid: across the cut, and then along its normal.
fn cut_factors(dim: usize) -> (f64, f64) {
    let n = dim as f64;
    if dim == 1 {
        (1.0, 0.5)
    } else {
        (n / (n * n - 1.0).sqrt(), ((n - 1.0) / (n + 1.0)).sqrt())
    }
}

pub(super) fn ellipsoid(ledger: &mut Ledger) -> Result<(), Stop> {
    let dim = ledger.domain.dim();
    let (across, along) = cut_factors(dim);
    let mut shape = Mat::<f64>::identity(dim, dim) * Scale(ledger.domain.radius().powi(2));
    cut_ellipsoids(ledger, |normal| {
        let image = &shape * normal;
        let width: f64 = f64::sqrt(normal.transpose() * &image);
        let axis = image * Scale(width.recip());
        shape = Mat::from_fn(dim, dim, |i, j| {
            across * across * (shape[(i, j)] - (1.0 - along * along) * (axis[i] * axis[j]))
        });
        (width, axis * Scale(1.0 / (dim + 1) as f64))
    })
}

/// With Shor's coefficients these are the ellipsoid's iterates, from a square root of its matrix,
/// which rounding cannot make indefinite.
pub(super) fn dilation(ledger: &mut Ledger) -> Result<(), Stop> {
    let dim = ledger.domain.dim();
    let (across, along) = cut_factors(dim);
    let mut transform = Mat::<f64>::identity(dim, dim) * Scale(ledger.domain.radius());
    cut_ellipsoids(ledger, |normal| {
        let dilated = transform.transpose() * normal;
        let width = dilated.norm_l2();
        let direction = dilated * Scale(width.recip());
        let axis = &transform * &direction;
        transform = Mat::from_fn(dim, dim, |i, j| {
            across * (transform[(i, j)] + (along - 1.0) * axis[i] * direction[j])
        });
        (width, axis * Scale(1.0 / (dim + 1) as f64))
    })
}

pub(super) fn kelley(ledger: &mut Ledger) -> Result<(), Stop> {
    let domain = ledger.domain;
    let mut program = microlp::Problem::new(OptimizationDirection::Minimize);
    let unknowns: Vec<_> = domain
        .lower
        .iter()
        .zip(&domain.upper)
        .map(|(&low, &high)| program.add_var(0.0, (low, high)))
        .collect();
    let mut x = domain.start.clone();
    let mut value = ledger.query(&x)?;
    let height = program.add_var(1.0, (ledger.best.lower_bound, f64::INFINITY));
    let mut outcome = program.solve();
    loop {
        let terms = unknowns
            .iter()
            .copied()
            .zip(ledger.slope.iter().copied())
            .chain([(height, -1.0)]);
        let solved = |outcome: Result<microlp::SolveOutcome, _>| {
            outcome
                .ok()
                .and_then(|outcome| outcome.into_solution().ok())
                .ok_or(Stop::Stalled)
        };
        outcome = solved(outcome)?.add_constraint(
            terms,
            ComparisonOp::Le,
            dot(&ledger.slope, &x) - value,
        );
        let solution = outcome
            .as_ref()
            .ok()
            .and_then(|outcome| outcome.solution())
            .ok_or(Stop::Stalled)?;
        if ledger.is_closed_by(solution.objective()) {
            return Ok(());
        }
        x = unknowns
            .iter()
            .map(|&unknown| solution.var_value(unknown))
            .collect();
        value = ledger.query(&x)?;
    }
}
