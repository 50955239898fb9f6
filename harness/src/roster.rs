//! The solvers and scenarios that this program knows by name: the built-in ones, and those that its `main` adds.

use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};
use hullbench_reports::record::WHOLE_COMMAND;
use hullbench_scenarios::Scenario;
use hullbench_solvers::Solver;

use crate::declared;

/// Built-in solvers whose names were free in an earlier release. A program or a file that defines one of these names
/// means its own.
pub const LATER_SOLVERS: [&str; 3] = ["adaptive", "blended", "corrective"];

static ADDED: OnceLock<(&'static [Solver], &'static [Scenario])> = OnceLock::new();

/// Adds `solvers` and `scenarios` for the rest of the process.
pub fn add(solvers: &'static [Solver], scenarios: &'static [Scenario]) -> Result<()> {
    check(solvers)?;
    check_scenarios(scenarios)?;
    ensure!(
        ADDED.set((solvers, scenarios)).is_ok(),
        "`main_with` can be called only once"
    );
    Ok(())
}

pub fn added() -> &'static [Solver] {
    ADDED.get().map_or(&[], |added| added.0)
}

fn added_scenarios() -> &'static [Scenario] {
    ADDED.get().map_or(&[], |added| added.1)
}

/// Whether this program holds code that is not ours.
pub fn has_additions() -> bool {
    !added().is_empty() || !added_scenarios().is_empty()
}

pub fn all() -> impl Iterator<Item = &'static Solver> + Clone {
    let is_kept = |solver: &&Solver| {
        !(added().iter().flat_map(names)).any(|name| name.eq_ignore_ascii_case(solver.name()))
    };
    Solver::all().iter().filter(is_kept).chain(added())
}

pub fn scenarios() -> impl Iterator<Item = &'static Scenario> {
    Scenario::all().iter().chain(added_scenarios())
}

/// The solver with this name or alias, in any case.
pub fn named(name: &str) -> Option<&'static Solver> {
    all().find(|solver| names(solver).any(|known| known.eq_ignore_ascii_case(name)))
}

fn names(solver: &Solver) -> impl Iterator<Item = &'static str> {
    [solver.name()].into_iter().chain(solver.aliases().to_vec())
}

/// `built_in` gives the owner of a name that is taken.
fn check_names(
    kind: &str,
    added: &[&str],
    built_in: fn(&str) -> Option<&'static str>,
) -> Result<()> {
    for (place, name) in added.iter().enumerate() {
        // Commas separate names on the command line, and a dash would start a flag.
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.+".contains(letter);
        ensure!(
            name.starts_with(char::is_alphanumeric) && name.chars().all(is_plain),
            "cannot add the {kind} {name:?}: a name starts with a letter or digit, and may also hold - _ . +"
        );
        if let Some(owner) = built_in(name) {
            bail!("cannot add the {kind} `{name}`: the built-in {kind} `{owner}` has that name");
        }
        ensure!(
            !added[..place]
                .iter()
                .any(|other| other.eq_ignore_ascii_case(name)),
            "cannot add the {kind} `{name}`: that name is given twice"
        );
    }
    Ok(())
}

fn check(solvers: &[Solver]) -> Result<()> {
    let added: Vec<_> = solvers.iter().flat_map(names).collect();
    check_names("solver", &added, |name| {
        let built_in = Solver::named(name).map(Solver::name);
        let command = Some(WHOLE_COMMAND).filter(|command| command.eq_ignore_ascii_case(name));
        built_in
            .filter(|name| !LATER_SOLVERS.contains(name))
            .or(command)
    })?;
    solvers.iter().try_for_each(|solver| {
        declared::check(&declared::of_solver(solver))
            .with_context(|| format!("cannot add the solver `{}`", solver.name()))
    })
}

fn check_scenarios(scenarios: &[Scenario]) -> Result<()> {
    let added: Vec<_> = scenarios.iter().map(Scenario::name).collect();
    check_names("scenario", &added, |name| {
        Scenario::named(name).map(Scenario::name)
    })?;
    scenarios.iter().try_for_each(|scenario| {
        declared::check(&declared::of_scenario(scenario))
            .with_context(|| format!("cannot add the scenario `{}`", scenario.name()))
    })
}

#[cfg(test)]
mod tests {
    use hullbench_solvers::Stop;

    use super::*;

    #[test]
    fn a_name_that_clashes_or_cannot_be_typed_is_refused() {
        let solver = |name| Solver::new(name, "", |_, _| Err(Stop::Stalled));
        let beside_mine = |other| check(&[solver("mine").also_called(&["M"]), other]);
        assert!(beside_mine(solver("best-of-8")).is_ok());
        assert!(beside_mine(solver("corrective")).is_ok());
        for (other, cause) in [
            (solver("Greedy"), "built-in solver `greedy`"),
            (
                solver("x").also_called(&["agg"]),
                "built-in solver `greedy`",
            ),
            (solver("auto-command"), "built-in solver `auto-command`"),
            (solver("MINE"), "twice"),
            (solver("m"), "twice"),
            (solver(""), "starts with"),
            (solver("a,b"), "starts with"),
        ] {
            let error = beside_mine(other).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
