//! Seeded subsets of a user's points.

use hullbench_scenarios::Matrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The values of `n` random rows, in the file's order. For one seed, each subset contains the smaller ones.
pub fn draw(points: &Matrix, n: usize, seed: u64) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut rows: Vec<usize> = (0..points.rows()).collect();
    for place in 0..n {
        rows.swap(place, random.random_range(place..points.rows()));
    }
    rows.truncate(n);
    rows.sort_unstable();
    let mut values = Vec::with_capacity(n * points.cols());
    rows.into_iter()
        .for_each(|row| values.extend(points.row(row)));
    values
}
