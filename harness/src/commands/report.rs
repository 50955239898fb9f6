//! `hullbench report`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use hullbench_reports::exhibit::Exhibits;
use hullbench_reports::record::Folder;
use hullbench_reports::report;

use crate::experiment::{ExperimentFile, check_report, raced_solver};
use crate::{glossary, output};

/// The folder, within a result folder, in which a study saves what it shows beyond its races.
pub const APPENDIX: &str = "appendix";

#[derive(clap::Args)]
pub struct Args {
    /// Result folders, or folders of them; the shards of a plan are joined
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Where to write report.html, the plots and the tables [default: the first DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Take the title, figures and claims from this experiment file, in place of those saved with the records
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Give every ratio against this solver [default: the fastest]
    #[arg(long, value_name = "SOLVER")]
    baseline: Option<String>,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let mut folders = Folder::open_all(&args.folders)?;
    for manifest in folders.iter_mut().map(|folder| &mut folder.manifest) {
        if manifest.glossary.is_empty() {
            manifest.glossary = glossary::of(&manifest.plan);
        }
    }
    let plans = || folders.iter().map(|folder| &folder.manifest.plan);
    let baseline = args
        .baseline
        .as_ref()
        .map(|name| raced_solver(name, plans()));
    let baseline = baseline.transpose().context("--baseline")?;
    let baseline = baseline.as_deref();
    if let Some(path) = &args.config {
        restate(&mut folders, path).with_context(|| path.display().to_string())?;
    }
    // A companion study saves its tables and plots with its records.
    let saved = if let [only] = &folders[..] {
        Exhibits::load(&only.path)?
    } else {
        None
    };
    if saved.is_none() {
        for folder in folders
            .iter()
            .filter(|folder| folder.manifest.plan.claims.is_empty())
        {
            print_times(folder, baseline)?;
        }
    }
    publish(
        &saved.map_or_else(|| page(&folders, baseline), Ok)?,
        args.out.as_ref().unwrap_or(&args.folders[0]),
    )?;
    Ok(ExitCode::SUCCESS)
}

/// Gives the plans the report of the experiment file at `path`. Nothing on the disk changes.
fn restate(folders: &mut [Folder], path: &Path) -> Result<()> {
    let file = ExperimentFile::parse(&hullbench_scenarios::files::read_text(path)?, false)?;
    for plan in folders.iter_mut().map(|folder| &mut folder.manifest.plan) {
        (plan.title, plan.description) = (file.title.clone(), file.description.clone());
        (plan.figures, plan.claims) = (file.figures.clone(), file.claims.clone());
        // A solver that only the file defines has no records, which leaves its claims not measured.
        plan.definitions.extend(file.definitions.iter().cloned());
        check_report(plan)?;
    }
    Ok(())
}

pub fn print_times(folder: &Folder, baseline: Option<&str>) -> Result<()> {
    let table = report::timing_table_against(folder, baseline, output::width());
    output::print(format_args!("{table}\n"))
}

/// The page of the races in `folders`, with their appendices.
pub fn page(folders: &[Folder], baseline: Option<&str>) -> Result<Exhibits> {
    let mut page = report::exhibits_against(folders, baseline);
    for folder in folders {
        if let Some(appendix) = Exhibits::load(&folder.path.join(APPENDIX))? {
            page.append(appendix);
        }
    }
    Ok(page)
}

/// Writes the page and its files into `out`, and prints its claims, its findings and its warnings.
pub fn publish(exhibits: &Exhibits, out: &Path) -> Result<()> {
    let page = exhibits.publish(out)?;
    let width = output::width();
    for part in [
        exhibits.claims_to_terminal(width),
        exhibits.highlights_to_terminal(width),
    ] {
        if !part.is_empty() {
            output::print(format_args!("{part}\n"))?;
        }
    }
    exhibits
        .warnings
        .iter()
        .for_each(|warning| output::note(format_args!("warning: {warning}")));
    output::print(format_args!("Report: {}\n", page.display()))
}
