//! The baselines that the kernels are measured against, and what the benchmarks share.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use hullbench_scenarios::{Instance, Scenario};
use hullbench_solvers::{Limits, Outcome, Points, Settings, Solver};
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

/// Instance `index` of a scenario, at seed 1.
pub fn instance(scenario: &str, n: usize, m: usize, index: u64) -> Instance {
    Scenario::named(scenario)
        .expect("a known scenario")
        .generate(n, m, 1, index)
        .expect("a valid size")
}

/// The points of `instance`, validated.
pub fn points(instance: &Instance) -> Points<'_> {
    Points::new(instance.points.as_slice(), instance.points.cols()).expect("finite points")
}

/// A pool of `threads` threads.
pub fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .expect("threads start")
}

/// One solve, of at most `iterations` iterations.
pub fn solve(
    solver: &str,
    points: Points,
    query: &[f64],
    eps: f64,
    iterations: Option<u64>,
) -> Outcome {
    let mut settings = Settings::default();
    (settings.eps, settings.limits) = (eps, Limits::new(None, iterations));
    Solver::named(solver)
        .expect("a known solver")
        .solve(points, query, &settings)
        .expect("valid input")
}

/// The least dot product, by the loop that one would write first.
pub fn scalar_pass(points: Points, y: &[f64]) -> f64 {
    let dot = |row: &[f64]| row.iter().zip(y).map(|(a, b)| a * b).sum::<f64>();
    points
        .as_slice()
        .chunks_exact(y.len())
        .map(dot)
        .fold(f64::INFINITY, f64::min)
}

/// The least dot product, by faer's matrix-vector product on an equal part for each thread.
pub fn faer_pass(points: Points, y: &[f64], products: &mut [f64]) -> f64 {
    let rows = points.len().div_ceil(rayon::current_num_threads());
    let part = |(values, products): (&[f64], &mut [f64])| {
        let count = products.len();
        let (matrix, y) = (
            MatRef::from_row_major_slice(values, count, y.len()),
            MatRef::from_column_major_slice(y, y.len(), 1),
        );
        matmul(
            MatMut::from_column_major_slice_mut(products, count, 1),
            Accum::Replace,
            matrix,
            y,
            1.0,
            Par::Seq,
        );
        products.iter().copied().fold(f64::INFINITY, f64::min)
    };
    points
        .as_slice()
        .par_chunks(rows * y.len())
        .zip(products.par_chunks_mut(rows))
        .map(part)
        .reduce(|| f64::INFINITY, f64::min)
}

/// Reads every value once, in order, with SIMD on every thread: what memory allows.
pub fn plain_read(points: Points) -> f64 {
    points
        .as_slice()
        .par_chunks(1 << 17)
        .with_max_len(1)
        .map(|part| Arch::new().dispatch(Sum(part)))
        .sum()
}

struct Sum<'a>(&'a [f64]);

impl WithSimd for Sum<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let (vectors, tail) = S::as_simd_f64s(self.0);
        let (eights, rest) = vectors.as_chunks::<8>();
        let mut sums = [simd.splat_f64s(0.0); 8];
        for eight in eights {
            for lane in 0..8 {
                sums[lane] = simd.add_f64s(sums[lane], eight[lane]);
            }
        }
        sums.iter()
            .chain(rest)
            .map(|&sum| simd.reduce_sum_f64s(sum))
            .chain(tail.iter().copied())
            .sum()
    }
}

/// Compiles and runs the examples in the manual. This crate is not published, so it may reach outside its folder.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
