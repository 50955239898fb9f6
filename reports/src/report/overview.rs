//! The compact table that a page opens with: solvers against cases.

use super::pool::{case_names, describe};
use crate::exhibit::{Cell, Table};
use crate::summary::{End, Entry, Race, distinct};

/// With more cases than fit across a page, the cases are the rows.
const MOST_CASES_ACROSS: usize = 6;

pub(super) fn table(races: &[&Race]) -> Table {
    let solvers = distinct(races.iter().flat_map(|race| race.solvers()));
    let (cases, names) = (
        case_names(races),
        solvers.iter().map(|&name| name.to_owned()).collect(),
    );
    let are_cases_across = races.len() <= MOST_CASES_ACROSS;
    let (corner, across, down): (_, Vec<String>, Vec<String>) = match are_cases_across {
        true => ("solver", cases, names),
        false => ("case", names, cases),
    };
    let columns = [corner.to_owned()]
        .into_iter()
        .chain(across.iter().cloned());
    let mut table = Table::new("summary", "Mean time", columns).with_note(format!(
        "Scenarios: {}. The fastest solver of each case is in bold. A solver that left an instance \
         unanswered has no mean, and shows how many it answered.",
        describe(races)
    ));
    table.layout.is_main = true;
    for (row, name) in down.into_iter().enumerate() {
        let mut cells = vec![Cell::from(name)];
        for column in 0..across.len() {
            let (race, solver) = match are_cases_across {
                true => (races[column], solvers[row]),
                false => (races[row], solvers[column]),
            };
            let is_fastest = race
                .finishers()
                .first()
                .is_some_and(|(_, best)| best.solver == solver);
            if is_fastest && race.entries.len() > 1 {
                table.layout.bold.insert((row, 1 + column));
            }
            cells.push(race.entry(solver).map(cell).into());
        }
        table.push(cells);
    }
    table
}

fn cell(entry: &Entry) -> Cell {
    match entry.charged_mean() {
        Some(mean) if entry.solved_all() => Cell::seconds(mean),
        _ if entry.trials.iter().all(|trial| trial.end == End::Skipped) => "skipped".into(),
        _ => format!("{} of {}", entry.solved().count(), entry.trials.len()).into(),
    }
}
