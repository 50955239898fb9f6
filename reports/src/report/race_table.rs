//! The table that `run` prints.

use super::cells::{against, amount, ratio_with_interval, three_digits};
use super::contest::Contest;
use crate::exhibit::{Cell, Table, terminal};
use crate::summary::{Cost, End, Entry, Race, Summary};
use crate::task::Task;
use crate::{cells, units};

const TIME_KEY: &str = "time: the mean over the instances.";
const WORK_KEY: &str = " passes: the work, as dot products divided by n.";
const TASK_KEY: &str = " prepare: the part of the time before the first query. products: the time \
    over that of one f64 matrix product of the queries with the points.";
const LEAD_KEY: &str = " A solver ties with the fastest when the instances cannot tell them apart; more --instances may.";
const AGREEMENT_KEY: &str =
    " agrees: it gave no certificates, and was checked against verified answers.";
const UNEVEN_NOTE: &str = " A few slow instances dominate some of these mean times, while a ratio weighs every instance alike.";
const BOUND_KEY: &str = " > and <: some instance has no answer, so the figure is only a bound.";

pub(super) fn render(summary: &Summary, baseline: Option<&str>, width: usize) -> String {
    let mut parts = Vec::new();
    for races in (summary.races).chunk_by(|a, b| a.setting.scenario == b.setting.scenario) {
        let (name, about) = (&races[0].setting.scenario, &races[0].scenario.summary);
        let mut heading = (!about.is_empty())
            .then(|| terminal::paragraph(&format!("Scenario {name}: {about}."), "", width));
        for race in races {
            parts.push(
                heading.take().unwrap_or_default() + &table(race, baseline).to_terminal(width),
            );
        }
    }
    let entries = || summary.races.iter().flat_map(|race| &race.entries);
    let has_end = |is_so: fn(End) -> bool| {
        entries().any(|entry| entry.trials.iter().any(|trial| is_so(trial.end)))
    };
    let tasks = || summary.races.iter().map(|race| race.setting.task);
    let reference =
        baseline.and_then(|name| summary.races.iter().find_map(|race| race.called(name)));
    let ratio_key = format!(
        " ratio: its time over that of {} on the same instance, as a geometric mean with its 95% interval.",
        reference.map_or("the fastest", |entry| &entry.solver)
    );
    let keys = [
        (true, TIME_KEY),
        (tasks().any(|task| task.is_none()), WORK_KEY),
        (tasks().any(|task| task.is_some()), TASK_KEY),
        (true, &ratio_key),
        (
            summary.races.iter().any(|race| race.entries.len() > 1),
            LEAD_KEY,
        ),
        (has_end(|end| end == End::Agreed), AGREEMENT_KEY),
        (
            has_end(|end| !end.is_solved() && end.shows_effort()),
            BOUND_KEY,
        ),
    ];
    let key: String = keys.iter().filter(|key| key.0).map(|key| key.1).collect();
    if !parts.is_empty() {
        parts.push(terminal::paragraph(&key, "", width));
    }
    parts.join("\n")
}

fn title(race: &Race) -> String {
    let setting = &race.setting;
    let mut parts = vec![format!(
        "{}: n = {}, m = {}",
        setting.name(),
        setting.n,
        setting.m
    )];
    parts.extend(setting.describe_queries());
    parts.push(format!("eps = {:e}", setting.eps));
    parts.extend((setting.parameters.iter()).map(|(name, value)| format!("{name} = {value}")));
    parts.push(units::counted(race.instances(), "instance"));
    parts.push(units::counted(setting.threads, "thread"));
    parts.join(", ")
}

fn table(race: &Race, baseline: Option<&str>) -> Table {
    let task = race.setting.task;
    let work: &[&str] = match task {
        None => &["passes", "iterations"],
        Some(task) if task.has_queries() => &["prepare", "products"],
        Some(_) => &["prepare"],
    };
    let columns = [&["solver", "time"], work, &["ratio", "result", ""]].concat();
    let note = task.map_or(String::new(), |task| counts_found(race, task));
    let mut table = Table::new("race", title(race), columns).with_note(note);
    let [contest, apart] = Contest::both(race, Cost::Seconds);
    table.layout.divider = Some((contest.entries.len(), "For scale:".into()));
    let reference = (contest.reference(race, baseline)).or(apart.reference(race, baseline));
    let mut is_uneven = false;
    for &entry in contest.entries.iter().chain(&apart.entries) {
        let mut row = costs(race, entry);
        let ratio = against(Cost::Seconds, entry, reference);
        let mean = |entry| Cost::Seconds.mean(entry).map(|mean| mean.value);
        if let (Some(ratio), Some(own), Some(theirs)) =
            (ratio, mean(entry), reference.and_then(mean))
        {
            is_uneven |= entry.solved_all() && !(ratio.low..=ratio.high).contains(&(own / theirs));
        }
        row.push(ratio.map(ratio_with_interval).into());
        row.push(match entry.trials.len() == race.instances() {
            true => entry.describe_ends().into(),
            false => format!("{} ({} run)", entry.describe_ends(), entry.trials.len()).into(),
        });
        row.push(match (contest.is_led_by(entry), contest.leaders.len()) {
            (false, _) => "".into(),
            (true, 1) => "fastest".into(),
            (true, _) => "tie".into(),
        });
        table.push(row);
    }
    if is_uneven {
        table.note += UNEVEN_NOTE;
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

fn costs(race: &Race, entry: &Entry) -> Vec<Cell> {
    let mean =
        |cost: Cost, show: &dyn Fn(f64) -> String| cost.mean(entry).map(|mean| amount(mean, show));
    let passes = |products| three_digits(products / race.setting.n as f64);
    let prepare = entry
        .mean_solved(|trial| trial.prepare_seconds)
        .map(Cell::seconds);
    let products = race
        .products(entry)
        .map(|count| Cell::shown(count, three_digits(count)));
    let mut row = cells![&entry.solver, mean(Cost::Seconds, &units::seconds)];
    row.extend(match race.setting.task {
        None => cells![
            mean(Cost::DotProducts, &passes),
            mean(Cost::Iterations, &units::count)
        ],
        Some(task) if task.has_queries() => cells![prepare, products],
        Some(_) => cells![prepare],
    });
    row
}
