//! Runs work on threads of its own, while the caller waits without the GIL and listens for Ctrl-C.

use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hullbench_solvers::InputError;
use hullbench_solvers::memory::{self, Shortage};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(20);

type Errand = Box<dyn FnOnce(Python<'_>) + Send>;

/// The Python thread that waits for some work, as that work sees it.
#[derive(Default)]
pub struct Caller {
    has_left: Arc<AtomicBool>,
    /// It waits until this is dropped.
    errands: Option<mpsc::Sender<Errand>>,
}

impl Caller {
    pub fn has_left(&self) -> bool {
        self.has_left.load(Ordering::Relaxed)
    }

    pub fn flow(&self) -> ControlFlow<()> {
        if self.has_left() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Has the caller run `errand`, where Ctrl-C reaches it and its context variables hold.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let Some(errands) = &self.errands else {
            return Python::attach(errand);
        };
        let (sender, receiver) = mpsc::channel();
        drop(errands.send(Box::new(move |py| drop(sender.send(errand(py))))));
        (receiver.recv())
            .unwrap_or_else(|_| Err(PyRuntimeError::new_err("nobody waits for this call")))
    }
}

struct Team {
    /// A forked child inherits the pools, but not their threads.
    process: u32,
    threads: usize,
    pool: Arc<ThreadPool>,
}

/// A pool that no other job is using, so that no job waits for another. Zero threads means all.
/// It has fewer, or there is none, if their reserves would take half of the memory that is left.
///
/// Holding the GIL keeps a fork from copying the lock while it is taken.
fn idle_pool(_: Python<'_>, threads: usize) -> PyResult<Option<Arc<ThreadPool>>> {
    static TEAMS: Mutex<Vec<Team>> = Mutex::new(Vec::new());
    let mut teams = TEAMS.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if let Some(team) = teams.iter().find(|team| {
        (team.process, team.threads) == (process, threads) && Arc::strong_count(&team.pool) == 1
    }) {
        return Ok(Some(team.pool.clone()));
    }
    let wanted = match threads {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        _ => threads,
    };
    let count = memory::affordable_threads(wanted);
    if count == 0 {
        return Ok(None);
    }
    // rayon has its own rule for all, which minds RAYON_NUM_THREADS.
    let pool = ThreadPoolBuilder::new()
        .num_threads(if count == wanted { threads } else { count })
        .build()
        .map(Arc::new)
        .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    // What the threads reserve must be taken before anyone asks how much memory is left.
    pool.broadcast(|_| ());
    teams.push(Team {
        process,
        threads,
        pool: pool.clone(),
    });
    Ok(Some(pool))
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

/// Why some work has no result.
pub struct Refusal(PyErr);

impl From<InputError> for Refusal {
    fn from(error: InputError) -> Self {
        Self(PyValueError::new_err(error.to_string()))
    }
}

impl From<Shortage> for Refusal {
    fn from(error: Shortage) -> Self {
        Self(PyMemoryError::new_err(error.to_string()))
    }
}

impl From<Refusal> for PyErr {
    fn from(refusal: Refusal) -> Self {
        refusal.0
    }
}

/// The result of `work`, which runs on the calling thread if it `is_brief` or no other can be had.
/// Otherwise Ctrl-C raises at once, and `work` stops at its next batch.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    is_brief: bool,
    work: impl FnOnce(&Caller) -> Result<T, Refusal> + Send + 'static,
) -> PyResult<T> {
    let pool = match is_brief && can_work_here() {
        true => None,
        false => idle_pool(py, threads)?,
    };
    let Some(pool) = pool else {
        if !can_work_here() {
            return Err(PyMemoryError::new_err(
                "there is no memory left for a thread",
            ));
        }
        return Ok(py.detach(|| work(&Caller::default()))?);
    };
    let (has_left, lease) = (Arc::<AtomicBool>::default(), pool.clone());
    let ((errands, mut asked), (sender, result)) = (mpsc::channel(), mpsc::sync_channel(1));
    let caller = Caller {
        has_left: has_left.clone(),
        errands: Some(errands),
    };
    pool.spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(|| work(&caller)));
        drop(lease);
        let _ = sender.send(result);
        drop(caller);
    });
    loop {
        let waiting = &mut asked;
        match py.detach(move || waiting.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(errand) => errand(py),
            Err(RecvTimeoutError::Timeout) => py
                .check_signals()
                .inspect_err(|_| has_left.store(true, Ordering::Relaxed))?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    match result.recv() {
        Ok(Ok(result)) => result.map_err(PyErr::from),
        _ => Err(PyRuntimeError::new_err(
            "hullbench failed; were the arrays changed while it read them?",
        )),
    }
}
