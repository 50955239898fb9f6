//! A feasible point to start from: the user's, checked, or one found by the method itself.

use super::descent::Descent;
use super::subspace::Subspace;
use super::{Constraints, Settings, Solution};
use crate::Stop;
use crate::companion::rows::Rows;
use crate::companion::scale::{largest, unit};
use crate::companion::{ProblemError, Quadratic, Status, validate};
use crate::kernel::axpy;
use crate::meter::Meter;

pub(in crate::companion) enum Search {
    Found(Vec<f64>),
    /// Inequalities that cannot hold together; none if the equalities are at fault.
    Conflict(Vec<usize>),
}

/// How far `x` may be from `rows` and still count as satisfying them.
fn allowance(rows: &Rows, x: &[f64]) -> f64 {
    1e-9 * unit(largest(x).max(largest(rows.sides()).min(1.0)))
}

/// The first row that `x` misses by more than is `allowed`, in words.
fn first_miss(
    x: &[f64],
    constraints: &Constraints,
    allowed: impl Fn(&Rows) -> f64,
) -> Option<String> {
    let miss = |kind: &str, rows: &Rows, distance: fn(f64) -> f64| {
        let allowed = allowed(rows);
        let (row, by) = rows
            .slacks(x)
            .map(distance)
            .enumerate()
            .find(|&(_, by)| by > allowed)?;
        Some(format!(
            "misses {kind} {row} (counting from 0) by a distance of {by:.3e}"
        ))
    };
    miss("equality", &constraints.equalities, f64::abs)
        .or_else(|| miss("inequality", &constraints.inequalities, |slack| -slack))
}

pub(super) fn checked(start: &[f64], constraints: &Constraints) -> Result<Vec<f64>, ProblemError> {
    validate::vector("start", start, constraints.equalities.dim(), "unknown")?;
    match first_miss(start, constraints, |rows| allowance(rows, start)) {
        None => Ok(start.to_vec()),
        Some(miss) => Err(ProblemError::Invalid {
            name: "start",
            fault: format!("{miss}; leave it out to have a feasible start found"),
        }),
    }
}

/// Whether rounding has carried `x` too far out of the feasible set to be called a solution.
pub(super) fn has_drifted(x: &[f64], constraints: &Constraints) -> bool {
    first_miss(x, constraints, |_| 1e-6 * unit(largest(x)).max(1.0)).is_some()
}

/// Looks for a feasible point, beginning at `x`.
pub(in crate::companion) fn find_feasible(
    rows: &Rows,
    subspace: &Subspace,
    mut x: Vec<f64>,
    meter: &mut Meter,
) -> Result<Search, Stop> {
    subspace.restore(&mut x);
    let allowed = allowance(subspace.rows(), &x);
    if subspace
        .rows()
        .slacks(&x)
        .any(|slack| slack.abs() > allowed)
    {
        return Ok(Search::Conflict(Vec::new()));
    }
    // Each round is accurate relative to the violation that it starts from.
    for _ in 0..30 {
        let violation = rows.violation(&x);
        if violation <= allowance(rows, &x) {
            return Ok(Search::Found(x));
        }
        let least = least_violation(rows, subspace, &x, violation, meter)?;
        axpy(violation, &least.x[..x.len()], &mut x);
        if least.value > 1e-6 && least.value * violation > allowance(rows, &x) {
            let noise = 1e-9 * largest(&least.multipliers);
            return Ok(Search::Conflict(
                (0..rows.len())
                    .filter(|&row| least.multipliers[row] > noise)
                    .collect(),
            ));
        }
    }
    Err(Stop::Stalled)
}

/// Minimises t ≥ 0 such that x + `violation`·d is within `violation`·t of every half-space, from d = 0, t = 1.
fn least_violation(
    rows: &Rows,
    subspace: &Subspace,
    x: &[f64],
    violation: f64,
    meter: &mut Meter,
) -> Result<Solution, Stop> {
    let n = x.len();
    let (mut equalities, mut inequalities) = (Rows::new(n + 1), Rows::new(n + 1));
    for row in 0..subspace.rows().len() {
        equalities.push(
            subspace.rows().normal(row).iter().copied().chain([0.0]),
            0.0,
        );
    }
    for (row, slack) in rows.slacks(x).enumerate() {
        inequalities.push(
            rows.normal(row).iter().copied().chain([-1.0]),
            slack / violation,
        );
    }
    let mut t_axis = vec![0.0; n + 1];
    t_axis[n] = 1.0;
    inequalities.push(t_axis.iter().map(|entry| -entry), 0.0);
    let objective = Quadratic::linear(&t_axis).map_err(|_| Stop::Stalled)?;
    let settings = Settings {
        tolerance: 1e-10,
        activity: 1e-10,
        guard: false,
        ..Settings::default()
    };
    let least = Descent::new(
        &objective,
        &inequalities,
        &Subspace::new(equalities),
        &settings,
        t_axis,
    )
    .run(meter);
    match least.status {
        Status::Solved => Ok(least),
        Status::Stopped(stop) => Err(stop),
        _ => Err(Stop::Stalled),
    }
}
