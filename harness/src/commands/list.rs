//! `hullbench list`

use std::process::ExitCode;

use anyhow::Result;
use hullbench_reports::exhibit::Table;
use hullbench_reports::record::WHOLE_COMMAND;
use hullbench_scenarios::Scenario;

use crate::{output, roster};

#[derive(clap::Args)]
pub struct Args {}

pub fn execute(_: Args) -> Result<ExitCode> {
    let mut solvers = Table::new("solvers", "Solvers", ["name", "alias", "method"]);
    for solver in roster::all() {
        solvers.push([
            solver.name(),
            &solver.aliases().join(", "),
            solver.summary(),
        ]);
    }
    solvers.push([
        WHOLE_COMMAND,
        "",
        "in a task: the whole solve or vertices command, with loading and verifying",
    ]);
    let mut scenarios = Table::new(
        "scenarios",
        "Scenarios",
        ["name", "eps", "in a task", "query"],
    );
    for scenario in Scenario::all() {
        scenarios.push([
            scenario.name(),
            &format!("{:e}", scenario.default_eps()),
            if scenario.has_many_queries() {
                "many queries"
            } else {
                "one query"
            },
            scenario.summary(),
        ]);
    }
    output::print(format_args!(
        "{}\n{}",
        solvers.to_terminal(output::width()),
        scenarios.to_terminal(output::width())
    ))?;
    Ok(ExitCode::SUCCESS)
}
