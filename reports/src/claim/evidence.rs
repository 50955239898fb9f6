//! The records that bear on a claim, as one list of observations a solver.

use super::estimate::Sample;
use super::statement::{Check, Claim, Measure};
use crate::summary::{End, Race, Setting, Summary, Trial, distinct};

/// The claim's measure on one instance.
#[derive(Clone, Copy)]
pub(super) struct Observation<'a> {
    /// The place of its race among those of the claim.
    race: usize,
    pub(super) setting: &'a Setting,
    pub(super) end: End,
    /// Without an answer: the time limit, or the work done before stopping.
    pub(super) value: Option<f64>,
}

/// What one solver did. All the solvers of a claim have the same instances, in the same order.
pub(super) struct SolverResults<'a> {
    pub(super) solver: &'a str,
    pub(super) observations: Vec<Observation<'a>>,
}

impl SolverResults<'_> {
    pub(super) fn sample(&self, measure: Measure) -> Sample {
        let races = self.observations.chunk_by(|a, b| a.race == b.race);
        let values = |race: &[Observation]| race.iter().filter_map(|o| o.value).collect();
        let races = races.map(values).filter(|race: &Vec<f64>| !race.is_empty());
        Sample {
            measure,
            races: races.collect(),
        }
    }

    pub(super) fn unsolved(&self) -> usize {
        let ends = self.observations.iter().map(|o| o.end);
        ends.filter(|end| !end.is_solved()).count()
    }

    /// Such as "greedy", or "first (10 unanswered)".
    pub(super) fn name(&self) -> String {
        match self.unsolved() {
            0 => self.solver.to_owned(),
            unsolved => format!("{} ({unsolved} unanswered)", self.solver),
        }
    }
}

/// The results of each solver that the claim involves, or why there are none.
pub(super) fn gather<'a>(
    claim: &'a Claim,
    summary: &'a Summary,
) -> Result<Vec<SolverResults<'a>>, String> {
    let races: Vec<&Race> = summary.select(&claim.on).collect();
    let solvers = involved(claim, &races);
    if let Some(solver) = solvers.iter().find(|s| summary.lacks(&claim.on, s)) {
        return Err(format!("some planned records of {solver} are missing"));
    }
    let results = |&solver| SolverResults {
        solver,
        observations: Vec::new(),
    };
    let mut all_results: Vec<SolverResults> = solvers.iter().map(results).collect();
    for (place, race) in races.into_iter().enumerate() {
        for trials in race.meetings(&solvers) {
            let observe = |(solver, trial): (&&str, &&Trial)| {
                observe(claim.measure, summary, (place, race), solver, trial)
            };
            let seen: Option<Vec<_>> = solvers.iter().zip(&trials).map(observe).collect();
            for (results, observation) in all_results.iter_mut().zip(seen.into_iter().flatten()) {
                results.observations.push(observation);
            }
        }
    }
    match all_results.first() {
        _ if claim.solvers.is_empty() => Err("the claim names no solver".to_owned()),
        Some(results) if !results.observations.is_empty() => Ok(all_results),
        _ => Err(format!("no records of {} here", solvers.join(" with "))),
    }
}

fn involved<'a>(claim: &'a Claim, races: &[&'a Race]) -> Vec<&'a str> {
    let rivals: Vec<&str> = match &claim.check {
        Check::LessThan(rivals) | Check::MoreThan(rivals) => {
            rivals.iter().map(String::as_str).collect()
        }
        Check::SimilarTo { solver, .. } => vec![solver],
        Check::AmongWorst(_) => races.iter().flat_map(|race| race.solvers()).collect(),
        _ => Vec::new(),
    };
    distinct(claim.solvers.iter().map(String::as_str).chain(rivals))
}

/// Nothing, if the solver did not run on this instance or the instance was not traced.
fn observe<'a>(
    measure: Measure,
    summary: &Summary,
    (place, race): (usize, &'a Race),
    solver: &str,
    trial: &Trial,
) -> Option<Observation<'a>> {
    let value = match measure {
        Measure::Seconds => Some(trial.charged),
        Measure::Passes => Some(trial.charged / trial.pass_seconds),
        Measure::Iterations => trial.iterations,
        Measure::DotProducts => trial.dot_products,
        Measure::Visibility => {
            let mut traces = summary.traces.iter();
            let trace = traces.find(|trace| {
                (&trace.setting, trace.instance) == (&race.setting, trial.instance)
                    && trace.solver == solver
            });
            Some(trace?.visibility?)
        }
    };
    (trial.end != End::Skipped).then_some(Observation {
        race: place,
        setting: &race.setting,
        end: trial.end,
        value: value.filter(|value| value.is_finite()),
    })
}
