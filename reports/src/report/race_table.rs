//! The table that `run` prints.

use crate::exhibit::{Cell, Table, terminal};
use crate::summary::{End, Entry, Race, Summary, Trial, Values};
use crate::task::Task;
use crate::{cells, units};

const KEY: &str = "time: mean over instances of each one's median sample. spread: standard \
    deviation over instances, or over samples if there is one instance. ratio: to the fastest \
    solver that answered every instance.";
const BOUND_KEY: &str = " >: some instance has no answer, so this is only the effort spent.";
const TASK_KEY: &str = " prepare: the part of the time before the first query. products: the time \
    over that of one f64 matrix product of the queries with the points.";
const AGREEMENT_KEY: &str =
    " agrees: it gave no certificates, and was checked against verified answers.";

pub(super) fn render(summary: &Summary, width: usize) -> String {
    let mut parts: Vec<String> = summary
        .races
        .iter()
        .map(|race| table(race).to_terminal(width))
        .collect();
    let entries = || summary.races.iter().flat_map(|race| &race.entries);
    let has_tasks = summary.races.iter().any(|race| race.setting.task.is_some());
    let has_agreement = entries()
        .flat_map(|entry| &entry.trials)
        .any(|trial| trial.end == End::Agreed);
    let has_bounds = entries().any(|entry| !entry.solved_all() && mean_time(entry).is_some());
    let keys = [
        (true, KEY),
        (has_tasks, TASK_KEY),
        (has_agreement, AGREEMENT_KEY),
        (has_bounds, BOUND_KEY),
    ];
    let key: String = keys.iter().filter(|key| key.0).map(|key| key.1).collect();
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
        "{}: n = {}, m = {}, {}eps = {:e}, {}, {}",
        setting.name(),
        setting.n,
        setting.m,
        setting
            .describe_queries()
            .map_or(String::new(), |text| text + ", "),
        setting.eps,
        units::counted(instances, "instance"),
        units::counted(setting.threads, "thread"),
    );
    let is_whole = |entry: &Entry| entry.trials.len() == instances;
    let best = race.finishers().first().map(|fastest| fastest.0);

    let mut entries: Vec<&Entry> = race.entries.iter().collect();
    entries.sort_by(|a, b| {
        let time = |entry: &Entry| mean_time(entry).unwrap_or(f64::INFINITY);
        let unsolved = |entry: &Entry| entry.trials.len() - entry.solved().count();
        (unsolved(a).cmp(&unsolved(b))).then(time(a).total_cmp(&time(b)))
    });
    let middle: &[&str] = match setting.task {
        None => &["iterations"],
        Some(task) if task.has_queries() => &["prepare", "products"],
        Some(_) => &["prepare"],
    };
    let columns = [&["solver", "time", "spread"], middle, &["ratio", "result"]].concat();
    let note = setting
        .task
        .map_or(String::new(), |task| counts_found(race, task));
    let mut table = Table::new("race", title, columns).with_note(note);
    for entry in entries {
        // Means over different instances have no meaningful ratio.
        let mut row = row(race, entry, best.filter(|_| is_whole(entry)));
        row.push(match is_whole(entry) {
            true => entry.describe_ends().into(),
            false => format!("{} ({} run)", entry.describe_ends(), entry.trials.len()).into(),
        });
        table.push(row);
    }
    table
}

/// Such as "Inside: 1056.", with a count for each instance.
fn counts_found(race: &Race, task: Task) -> String {
    let Some(entry) = race.entries.iter().find(|entry| entry.solved_all()) else {
        return String::new();
    };
    let counts = entry.trials.iter().filter_map(|trial| trial.found);
    let counts: Vec<String> = counts.map(|count| count.to_string()).collect();
    let what = if task.has_queries() {
        "Inside"
    } else {
        "Vertices"
    };
    format!("{what}: {}.", counts.join(", "))
}

/// The trials whose effort says something: not those skipped, crashed or wrong.
fn efforts(entry: &Entry) -> impl Iterator<Item = &Trial> {
    let is_effort = |end| !matches!(end, End::Skipped | End::Failed | End::Unverified);
    entry.trials.iter().filter(move |t| is_effort(t.end))
}

fn mean_time(entry: &Entry) -> Option<f64> {
    efforts(entry).map(|t| t.seconds).collect::<Values>().mean()
}

fn row(race: &Race, entry: &Entry, best: Option<f64>) -> Vec<Cell> {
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
    let mut row = cells![
        &entry.solver,
        show(time, units::seconds),
        spread.map(|percent| Cell::shown(percent, format!("±{percent:.0}%"))),
    ];
    let prepare = entry
        .mean_solved(|trial| trial.prepare_seconds)
        .map(Cell::seconds);
    let products = show(race.products(entry), |count| units::significant(count, 3));
    row.extend(match race.setting.task {
        None => cells![show(iterations.mean(), units::count)],
        Some(task) if task.has_queries() => cells![prepare, products],
        Some(_) => cells![prepare],
    });
    // Giving up early is no win.
    row.push(show(ratio.filter(|&r| r >= 1.0), |r| units::significant(r, 3)).into());
    row
}
