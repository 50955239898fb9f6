//! The solvers that this program knows by name: the built-in ones, and those that its `main` adds.

use std::sync::OnceLock;

use anyhow::{Result, bail, ensure};
use hullbench_reports::record::WHOLE_COMMAND;
use hullbench_solvers::Solver;

static ADDED: OnceLock<&'static [Solver]> = OnceLock::new();

/// Adds `solvers` for the rest of the process.
pub fn add(solvers: &'static [Solver]) -> Result<()> {
    check(solvers)?;
    ensure!(
        ADDED.set(solvers).is_ok(),
        "`main_with` can be called only once"
    );
    Ok(())
}

pub fn added() -> &'static [Solver] {
    ADDED.get().copied().unwrap_or_default()
}

pub fn all() -> impl Iterator<Item = &'static Solver> + Clone {
    Solver::all().iter().chain(added())
}

/// The solver with this name or alias, in any case.
pub fn named(name: &str) -> Option<&'static Solver> {
    all().find(|solver| names(solver).any(|known| known.eq_ignore_ascii_case(name)))
}

fn names(solver: &Solver) -> impl Iterator<Item = &'static str> {
    [solver.name()].into_iter().chain(solver.aliases().to_vec())
}

fn check(solvers: &[Solver]) -> Result<()> {
    let added: Vec<_> = solvers.iter().flat_map(names).collect();
    for (place, name) in added.iter().enumerate() {
        // Commas separate names on the command line, and a dash would start a flag.
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.+".contains(letter);
        ensure!(
            name.starts_with(char::is_alphanumeric) && name.chars().all(is_plain),
            "cannot add the solver {name:?}: a name starts with a letter or digit, and may also hold - _ . +"
        );
        let is_same = |other: &&str| other.eq_ignore_ascii_case(name);
        let built_in = Solver::named(name).map(Solver::name);
        if let Some(owner) = built_in.or(Some(WHOLE_COMMAND).filter(is_same)) {
            bail!("cannot add the solver `{name}`: the built-in solver `{owner}` has that name");
        }
        ensure!(
            !added[..place].iter().any(is_same),
            "cannot add the solver `{name}`: that name is given twice"
        );
    }
    Ok(())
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
