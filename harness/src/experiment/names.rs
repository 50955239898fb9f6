//! Checks the names that an experiment defines and uses.

use anyhow::{Context, Result, bail, ensure};
use hullbench_parameters::{Parameter, Values};
use hullbench_reports::Selection;
use hullbench_reports::record::{Definition, Plan, TraceRow, WHOLE_COMMAND};
use hullbench_solvers::Solver;

use crate::roster::LATER_SOLVERS;
use crate::{declared, roster, suggest};

/// The keys of a `[[solver]]` table that are no parameters of its base.
const SOLVER_KEYS: [&str; 8] = [
    "name",
    "base",
    "command",
    "tasks",
    "accepts",
    "binary",
    "pivot-rule",
    "parameters",
];

/// The name under which records list a solver: a definition's, or a built-in one's main name.
fn solver_name(name: &str, definitions: &[Definition]) -> Result<String> {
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

/// The solver that `name` means, or for `all`, every solver of this program and of the file.
pub(super) fn solver_names(name: &str, definitions: &[Definition]) -> Result<Vec<String>> {
    match solver_name(name, definitions) {
        Err(_) if name.eq_ignore_ascii_case("all") => {
            let built_in = roster::all().map(|solver| solver.name().into());
            Ok(built_in
                .chain(definitions.iter().map(|solver| solver.name.clone()))
                .collect())
        }
        name => Ok(vec![name?]),
    }
}

/// As [`solver_name`], for a name that may be followed by values, as in "angle kappa=0.1". A solver that ran needs no
/// definition here, since its records may come from another program.
fn entrant_name(text: &str, plan: &Plan) -> Result<String> {
    let plain = |name: &str| match plan
        .groups
        .iter()
        .any(|group| group.solvers.iter().any(|solver| solver == name))
    {
        true => Ok(name.to_owned()),
        false => solver_name(name, &plan.definitions),
    };
    plain(text).or_else(|error| {
        let mut splits = text.match_indices(' ').map(|(at, _)| text.split_at(at));
        let with_values = splits.find_map(|(name, values)| {
            Some(format!(
                "{} {}",
                plain(name).ok()?,
                values.parse::<Values>().ok()?
            ))
        });
        with_values.ok_or(error)
    })
}

/// The name in the records of the solver `text`, which one of `plans` must race.
pub fn raced_solver<'a>(text: &str, plans: impl Iterator<Item = &'a Plan>) -> Result<String> {
    let mut raced = Vec::new();
    for plan in plans {
        let name = entrant_name(text, plan).ok();
        for (solver, values) in plan.groups.iter().flat_map(|group| group.entrants()) {
            let label = format!("{solver} {values}").trim_end().to_owned();
            if let Some(name) = name
                .as_ref()
                .filter(|&name| name == solver || *name == label)
            {
                return Ok(name.clone());
            }
            raced.push(label);
        }
    }
    let raced: Vec<&str> = raced.iter().map(String::as_str).collect();
    Err(suggest::unknown_among("solver of this race", text, &raced))
}

pub fn check_definition(definition: &Definition, plan: &Plan) -> Result<Definition> {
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
    let base = definition
        .base
        .as_deref()
        .map(suggest::solver)
        .transpose()?;
    check_values(&definition.values(), base)?;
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
    ensure!(
        is_outside || (!definition.pivot_rule && definition.parameters.is_empty()),
        "`pivot-rule` and `parameters` go with `command`"
    );
    declared::check(&declared::of_outside_solver(definition)?)?;
    let mut checked = definition.clone();
    checked.base = base.map(|solver| solver.name().into());
    Ok(checked)
}

/// Refuses a key of a `[[solver]]` table that is out of range, or that its `base` would ignore.
fn check_values(values: &Values, base: Option<&Solver>) -> Result<()> {
    let own = base.map_or(Vec::new(), declared::of_solver);
    for (name, value) in values.iter() {
        let has_it = |parameters: &[Parameter]| {
            parameters
                .iter()
                .copied()
                .find(|parameter| parameter.name() == name)
        };
        if let Some(parameter) = has_it(&own) {
            parameter.check(value)?;
            continue;
        }
        ensure!(name != declared::ABSOLUTE.name(), "{name} needs a base");
        let owners: Vec<&str> = (roster::all()
            .filter(|solver| has_it(solver.parameters()).is_some()))
        .map(Solver::name)
        .collect();
        ensure!(
            owners.is_empty(),
            "{name} needs base = \"{}\"",
            owners.join("\" or \"")
        );
        let keys: Vec<&str> = own.iter().map(Parameter::name).chain(SOLVER_KEYS).collect();
        return Err(suggest::unknown_among("key", name, &keys));
    }
    Ok(())
}

/// Checks the figures and claims, and replaces the aliases of solvers in them.
pub fn check_report(plan: &mut Plan) -> Result<()> {
    for figure in &plan.figures {
        if let Some(fault) = figure.fault() {
            bail!("figure `{}`: {fault}", figure.name);
        }
    }
    check_selections(plan).context("in a figure or claim")?;
    let names = plan.clone();
    let in_figures = plan
        .figures
        .iter_mut()
        .flat_map(|figure| figure.solvers_mut());
    for name in in_figures.chain(plan.claims.iter_mut().flat_map(|claim| claim.solvers_mut())) {
        *name = entrant_name(name, &names).context("in a figure or claim")?;
    }
    Ok(())
}

/// Refuses a scenario or a parameter that no record will have.
fn check_selections(plan: &Plan) -> Result<()> {
    let scenarios = plan
        .groups
        .iter()
        .map(|group| group.scenario.as_str())
        .chain([TraceRow::ZIG_ZAG]);
    for name in plan.selections().flat_map(Selection::scenarios) {
        if !scenarios.clone().any(|known| known == name) {
            return Err(suggest::unknown("scenario", &name, scenarios));
        }
    }
    let sweeps =
        (plan.groups.iter()).flat_map(|group| group.solver_set.values().chain([&group.set]));
    let mut parameters: Vec<String> = sweeps.flat_map(|sweep| sweep.keys()).cloned().collect();
    for definition in &plan.definitions {
        parameters.extend(definition.values().iter().map(|(name, _)| name.to_owned()));
    }
    let known = |own: &[&'static str]| -> Vec<&str> {
        parameters
            .iter()
            .map(String::as_str)
            .chain(own.to_vec())
            .collect()
    };
    let keys = known(&Selection::KEYS);
    if let Some(key) =
        (plan.selections().flat_map(|on| on.among.keys())).find(|key| !keys.contains(&key.as_str()))
    {
        return Err(suggest::unknown_among("key of `on`", key, &keys));
    }
    let axes = known(&["n", "m", "eps"]);
    match plan.axes().find(|axis| !axes.contains(&axis.name())) {
        Some(axis) => Err(suggest::unknown_among("parameter", axis.name(), &axes)),
        None => Ok(()),
    }
}
