//! The order of the rows, on which a rule that scans them can depend.

use hullbench_parameters::{Parameter, Values};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A parameter of every scenario, and of a user's own points.
pub const ORDER: Parameter = Parameter::word(
    "order",
    &["given", "shuffled"],
    "whether the points keep the order in which they were made or stored",
);

/// Puts the rows of `values`, each `dim` long, in the [`ORDER`] that `parameters` ask for.
pub fn reorder(values: &mut [f64], dim: usize, parameters: &Values, seed: u64) {
    if ORDER.of(parameters) == ORDER.default() {
        return;
    }
    let mut stream = ChaCha8Rng::seed_from_u64(seed);
    for row in (1..values.len() / dim.max(1)).rev() {
        let other = stream.random_range(0..=row);
        let (before, rest) = values.split_at_mut(row * dim);
        if other < row {
            before[other * dim..][..dim].swap_with_slice(&mut rest[..dim]);
        }
    }
}
