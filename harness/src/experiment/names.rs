//! Checks the names that an experiment defines and uses.

use anyhow::{Context, Result, bail, ensure};
use hullbench_reports::record::{Definition, Plan, TraceRow, WHOLE_COMMAND};
use hullbench_solvers::Solver;

use super::tuning;
use crate::{roster, suggest};

/// Built-in solvers whose names were free in an earlier release. A file that defines one of these names means its own.
const LATER_SOLVERS: [&str; 1] = ["adaptive"];

/// The name under which records list a solver: a definition's, or a built-in one's main name.
pub(super) fn solver_name(name: &str, definitions: &[Definition]) -> Result<String> {
    let defined = definitions
        .iter()
        .map(|definition| definition.name.as_str())
        .chain([WHOLE_COMMAND]);
    let known = defined
        .clone()
        .find(|&defined| defined == name)
        .or(roster::named(name).map(Solver::name));
    known.map(String::from).ok_or_else(|| {
        suggest::unknown(
            "solver",
            name,
            defined.chain(roster::all().map(|solver| -> &str { solver.name() })),
        )
    })
}

pub(super) fn check_definition(definition: &Definition, plan: &Plan) -> Result<Definition> {
    let name = &definition.name;
    ensure!(
        !name.trim().is_empty() && !name.contains(char::is_control),
        "a name must be printable and not empty"
    );
    let is_free = roster::named(name).is_none_or(|solver| LATER_SOLVERS.contains(&solver.name()));
    ensure!(
        is_free && plan.definition(name).is_none(),
        "that name is taken"
    );
    let is_outside = !definition.command.is_empty();
    let kinds = [
        definition.base.is_some(),
        is_outside,
        definition.binary.is_some(),
    ];
    ensure!(
        kinds.into_iter().filter(|&is_given| is_given).count() == 1,
        "give either `base` or `command` or `binary`"
    );
    ensure!(
        is_outside || definition.tasks.is_empty(),
        "`tasks` goes with `command`"
    );
    ensure!(
        is_outside || definition.accepts.is_empty(),
        "`accepts` goes with `command`"
    );
    let mut checked = definition.clone();
    checked.base = definition
        .base
        .as_deref()
        .map(suggest::solver)
        .transpose()?
        .map(|solver| solver.name().into());
    tuning::check(&checked)?;
    Ok(checked)
}

/// Checks the figures and claims, and replaces the aliases of solvers in them.
pub fn check_report(plan: &mut Plan) -> Result<()> {
    for figure in &plan.figures {
        if let Some(fault) = figure.fault() {
            bail!("figure `{}`: {fault}", figure.name);
        }
    }
    let scenarios = plan
        .groups
        .iter()
        .map(|group| group.scenario.as_str())
        .chain([TraceRow::ZIG_ZAG]);
    let selections = plan
        .figures
        .iter()
        .map(|figure| &figure.on)
        .chain(plan.claims.iter().flat_map(|claim| claim.selections()));
    for name in selections.filter_map(|on| on.scenario.as_deref()) {
        if !scenarios.clone().any(|known| known == name) {
            return Err(
                suggest::unknown("scenario", name, scenarios).context("in a figure or claim")
            );
        }
    }
    let in_figures = plan
        .figures
        .iter_mut()
        .flat_map(|figure| figure.solvers_mut());
    for name in in_figures.chain(plan.claims.iter_mut().flat_map(|claim| claim.solvers_mut())) {
        *name = solver_name(name, &plan.definitions).context("in a figure or claim")?;
    }
    Ok(())
}
