use std::time::Duration;

use hullbench_scenarios::{Instance, Scenario};
use hullbench_solvers::{Limits, Outcome, Points, Settings, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn stream(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn normals(stream: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    (0..count)
        .map(|_| stream.sample(rand_distr::StandardNormal))
        .collect()
}

pub fn instance(scenario: &str, n: usize, m: usize, index: u64) -> Instance {
    Scenario::named(scenario)
        .unwrap()
        .generate(n, m, 7, index)
        .unwrap()
}

pub fn points(instance: &Instance) -> Points<'_> {
    Points::new(instance.points.as_slice(), instance.points.cols()).unwrap()
}

pub fn settings(eps: f64, iterations: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.eps, settings.limits) = (eps, Limits::new(None, Some(iterations)));
    settings
}

/// For tests over every solver, where running out of time is allowed.
pub fn brief_limits() -> Limits {
    Limits::new(Some(Duration::from_millis(20)), Some(2000))
}

pub fn solve(name: &str, instance: &Instance, settings: &Settings) -> Outcome {
    Solver::named(name)
        .unwrap()
        .solve(points(instance), &instance.query, settings)
        .unwrap()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    dot(&minus(a, b), &minus(a, b)).sqrt()
}

pub fn radius(points: Points, query: &[f64]) -> f64 {
    (0..points.len())
        .map(|row| distance(points.row(row), query))
        .fold(0.0, f64::max)
}

pub fn mean(points: Points, rows: &[usize]) -> Vec<f64> {
    (0..points.dim())
        .map(|i| rows.iter().map(|&row| points.row(row)[i]).sum::<f64>() / rows.len() as f64)
        .collect()
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap()
        .install(work)
}
