//! Seeded polytopes given by their faces, for projection methods.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// {x : a_i·x ≤ b_i}, and a point to project on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Polytope {
    /// The unit normals a_i, row after row.
    pub normals: Vec<f64>,
    /// The b_i, uniform between 0.5 and 1.5, so the origin is inside.
    pub sides: Vec<f64>,
    /// A point at distance 4 from the origin, in a uniform direction.
    pub point: Vec<f64>,
}

impl Polytope {
    /// Draws `faces` half-spaces in `dim` dimensions. With more faces than dimensions the set is bounded.
    pub fn random(faces: usize, dim: usize, seed: u64) -> Self {
        let mut stream = ChaCha8Rng::seed_from_u64(seed);
        let mut direction = || unit((0..dim).map(|_| stream.sample(StandardNormal)).collect());
        let mut rows: Vec<Vec<f64>> = (0..faces).map(|_| direction()).collect();
        let point = direction().iter().map(|entry| 4.0 * entry).collect();
        if faces > dim {
            // Opposite to the sum of the first `dim`, this one closes a simplex with them.
            rows[dim] = unit(
                (0..dim)
                    .map(|j| rows[..dim].iter().map(|row| -row[j]).sum())
                    .collect(),
            );
        }
        Self {
            normals: rows.concat(),
            sides: (0..faces).map(|_| stream.random_range(0.5..1.5)).collect(),
            point,
        }
    }
}

fn unit(mut vector: Vec<f64>) -> Vec<f64> {
    let length = vector.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
    vector.iter_mut().for_each(|entry| *entry /= length);
    vector
}
