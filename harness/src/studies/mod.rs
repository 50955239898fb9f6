//! The studies of the companion families: each runs a source's examples and sets the results beside it.

mod correia;
mod lab;
mod oliveira;
mod rocha;
mod santos;
mod vectors;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use hullbench_reports::exhibit::Exhibits;
use hullbench_reports::record::{Manifest, Plan};

use self::lab::{Case, Ending, Lab};
use crate::race::store::{Store, default_folder};
use crate::{machine, output};

/// Every companion study. A new one is a module and a line here.
pub const STUDIES: &[Study] = &[correia::STUDY, rocha::STUDY, oliveira::STUDY, santos::STUDY];

/// Test problems whose data the sources do not print.
#[derive(clap::Args)]
pub struct DataFiles {
    /// For santos: the files of Shor's problem, a (10 x 5) and b
    #[arg(long, num_args = 2, value_names = ["A", "B"], action = clap::ArgAction::Set)]
    shor: Vec<PathBuf>,
    /// For santos: the files of TR48, a (48 x 48), d and s
    #[arg(long, num_args = 3, value_names = ["A", "D", "S"], action = clap::ArgAction::Set)]
    tr48: Vec<PathBuf>,
}

pub struct Study {
    pub name: &'static str,
    pub summary: &'static str,
    /// Solves through the lab, which keeps the records, and returns the page.
    run: fn(&mut Lab) -> Result<Exhibits>,
}

impl Study {
    pub fn named(name: &str) -> Option<&'static Self> {
        STUDIES
            .iter()
            .find(|study| study.name.eq_ignore_ascii_case(name))
    }

    /// Runs the study into `out` or a folder under `results`, publishes its page and prints its tables.
    pub fn reproduce(&self, quick: bool, files: DataFiles, out: Option<&Path>) -> Result<ExitCode> {
        let mut plan = Plan::default();
        plan.name = format!("{}{}", self.name, if quick { "-quick" } else { "" });
        (plan.title, plan.samples, plan.jobs) = (self.summary.to_owned(), 1, 1);
        let manifest = machine::manifest(plan, None);
        let folder = out.map_or_else(|| default_folder(&manifest), |out| Ok(out.to_owned()))?;
        let mut lab = Lab::new(Store::open(&folder, &manifest)?, quick, files);
        let mut page = (self.run)(&mut lab)?;
        lab.sync()?;
        page.facts.extend(facts(&manifest));
        page.save(&folder)?;
        let published = page.publish(&folder)?;
        output::print(page.to_terminal(output::width()))?;
        output::note(format_args!("report: {}", published.display()));
        Ok(ExitCode::SUCCESS)
    }
}

fn facts(
    Manifest {
        program, machine, ..
    }: &Manifest,
) -> [(String, String); 2] {
    [
        (
            "Program".to_owned(),
            format!("hullbench {}, commit {}", program.version, program.commit),
        ),
        (
            "Machine".to_owned(),
            format!("{}, {}", machine.cpu, machine.instruction_set),
        ),
    ]
}
