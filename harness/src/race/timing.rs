//! Turns solves into stable times.

use std::hint::black_box;
use std::time::{Duration, Instant};

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use hullbench_reports::median;
use hullbench_solvers::{Points, plain_pass};
use rayon::prelude::*;

/// Work quicker than this is repeated within its sample.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(5);
const MOST_REPEATS: usize = 101;
const SETTLING: Duration = Duration::from_millis(100);
/// A task quicker than this is repeated within its sample.
const SHORTEST_TASK: Duration = Duration::from_millis(500);
const MOST_TASK_REPEATS: usize = 5;

/// Calls `work`, which times itself, at least `fewest` times and until the sample is long enough.
/// Returns the median in seconds, and the number of calls.
pub fn sample(fewest: usize, mut work: impl FnMut() -> Duration) -> (f64, u32) {
    let mut times = Vec::new();
    while times.len() < fewest
        || (times.iter().sum::<Duration>() < SHORTEST_SAMPLE && times.len() < MOST_REPEATS)
    {
        times.push(work());
    }
    let seconds = median(times.iter().map(Duration::as_secs_f64));
    (seconds, times.len() as u32)
}

/// Times the whole of `task`, again if it is quick and succeeds.
/// Returns the median in seconds, the result of the middle run or of the failed one, and the number of runs.
pub fn sample_task<T, E>(mut task: impl FnMut() -> Result<T, E>) -> (f64, Result<T, E>, u32) {
    let (mut runs, begun) = (Vec::new(), Instant::now());
    while runs.is_empty() || (runs.len() < MOST_TASK_REPEATS && begun.elapsed() < SHORTEST_TASK) {
        let start = Instant::now();
        let result = task();
        let time = start.elapsed();
        if result.is_err() {
            return (time.as_secs_f64(), result, 1);
        }
        runs.push((time, result));
    }
    runs.sort_by_key(|run| run.0);
    let count = runs.len();
    let seconds = median(runs.iter().map(|run| run.0.as_secs_f64()));
    (seconds, runs.swap_remove((count - 1) / 2).1, count as u32)
}

/// One f64 matrix product of all the queries with all the points, on the current pool:
/// the best of three, on a part large enough to run at full speed, scaled up to the whole.
pub fn product_seconds(points: Points, queries: Points) -> f64 {
    let (n, count, m) = (
        points.len().min(16_384),
        queries.len().min(512),
        points.dim(),
    );
    let left = MatRef::from_row_major_slice(&queries.as_slice()[..count * m], count, m);
    let threads = rayon::current_num_threads();
    let tile = n.div_ceil(threads).min(1024);
    let mut outputs = vec![Mat::<f64>::zeros(count, tile); threads];
    let time = |_| {
        let shares = points.as_slice()[..n * m].par_chunks(n.div_ceil(threads) * m);
        let start = Instant::now();
        shares.zip(&mut outputs).for_each(|(share, output)| {
            for rows in share.chunks(tile * m) {
                let right = MatRef::from_column_major_slice(rows, m, rows.len() / m);
                let output = output.subcols_mut(0, right.ncols());
                matmul(output, Accum::Replace, left, right, 1.0, Par::Seq);
            }
        });
        start.elapsed().as_secs_f64()
    };
    let best = (0..3).map(time).fold(f64::INFINITY, f64::min);
    best * (points.len() as f64 / n as f64) * (queries.len() as f64 / count as f64)
}

/// One warm pass over the points, on the current pool.
pub fn pass_seconds(points: Points, query: &[f64]) -> f64 {
    let pass = || {
        let start = Instant::now();
        black_box(plain_pass(points, query));
        start.elapsed()
    };
    pass();
    sample(7, pass).0
}

/// Makes untimed passes after another process has had the machine, so that the next solver does not pay for it.
pub fn settle(points: Points, query: &[f64]) {
    let start = Instant::now();
    while start.elapsed() < SETTLING {
        black_box(plain_pass(points, query));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_solve_runs_once_and_a_quick_one_gives_its_median() {
        assert_eq!(sample(1, || Duration::from_secs(2)), (2.0, 1));
        let mut micros = [1000, 10, 20, 30, 4000].into_iter();
        assert_eq!(
            sample(1, || Duration::from_micros(micros.next().unwrap())),
            (30e-6, 5)
        );
    }
}
