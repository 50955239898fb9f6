//! The coordinates in which rows and normals are rounded to bytes: a sample has mean 0 there, and about the identity
//! as its covariance.
//!
//! Any such map is sound. A row's y becomes u = Wy and a unit normal a becomes b = Lᵀa, where W is about the inverse of
//! the Cholesky factor L. Then a·y and b·u differ by at most `defect`·‖y‖, rounding included.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};

use crate::Points;
use crate::fast::scaling::Scaling;

/// What is added to the correlation matrix's diagonal, so that a flat sample has an inverse.
const RIDGE: f64 = 1e-5;

/// Columns stay as they are if each keeps this share of its deviation beside the earlier ones.
const UNCORRELATED: f64 = 0.7;

pub(super) struct Frame {
    pub(super) scaling: Scaling,
    /// L and W; `None` for the identity.
    factors: Option<[Mat<f64>; 2]>,
    /// For a unit a, a·y is at least b·u less this multiple of ‖u‖.
    pub(super) error: f64,
}

impl Frame {
    pub(super) fn of(points: Points, unit_cube: &Scaling, may_decorrelate: bool) -> Self {
        let (n, dim) = (points.len(), unit_cube.columns.len());
        let size = if may_decorrelate {
            (8 * dim).max(1024)
        } else {
            128
        };
        let rows: Vec<usize> = (0..n).step_by(n.div_ceil(size)).collect();
        let sample = |scaling: &Scaling| {
            let mut values = vec![0.0; rows.len() * dim];
            scaling.scale_rows(points, rows.iter().copied(), &mut values);
            values
        };
        let scaling = unit_cube.standardised(&sample(unit_cube));
        let (rounding, factors) = (
            scaling.rounding::<f64>(points.dim()),
            may_decorrelate
                .then(|| factors(&sample(&scaling), dim))
                .flatten(),
        );
        // While the defect is under a half, ‖y‖ is at most 2‖L‖‖u‖.
        let error = factors.as_ref().map_or(rounding, |factors| {
            2.0 * factors[0].norm_l2().max(1.0) * (rounding + defect(factors))
        });
        Self {
            scaling,
            factors,
            error,
        }
    }

    /// Turns each y of `rows` into its u. `room` is scratch.
    pub(super) fn map_rows(&self, rows: &mut Vec<f64>, room: &mut Vec<f64>) {
        if let Some([_, inverse]) = &self.factors {
            multiply(inverse.as_ref(), rows, room);
        }
    }

    /// Turns each a of `normals` into its b.
    pub(super) fn map_normals(&self, normals: &mut Vec<f64>) {
        if let Some([root, _]) = &self.factors {
            multiply(root.transpose(), normals, &mut Vec::new());
        }
    }
}

fn multiply(matrix: MatRef<f64>, vectors: &mut Vec<f64>, room: &mut Vec<f64>) {
    let (dim, count) = (matrix.nrows(), vectors.len() / matrix.nrows());
    room.resize(vectors.len(), 0.0);
    matmul(
        MatMut::from_column_major_slice_mut(room, dim, count),
        Accum::Replace,
        matrix,
        MatRef::from_column_major_slice(vectors, dim, count),
        1.0,
        Par::Seq,
    );
    std::mem::swap(vectors, room);
}

/// L and W for the standardised `sample`, if its columns are correlated.
fn factors(sample: &[f64], dim: usize) -> Option<[Mat<f64>; 2]> {
    let count = sample.len() / dim;
    let sample = MatRef::from_column_major_slice(sample, dim, count);
    let mut covariance = Mat::from_fn(dim, dim, |i, j| if i == j { RIDGE } else { 0.0 });
    let share = (count as f64).recip();
    matmul(
        &mut covariance,
        Accum::Add,
        sample,
        sample.transpose(),
        share,
        Par::Seq,
    );
    let lower = covariance.llt(Side::Lower).ok()?;
    let root = Mat::from_fn(
        dim,
        dim,
        |i, j| if i >= j { lower.L()[(i, j)] } else { 0.0 },
    );
    (0..dim)
        .any(|i| root[(i, i)] < UNCORRELATED * covariance[(i, i)].sqrt())
        .then_some(())?;
    let mut inverse = Mat::zeros(dim, dim);
    invert_lower_triangular(inverse.as_mut(), root.as_ref(), Par::Seq);
    Some([root, inverse])
}

/// The distance of LW from the identity, with the rounding of that product, of Wy and of Lᵀa.
fn defect([root, inverse]: &[Mat<f64>; 2]) -> f64 {
    let dim = root.nrows();
    let mut difference = Mat::<f64>::identity(dim, dim);
    matmul(&mut difference, Accum::Add, root, inverse, -1.0, Par::Seq);
    let sizes = 1.0 + root.norm_l2() * inverse.norm_l2();
    1.01 * difference.norm_l2() + 4.0 * (dim + 4) as f64 * f64::EPSILON * sizes
}
