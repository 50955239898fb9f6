//! The table that `run` prints.

use crate::exhibit::{Cell, Table, terminal};
use crate::summary::{End, Entry, Race, Summary, Trial, Values};
use crate::{cells, units};

const COLUMNS: [&str; 6] = ["solver", "time", "spread", "iterations", "ratio", "result"];
const KEY: &str = "time: mean over instances of each one's median sample. spread: standard \
    deviation over instances, or over samples if there is one instance. ratio: to the fastest \
    solver that answered every instance.";
const BOUND_KEY: &str = " >: some instance has no answer, so this is only the effort spent.";

pub(super) fn render(summary: &Summary, width: usize) -> String {
    let mut parts: Vec<String> = summary
        .races
        .iter()
        .map(|race| table(race).to_terminal(width))
        .collect();
    let mut entries = summary.races.iter().flat_map(|race| &race.entries);
    let has_bounds = entries.any(|entry| !entry.solved_all() && mean_time(entry).is_some());
    let key = KEY.to_owned() + if has_bounds { BOUND_KEY } else { "" };
    if !parts.is_empty() {
        parts.push(terminal::paragraph(&key, "", width));
    }
    parts.join("\n")
}

fn table(race: &Race) -> Table {
    let instances = race.entries.iter().map(|entry| entry.trials.len()).max();
    let instances = instances.unwrap_or(0);
    let setting = &race.setting;
    let title = format!(
        "{}: n = {}, m = {}, eps = {:e}, {}, {}",
        setting.scenario,
        setting.n,
        setting.m,
        setting.eps,
        units::counted(instances, "instance"),
        units::counted(setting.threads, "thread"),
    );
    let is_whole = |entry: &Entry| entry.trials.len() == instances;
    let finishers = race
        .entries
        .iter()
        .filter(|e| e.solved_all() && is_whole(e));
    let best = finishers.filter_map(mean_time).reduce(f64::min);

    let mut entries: Vec<&Entry> = race.entries.iter().collect();
    entries.sort_by(|a, b| {
        let time = |entry: &Entry| mean_time(entry).unwrap_or(f64::INFINITY);
        let unsolved = |entry: &Entry| entry.trials.len() - entry.solved().count();
        (unsolved(a).cmp(&unsolved(b))).then(time(a).total_cmp(&time(b)))
    });
    let mut table = Table::new("race", title, COLUMNS);
    for entry in entries {
        // Means over different instances have no meaningful ratio.
        let mut row = row(entry, best.filter(|_| is_whole(entry)));
        row.push(match is_whole(entry) {
            true => entry.describe_ends().into(),
            false => format!("{} ({} run)", entry.describe_ends(), entry.trials.len()).into(),
        });
        table.push(row);
    }
    table
}

/// The trials whose effort says something: not those skipped, crashed or wrong.
fn efforts(entry: &Entry) -> impl Iterator<Item = &Trial> {
    let is_effort = |end| !matches!(end, End::Skipped | End::Failed | End::Unverified);
    entry.trials.iter().filter(move |t| is_effort(t.end))
}

fn mean_time(entry: &Entry) -> Option<f64> {
    efforts(entry).map(|t| t.seconds).collect::<Values>().mean()
}

fn row(entry: &Entry, best: Option<f64>) -> Vec<Cell> {
    let bound = if entry.solved_all() { "" } else { "> " };
    let show = |value: Option<f64>, text: fn(f64) -> String| {
        let value = value.filter(|value| value.is_finite());
        value.map(|value| Cell::shown(value, format!("{bound}{}", text(value))))
    };
    let time = mean_time(entry);
    let iterations: Values = efforts(entry).filter_map(|t| t.iterations).collect();
    let spread = (entry.scatter().deviation().zip(time))
        .map(|(deviation, time)| 100.0 * deviation / time)
        .filter(|percent| entry.solved_all() && percent.is_finite());
    let ratio = time.zip(best).map(|(time, best)| time / best);
    cells![
        &entry.solver,
        show(time, units::seconds),
        spread.map(|percent| Cell::shown(percent, format!("±{percent:.0}%"))),
        show(iterations.mean(), units::count),
        // Giving up early is no win.
        show(ratio.filter(|&r| r >= 1.0), |r| units::significant(r, 3)),
    ]
}
