//! `hullbench list`

use std::process::ExitCode;

use anyhow::Result;
use hullbench_reports::exhibit::Table;
use hullbench_reports::record::WHOLE_COMMAND;
use hullbench_scenarios::Scenario;

use crate::declared::ABSOLUTE;
use crate::glossary::WHOLE_COMMAND_SUMMARY;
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
    solvers.push([WHOLE_COMMAND, "", WHOLE_COMMAND_SUMMARY]);
    let mut scenarios = Table::new(
        "scenarios",
        "Scenarios",
        ["name", "eps", "in a task", "points and query"],
    );
    for scenario in roster::scenarios() {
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
        "{}\n{}\n{}",
        solvers.to_terminal(output::width()),
        scenarios.to_terminal(output::width()),
        parameters().to_terminal(output::width())
    ))?;
    Ok(ExitCode::SUCCESS)
}

fn parameters() -> Table {
    let mut table = Table::new(
        "parameters",
        "Parameters",
        ["name", "of", "default", "meaning"],
    )
    .with_note(
        "`run --set NAME=VALUES` sweeps one. Your own points have the parameter `order` too.",
    );
    let of_scenarios = roster::scenarios().map(|scenario| (scenario.name(), scenario.parameters()));
    let of_solvers = roster::all().map(|solver| (solver.name(), solver.parameters()));
    let owners = (of_scenarios.chain([("every scenario", Scenario::COMMON_PARAMETERS)]))
        .chain(of_solvers.chain([("every solver", &[ABSOLUTE][..])]));
    for (owner, parameters) in owners {
        for parameter in parameters {
            let meaning = format!("{} ({})", parameter.help(), parameter.range());
            table.push([
                parameter.name(),
                owner,
                &parameter.default().to_string(),
                &meaning,
            ]);
        }
    }
    table
}
