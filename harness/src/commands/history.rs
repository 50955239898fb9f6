//! `hullbench history`

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use hullbench_reports::history::{self, Snapshot};
use hullbench_reports::record::Folder;

use super::compare::open_run;
use crate::output;
use crate::race::store::open_for_writing;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Append a run to a history file
    Add {
        /// The history file, made if it is not there
        file: PathBuf,
        /// A result folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The commit or label to file it under [default: with outside solvers, the commit of the experiment file's checkout; else hullbench's]
        #[arg(long)]
        commit: Option<String>,
    },
    /// Plot the time and the work in a history file, by commit
    Plot {
        /// The history file
        file: PathBuf,
        /// Where to write report.html and the plots
        #[arg(long, default_value = "results/history", value_name = "DIR")]
        out: PathBuf,
    },
    /// Print a run as the customSmallerIsBetter JSON of github-action-benchmark
    Export {
        /// A result folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}

pub fn execute(args: Args) -> Result<ExitCode> {
    match args.action {
        Action::Add {
            file,
            folder,
            commit,
        } => {
            let folder = open_finished(&folder)?;
            if commit.is_none() {
                check_commit_is_known(&folder)?;
            }
            let snapshot = Snapshot::of(&folder, commit.as_deref());
            let runs = append(&file, &snapshot).with_context(|| file.display().to_string())?;
            output::print(format_args!(
                "{} holds {}; this one is under {}\n",
                file.display(),
                hullbench_reports::units::counted(runs, "run"),
                snapshot.commit()
            ))?;
        }
        Action::Plot { file, out } => {
            let runs = std::fs::read_to_string(&file)
                .map_err(Into::into)
                .and_then(|text| parse(&text))
                .with_context(|| file.display().to_string())?;
            ensure!(!runs.is_empty(), "{} holds no runs", file.display());
            super::report::publish(&history::exhibits(&runs), &out)?;
        }
        Action::Export { folder } => {
            let snapshot = Snapshot::of(&open_finished(&folder)?, None);
            for line in snapshot.unmeasured() {
                output::note(format_args!(
                    "warning: {line}, so it has no time and is left out"
                ));
            }
            output::print(format_args!("{:#}\n", snapshot.to_benchmark_json()))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn open_finished(path: &Path) -> Result<Folder> {
    let folder = open_run(path)?;
    let missing = folder.missing_rows().len();
    ensure!(
        missing == 0,
        "{} lacks {missing} rows of its plan; finish the run first",
        path.display()
    );
    Ok(folder)
}

/// The commit of hullbench says nothing about a run of outside solvers alone.
fn check_commit_is_known(folder: &Folder) -> Result<()> {
    let outside: Vec<&String> = folder
        .manifest
        .plan
        .outside_solvers()
        .map(|solver| &solver.name)
        .collect();
    if outside.is_empty() || folder.manifest.outside_commit.is_some() {
        return Ok(());
    }
    let problem = format!(
        "the run does not record a commit of `{}`; name one with --commit",
        outside[0]
    );
    ensure!(
        folder
            .rows
            .iter()
            .any(|row| !outside.contains(&&row.solver)),
        problem
    );
    output::note(format_args!("warning: {problem}"));
    Ok(())
}

fn parse(text: &str) -> Result<Vec<Snapshot>> {
    let lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty());
    lines
        .map(|(number, line)| {
            serde_json::from_str(line)
                .with_context(|| format!("line {number} is not a run of a history file"))
        })
        .collect()
}

/// Returns how many runs the file holds. One that is there already is not added again.
fn append(path: &Path, snapshot: &Snapshot) -> Result<usize> {
    let mut file = open_for_writing(path)?;
    file.lock()?;
    let mut text = String::new();
    file.read_to_string(&mut text)?;
    let runs = parse(&text)?;
    if runs.contains(snapshot) {
        return Ok(runs.len());
    }
    let line_break = if text.is_empty() || text.ends_with('\n') {
        ""
    } else {
        "\n"
    };
    let written =
        file.write_all(format!("{line_break}{}\n", serde_json::to_string(snapshot)?).as_bytes());
    written.inspect_err(|_| _ = file.set_len(text.len() as u64))?;
    Ok(runs.len() + 1)
}
