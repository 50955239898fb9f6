//! Runs two builds of hullbench, or two experiment files, in turns on the same instances.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use hullbench_reports::compare::{Comparison, Rules};
use hullbench_reports::record::{Folder, Row};
use indicatif::ProgressIterator;
use tempfile::TempDir;

use crate::{output, suggest};

const DEFAULT_SUITE: &str = include_str!("../../../studies/suite.toml");
const SUITE_TASKS: &str = include_str!("../../../studies/suite-tasks.toml");

/// How long a comparison goes on.
pub struct Rounds<'a> {
    pub least: u32,
    /// What it takes once the counts are seen to vary.
    pub usual: u32,
    /// The rounds are doubled, up to this many, while noise alone keeps the comparison from passing.
    pub most: u32,
    pub rules: &'a Rules,
}

/// One side of a comparison: a hullbench binary, and the experiment that it runs.
struct Side<'a> {
    binary: &'a Path,
    experiment: &'a Path,
    /// Another experiment file, whose solvers run the experiment's plan.
    solvers_from: Option<&'a Path>,
    /// The file in which the sides differ.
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
            solvers_from: None,
            name: binary,
        }),
        rounds,
    )
}

/// The records of each file's solvers on the second file's plan. Outside solvers start in the folder of their own file.
pub fn experiments(files: [&Path; 2], rounds: Rounds) -> Result<[Folder; 2]> {
    let binary = &this_program()?;
    let [mut base, new] = alternate(
        files.map(|file| Side {
            binary,
            experiment: files[1],
            solvers_from: (file != files[1]).then_some(file),
            name: file,
        }),
        rounds,
    )?;
    if let (Some(old), Some(new)) = (&base.manifest.outside_commit, &new.manifest.outside_commit) {
        output::note(format_args!("Compared commit {new} with the base, {old}"));
    }
    // The files are meant to differ in these, so that is no cause for a warning.
    base.manifest.plan.definitions = new.manifest.plan.definitions.clone();
    Ok([base, new])
}

/// An empty base, and one run of the experiment `file`.
pub fn alone(file: &Path) -> Result<[Folder; 2]> {
    let side = Side {
        binary: &this_program()?,
        experiment: file,
        solvers_from: None,
        name: file,
    };
    let new = side.run(scratch()?.path(), 0)?;
    let mut base = new.clone();
    (base.rows, base.manifest.plan.samples) = (Vec::new(), 0);
    Ok([base, new])
}

/// Refuses a name in `--accept` that means no row of `new`.
pub fn check_accepted(rules: &Rules, new: &Folder) -> Result<()> {
    let names: Vec<String> = new.rows.iter().flat_map(Rules::names_of).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    match rules
        .accepted
        .iter()
        .find(|name| !names.contains(&name.as_str()))
    {
        Some(name) => {
            Err(suggest::unknown_among("solver or scenario", name, &names).context("--accept"))
        }
        None => Ok(()),
    }
}

fn this_program() -> Result<PathBuf> {
    std::env::current_exe().context("cannot find this program's own file")
}

fn scratch() -> Result<TempDir> {
    TempDir::with_prefix("hullbench-").context("cannot make a temporary folder")
}

/// The records of each side, with the round as the sample's number.
fn alternate(sides: [Side; 2], rounds: Rounds) -> Result<[Folder; 2]> {
    let scratch = scratch()?;
    let run = |side: usize, round| {
        sides[side].run(&scratch.path().join(format!("{side}-{round}")), round)
    };
    let mut folders = [run(0, 0)?, run(1, 0)?];
    let is_in_base = |row: &Row| folders[0].rows.iter().any(|old| old.solver == row.solver);
    ensure!(
        folders[1].rows.iter().any(is_in_base),
        "the two sides have no solver in common; rows are paired by the solver's name"
    );
    check_accepted(rounds.rules, &folders[1])?;
    let mut batch = 1..rounds.least;
    loop {
        for round in batch.clone().progress() {
            // Whichever goes second finds a warmer machine, so they swap.
            for side in if round % 2 == 0 { [0, 1] } else { [1, 0] } {
                folders[side].rows.extend(run(side, round)?.rows);
            }
        }
        let comparison = Comparison::by_rules(&folders[0], &folders[1], rounds.rules);
        let (reason, end) = if batch.end < rounds.usual && comparison.counts_vary() {
            ("The counts vary", rounds.usual)
        } else {
            let is_needed = comparison.needs_more_samples();
            (
                "Still inconclusive",
                if is_needed {
                    batch.end.saturating_mul(2)
                } else {
                    0
                },
            )
        };
        batch = batch.end..end.min(rounds.most);
        if batch.is_empty() {
            return Ok(folders);
        }
        output::note(format_args!(
            "{reason} after {} rounds; going on to {}",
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
    /// The records of one round, which is their sample's number.
    fn run(&self, out: &Path, round: u32) -> Result<Folder> {
        let mut folder = (self.record(out)).with_context(|| self.name.display().to_string())?;
        folder.rows.iter_mut().for_each(|row| row.sample = round);
        Ok(folder)
    }

    fn record(&self, out: &Path) -> Result<Folder> {
        let mut command = Command::new(std::path::absolute(self.binary)?);
        command
            .args(["run", "--samples", "1", "--config"])
            .arg(self.experiment);
        if let Some(file) = self.solvers_from {
            command.arg("--solvers-from").arg(file);
        }
        command.arg("--out").arg(out);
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
