//! The compact tables that a page opens with: solvers against cases.

use super::cells::{against, amount, ratio_with_interval};
use super::contest::{Contest, is_split};
use super::pool::{case_names, describe, scenario_with_place};
use crate::exhibit::{Cell, Table};
use crate::summary::{Cost, End, Entry, Race, distinct};

/// With more cases than fit across a page, the cases are the rows.
const MOST_CASES_ACROSS: usize = 6;

/// The mean cost of each solver in each case.
pub(super) fn means(races: &[&Race], cost: Cost) -> Table {
    let mut table = grid(races, cost, "summary", |_, entry| mean(cost, entry));
    table.title = format!("Mean {}", cost.name());
    table
}

/// The cost of each solver in each case, as a multiple of that of `baseline`.
pub(super) fn ratios(races: &[&Race], cost: Cost, baseline: &str) -> Table {
    let ratio = |race: &Race, entry: &Entry| against(cost, entry, race.called(baseline));
    let mut table = grid(races, cost, "ratios", |race, entry| {
        ratio(race, entry).map(ratio_with_interval).into()
    });
    let reference = races.iter().find_map(|race| race.called(baseline));
    let baseline = reference.map_or(baseline, |entry| &entry.solver);
    table.title = format!("Ratios of {} to {baseline}", cost.name());
    table.note += " A ratio is the geometric mean over the instances, with its 95% interval.";
    table
}

fn grid(races: &[&Race], cost: Cost, stem: &str, cell: impl Fn(&Race, &Entry) -> Cell) -> Table {
    let name = &match cost {
        Cost::Seconds => stem.to_owned(),
        _ => format!("{stem} {}", cost.name()).replace(' ', "-"),
    };
    let entries = || races.iter().flat_map(|race| &race.entries);
    let has_split = races.iter().any(|race| is_split(race.entries.iter()));
    let is_apart = |solver: &&str| {
        has_split && entries().any(|entry| entry.solver == *solver && !entry.is_pivot_rule)
    };
    let solvers = distinct(entries().map(|entry| entry.solver.as_str()));
    let (apart, ranked): (Vec<&str>, Vec<&str>) = solvers.into_iter().partition(is_apart);
    let solvers = [&ranked[..], &apart].concat();
    let cases = case_names(races);
    let are_cases_across = races.len() <= MOST_CASES_ACROSS;

    let mut table;
    if are_cases_across {
        table = Table::new(
            name,
            "",
            ["solver"]
                .into_iter()
                .chain(cases.iter().map(String::as_str)),
        );
        table.rows = solvers.iter().map(|&solver| vec![solver.into()]).collect();
        let heading =
            |(case, race): (&String, &&Race)| match case.split_once(", ").unwrap_or((case, "")) {
                (name, _) if name != race.setting.scenario => case.clone(),
                (_, "") => scenario_with_place(race),
                (_, rest) => format!("{}, {rest}", scenario_with_place(race)),
            };
        let headings = cases.iter().zip(races).map(heading);
        table.layout.headings = ["solver".to_owned()].into_iter().chain(headings).collect();
        table.layout.divider = Some((ranked.len(), "For scale:".into()));
    } else {
        table = Table::new(
            name,
            "",
            ["case"].into_iter().chain(solvers.iter().copied()),
        );
        table.rows = cases.iter().map(|case| vec![case.into()]).collect();
    }
    for (case, race) in races.iter().enumerate() {
        let [contest, _] = Contest::both(race, cost);
        for (place, solver) in solvers.iter().enumerate() {
            let row = if are_cases_across { place } else { case };
            let entry = race.entry(solver);
            if entry.is_some_and(|entry| contest.is_led_by(entry)) {
                table.layout.bold.insert((row, table.rows[row].len()));
            }
            table.rows[row].push(entry.map(|entry| cell(race, entry)).into());
        }
    }

    table.layout.is_main = cost == Cost::Seconds;
    let best = if has_split { "pivot rule" } else { "solver" };
    table.note = format!(
        "Scenarios: {}. The best {best} of each case is in bold, and so is any that ties with it.",
        describe(races)
    );
    if has_split {
        table.note += &format!(
            " Shown for scale, and not ranked with the rules: {}.",
            apart.join(", ")
        );
    }
    if !entries().all(Entry::solved_all) {
        table.note +=
            " Where an instance has no answer, > or < marks a figure that is only a bound.";
    }
    table
}

fn mean(cost: Cost, entry: &Entry) -> Cell {
    match cost.mean(entry) {
        Some(mean) => amount(mean, |value| cost.show(value)),
        None if entry.trials.iter().any(|trial| trial.end.shows_effort()) => Cell::Empty,
        None if entry
            .trials
            .iter()
            .any(|trial| trial.end == End::Unverified) =>
        {
            "wrong".into()
        }
        None => entry.describe_ends().into(),
    }
}
