//! Errors for unknown names that suggest the nearest known one.

use anyhow::{Error, Result, anyhow};
use hullbench_scenarios::Scenario;
use hullbench_solvers::Solver;

use crate::roster;

fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let likeness = |known: &str| {
        strsim::jaro_winkler(&name, known) + strsim::normalized_damerau_levenshtein(&name, known)
    };
    known
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// "unknown KIND `name`; did you mean …?"
pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    match nearest(name, known) {
        Some(nearest) => anyhow!("unknown {kind} `{name}`; did you mean `{nearest}`?"),
        None => anyhow!("unknown {kind} `{name}`"),
    }
}

/// As [`unknown`], and lists all that are `known` here.
pub fn unknown_among(kind: &str, name: &str, known: &[&str]) -> Error {
    let mut known = known.to_vec();
    known.sort_unstable();
    known.dedup();
    match known.is_empty() {
        true => anyhow!("unknown {kind} `{name}`; there are none here"),
        false => anyhow!(
            "{} The choices here are: {}",
            unknown(kind, name, known.iter().copied()),
            known.join(", ")
        ),
    }
}

pub fn scenario(name: &str) -> Result<&'static Scenario> {
    (roster::scenarios().find(|scenario| scenario.name().eq_ignore_ascii_case(name)))
        .ok_or_else(|| unknown("scenario", name, roster::scenarios().map(Scenario::name)))
}

pub fn solver(name: &str) -> Result<&'static Solver> {
    roster::named(name).ok_or_else(|| unknown("solver", name, roster::all().map(Solver::name)))
}

/// A TOML error, with a suggestion if it is about an unknown key or value.
pub fn toml_error(error: toml::de::Error) -> Error {
    // Serde words these as: unknown field `x`, expected one of `a`, `b`.
    let mut quoted = error.message().split('`').skip(1).step_by(2);
    let suggestion = quoted
        .next()
        .filter(|_| error.message().starts_with("unknown"))
        .and_then(|name| nearest(name, quoted));
    let text = error.to_string();
    match suggestion {
        Some(nearest) => anyhow!("{}\ndid you mean `{nearest}`?", text.trim_end()),
        None => anyhow!("{}", text.trim_end()),
    }
}
