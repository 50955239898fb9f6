//! Runs work on threads of its own, while the caller waits without the GIL and listens for Ctrl-C.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hullbench_solvers::InputError;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(20);

/// Set when nobody waits for the result any more.
#[derive(Default)]
pub struct Abandoned(AtomicBool);

impl Abandoned {
    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn flow(&self) -> ControlFlow<()> {
        if self.is_set() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

struct Team {
    /// A forked child inherits the pools, but not their threads.
    process: u32,
    threads: usize,
    pool: Arc<ThreadPool>,
}

/// A pool that no other job is using, so that no job waits for another. Zero threads means all.
///
/// Holding the GIL keeps a fork from copying the lock while it is taken.
fn idle_pool(_: Python<'_>, threads: usize) -> PyResult<Arc<ThreadPool>> {
    static TEAMS: Mutex<Vec<Team>> = Mutex::new(Vec::new());
    let mut teams = TEAMS.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if let Some(team) = teams.iter().find(|team| {
        (team.process, team.threads) == (process, threads) && Arc::strong_count(&team.pool) == 1
    }) {
        return Ok(team.pool.clone());
    }
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map(Arc::new)
        .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    teams.push(Team {
        process,
        threads,
        pool: pool.clone(),
    });
    Ok(pool)
}

/// Makes the calling thread a pool of its own, so that brief work runs on it without waking another.
///
/// rayon never frees such a pool, so only so many threads get one.
pub fn can_work_here() -> bool {
    const MOST_THREADS: usize = 256;
    static THREADS: AtomicUsize = AtomicUsize::new(0);
    thread_local!(static IS_POOL: OnceCell<bool> = const { OnceCell::new() });
    let adopt = || {
        THREADS.fetch_add(1, Ordering::Relaxed) < MOST_THREADS
            && (ThreadPoolBuilder::new()
                .num_threads(1)
                .use_current_thread()
                .build())
            .map(std::mem::forget)
            .is_ok()
    };
    IS_POOL.with(|is_pool| *is_pool.get_or_init(adopt))
}

fn bad_input(error: InputError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The result of `work`, which runs on the calling thread if it `is_brief`. Otherwise Ctrl-C raises at once, and
/// `work` stops at its next batch.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    is_brief: bool,
    work: impl FnOnce(&Abandoned) -> Result<T, InputError> + Send + 'static,
) -> PyResult<T> {
    if is_brief && can_work_here() {
        return py.detach(|| work(&Abandoned::default())).map_err(bad_input);
    }
    let pool = idle_pool(py, threads)?;
    let abandoned = Arc::new(Abandoned::default());
    let (sender, mut receiver) = mpsc::sync_channel(1);
    let (lease, flag) = (pool.clone(), abandoned.clone());
    pool.spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(|| work(&flag)));
        drop(lease);
        let _ = sender.send(result);
    });
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(Ok(result)) => {
                return result.map_err(bad_input);
            }
            Err(RecvTimeoutError::Timeout) => py
                .check_signals()
                .inspect_err(|_| abandoned.0.store(true, Ordering::Relaxed))?,
            Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "hullbench failed; were the arrays changed while it read them?",
                ));
            }
        }
    }
}
