//! The command line: one module for each subcommand.

mod compare;
mod facets;
mod generate;
mod history;
mod list;
mod optimize;
mod report;
mod reproduce;
mod run;
mod solve;
mod tolerance;
mod vertices;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// Is this point in the convex hull of these points? Fast answers with proofs, and a fair race of the methods.
///
/// Exit status: 0 done; 1 a comparison that does not pass, a crashed solver, a rejected certificate, an undecided query or an unsolved problem; 2 bad usage or input.
#[derive(Parser)]
#[command(name = "hullbench", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decide which queries lie in the convex hull of your points, with a proof of each
    Solve(solve::Args),
    /// Find the extreme points of a set
    Vertices(vertices::Args),
    /// Find the facets, volume and area of a set in up to 8 dimensions
    Facets(facets::Args),
    /// Race solvers on generated or your own instances, print who won, and write report.html
    Run(Box<run::Args>),
    /// Rerun a published study, and judge its claims
    Reproduce(reproduce::Args),
    /// Solve an optimisation problem of your own with a companion method
    Optimize(optimize::Args),
    /// Make tables, plots and report.html from saved records
    Report(report::Args),
    /// Look for regressions between two result folders, two builds, or two checkouts of your own solver
    Compare(compare::Args),
    /// Keep and plot timings by commit
    History(history::Args),
    /// List the solvers, the scenarios and their parameters
    List(list::Args),
    /// Write the instance that `run` would time, as .npy files
    Generate(generate::Args),
}

impl Cli {
    pub fn execute(self) -> Result<ExitCode> {
        match self.command {
            Command::Run(args) => run::execute(*args),
            Command::Reproduce(args) => reproduce::execute(args),
            Command::Optimize(args) => optimize::execute(args),
            Command::Solve(args) => solve::execute(args),
            Command::Vertices(args) => vertices::execute(args),
            Command::Facets(args) => facets::execute(args),
            Command::Report(args) => report::execute(args),
            Command::Compare(args) => compare::execute(args),
            Command::History(args) => history::execute(args),
            Command::List(args) => list::execute(args),
            Command::Generate(args) => generate::execute(args),
        }
    }
}
