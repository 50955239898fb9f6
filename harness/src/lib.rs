//! The `hullbench` command line as a library, for a program that adds solvers or scenarios of its own.
//!
//! Write a pivot rule or a solver with [`extend`], and pass it to [`main_with`].
//! For a [`Scenario`] too, call [`main_with_scenarios`].

mod commands;
mod declared;
mod experiment;
mod external;
mod glossary;
mod input;
mod interrupt;
mod long_job;
mod machine;
mod memory;
mod out;
mod output;
mod race;
mod roster;
mod studies;
mod suggest;
mod sweeps;

use std::process::ExitCode;

use clap::Parser;
pub use hullbench_scenarios::{Cloud, Scenario};
pub use hullbench_solvers::extend;

/// The exit status for bad usage or input.
const BAD_INPUT: u8 = 2;

/// Runs the command in this process's arguments, and returns the exit status. Call it once, as the whole of `main`.
///
/// The `added` solvers can be named wherever a built-in one can, and join the default race of single queries.
/// If one of their names is taken, it prints an error and returns status 2.
pub fn main_with(added: &'static [extend::Solver]) -> ExitCode {
    main_with_scenarios(added, &[])
}

/// As [`main_with`], and the `scenarios` can be named wherever a built-in one can.
pub fn main_with_scenarios(
    solvers: &'static [extend::Solver],
    scenarios: &'static [Scenario],
) -> ExitCode {
    let result = roster::add(solvers, scenarios).and_then(|()| commands::Cli::parse().execute());
    result.unwrap_or_else(|error| {
        output::note(format_args!("error: {error:#}"));
        ExitCode::from(BAD_INPUT)
    })
}
