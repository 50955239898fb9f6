//! The table of every timing.

use super::cells::{against, ratio_and_ends};
use super::contest::Contest;
use crate::exhibit::{Cell, Table};
use crate::summary::{Cost, Entry, Numbers, Race, Trial, quantiles};
use crate::{cells, units};

const TIMING_COLUMNS: [&str; 19] = [
    "scenario",
    "n",
    "m",
    "eps",
    "threads",
    "solver",
    "solved",
    "tried",
    "mean",
    "median",
    "ci_low",
    "ci_high",
    "p5",
    "p90",
    "p99",
    "iterations",
    "dot_products",
    "passes",
    "result",
];
/// The first columns say which race a row is from.
const SETTING_COLUMNS: usize = 5;
const TIMING_NOTE: &str = "Every figure covers the solved instances only, so read it with solved \
    and tried. An instance's time is the median of its samples. The interval is Student's, at \
    95%, for the mean over instances; with one instance, for the mean of its samples. \
    Percentiles are over all samples, each instance weighing the same, and are given only when the samples \
    are enough for one to lie beyond them. The time in passes is the time divided by that of one plain read of the points. \
    Support is how many points an inside verdict uses. CSV and Parquet give times in seconds.";

const LATER_COLUMNS: [&str; 5] = ["support", "ratio", "ratio_low", "ratio_high", "parameters"];

const TASK_COLUMNS: [&str; 5] = ["task", "queries", "prepare", "passes_each", "products"];
const TASK_NOTE: &str = " For a task, prepare is the part of the mean spent before the first query, \
    passes_each is for one query, and products are the mean divided by the time of one f64 matrix \
    product of all the queries with all the points. A result of agrees means no certificates, but \
    the same answers as the verified ones.";

pub(super) fn table(races: &[&Race], baseline: Option<&str>) -> Table {
    let mut table = Table::new("timings", "Timings", TIMING_COLUMNS).with_note(TIMING_NOTE);
    table.note += &format!(
        " The ratio is to the time of {} on the same instances, with its 95% interval.",
        baseline.unwrap_or("the fastest")
    );
    table.layout.section_columns = (0..SETTING_COLUMNS).collect();
    table.layout.hides_empty_columns = true;
    if races.iter().any(|race| race.setting.task.is_some()) {
        table
            .layout
            .section_columns
            .extend([0, 1].map(|index| TIMING_COLUMNS.len() + index));
        table.columns.extend(TASK_COLUMNS.map(String::from));
        table.note += TASK_NOTE;
    }
    let first_later = table.columns.len();
    table.columns.extend(LATER_COLUMNS.map(String::from));
    table.layout.section_columns.push(table.columns.len() - 1);
    // Elsewhere, passes are a count of work.
    let heading = |name: &String| {
        if name == "passes" {
            "time in passes".into()
        } else {
            name.clone()
        }
    };
    table.layout.headings = table.columns.iter().map(heading).collect();
    for race in races {
        let setting = &race.setting;
        let eps = Cell::shown(setting.eps, format!("{:e}", setting.eps));
        let [contest, apart] = Contest::both(race, Cost::Seconds);
        let reference = (contest.reference(race, baseline)).or(apart.reference(race, baseline));
        for entry in &race.entries {
            let (n, m, threads) = (setting.n, setting.m, setting.threads);
            let mut row = cells![&setting.scenario, n, m, eps.clone(), threads];
            row.extend(
                timing_cells(entry)
                    .into_iter()
                    .chain(task_cells(race, entry)),
            );
            row.resize(first_later, Cell::Empty);
            row.push(entry.mean_solved(|trial| trial.support).map(count).into());
            row.extend(ratio_and_ends(against(Cost::Seconds, entry, reference)));
            let parameters = setting.parameters.clone().with(&entry.swept);
            row.push(
                (!parameters.is_empty())
                    .then(|| parameters.to_string())
                    .into(),
            );
            table.push(row);
        }
    }
    table
}

fn task_cells(race: &Race, entry: &Entry) -> Vec<Cell> {
    let Some(task) = race.setting.task else {
        return Vec::new();
    };
    let prepare = entry.mean_solved(|trial| trial.prepare_seconds);
    cells![
        task.name(),
        race.setting.queries,
        prepare.map(Cell::seconds),
        race.passes_each(entry).map(count),
        race.products(entry).map(count),
    ]
}

fn count(value: f64) -> Cell {
    Cell::shown(value, units::count(value))
}

fn timing_cells(entry: &Entry) -> Vec<Cell> {
    let of_solved = |pick: fn(&Trial) -> Option<f64>| entry.solved().filter_map(pick).collect();
    let seconds: Numbers = of_solved(|trial| Some(trial.seconds));
    let passes = of_solved(|t| Some(t.seconds / t.pass_seconds).filter(|p| p.is_finite()));
    let (low, high) = entry.scatter().interval().unzip();
    let samples = entry.solved().map(|trial| trial.samples.as_slice());
    let tails = quantiles(samples, [0.05, 0.9, 0.99]).unwrap_or_default();

    let mut row = cells![&entry.name, entry.solved().count(), entry.trials.len()];
    let times = [seconds.mean(), seconds.median(), low, high].into_iter();
    row.extend(times.chain(tails).map(|t| t.map(Cell::seconds).into()));
    let counts = [
        of_solved(|trial| trial.iterations),
        of_solved(|trial| trial.dot_products),
        passes,
    ];
    row.extend(counts.map(|values| values.mean().map(count).into()));
    row.push(entry.describe_ends().into());
    row
}
