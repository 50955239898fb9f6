//! The best feasible direction: a projection on the cone {β : Eβ = 0, a_k·β ≤ 0 for the active k}.

use super::lemke;
use super::subspace::Subspace;
use crate::companion::rows::Rows;
use crate::companion::{Quadratic, Status};
use crate::kernel::{axpy, dot, norm};
use crate::meter::Meter;
use crate::{Limits, Stop};

/// A direction, and the multipliers of the rows that shaped it.
#[derive(Clone)]
pub(super) struct Direction {
    pub(super) beta: Vec<f64>,
    pub(super) length: f64,
    /// One for every row, active or not.
    pub(super) multipliers: Vec<f64>,
}

/// The inequalities as seen within the equalities.
pub(super) struct Cone<'a> {
    subspace: &'a Subspace,
    /// Each Pa_k; zero where the equalities fix a_k·x.
    projected: Rows,
}

impl<'a> Cone<'a> {
    pub(super) fn new(rows: &Rows, subspace: &'a Subspace) -> Self {
        let mut projected = Rows::new(rows.dim());
        for index in 0..rows.len() {
            let mut normal = rows.normal(index).to_vec();
            subspace.project(&mut normal);
            if norm(&normal) < 1e-12 {
                normal.fill(0.0);
            }
            projected.push(normal, 0.0);
        }
        Self {
            subspace,
            projected,
        }
    }

    /// Whether moving along `direction` approaches `row` by more than rounding.
    pub(super) fn approaches(&self, row: usize, direction: &Direction) -> bool {
        dot(self.projected.normal(row), &direction.beta) > 1e-13 * direction.length
    }

    /// The steepest way down `gradient` that the `active` rows allow.
    pub(super) fn descend(
        &self,
        gradient: &[f64],
        active: &[usize],
        meter: &Meter,
    ) -> Result<Direction, Stop> {
        let mut beta: Vec<f64> = gradient.iter().map(|entry| -entry).collect();
        let mut multipliers = vec![0.0; self.projected.len()];
        // β is a small difference of long vectors. A second round removes the rounding that leads out of the cone.
        for _ in 0..2 {
            self.subspace.project(&mut beta);
            if self.crossed(&beta, active, norm(&beta)).is_empty() {
                continue;
            }
            for (row, multiplier) in self.polar_part(&beta, active, meter)? {
                axpy(-multiplier, self.projected.normal(row), &mut beta);
                multipliers[row] += multiplier;
            }
        }
        Ok(Direction {
            length: norm(&beta),
            beta,
            multipliers: self.projected.unscaled(&multipliers),
        })
    }

    /// Those of `rows` that `beta` crosses by more than rounding at this `scale`, the worst first.
    fn crossed(&self, beta: &[f64], rows: &[usize], scale: f64) -> Vec<usize> {
        let mut rates: Vec<(usize, f64)> = rows
            .iter()
            .map(|&row| (row, dot(self.projected.normal(row), beta)))
            .filter(|&(_, rate)| rate > 1e-11 * scale)
            .collect();
        rates.sort_by(|a, b| b.1.total_cmp(&a.1));
        rates.into_iter().map(|(row, _)| row).collect()
    }

    /// The y ≥ 0 that minimises ‖c − My‖. Lemke's tableau is square in the rows, so a crowd of them enters in batches.
    fn polar_part(
        &self,
        c: &[f64],
        active: &[usize],
        meter: &Meter,
    ) -> Result<Vec<(usize, f64)>, Stop> {
        let batch = 2 * c.len();
        let (first, rest) = active.split_at(batch.min(active.len()));
        let (mut working, mut waiting) = (first.to_vec(), rest.to_vec());
        loop {
            let y = self.least_squares(c, &working, meter)?;
            let mut beta = c.to_vec();
            for (&row, multiplier) in working.iter().zip(&y) {
                axpy(-multiplier, self.projected.normal(row), &mut beta);
            }
            let mut entering = self.crossed(&beta, &waiting, norm(c));
            if entering.is_empty() {
                return Ok(working.into_iter().zip(y).collect());
            }
            entering.truncate(batch);
            waiting.retain(|row| !entering.contains(row));
            working.extend(entering);
        }
    }

    fn least_squares(&self, c: &[f64], rows: &[usize], meter: &Meter) -> Result<Vec<f64>, Stop> {
        let normals = || rows.iter().map(|&row| self.projected.normal(row));
        let gram: Vec<f64> = normals()
            .flat_map(|a| normals().map(move |b| dot(a, b)))
            .collect();
        let d: Vec<f64> = normals().map(|normal| -dot(normal, c)).collect();
        let found = lemke::solve(
            &gram,
            &d,
            &mut Meter::new(Limits::new(meter.time_left(), None)),
        );
        match found.status {
            Status::Stopped(stop) => Err(stop),
            // A sum of squares is bounded below, so "unbounded" only means that rounding ended the descent.
            _ => Ok(found.y),
        }
    }
}

/// A unit direction d that no row ever blocks, with Qd = 0 and c·d < 0, if there is one.
///
/// Steepest descent can zig-zag along such a valley for ever, with every line search finite.
pub(in crate::companion) fn endless_valley(
    objective: &Quadratic,
    mut equalities: Rows,
    inequalities: &Rows,
    meter: &Meter,
) -> Result<Option<Vec<f64>>, Stop> {
    for row in objective.rows() {
        equalities.push(row.iter().copied(), 0.0);
    }
    let flat = Subspace::new(equalities);
    if flat.is_point() {
        return Ok(None);
    }
    let (cone, all): (_, Vec<usize>) = (
        Cone::new(inequalities, &flat),
        (0..inequalities.len()).collect(),
    );
    let Direction { beta, length, .. } = cone.descend(objective.c(), &all, meter)?;
    let is_ray =
        length > 1e-8 * norm(objective.c()) && cone.crossed(&beta, &all, length).is_empty();
    Ok(is_ray.then(|| beta.iter().map(|entry| entry / length).collect()))
}
