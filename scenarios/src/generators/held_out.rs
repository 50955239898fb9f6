//! Workloads like users' data: points by some law, and any number of queries drawn like them.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::cloud::{Cloud, Law, fill_with_direction};
use super::scenario::Scenario;

pub(super) const NORMAL: Scenario = workload(
    "normal",
    "points and queries with standard normal coordinates",
    normal,
    |cloud| cloud.another(normal),
);
pub(super) const UNIFORM: Scenario = workload(
    "uniform",
    "points and queries uniform in the unit cube",
    uniform,
    |cloud| cloud.another(uniform),
);
pub(super) const SKEWED: Scenario = workload(
    "skewed",
    "points and queries with log-normal coordinates",
    log_normal,
    |cloud| cloud.another(log_normal),
);
pub(super) const LATTICE: Scenario = workload(
    "lattice",
    "points of a whole-number grid, with repeats; queries at half steps, many of them on faces",
    lattice,
    |cloud| cloud.another(half_steps),
);
pub(super) const SPHERE: Scenario = workload(
    "sphere",
    "points on the unit sphere, all of them vertices; queries with norms uniform up to 1.25",
    |row, _, stream| fill_with_direction(row, 1.0, stream),
    |cloud| {
        let length = 1.25 * cloud.stream.random::<f64>();
        cloud.direction(length)
    },
);

const fn workload(
    name: &'static str,
    summary: &'static str,
    law: Law,
    place_query: fn(&mut Cloud) -> Vec<f64>,
) -> Scenario {
    Scenario::new(name, summary, 1e-9, place_query)
        .drawn_by(law)
        .with_many_queries()
}

pub(super) fn normal(row: &mut [f64], _: usize, stream: &mut ChaCha8Rng) {
    row.fill_with(|| stream.sample(StandardNormal));
}

fn uniform(row: &mut [f64], _: usize, stream: &mut ChaCha8Rng) {
    row.fill_with(|| stream.random());
}

fn log_normal(row: &mut [f64], _: usize, stream: &mut ChaCha8Rng) {
    row.fill_with(|| stream.sample::<f64, _>(StandardNormal).exp());
}

/// The values that a coordinate takes, so that the grid has about `n` sites.
fn side(n: usize, dim: usize) -> i64 {
    ((n as f64).powf(1.0 / dim as f64).round() as i64).max(2)
}

fn lattice(row: &mut [f64], n: usize, stream: &mut ChaCha8Rng) {
    let side = side(n, row.len());
    row.fill_with(|| stream.random_range(0..side) as f64);
}

/// Out to half a step beyond the grid.
fn half_steps(row: &mut [f64], n: usize, stream: &mut ChaCha8Rng) {
    let side = side(n, row.len());
    row.fill_with(|| stream.random_range(-1..2 * side) as f64 / 2.0);
}
