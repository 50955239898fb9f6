//! The random points from which every scenario starts.

use hullbench_parameters::{Parameter, Value, Values};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rayon::prelude::*;

/// Each block of rows has its own stream, so the threads do not change the points.
const BLOCK_ROWS: usize = 256;

/// Stream 0 serves the query, and the blocks take the rest.
const QUERY_STREAM: u64 = 0;

/// Draws one of n points into a row.
pub(super) type Law = fn(row: &mut [f64], n: usize, stream: &mut ChaCha8Rng);

/// Uniform in the unit ball.
pub(super) fn ball(row: &mut [f64], _: usize, stream: &mut ChaCha8Rng) {
    let radius = stream.random::<f64>().powf(1.0 / row.len() as f64);
    fill_with_direction(row, radius, stream);
}

/// The points of an instance while its scenario makes it, with the instance's own random numbers and parameters.
pub struct Cloud {
    key: [u8; 32],
    parameters: Values,
    pub(super) values: Vec<f64>,
    pub(super) dim: usize,
    /// For whatever the scenario draws after the points.
    pub(super) stream: ChaCha8Rng,
}

impl Cloud {
    /// `None` if the memory is not to be had. There is room for one more row, so a decoy costs no copy.
    pub(super) fn draw(
        law: Law,
        n: usize,
        dim: usize,
        seed: u64,
        instance: u64,
        parameters: &Values,
    ) -> Option<Self> {
        let mut key = [0; 32];
        for (bytes, word) in key
            .chunks_mut(8)
            .zip([seed, instance, n as u64, dim as u64])
        {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        let stream = |number| numbered_stream(key, number);
        let mut values = bytemuck::try_zeroed_vec(n.checked_add(1)?.checked_mul(dim)?).ok()?;
        values.truncate(n * dim);
        values
            .par_chunks_mut(BLOCK_ROWS * dim)
            .enumerate()
            .for_each(|(block, rows)| {
                let mut stream = stream(QUERY_STREAM + 1 + block as u64);
                for row in rows.chunks_exact_mut(dim) {
                    law(row, n, &mut stream);
                }
            });
        Some(Self {
            key,
            parameters: parameters.clone(),
            values,
            dim,
            stream: stream(QUERY_STREAM),
        })
    }

    /// A stream that neither the points nor the queries draw from.
    pub(super) fn spare_stream(&self, number: u64) -> ChaCha8Rng {
        numbered_stream(self.key, u64::MAX - number)
    }

    /// The value of `parameter` in this instance.
    pub fn value(&self, parameter: &Parameter) -> Value {
        parameter.of(&self.parameters)
    }

    /// The value of `parameter` in this instance, or NaN if it is not a number.
    pub fn number(&self, parameter: &Parameter) -> f64 {
        self.value(parameter).number().unwrap_or(f64::NAN)
    }

    /// The number of points, n.
    #[expect(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.values.len() / self.dim
    }

    /// The dimension, m.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The point in row `index`, to change it.
    pub fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[index * self.dim..][..self.dim]
    }

    /// A number drawn uniformly from 0 up to 1.
    pub fn uniform(&mut self) -> f64 {
        self.stream.random()
    }

    /// A standard normal number.
    pub fn normal(&mut self) -> f64 {
        self.stream.sample(StandardNormal)
    }

    /// The point in row `index`.
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.dim..][..self.dim]
    }

    /// One more point by `law`, which does not join the cloud.
    pub(super) fn another(&mut self, law: Law) -> Vec<f64> {
        let mut point = vec![0.0; self.dim];
        law(&mut point, self.len(), &mut self.stream);
        point
    }

    /// A vector of this length, in a uniform direction.
    pub fn direction(&mut self, length: f64) -> Vec<f64> {
        let mut vector = vec![0.0; self.dim];
        fill_with_direction(&mut vector, length, &mut self.stream);
        vector
    }

    /// The `count` rows that reach farthest along `direction`, farthest first, with their levels.
    pub(super) fn highest(&self, direction: &[f64], count: usize) -> Vec<(usize, f64)> {
        let order = |a: &(usize, f64), b: &(usize, f64)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
        let mut levels: Vec<_> = self
            .values
            .par_chunks_exact(self.dim)
            .map(|row| dot(row, direction))
            .enumerate()
            .collect();
        levels.select_nth_unstable_by(count - 1, order);
        levels.truncate(count);
        levels.sort_unstable_by(order);
        levels
    }
}

fn numbered_stream(key: [u8; 32], number: u64) -> ChaCha8Rng {
    let mut stream = ChaCha8Rng::from_seed(key);
    stream.set_stream(number);
    stream
}

pub(super) fn fill_with_direction(vector: &mut [f64], length: f64, stream: &mut ChaCha8Rng) {
    loop {
        vector.fill_with(|| stream.sample(StandardNormal));
        let factor = length / norm(vector);
        if factor.is_finite() {
            return vector.iter_mut().for_each(|value| *value *= factor);
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

pub(super) fn scaled(vector: &[f64], factor: f64) -> Vec<f64> {
    vector.iter().map(|value| value * factor).collect()
}
