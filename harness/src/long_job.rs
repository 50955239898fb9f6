//! What `solve` and `vertices` share as long jobs: a progress bar, and results that outlive Ctrl-C.

use std::process::{ExitCode, exit};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::{interrupt, output};

const TICK: Duration = Duration::from_millis(50);
/// A job that ends within this many ticks shows no bar, even on a terminal.
const TICKS_BEFORE_BAR: usize = 6;
/// Saving can block for ever, on a pipe that nobody reads.
const LONGEST_SAVE: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Complete,
    Interrupted,
    /// The work has returned an error, which will be shown.
    Failed,
}

/// What a job has found so far.
pub trait Findings: Send {
    /// Writes out what remains to be written. After Ctrl-C, the job is still running meanwhile.
    fn finish(self, ending: Ending) -> Result<ExitCode>;
}

pub struct Job<F> {
    findings: Mutex<Option<F>>,
    pub progress: Progress,
}

/// The bar, which appears once the job has taken a moment.
pub struct Progress(ProgressBar);

impl Progress {
    /// Begins a new stage, with `total` of `unit`.
    pub fn restart(&self, total: usize, unit: String) {
        self.0.set_length(total as u64);
        self.0.set_message(unit);
        self.0.set_position(0);
        self.0.reset_eta();
    }

    pub fn advance(&self, done: usize) {
        self.0.set_position(done as u64);
    }

    /// Takes the bar away while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}

impl<F: Findings> Job<F> {
    /// Adds to the findings, of which there are then `done`. `add` may print.
    pub fn record<T>(&self, done: usize, add: impl FnOnce(&mut F) -> T) -> T {
        let mut findings = self.findings.lock().unwrap_or_else(PoisonError::into_inner);
        self.progress.advance(done);
        let findings = findings.as_mut().expect("`finish` keeps the lock");
        self.progress.suspend(|| add(findings))
    }

    fn draw(&self) {
        // Whoever is printing has the bar, and may be kept waiting by a pipe.
        if let Ok(_quiet) = self.findings.try_lock() {
            if self.progress.0.is_hidden() {
                self.progress
                    .0
                    .set_draw_target(ProgressDrawTarget::stderr());
            }
            self.progress.0.tick();
        }
    }

    fn finish(&self, ending: Ending) -> Result<ExitCode> {
        let mut findings = self.findings.lock().unwrap_or_else(PoisonError::into_inner);
        self.progress.0.finish_and_clear();
        let status =
            (findings.take()).map_or(Ok(ExitCode::SUCCESS), |findings| findings.finish(ending));
        if ending == Ending::Interrupted {
            if let Err(error) = status {
                output::note(format_args!("error: {error:#}"));
            }
            exit(interrupt::STATUS.into());
        }
        status
    }
}

/// Does `work` on `total` of `unit`, and finishes the findings when it ends, fails or is interrupted.
///
/// A second thread answers Ctrl-C, since one hard query can take a long time.
pub fn run<F: Findings>(
    findings: F,
    total: usize,
    unit: &'static str,
    work: impl FnOnce(&Job<F>) -> Result<()> + Send,
) -> Result<ExitCode> {
    let style = "{elapsed_precise} {bar:30} {pos}/{len} {msg}, {eta} left";
    let job = &Job {
        findings: Mutex::new(Some(findings)),
        progress: Progress(
            ProgressBar::with_draw_target(Some(total as u64), ProgressDrawTarget::hidden())
                .with_style(ProgressStyle::with_template(style)?)
                .with_message(unit),
        ),
    };
    let asked = interrupt::watch();
    let outcome = thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        let watch = move || {
            let mut ticks = 0;
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if asked.is_set() {
                    let _ = thread::Builder::new().spawn(|| {
                        thread::sleep(LONGEST_SAVE);
                        exit(interrupt::STATUS.into());
                    });
                    let _ = job.finish(Ending::Interrupted);
                }
                ticks += 1;
                if ticks >= TICKS_BEFORE_BAR {
                    job.draw();
                }
            }
        };
        (thread::Builder::new().spawn_scoped(scope, watch)).context(
            "could not start a thread; the limit on memory or on threads may be too low",
        )?;
        // From within the pool, a parallel call need not wake a thread and sleep until it is done.
        rayon::scope(|_| work(job))
    });
    let status = job.finish(if outcome.is_ok() {
        Ending::Complete
    } else {
        Ending::Failed
    });
    outcome.and(status)
}
