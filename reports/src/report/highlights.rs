//! The sentences that a page of races opens with. Each covers all the races of one scenario.

use super::pool::{case_names, describe, split};
use crate::summary::{Race, distinct};
use crate::units;

const MOST_SCENARIOS: usize = 8;
const MOST_NAMED_CASES: usize = 5;
const MOST_NAMED_SOLVERS: usize = 3;

pub(super) fn of(races: &[&Race]) -> Vec<String> {
    let mut races = races.to_vec();
    // Tasks have a table of their own.
    races.retain(|race| race.setting.task.is_none() && race.entries.len() > 1);
    let scenarios = split(&races, |race| &race.setting.scenario);
    let sentence = |races: &Vec<&Race>| {
        let outcome = match races.as_slice() {
            [only] => of_one(only),
            _ => of_sweep(races),
        };
        format!("Fastest by mean time on {}: {outcome}.", describe(races))
    };
    let mut lines: Vec<String> = scenarios
        .iter()
        .take(MOST_SCENARIOS)
        .map(sentence)
        .collect();
    if scenarios.len() > MOST_SCENARIOS {
        let rest = units::counted(scenarios.len() - MOST_SCENARIOS, "more scenario");
        lines.push(format!("The table of mean times has {rest}."));
    }
    lines
}

/// The first few solvers, and the last.
fn of_one(race: &Race) -> String {
    let finishers = race.finishers();
    let quotes = finishers
        .iter()
        .map(|(mean, entry)| format!("{} {}", entry.solver, units::seconds(*mean)));
    let quotes: Vec<String> = quotes.collect();
    let (first, rest) = quotes.split_at(quotes.len().min(MOST_NAMED_SOLVERS));
    let mut parts = vec![first.join(", ")];
    parts.extend(rest.last().map(|quote| format!("last, {quote}")));
    if finishers.len() < race.entries.len() {
        let others = units::counted(race.entries.len() - finishers.len(), "solver");
        parts.push(format!("{others} did not answer every instance"));
    }
    parts.retain(|part| !part.is_empty());
    parts.join("; ")
}

/// Every solver that wins somewhere, with where and by how much.
fn of_sweep(races: &[&Race]) -> String {
    let cases: Vec<_> = races
        .iter()
        .map(|race| race.finishers())
        .zip(case_names(races))
        .collect();
    let winner = |case: usize| {
        cases[case]
            .0
            .first()
            .map(|(_, entry)| entry.solver.as_str())
    };
    let wins = |solver| (0..cases.len()).filter(move |&case| winner(case) == solver);
    let mut winners = distinct((0..cases.len()).map(winner));
    winners.sort_by_key(|&solver| std::cmp::Reverse(wins(solver).count()));
    let clause = |solver| {
        let mut names: Vec<&str> = wins(solver).map(|case| cases[case].1.as_str()).collect();
        let count = names.len();
        if count > MOST_NAMED_CASES {
            names.splice(MOST_NAMED_CASES - 2..count - 1, ["…"]);
        }
        let place = match count == cases.len() {
            true => format!("all {count} cases"),
            false => format!("{count} of {} cases ({})", cases.len(), names.join("; ")),
        };
        let speed_ups =
            wins(solver).filter_map(|case| Some(cases[case].0.get(1)?.0 / cases[case].0[0].0));
        let margin = speed_ups.reduce(f64::max).map_or(String::new(), |most| {
            let bound = if count > 1 { "up to " } else { "" };
            format!(
                ", {bound}{} times as fast as the next",
                units::significant(most, 3)
            )
        });
        format!(
            "{} in {place}{margin}",
            solver.unwrap_or("no solver answered every instance")
        )
    };
    winners
        .into_iter()
        .map(clause)
        .collect::<Vec<_>>()
        .join("; ")
}
