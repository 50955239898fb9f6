//! Shares a range of rows among the threads of the current rayon pool.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Below this many values, waking a second thread costs more than it saves.
pub(crate) const PARALLEL_VALUES: usize = 1 << 17;

/// Values in one share: enough to stream well, few enough that threads finish together.
const SHARE_VALUES: Range<usize> = 1 << 14..1 << 17;

pub(crate) fn is_parallel(rows: usize, dim: usize) -> bool {
    rows * dim >= PARALLEL_VALUES && rayon::current_num_threads() > 1
}

/// The rows in one share of a job over `rows` rows.
pub(crate) fn share_rows(rows: usize, dim: usize) -> usize {
    let values = (rows * dim / 64).clamp(SHARE_VALUES.start, SHARE_VALUES.end);
    (values / dim).max(1).next_multiple_of(4)
}

/// Folds `rows` into one value. Threads claim shares in ascending order until `visit` breaks.
///
/// Which thread gets which share varies, so `merge` must give the same result for any division.
pub(crate) fn fold<T: Send>(
    rows: Range<usize>,
    dim: usize,
    start: impl Fn() -> T + Sync,
    visit: impl Fn(&mut T, Range<usize>) -> ControlFlow<()> + Sync,
    merge: impl Fn(T, T) -> T + Sync,
) -> T {
    if !is_parallel(rows.len(), dim) {
        let mut state = start();
        let _ = visit(&mut state, rows);
        return state;
    }
    let share = share_rows(rows.len(), dim);
    let next = AtomicUsize::new(rows.start);
    let work = || {
        let mut state = start();
        loop {
            let first = next.fetch_add(share, Ordering::Relaxed);
            if first >= rows.end || visit(&mut state, first..rows.end.min(first + share)).is_break()
            {
                return state;
            }
        }
    };
    let workers = rayon::current_num_threads().min(rows.len().div_ceil(share));
    fork(workers, &work, &merge)
}

/// `join` keeps its jobs on the stack, where `spawn` would allocate.
fn fork<T: Send>(
    workers: usize,
    work: &(impl Fn() -> T + Sync),
    merge: &(impl Fn(T, T) -> T + Sync),
) -> T {
    if workers <= 1 {
        return work();
    }
    let (left, right) = rayon::join(
        || fork(workers / 2, work, merge),
        || fork(workers - workers / 2, work, merge),
    );
    merge(left, right)
}

/// Calls `fill(first_row, part)` on parts of `out`, which has one entry for each row.
pub(crate) fn fill(out: &mut [f64], dim: usize, fill: impl Fn(usize, &mut [f64]) + Sync) {
    use rayon::prelude::*;
    if is_parallel(out.len(), dim) {
        let share = share_rows(out.len(), dim);
        out.par_chunks_mut(share)
            .with_max_len(1)
            .enumerate()
            .for_each(|(index, part)| fill(index * share, part));
    } else {
        fill(0, out);
    }
}
