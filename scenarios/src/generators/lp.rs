//! Linear feasibility as membership: section 6.2 of Filippozzi, Gonçalves and Santos.
//!
//! Ax = b, x ≥ 0, Σx ≤ N has a solution exactly when (0, 0, 1/(N + 1)) is in the hull of the
//! points (A_j, 1, 0), (0, 1, 0) and (−b, −N, 1). An m × n matrix gives n + 2 points of dimension m + 2.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::cloud::{Cloud, fill_with_direction};
use super::scenario::Scenario;

const EPS: f64 = 1e-6;

pub(super) const FEASIBLE: Scenario = Scenario::new(
    "lp-feasible",
    "the query is inside, because Ax = b, x ≥ 0 has a solution, where A has m rows and n columns",
    EPS,
    |cloud| embed(cloud, 1.0),
)
.drawn_by(column);
pub(super) const INFEASIBLE: Scenario = Scenario::new(
    "lp-infeasible",
    "the query is outside, because Ax = b, x ≥ 0 has no solution, where A has m rows and n columns",
    EPS,
    |cloud| embed(cloud, -1.0),
)
.drawn_by(column);

fn column(column: &mut [f64], _: usize, stream: &mut ChaCha8Rng) {
    fill_with_direction(column, 1.0, stream);
    column.iter_mut().for_each(|entry| *entry += 1.0);
}

/// Turns the columns of A into the points, and returns the query. `sign` multiplies b₁.
fn embed(cloud: &mut Cloud, sign: f64) -> Vec<f64> {
    let (n, m) = (cloud.len(), cloud.dim);
    // Σx is about n/2, so the authors' 1200 would cut off the solutions of a system wider than theirs.
    let budget = f64::max(1200.0, 0.6 * n as f64);
    let mut minus_b = vec![0.0; m];
    for column in cloud.values.chunks_exact(m) {
        let x: f64 = cloud.stream.random();
        (minus_b.iter_mut().zip(column)).for_each(|(sum, entry)| *sum -= x * entry);
    }
    minus_b[0] *= sign;

    // Widened in place from the last column down, so that the matrix is never held twice.
    let (values, dim) = (&mut cloud.values, m + 2);
    values.reserve_exact((n + 2) * dim - n * m);
    values.resize((n + 1) * dim, 0.0);
    for index in (0..n).rev() {
        values.copy_within(index * m..(index + 1) * m, index * dim);
        values[index * dim + m..][..2].copy_from_slice(&[1.0, 0.0]);
    }
    values[n * dim + m] = 1.0;
    values.extend(minus_b.into_iter().chain([-budget, 1.0]));
    cloud.dim = dim;

    let mut query = vec![0.0; dim];
    query[m + 1] = 1.0 / (budget + 1.0);
    query
}
