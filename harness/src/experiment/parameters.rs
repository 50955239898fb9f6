//! Gives the values of an experiment's `set` to whichever scenarios and solvers declare them.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};
use hullbench_parameters::Parameter;
use hullbench_reports::record::{Group, Plan, Sweep};

use super::values::Set;
use crate::{declared, suggest};

/// The parameters that the scenarios and solvers of `groups` declare.
fn known(groups: &[Group], plan: &Plan) -> Vec<Parameter> {
    let of_solvers = |group: &Group| -> Vec<_> {
        group
            .solvers
            .iter()
            .flat_map(|name| declared::of_entrant(name, plan))
            .collect()
    };
    (groups
        .iter()
        .flat_map(|group| [declared::of_group(group), of_solvers(group)].concat()))
    .collect()
}

/// Refuses a name in `set` that nothing in `groups` declares.
pub(super) fn check_names(set: &Set, groups: &[Group], plan: &Plan) -> Result<()> {
    let known: Vec<&str> = known(groups, plan).iter().map(Parameter::name).collect();
    match set.keys().find(|name| !known.contains(&name.as_str())) {
        Some(name) => Err(suggest::unknown_among("parameter", name, &known)),
        None => Ok(()),
    }
}

/// Makes the sweeps of `group`. What declares no parameter of `set` runs once.
pub(super) fn assign(set: &Set, group: &mut Group, plan: &Plan) -> Result<()> {
    let sweep = |parameters: Vec<Parameter>, owner: &str| -> Result<Sweep> {
        let mut sweep = Sweep::new();
        for parameter in parameters {
            if let Some(values) = set.get(parameter.name()).map(|list| list.flat()) {
                (values.iter().try_for_each(|value| parameter.check(value)))
                    .with_context(|| format!("for `{owner}`"))?;
                sweep.insert(parameter.name().into(), values);
            }
        }
        Ok(sweep)
    };
    group.set = sweep(declared::of_group(group), &group.scenario)?;
    for solver in &group.solvers {
        let sweep = sweep(declared::of_entrant(solver, plan), solver)?;
        group
            .solver_set
            .extend((!sweep.is_empty()).then(|| (solver.clone(), sweep)));
    }
    Ok(())
}

/// Writes out the default of each parameter that another group sets, so that one race never has two descriptions.
/// A scenario's own parameters are always written out, since they say where its query lies.
pub(super) fn fill_in(plan: &mut Plan) -> Result<()> {
    let names = |sweeps: Vec<&Sweep>| -> BTreeSet<String> {
        sweeps.into_iter().flat_map(Sweep::keys).cloned().collect()
    };
    let mut of_scenarios = names(plan.groups.iter().map(|group| &group.set).collect());
    let of_solvers = names(
        (plan
            .groups
            .iter()
            .flat_map(|group| group.solver_set.values()))
        .collect(),
    );
    let generated = plan.groups.iter().filter(|group| group.files.is_none());
    for scenario in generated.filter_map(|group| suggest::scenario(&group.scenario).ok()) {
        of_scenarios.extend(scenario.parameters().iter().map(|own| own.name().into()));
    }
    if let Some(name) = of_scenarios.intersection(&of_solvers).next() {
        bail!(
            "a scenario and a solver both have a parameter `{name}`, so it cannot be set; rename one of them"
        );
    }
    let fill = |sweep: &mut Sweep, parameters: Vec<Parameter>, in_use: &BTreeSet<String>| {
        for parameter in parameters
            .iter()
            .filter(|parameter| in_use.contains(parameter.name()))
        {
            sweep
                .entry(parameter.name().into())
                .or_insert_with(|| vec![parameter.default()]);
        }
    };
    let mut groups = std::mem::take(&mut plan.groups);
    for group in &mut groups {
        let parameters = declared::of_group(group);
        fill(&mut group.set, parameters, &of_scenarios);
        for solver in &group.solvers {
            let sweep = group.solver_set.entry(solver.clone()).or_default();
            fill(sweep, declared::of_entrant(solver, plan), &of_solvers);
        }
        group.solver_set.retain(|_, sweep| !sweep.is_empty());
    }
    plan.groups = groups;
    Ok(())
}

/// Refuses a size at which some case of `group` cannot be made.
pub(super) fn check_sizes(group: &Group) -> Result<()> {
    if group.files.is_none() {
        let scenario = suggest::scenario(&group.scenario)?;
        for case in group.cases() {
            (group.m.iter()).try_for_each(|&m| scenario.validate_with(&case, group.n[0], m))?;
        }
    }
    Ok(())
}
