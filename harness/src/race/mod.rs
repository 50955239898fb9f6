//! Runs a plan into a result folder, taking up where an earlier run stopped.

pub mod contender;
mod heat;
mod memory;
pub mod store;
mod timing;
mod traces;

use std::path::Path;
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use hullbench_reports::record::{Folder, Heat, Shard, Status, TraceRow};
use indicatif::{ProgressBar, ProgressStyle};

use self::heat::Pools;
use self::store::Store;
use crate::experiment::Experiment;
use crate::{machine, output};

struct Race<'a> {
    experiment: &'a Experiment,
    store: Mutex<Store>,
    progress: ProgressBar,
}

/// Runs `experiment`, or one shard of it, into `out` or a folder under `results`.
pub fn run(experiment: &Experiment, shard: Option<Shard>, out: Option<&Path>) -> Result<Folder> {
    let plan = &experiment.plan;
    memory::check(plan, machine::available_memory())?;
    let manifest = machine::manifest(plan.clone(), shard);
    let path = out.map_or_else(
        || store::default_folder(&manifest),
        |out| Ok(out.to_owned()),
    )?;
    let mut store = Store::open(&path, &manifest)?;
    let (done, missing) = (store.folder.rows.len(), store.folder.missing_rows().len());
    match (done, missing) {
        (0, _) => output::note(format_args!(
            "Recording {missing} rows in {}",
            path.display()
        )),
        (_, 0) => output::note(format_args!("{} is already complete", path.display())),
        _ => output::note(format_args!(
            "Resuming {}: {done} rows done, {missing} to go",
            path.display()
        )),
    }
    if manifest.threads * plan.jobs > manifest.machine.cores {
        output::note(format_args!(
            "warning: {} threads share {} cores, which distorts the times",
            manifest.threads * plan.jobs,
            manifest.machine.cores
        ));
    }
    let wants_zig_zag =
        plan.groups.iter().any(|group| group.trace) && shard.is_none_or(|shard| shard.index == 0);
    if wants_zig_zag
        && !store
            .folder
            .traces
            .iter()
            .any(|trace| trace.scenario == TraceRow::ZIG_ZAG)
    {
        store.add_trace(traces::zig_zag()?)?;
    }
    // The bar draws only between samples, and only on a terminal.
    let style = ProgressStyle::with_template("{elapsed_precise} {bar:30} {pos}/{len} {wide_msg}")?;
    let progress = ProgressBar::new((done + missing) as u64)
        .with_position(done as u64)
        .with_style(style);
    let race = Race {
        experiment,
        store: Mutex::new(store),
        progress,
    };
    let result = race.run_heats(plan.heats(shard));
    race.progress.finish_and_clear();
    result.map(|()| race.store().folder.clone())
}

impl Race<'_> {
    fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn run_heats(&self, heats: Vec<Heat>) -> Result<()> {
        let queue = Mutex::new(heats.into_iter());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let job = || {
            let mut pools = Pools::default();
            let result =
                std::iter::from_fn(next).try_for_each(|heat| self.run_heat(&heat, &mut pools));
            // After an error, the other jobs stop at the end of their heats.
            while next().is_some() {}
            result
        };
        std::thread::scope(|scope| {
            let others: Vec<_> = (1..self.experiment.plan.jobs)
                .map(|_| scope.spawn(job))
                .collect();
            let first = job();
            others
                .into_iter()
                .try_for_each(|other| {
                    other
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                })
                .and(first)
        })
    }
}

/// Names the rows that failed or were rejected. A rejected certificate makes the status 1.
pub fn conclude(folder: &Folder) -> ExitCode {
    const MOST_SHOWN: usize = 10;
    let faults: Vec<_> = folder
        .rows
        .iter()
        .filter(|row| row.is_rejected() || row.status == Status::Failed)
        .collect();
    for row in faults.iter().take(MOST_SHOWN) {
        output::note(format_args!(
            "warning: {} on {}, n = {}, instance {}: {}",
            row.solver,
            row.scenario,
            row.n,
            row.instance,
            row.detail.replace(char::is_control, " ")
        ));
    }
    if faults.len() > MOST_SHOWN {
        output::note(format_args!(
            "warning: {} more such rows are in the records",
            faults.len() - MOST_SHOWN
        ));
    }
    ExitCode::from(u8::from(faults.iter().any(|row| row.is_rejected())))
}
