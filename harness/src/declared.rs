//! The parameters that each scenario and solver has in a race.

use anyhow::{Result, bail, ensure};
use hullbench_parameters::{Parameter, Value, Values};
use hullbench_reports::record::{Declaration, Definition, Group, Plan, Row};
use hullbench_reports::{Name, Selection};
use hullbench_scenarios::{ORDER, Scenario};
use hullbench_solvers::Solver;

use crate::{roster, suggest};

/// The harness applies it, so every solver of this program has it.
pub const ABSOLUTE: Parameter = Parameter::flag(
    "absolute",
    false,
    "whether the tolerance is ε itself, where that is less than ε times the distance to the farthest point",
);

/// Words that a figure's axes take for something else.
const AXES: [&str; 6] = [
    "iteration",
    "iterations",
    "dot-products",
    "seconds",
    "distance",
    "duality-gap",
];

pub fn of_solver(solver: &Solver) -> Vec<Parameter> {
    [solver.parameters(), &[ABSOLUTE]].concat()
}

pub fn of_scenario(scenario: &Scenario) -> Vec<Parameter> {
    [scenario.parameters(), Scenario::COMMON_PARAMETERS].concat()
}

/// Those of the group's scenario, or of its files.
pub fn of_group(group: &Group) -> Vec<Parameter> {
    match group.files {
        Some(_) => vec![ORDER],
        None => suggest::scenario(&group.scenario).map_or(Vec::new(), of_scenario),
    }
}

/// Those that the solver `name` of `plan` leaves open. What its `[[solver]]` table sets stays fixed.
pub fn of_entrant(name: &str, plan: &Plan) -> Vec<Parameter> {
    let built_in = |name| roster::named(name).map_or(Vec::new(), of_solver);
    let Some(definition) = plan.definition(name) else {
        return built_in(name);
    };
    let mut open = match &definition.base {
        Some(base) => built_in(base),
        None => of_outside_solver(definition).unwrap_or_default(),
    };
    open.retain(|parameter| definition.values().get(parameter.name()).is_none());
    open
}

pub fn of_outside_solver(definition: &Definition) -> Result<Vec<Parameter>> {
    let declarations = definition.parameters.iter();
    declarations
        .map(|(name, declaration)| parameter(name, declaration))
        .collect()
}

/// A declaration is made to last as long as the program, so this leaks its few words.
fn parameter(name: &str, declaration: &Declaration) -> Result<Parameter> {
    let lasting = |text: &str| -> &'static str { text.to_owned().leak() };
    let Declaration {
        min, max, choices, ..
    } = declaration;
    let (name, help) = (lasting(name), lasting(&declaration.help));
    let has_range = min.is_some() || max.is_some() || declaration.whole;
    Ok(match &declaration.default {
        &Value::Number(default) if choices.is_empty() => {
            let number = Parameter::number(name, default, help);
            let number = number.within(
                min.unwrap_or(f64::NEG_INFINITY),
                max.unwrap_or(f64::INFINITY),
            );
            if declaration.whole {
                number.whole()
            } else {
                number
            }
        }
        &Value::Flag(default) if choices.is_empty() && !has_range => {
            Parameter::flag(name, default, help)
        }
        Value::Word(default) if choices.contains(default) && !has_range => {
            let words = [default]
                .into_iter()
                .chain(choices.iter().filter(|word| *word != default));
            Parameter::word(
                name,
                words.map(|word| lasting(word)).collect::<Vec<_>>().leak(),
                help,
            )
        }
        _ => bail!(
            "parameter `{name}`: a number may have `min`, `max` and `whole`, and a word needs `choices` that include it"
        ),
    })
}

/// Refuses declarations that could not be set, recorded or read back.
pub fn check(parameters: &[Parameter]) -> Result<()> {
    let is_plain = |word: &str| {
        word.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && word
                .chars()
                .all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter))
    };
    for (place, parameter) in parameters.iter().enumerate() {
        let name = parameter.name();
        ensure!(
            is_plain(name) && name.len() <= Name::LONGEST,
            "the parameter {name:?} needs a name of at most {} letters, digits, - and _ that starts with a letter",
            Name::LONGEST
        );
        let later = parameters[place + 1..].iter().map(Parameter::name);
        ensure!(
            !later
                .chain(Selection::KEYS)
                .chain(AXES)
                .any(|taken| taken == name),
            "the name of the parameter `{name}` is taken"
        );
        ensure!(
            (parameter.words().iter())
                .all(|&word| is_plain(word) && Value::from(word) == Value::Word(word.into())),
            "each word of the parameter `{name}` must start with a letter, hold only letters, digits, - and _, and be neither true nor false"
        );
        parameter.check(&parameter.default())?;
    }
    Ok(())
}

pub fn defaults(parameters: &[Parameter]) -> Values {
    let defaults = parameters.iter();
    defaults
        .map(|parameter| (parameter.name(), parameter.default()))
        .collect()
}

/// The values of the solver's parameters in the solve that `row` names, where the plan gives any.
pub fn given(plan: &Plan, row: &Row) -> Values {
    let [_, swept] = plan.split(&row.parameters);
    let fixed = plan.definition(&row.solver).map(Definition::values);
    fixed.unwrap_or_default().with(&swept)
}
