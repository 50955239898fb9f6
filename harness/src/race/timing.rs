//! Turns solves into stable times.

use std::hint::black_box;
use std::time::{Duration, Instant};

use hullbench_solvers::{Points, plain_pass};

/// Work quicker than this is repeated within its sample.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(5);
const MOST_REPEATS: usize = 101;
const SETTLING: Duration = Duration::from_millis(100);

/// Calls `work`, which times itself, at least `fewest` times and until the sample is long enough.
/// Returns the median in seconds, and the number of calls.
pub fn sample(fewest: usize, mut work: impl FnMut() -> Duration) -> (f64, u32) {
    let mut times = Vec::new();
    while times.len() < fewest
        || (times.iter().sum::<Duration>() < SHORTEST_SAMPLE && times.len() < MOST_REPEATS)
    {
        times.push(work());
    }
    times.sort_unstable();
    let median = (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2;
    (median.as_secs_f64(), times.len() as u32)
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
