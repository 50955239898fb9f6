//! Small sums with which the studies check answers, apart from the solvers' kernels.

use hullbench_reports::exhibit::{Cell, Series};
use hullbench_reports::median;
use hullbench_solvers::companion::faer::{Mat, MatRef};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// The largest difference between entries; infinite if the lengths differ or an entry is NaN.
pub(super) fn gap(a: &[f64], b: &[f64]) -> f64 {
    let differences = || a.iter().zip(b).map(|(a, b)| (a - b).abs());
    if a.len() != b.len() || differences().any(f64::is_nan) {
        return f64::INFINITY;
    }
    differences().fold(0.0, f64::max)
}

pub(super) fn times(matrix: MatRef<f64>, x: &[f64]) -> Vec<f64> {
    matrix
        .row_iter()
        .map(|row| row.iter().zip(x).map(|(a, x)| a * x).sum())
        .collect()
}

pub(super) fn matrix<const N: usize>(rows: &[[f64; N]]) -> Mat<f64> {
    Mat::from_fn(rows.len(), N, |i, j| rows[i][j])
}

/// Entries uniform between −1 and 1.
pub(super) fn uniform(stream: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| stream.random_range(-1.0..1.0)).collect()
}

/// A symmetric matrix whose eigenvalues run evenly from 1 to `condition`, turned by a random reflection.
pub(super) fn curvature(stream: &mut ChaCha8Rng, n: usize, condition: f64) -> Mat<f64> {
    let v = uniform(stream, n);
    let square: f64 = v.iter().map(|entry| entry * entry).sum();
    let mirror = |i: usize, k: usize| f64::from(i == k) - 2.0 * v[i] * v[k] / square;
    let eigenvalue = |k: usize| 1.0 + (condition - 1.0) * k as f64 / (n - 1) as f64;
    Mat::from_fn(n, n, |i, j| {
        (0..n)
            .map(|k| mirror(i, k) * eigenvalue(k) * mirror(j, k))
            .sum()
    })
}

/// How far x and y are from gradient + Aᵀy = 0, Ax ≤ b, y ≥ 0 and complementarity.
pub(super) fn kkt_error(gradient: &[f64], a: MatRef<f64>, b: &[f64], x: &[f64], y: &[f64]) -> f64 {
    let pull: Vec<f64> = times(a.transpose(), y).iter().map(|entry| -entry).collect();
    let unmet: Vec<f64> = times(a, x)
        .iter()
        .zip(b)
        .zip(y)
        .map(|((value, side), &y)| (side - value).min(y))
        .collect();
    gap(gradient, &pull).max(gap(&unmet, &vec![0.0; b.len()]))
}

/// "(1, 0.57735)": five decimals at most.
pub(super) fn point(x: &[f64]) -> String {
    let entries: Vec<String> = x
        .iter()
        .map(|entry| ((entry * 1e5).round() / 1e5 + 0.0).to_string())
        .collect();
    format!("({})", entries.join(", "))
}

/// The median of `counts`, for a table.
pub(super) fn median_cell(counts: Vec<u64>) -> Cell {
    let middle = median(counts.into_iter().map(|count| count as f64));
    Cell::shown(middle, middle.to_string())
}

/// The first two coordinates of the iterates, joined.
pub(super) fn path(label: impl Into<String>, trace: &[Vec<f64>]) -> Series {
    Series::line(label, trace.iter().map(|x| (x[0], x[1])))
}
