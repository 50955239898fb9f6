//! The equalities Ex = e, factorised once.

use faer::{Mat, MatRef};

use crate::companion::rows::Rows;
use crate::kernel::{axpy, dot};

/// A unit row this near to the span of the others depends on them.
const DEPENDENT: f64 = 1e-12;

/// Eᵀ = QR over a largest independent set of rows.
pub(in crate::companion) struct Subspace {
    rows: Rows,
    /// The columns of Q.
    basis: Vec<Vec<f64>>,
    triangle: Mat<f64>,
    independent: Vec<usize>,
}

impl Subspace {
    pub(in crate::companion) fn new(rows: Rows) -> Self {
        if rows.len() == 0 {
            return Self {
                rows,
                basis: Vec::new(),
                triangle: Mat::new(),
                independent: Vec::new(),
            };
        }
        let factors =
            MatRef::from_column_major_slice(rows.normals(), rows.dim(), rows.len()).col_piv_qr();
        let (q, triangle) = (factors.compute_thin_Q(), factors.thin_R().to_owned());
        let rank = (0..triangle.nrows())
            .take_while(|&i| triangle[(i, i)].abs() > DEPENDENT)
            .count();
        Self {
            basis: (0..rank).map(|i| q.col_as_slice(i).to_vec()).collect(),
            triangle,
            independent: factors.P().arrays().0[..rank].to_vec(),
            rows,
        }
    }

    pub(super) fn rows(&self) -> &Rows {
        &self.rows
    }

    /// Whether no direction keeps the equalities.
    pub(super) fn is_point(&self) -> bool {
        self.basis.len() == self.rows.dim()
    }

    /// Projects `direction` on the null space of E.
    pub(super) fn project(&self, direction: &mut [f64]) {
        for column in &self.basis {
            axpy(-dot(column, direction), column, direction);
        }
    }

    /// Moves `x` the least distance that satisfies the independent rows.
    pub(super) fn restore(&self, x: &mut [f64]) {
        for (i, (&row, column)) in self.independent.iter().zip(&self.basis).enumerate() {
            let slack = self.rows.sides()[row] - dot(self.rows.normal(row), x);
            axpy(slack / self.triangle[(i, i)], column, x);
        }
    }

    /// The ν, for the rows as they were given, with Eᵀν nearest to `target`.
    pub(super) fn multipliers(&self, target: &[f64]) -> Vec<f64> {
        let (mut rest, mut multipliers) = (target.to_vec(), vec![0.0; self.rows.len()]);
        for (i, (&row, column)) in self.independent.iter().zip(&self.basis).enumerate().rev() {
            multipliers[row] = dot(column, &rest) / self.triangle[(i, i)];
            axpy(-multipliers[row], self.rows.normal(row), &mut rest);
        }
        self.rows.unscaled(&multipliers)
    }
}
