//! The command line: one module for each subcommand.

mod generate;
mod list;
mod optimize;
mod reproduce;
mod run;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// Is this point in the convex hull of these points? Fast answers with proofs, and a fair race of the methods.
///
/// Exit status: 0 done; 1 a regression, a rejected certificate or an undecided query; 2 bad usage or input.
#[derive(Parser)]
#[command(name = "hullbench", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Race solvers on generated or your own instances, and print a timing table
    Run(Box<run::Args>),
    /// Rerun a published study, and judge its claims
    Reproduce(reproduce::Args),
    /// Solve an optimisation problem of your own with a companion method
    Optimize(optimize::Args),
    /// List the solvers and scenarios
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
            Command::List(args) => list::execute(args),
            Command::Generate(args) => generate::execute(args),
        }
    }
}
