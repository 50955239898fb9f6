//! Says what the names in a plan mean, for its report.

use std::panic::catch_unwind;

use hullbench_reports::record::{Glossary, Group, Plan, ScenarioTerm, SolverTerm, WHOLE_COMMAND};
use hullbench_scenarios::Scenario;

use crate::{declared, roster, suggest};

pub const WHOLE_COMMAND_SUMMARY: &str =
    "in a task: the whole solve or vertices command, with loading and verifying";

/// It leaves out any name that this program does not know.
pub fn of(plan: &Plan) -> Glossary {
    let mut glossary = Glossary::default();
    for group in &plan.groups {
        (glossary.scenarios).extend(scenario(group).map(|term| (group.scenario.clone(), term)));
        let mut parameters = declared::of_group(group);
        parameters.retain(|parameter| group.set.contains_key(parameter.name()));
        for name in &group.solvers {
            if !glossary.solvers.contains_key(name) {
                (glossary.solvers).extend(solver(name, plan).map(|term| (name.clone(), term)));
            }
            let is_set = |parameter| {
                group
                    .solver_set
                    .get(name)
                    .is_some_and(|set| set.contains_key(parameter))
            };
            let open = declared::of_entrant(name, plan).into_iter();
            parameters.extend(open.filter(|parameter| is_set(parameter.name())));
        }
        let helps = parameters
            .iter()
            .map(|parameter| (parameter.name().into(), parameter.help().into()));
        glossary.parameters.extend(helps);
    }
    glossary
}

fn scenario(group: &Group) -> Option<ScenarioTerm> {
    let mut term = ScenarioTerm::default();
    let file_name = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned();
    match &group.files {
        Some(files) if files.queries.is_empty() => {
            term.summary = format!("the points of {}", file_name(&files.points))
        }
        Some(files) => {
            let [points, queries] = [&files.points, &files.queries].map(|path| file_name(path));
            term.summary = format!("the points of {points}, with the queries of {queries}");
        }
        None => {
            let scenario = suggest::scenario(&group.scenario).ok()?;
            (term.summary, term.place) = (scenario.summary().into(), scenario.place().into());
        }
    }
    term.defaults =
        declared::defaults(Scenario::COMMON_PARAMETERS).only(|name| group.set.contains_key(name));
    Some(term)
}

fn solver(name: &str, plan: &Plan) -> Option<SolverTerm> {
    let mut term = SolverTerm::default();
    term.defaults = declared::defaults(&declared::of_entrant(name, plan));
    let definition = plan.definition(name);
    match definition {
        None if name == WHOLE_COMMAND => term.summary = WHOLE_COMMAND_SUMMARY.into(),
        Some(outside) if !outside.command.is_empty() => {
            term.summary = format!("an outside program: {}", outside.command.join(" "));
            term.is_pivot_rule = outside.pivot_rule;
        }
        Some(other) if other.binary.is_some() => {
            term.summary = "the whole command of another build of hullbench".into()
        }
        _ => {
            let base = definition.and_then(|definition| definition.base.as_deref());
            let solver = roster::named(base.unwrap_or(name))?;
            term.summary = match definition.map(|definition| definition.values()) {
                Some(values) if !values.is_empty() => {
                    format!("{} with {values} ({})", solver.name(), solver.summary())
                }
                _ => solver.summary().into(),
            };
            // A solver that panics will do so in the race too, where that is recorded.
            term.is_pivot_rule = catch_unwind(|| solver.is_pivot_rule()).unwrap_or(false);
        }
    }
    Some(term)
}
