//! A random linear map with a given condition number. It stretches an instance, and changes no true verdict.

use hullbench_parameters::Parameter;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::cloud::fill_with_direction;

pub(super) const CONDITION: Parameter = Parameter::number(
    "condition",
    1.0,
    "the points and the query go through one random linear map with this condition number",
)
.within(1.0, 1e12);

/// It shrinks the axes by factors from 1 to the condition number, evenly on a logarithmic scale, and then turns them.
///
/// The turn is made of rounds of rotations in random pairs of axes. That mixes every axis into every other
/// in O(m log m) steps for each point, where a dense matrix would take m².
pub(super) struct Stretch {
    factors: Vec<f64>,
    /// Two axes, with a cosine and a sine.
    rotations: Vec<([usize; 2], [f64; 2])>,
}

impl Stretch {
    pub(super) fn draw(condition: f64, dim: usize, stream: &mut ChaCha8Rng) -> Self {
        let factor = |axis| condition.powf(-(axis as f64) / (dim - 1).max(1) as f64);
        let mut axes: Vec<usize> = (0..dim).collect();
        let mut rotations = Vec::new();
        for _ in 0..3 * dim.next_power_of_two().ilog2() {
            axes.shuffle(stream);
            for &pair in axes.as_chunks().0 {
                let mut turn = [0.0; 2];
                fill_with_direction(&mut turn, 1.0, stream);
                rotations.push((pair, turn));
            }
        }
        Self {
            factors: (0..dim).map(factor).collect(),
            rotations,
        }
    }

    pub(super) fn apply(&self, rows: &mut [f64]) {
        rows.par_chunks_mut(self.factors.len()).for_each(|row| {
            (row.iter_mut().zip(&self.factors)).for_each(|(value, factor)| *value *= factor);
            for &([i, j], [cos, sin]) in &self.rotations {
                (row[i], row[j]) = (cos * row[i] - sin * row[j], sin * row[i] + cos * row[j]);
            }
        });
    }
}
