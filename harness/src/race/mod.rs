//! Runs a plan into a result folder, taking up where an earlier run stopped.

mod checkout;
mod contender;
mod memory;
mod runner;
mod single;
mod skipping;
pub mod store;
mod subset;
mod task;
mod timing;
mod tolerance;
mod traces;

use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;

use anyhow::Result;
use hullbench_reports::record::{Folder, Shard, Status, TraceRow};
use indicatif::{ProgressBar, ProgressStyle};

use self::runner::Runner;
use self::store::Store;
use crate::experiment::Experiment;
use crate::{glossary, machine, output};

/// Runs `experiment`, or one shard of it, into `out` or a folder under `results`.
pub fn run(experiment: &Experiment, shard: Option<Shard>, out: Option<&Path>) -> Result<Folder> {
    let plan = &experiment.plan;
    memory::check(experiment, machine::available_memory())?;
    let mut manifest = machine::manifest(plan.clone(), shard);
    manifest.outside_commit = checkout::outside_commit(experiment);
    manifest.glossary = glossary::of(plan);
    let path = out.map_or_else(
        || store::default_folder(&manifest),
        |out| Ok(out.to_owned()),
    )?;
    let mut store = Store::open(&path, &manifest)?;
    let (done, missing) = (store.folder.rows.len(), store.folder.missing_rows().len());
    match (done, missing) {
        (0, _) => output::note(format_args!(
            "Recording {} in {}",
            hullbench_reports::units::counted(missing, "row"),
            path.display()
        )),
        (_, 0) => output::note(format_args!(
            "{} is already complete, so this ran nothing. Its times were taken {}. To measure again, choose another folder with --out",
            path.display(),
            store.folder.manifest.period().unwrap_or("earlier".into())
        )),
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
    let mut scenarios = plan.selections().flat_map(|on| on.scenarios());
    let wants_zig_zag = scenarios.any(|name| name == TraceRow::ZIG_ZAG)
        && shard.is_none_or(|shard| shard.index == 0);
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
    let runner = Runner {
        experiment,
        run_groups: plan.run_groups(shard),
        store: Mutex::new(store),
        progress,
    };
    let result = runner.run_all();
    runner.progress.finish_and_clear();
    result?;
    let mut store = runner.store();
    if missing > 0 {
        store.finish()?;
    }
    Ok(store.folder.clone())
}

/// Names the rows that failed or were rejected. Any such row makes the status 1.
pub fn conclude(folder: &Folder) -> ExitCode {
    const MOST_SHOWN: usize = 10;
    let faults: Vec<_> = folder
        .rows
        .iter()
        .filter(|row| row.is_rejected() || row.status == Status::Failed)
        .collect();
    for row in faults.iter().take(MOST_SHOWN) {
        output::note(format_args!(
            "warning: {} on {}{}, n = {}{}, instance {}: {}",
            row.solver,
            row.scenario,
            row.task.map_or(String::new(), |task| format!(" {task}")),
            row.n,
            if row.parameters.is_empty() {
                String::new()
            } else {
                format!(", {}", row.parameters)
            },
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
    ExitCode::from(u8::from(!faults.is_empty()))
}
