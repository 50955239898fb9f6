//! Linear feasibility as a membership question: Ax = b has a solution x ≥ 0 when the origin is in the
//! hull of A's columns and −b, provided that it is not in the hull of the columns alone.

use crate::kernel::{norm, unit_scale};
use crate::{Hull, InputError, Options, Points, Stop, Tolerance, Verdict};

/// The answer to Ax = b, x ≥ 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Feasibility {
    /// A solution. With rows and columns equilibrated, it misses b by at most 1e-12 of Σ‖a_j‖x_j + ‖b‖.
    Feasible {
        /// Non-negative.
        x: Vec<f64>,
    },
    /// There is no solution.
    Infeasible {
        /// Farkas's certificate: Aᵀy ≥ 0 and b·y < 0.
        y: Vec<f64>,
    },
    /// The solutions, if there are any, are unbounded, so the method does not apply.
    /// A row Σx + slack = M bounds them.
    NotBounded {
        /// A direction d ≥ 0, not zero, with Ad = 0.
        direction: Vec<f64>,
    },
    /// Rounding prevented an answer.
    Undecided(Stop),
}

/// Solves Ax = b, x ≥ 0, where each row of `a` is an equation.
///
/// ```
/// use hullbench_solvers::{Feasibility, Points, feasibility};
///
/// let a = Points::new(&[1.0, 1.0, 1.0, -1.0], 2)?;
/// let Feasibility::Feasible { x } = feasibility(a, &[3.0, 1.0])? else { panic!() };
/// assert!((x[0] - 2.0).abs() < 1e-12 && (x[1] - 1.0).abs() < 1e-12);
/// # Ok::<(), hullbench_solvers::InputError>(())
/// ```
pub fn feasibility(a: Points, b: &[f64]) -> Result<Feasibility, InputError> {
    let (equations, unknowns) = (a.len(), a.dim());
    if b.len() != equations {
        return Err(InputError::RightHandSide {
            equations,
            found: b.len(),
        });
    }
    Points::new(b, 1)?;
    let row_scales: Vec<f64> = a.rows().map(|row| unit_scale(largest(row))).collect();
    let b_scale = unit_scale(largest(b));
    let mut columns: Vec<f64> = (0..unknowns)
        .flat_map(|j| {
            a.rows()
                .zip(&row_scales)
                .map(move |(row, scale)| row[j] * scale)
        })
        .collect();
    columns.extend(
        b.iter()
            .zip(&row_scales)
            .map(|(value, scale)| -value * b_scale * scale),
    );
    let lengths: Vec<f64> = columns.chunks_exact_mut(equations).map(normalise).collect();

    let options = Options {
        tolerance: Tolerance::Radius(1e-12),
        ..Options::default()
    };
    let origin_in = |columns: &[f64]| {
        Hull::with_options(Points::trusted(columns, equations), options)?
            .query(&vec![0.0; equations])
    };
    let unknowns_from = |weights: &[(usize, f64)], factor: f64| {
        let mut x = vec![0.0; unknowns];
        weights
            .iter()
            .filter(|(j, _)| *j < unknowns)
            .for_each(|&(j, weight)| x[j] = weight / lengths[j] * factor);
        x
    };
    match origin_in(&columns[..unknowns * equations])? {
        Verdict::Inside { weights } => {
            return Ok(Feasibility::NotBounded {
                direction: unknowns_from(&weights, 1.0),
            });
        }
        Verdict::Undecided(stop) => return Ok(Feasibility::Undecided(stop)),
        Verdict::Outside { .. } => {}
    }
    Ok(match origin_in(&columns)? {
        Verdict::Inside { weights } => match weights.last() {
            Some(&(j, weight)) if j == unknowns => Feasibility::Feasible {
                x: unknowns_from(&weights, lengths[j] / weight / b_scale),
            },
            _ => Feasibility::NotBounded {
                direction: unknowns_from(&weights, 1.0),
            },
        },
        Verdict::Outside { normal } => Feasibility::Infeasible {
            y: normal
                .iter()
                .zip(&row_scales)
                .map(|(entry, scale)| entry * scale)
                .collect(),
        },
        Verdict::Undecided(stop) => Feasibility::Undecided(stop),
    })
}

fn largest(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, value| value.abs().max(largest))
}

/// Scales `column` to unit length, and returns what it was divided by. A zero column stays as it is.
fn normalise(column: &mut [f64]) -> f64 {
    let scale = unit_scale(largest(column));
    column.iter_mut().for_each(|value| *value *= scale);
    let length = Some(norm(column))
        .filter(|&length| length > 0.0)
        .unwrap_or(1.0);
    column.iter_mut().for_each(|value| *value /= length);
    length / scale
}
