//! `hullbench report`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use hullbench_reports::exhibit::Exhibits;
use hullbench_reports::record::Folder;
use hullbench_reports::report;

use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Result folders, or folders of them; the shards of a plan are joined
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Where to write report.html, the plots and the tables [default: the first DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let folders = Folder::open_all(&args.folders)?;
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
            output::print(format_args!(
                "{}\n",
                report::timing_table(folder, output::width())
            ))?;
        }
    }
    publish(
        &saved.unwrap_or_else(|| report::exhibits(&folders)),
        args.out.as_ref().unwrap_or(&args.folders[0]),
    )?;
    Ok(ExitCode::SUCCESS)
}

/// Writes the page and its files into `out`, and prints the claims.
pub fn publish(exhibits: &Exhibits, out: &Path) -> Result<()> {
    let page = exhibits.publish(out)?;
    exhibits
        .warnings
        .iter()
        .for_each(|warning| output::note(format_args!("warning: {warning}")));
    if !exhibits.findings.is_empty() {
        output::print(format_args!(
            "{}\n",
            exhibits.claims_to_terminal(output::width())
        ))?;
    }
    output::print(format_args!("Report: {}\n", page.display()))
}
