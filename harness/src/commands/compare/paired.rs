//! Runs two builds of hullbench, or two experiment files, in turns on the same instances.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use hullbench_reports::compare::{Comparison, Timing};
use hullbench_reports::record::{Folder, Row};
use indicatif::ProgressIterator;
use tempfile::TempDir;

use crate::output;

const DEFAULT_SUITE: &str = include_str!("../../../studies/suite.toml");
const SUITE_TASKS: &str = include_str!("../../../studies/suite-tasks.toml");

/// How long a comparison goes on.
pub struct Rounds {
    pub least: u32,
    /// The rounds are doubled, up to this many, while noise alone keeps the comparison from passing.
    pub most: u32,
    pub timing: Timing,
}

/// One side of a comparison: a hullbench binary, and the experiment that it runs.
struct Side<'a> {
    binary: &'a Path,
    experiment: &'a Path,
    /// The one of the two in which the sides differ.
    name: &'a Path,
}

/// The records of each binary on `suite`, or on the built-in one.
pub fn binaries(binaries: [&Path; 2], suite: Option<&Path>, rounds: Rounds) -> Result<[Folder; 2]> {
    let scratch = scratch()?;
    let default_suite = scratch.path().join("suite.toml");
    let mut text = DEFAULT_SUITE.to_owned();
    if suite.is_none() {
        match binaries.into_iter().find(|binary| !takes_tasks(binary)) {
            Some(old) => output::note(format_args!(
                "note: {} cannot run tasks, so only single queries are compared",
                old.display()
            )),
            None => text += SUITE_TASKS,
        }
    }
    std::fs::write(&default_suite, text)?;
    let experiment = suite.unwrap_or(&default_suite);
    alternate(
        binaries.map(|binary| Side {
            binary,
            experiment,
            name: binary,
        }),
        rounds,
    )
}

/// The records of this program on each experiment file. Each file's outside solvers start in its own folder.
pub fn experiments(files: [&Path; 2], rounds: Rounds) -> Result<[Folder; 2]> {
    let binary = &std::env::current_exe().context("cannot find this program's own file")?;
    let [base, mut new] = alternate(
        files.map(|file| Side {
            binary,
            experiment: file,
            name: file,
        }),
        rounds,
    )?;
    if let (Some(old), Some(new)) = (&base.manifest.outside_commit, &new.manifest.outside_commit) {
        output::note(format_args!("Compared commit {new} with the base, {old}"));
    }
    // The files are meant to differ in these, so that is no cause for a warning.
    let (ours, theirs) = (&mut new.manifest.plan, &base.manifest.plan);
    (ours.name, ours.definitions) = (theirs.name.clone(), theirs.definitions.clone());
    Ok([base, new])
}

fn scratch() -> Result<TempDir> {
    TempDir::with_prefix("hullbench-").context("cannot make a temporary folder")
}

/// The records of each side, with the round as the sample's number.
fn alternate(sides: [Side; 2], rounds: Rounds) -> Result<[Folder; 2]> {
    let scratch = scratch()?;
    let run = |side: usize, round: u32| {
        let out = scratch.path().join(format!("{side}-{round}"));
        let mut folder = sides[side]
            .run(&out)
            .with_context(|| sides[side].name.display().to_string())?;
        folder.rows.iter_mut().for_each(|row| row.sample = round);
        anyhow::Ok(folder)
    };
    let mut folders = [run(0, 0)?, run(1, 0)?];
    let is_in_base = |row: &Row| folders[0].rows.iter().any(|old| old.solver == row.solver);
    ensure!(
        folders[1].rows.iter().any(is_in_base),
        "the two sides have no solver in common; rows are paired by the solver's name"
    );
    let mut batch = 1..rounds.least;
    loop {
        for round in batch.clone().progress() {
            // Whichever goes second finds a warmer machine, so they swap.
            for side in if round % 2 == 0 { [0, 1] } else { [1, 0] } {
                folders[side].rows.extend(run(side, round)?.rows);
            }
        }
        batch = batch.end..batch.end.saturating_mul(2).min(rounds.most);
        if batch.is_empty()
            || !Comparison::new(&folders[0], &folders[1], rounds.timing).needs_more_samples()
        {
            return Ok(folders);
        }
        output::note(format_args!(
            "Still inconclusive after {} rounds; going on to {}",
            batch.start, batch.end
        ));
    }
}

fn takes_tasks(binary: &Path) -> bool {
    let help = std::path::absolute(binary)
        .and_then(|binary| Command::new(binary).args(["run", "--help"]).output());
    help.is_ok_and(|help| String::from_utf8_lossy(&help.stdout).contains("--task"))
}

impl Side<'_> {
    fn run(&self, out: &Path) -> Result<Folder> {
        let mut command = Command::new(std::path::absolute(self.binary)?);
        command
            .args(["run", "--samples", "1", "--config"])
            .arg(self.experiment)
            .arg("--out")
            .arg(out);
        let output = command.stdin(Stdio::null()).output().context(
            "it is neither a result folder, nor a .toml file, nor a program that can run",
        )?;
        // Status 1 is a rejected answer or a crashed solver, which the records show.
        ensure!(
            matches!(output.status.code(), Some(0 | 1)),
            "its run failed ({}): {}",
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        );
        Folder::open(out).context("it did not write hullbench's records")
    }
}
