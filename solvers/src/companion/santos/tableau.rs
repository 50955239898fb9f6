//! A dense simplex method on {x ≥ 0, Dx ≤ e}, for subproblems. Unlike microlp, it can start from its
//! last vertex and stop at any vertex on the way.

use faer::MatRef;

use crate::Stop;
use crate::kernel::{axpy, dot};

const ZERO: f64 = 1e-10;

#[derive(PartialEq, Eq)]
pub(super) enum Reached {
    Optimum,
    Target,
    Ray,
}

pub(super) struct Tableau {
    unknowns: usize,
    /// Columns: the unknowns, the slacks, one artificial, and the right side.
    rows: Vec<Vec<f64>>,
    basis: Vec<usize>,
    pub(super) pivots: u64,
}

impl Tableau {
    /// A vertex of the set, or `None` if it is empty.
    pub(super) fn new(d: MatRef<f64>, e: &[f64]) -> Result<Option<Self>, Stop> {
        let (count, unknowns) = d.shape();
        let artificial = unknowns + count;
        let row = |i: usize| {
            let length = Some(d.row(i).norm_max())
                .filter(|&length| length > 0.0)
                .unwrap_or(1.0);
            d.row(i)
                .iter()
                .map(|entry| entry / length)
                .chain((0..count).map(|slack| f64::from(slack == i)))
                .chain([-1.0, e[i] / length])
                .collect()
        };
        let mut tableau = Self {
            unknowns,
            rows: (0..count).map(row).collect(),
            basis: (unknowns..artificial).collect(),
            pivots: 0,
        };
        let side = |row: &Vec<f64>| row[artificial + 1];
        if let Some(worst) = (0..count)
            .min_by(|&a, &b| side(&tableau.rows[a]).total_cmp(&side(&tableau.rows[b])))
            .filter(|&row| e[row] < 0.0)
        {
            let allowed = 1e-9 * -side(&tableau.rows[worst]);
            tableau.pivot(worst, artificial);
            tableau.descend(
                [vec![0.0; artificial], vec![1.0]].concat(),
                f64::NEG_INFINITY,
            )?;
            if let Some(row) = tableau
                .basis
                .iter()
                .position(|&column| column == artificial)
            {
                if side(&tableau.rows[row]) > allowed {
                    return Ok(None);
                }
                let size = |column: &usize| tableau.rows[row][*column].abs();
                let column = (0..artificial)
                    .max_by(|a, b| size(a).total_cmp(&size(b)))
                    .unwrap_or(0);
                tableau.pivot(row, column);
            }
        }
        tableau
            .rows
            .iter_mut()
            .for_each(|row| row[artificial] = 0.0);
        Ok(Some(tableau))
    }

    pub(super) fn vertex(&self) -> Vec<f64> {
        let mut x = vec![0.0; self.unknowns];
        self.basis
            .iter()
            .zip(&self.rows)
            .filter(|(column, _)| **column < self.unknowns)
            .for_each(|(&column, row)| x[column] = row[row.len() - 1].max(0.0));
        x
    }

    /// Pivots until cost·x is least, or below `target`.
    pub(super) fn descend(&mut self, mut cost: Vec<f64>, target: f64) -> Result<Reached, Stop> {
        let last = self.unknowns + self.rows.len() + 1;
        let negligible = 1e-12 * dot(&cost, &cost).sqrt();
        cost.resize(last + 1, 0.0);
        for (row, &column) in self.rows.iter().zip(&self.basis) {
            axpy(-cost[column], row, &mut cost);
        }
        for count in 0..1000 * last {
            let mut improving = (0..last).filter(|&column| cost[column] < -negligible);
            // Dantzig's rule is quicker, but only Bland's cannot cycle.
            let entering = if count < 2 * last {
                improving.min_by(|&a, &b| cost[a].total_cmp(&cost[b]))
            } else {
                improving.next()
            };
            let Some(column) = entering else {
                return Ok(Reached::Optimum);
            };
            if -cost[last] < target {
                return Ok(Reached::Target);
            }
            let ratio = |row: usize| self.rows[row][last].max(0.0) / self.rows[row][column];
            let blocking = (0..self.rows.len()).filter(|&row| self.rows[row][column] > ZERO);
            let Some(row) = blocking.min_by(|&a, &b| {
                ratio(a)
                    .total_cmp(&ratio(b))
                    .then(self.basis[a].cmp(&self.basis[b]))
            }) else {
                return Ok(Reached::Ray);
            };
            self.pivot(row, column);
            axpy(-cost[column], &self.rows[row], &mut cost);
        }
        Err(Stop::Stalled)
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut pivot_row = std::mem::take(&mut self.rows[row]);
        let divisor = pivot_row[column];
        pivot_row.iter_mut().for_each(|entry| *entry /= divisor);
        self.rows
            .iter_mut()
            .filter(|other| !other.is_empty())
            .for_each(|other| axpy(-other[column], &pivot_row, other));
        (self.rows[row], self.basis[row]) = (pivot_row, column);
        self.pivots += 1;
    }
}
