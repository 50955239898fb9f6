//! The records that bear on a claim, as one list of observations a solver.

use super::estimate::Sample;
use super::statement::{Check, Claim, Measure};
use crate::summary::{Amount, Cost, End, Entry, Race, Setting, Summary, Trial, distinct};

/// The claim's measure on one instance.
#[derive(Clone, Copy)]
pub(super) struct Observation<'a> {
    /// The place of its race among those of the claim.
    pub(super) race: usize,
    pub(super) setting: &'a Setting,
    pub(super) end: End,
    pub(super) amount: Option<Amount>,
}

/// What one solver did. All the solvers of a claim have the same instances, in the same order.
pub(super) struct SolverResults<'a> {
    pub(super) solver: &'a str,
    pub(super) entry: &'a Entry,
    pub(super) observations: Vec<Observation<'a>>,
}

impl SolverResults<'_> {
    pub(super) fn sample(&self, measure: Measure) -> Sample {
        let races = self.observations.chunk_by(|a, b| a.race == b.race);
        let values =
            |race: &[Observation]| race.iter().filter_map(|o| Some(o.amount?.value)).collect();
        let races = races.map(values).filter(|race: &Vec<f64>| !race.is_empty());
        Sample {
            measure,
            races: races.collect(),
        }
    }

    /// Whether some of its values are only lower bounds.
    pub(super) fn has_bounds(&self) -> bool {
        let mut amounts = self.observations.iter().filter_map(|o| o.amount);
        amounts.any(|amount| amount.is_bound)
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

/// The races that `claim` is about. If it is about growth in a solver's parameter, each value of that is a race.
pub(super) fn races(claim: &Claim, summary: &Summary) -> Vec<Race> {
    let races = summary.select(&claim.on);
    match claim.x {
        Some(x) => races.iter().flat_map(|race| race.unfolded(x)).collect(),
        None => races,
    }
}

/// The results of each solver that the claim involves, or why there are none.
pub(super) fn gather<'a>(
    claim: &'a Claim,
    races: &'a [Race],
    summary: &Summary,
) -> Result<Vec<SolverResults<'a>>, String> {
    let names = involved(claim, races);
    let mut all_results: Vec<SolverResults> = Vec::new();
    for &name in &names {
        let entries = races.iter().flat_map(|race| &race.entries);
        let entries: Vec<&Entry> = entries.filter(|entry| entry.is_called(name)).collect();
        let mut recorded = entries
            .iter()
            .map(|entry| entry.name.as_str())
            .chain([name]);
        if recorded.any(|solver| summary.lacks(&claim.on, solver)) {
            return Err(format!("some planned records of {name} are missing"));
        }
        if entries.is_empty() {
            return Err(format!("no records of {name} here"));
        }
        for entry in entries {
            if !all_results.iter().any(|known| known.solver == entry.solver) {
                all_results.push(SolverResults {
                    solver: &entry.solver,
                    entry,
                    observations: Vec::new(),
                });
            }
        }
    }
    let solvers: Vec<&str> = all_results.iter().map(|results| results.solver).collect();
    for (place, race) in races.iter().enumerate() {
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
        _ => Err(format!("no records of {} here", names.join(" with "))),
    }
}

fn involved<'a>(claim: &'a Claim, races: &'a [Race]) -> Vec<&'a str> {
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

/// Nothing, if the solver did not run on this instance, or the instance cannot show the measure.
fn observe<'a>(
    measure: Measure,
    summary: &Summary,
    (place, race): (usize, &'a Race),
    solver: &str,
    trial: &Trial,
) -> Option<Observation<'a>> {
    let exactly = |value| {
        Some(Amount {
            value,
            is_bound: false,
        })
    };
    let amount = match measure {
        Measure::Seconds => Cost::Seconds.of(trial),
        Measure::Passes => Cost::Seconds.of(trial).map(|time| Amount {
            value: time.value / trial.pass_seconds,
            ..time
        }),
        Measure::Iterations => Cost::Iterations.of(trial),
        Measure::DotProducts => Cost::DotProducts.of(trial),
        Measure::Support => exactly(trial.support?),
        // A trace has its visibility constant whether or not it ends in an answer.
        Measure::Visibility => {
            let mut traces = summary.traces.iter();
            let trace = traces.find(|trace| {
                (&trace.setting, trace.instance) == (&race.setting, trial.instance)
                    && trace.solver == solver
            });
            exactly(trace?.visibility?)
        }
    };
    (trial.end != End::Skipped).then_some(Observation {
        race: place,
        setting: &race.setting,
        end: trial.end,
        amount: amount.filter(|amount| amount.value.is_finite()),
    })
}
