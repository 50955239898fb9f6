//! Runs by commit: a file with one JSON object a line.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::exhibit::{Axis, Exhibits, Plot, Series};
use crate::record::{Folder, Glossary};
use crate::summary::{Cost, Entry, Race, Summary, distinct, label};

/// One run, as a line of a history file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    commit: String,
    machine: String,
    /// When the run began.
    #[serde(default)]
    date: Option<String>,
    cells: Vec<Measurement>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Measurement {
    case: String,
    solver: String,
    /// The mean over instances. Unless all were solved, it is no measurement.
    seconds: f64,
    /// Whether it is then a lower bound. Older lines charge the time limit instead, which says nothing.
    #[serde(default)]
    is_lower_bound: bool,
    deviation: Option<f64>,
    dot_products: Option<f64>,
    #[serde(default)]
    iterations: Option<f64>,
    /// The 95% interval of the mean time.
    #[serde(default)]
    interval: Option<(f64, f64)>,
    solved: usize,
    tried: usize,
}

impl Measurement {
    fn of(race: &Race, entry: &Entry, glossary: &Glossary) -> Self {
        let setting = &race.setting;
        let queries = setting
            .queries
            .filter(|&count| count > 0)
            .map_or(String::new(), |count| format!(" queries={count}"));
        let case = format!(
            "{} n={} m={}{queries} eps={:e} threads={}",
            setting.name(),
            setting.n,
            setting.m,
            setting.eps,
            setting.threads
        );
        let mean = |cost: Cost| cost.mean(entry).map(|mean| mean.value);
        Self {
            case: label(
                &case,
                &glossary.in_effect(&setting.scenario, &setting.parameters),
            ),
            solver: entry.solver.clone(),
            seconds: mean(Cost::Seconds).unwrap_or(0.0),
            is_lower_bound: !entry.solved_all(),
            deviation: entry.scatter().deviation(),
            dot_products: mean(Cost::DotProducts),
            iterations: mean(Cost::Iterations),
            interval: Cost::Seconds.interval(entry),
            solved: entry.solved().count(),
            tried: entry.trials.len(),
        }
    }

    fn is_whole(&self) -> bool {
        self.solved == self.tried
    }

    fn name(&self) -> String {
        format!("{} on {}", self.solver, self.case)
    }

    fn cost(&self, cost: Cost) -> Option<f64> {
        let value = match cost {
            Cost::Seconds => Some(self.seconds),
            Cost::Iterations => self.iterations,
            Cost::DotProducts => self.dot_products,
        };
        value.filter(|&value| value > 0.0 && (self.is_whole() || self.is_lower_bound))
    }
}

impl Snapshot {
    /// The summary of `folder`, under `commit` or else that of its outside solvers, or else that of hullbench.
    pub fn of(folder: &Folder, commit: Option<&str>) -> Self {
        let races = Summary::of(folder).races;
        let cells = (races.iter()).flat_map(|race| {
            race.entries
                .iter()
                .map(|entry| Measurement::of(race, entry, &folder.manifest.glossary))
        });
        let manifest = &folder.manifest;
        Self {
            commit: commit
                .or(manifest.outside_commit.as_deref())
                .unwrap_or(&manifest.program.commit)
                .into(),
            machine: format!("{}, {} cores", manifest.machine.cpu, manifest.machine.cores),
            date: manifest.started.clone(),
            cells: cells.collect(),
        }
    }

    /// What the run is filed under.
    pub fn commit(&self) -> &str {
        &self.commit
    }

    /// A line for each solver and case in which some instance has no verified answer, and so no time.
    pub fn unmeasured(&self) -> Vec<String> {
        let cells = self.cells.iter().filter(|cell| !cell.is_whole());
        cells
            .map(|cell| format!("{} solved {} of {}", cell.name(), cell.solved, cell.tried))
            .collect()
    }

    /// The `customSmallerIsBetter` JSON of github-action-benchmark. It has no place for what is [`Self::unmeasured`].
    pub fn to_benchmark_json(&self) -> Value {
        let entry = |cell: &Measurement| {
            let products = cell
                .dot_products
                .map_or(String::new(), |count| format!("; {count:.0} dot products"));
            json!({
                "name": cell.name(),
                "unit": "ms",
                "value": cell.seconds * 1e3,
                "range": format!("± {:.4}", cell.deviation.unwrap_or(0.0) * 1e3),
                "extra": format!("solved {} of {}{products}", cell.solved, cell.tried),
            })
        };
        (self.cells.iter().filter(|cell| cell.is_whole()))
            .map(entry)
            .collect()
    }
}

/// A page with a plot of time by commit for each case, and one of work.
pub fn exhibits(history: &[Snapshot]) -> Exhibits {
    let mut page = Exhibits::new(
        "History",
        "Mean time and work by commit, oldest first. Whiskers are 95% intervals. A cross is only a lower bound: \
         it shows what was spent where some instance had no answer.",
    );
    let machines = distinct(history.iter().map(|run| run.machine.as_str()));
    if machines.len() > 1 {
        page.warnings.push(format!(
            "The runs come from different machines: {}.",
            machines.join("; ")
        ));
    }
    if let Some(latest) = history.last() {
        let lines = latest.unmeasured().into_iter();
        page.warnings
            .extend(lines.map(|line| format!("At {}, {line}.", latest.commit)));
    }
    let name = |run: &Snapshot| match run.date.as_ref().and_then(|date| date.split(' ').next()) {
        Some(day) => format!("{day} {}", run.commit),
        None => run.commit.clone(),
    };
    let commits = Axis::named("date and commit", history.iter().map(name).collect());
    let cells = || {
        history
            .iter()
            .enumerate()
            .flat_map(|(place, run)| run.cells.iter().map(move |cell| (place as f64, cell)))
    };
    for case in distinct(cells().map(|(_, cell)| &cell.case)) {
        let of_case: Vec<_> = cells().filter(|(_, cell)| cell.case == *case).collect();
        let solvers = distinct(of_case.iter().map(|(_, cell)| &cell.solver));
        let own = |solver: &String| -> Vec<_> {
            of_case
                .iter()
                .copied()
                .filter(|(_, cell)| cell.solver == *solver)
                .collect()
        };
        // A solver's work is its dot products if it ever counted them, and otherwise its iterations.
        let counts_products = |solver: &String| {
            own(solver)
                .iter()
                .any(|(_, cell)| cell.dot_products.is_some())
        };
        for cost in [Cost::Seconds, Cost::DotProducts, Cost::Iterations] {
            let mut y = Axis::log(format!("mean {}", cost.name()));
            y.time = cost == Cost::Seconds;
            let title = if y.time {
                case.clone()
            } else {
                format!("{case}: {}", cost.name())
            };
            let mut plot = Plot::new(&title, &title, commits.clone(), y);
            let shown = (solvers.iter())
                .filter(|solver| cost != Cost::Iterations || !counts_products(solver));
            plot.series = shown
                .filter_map(|solver| line(solver, &own(solver), cost))
                .collect();
            page.plots.extend((!plot.series.is_empty()).then_some(plot));
        }
    }
    page
}

/// `cells` are one solver's in one case, each with its place in the history.
fn line(solver: &str, cells: &[(f64, &Measurement)], cost: Cost) -> Option<Series> {
    let points = |is_whole: bool| {
        let cells = cells
            .iter()
            .filter(move |(_, cell)| cell.is_whole() == is_whole);
        cells.filter_map(move |(place, cell)| Some((*place, cell.cost(cost)?)))
    };
    let mut series = Series::line(solver, points(true)).with_limits(points(false));
    if cost == Cost::Seconds {
        let whisker = |&(place, cell): &(f64, &Measurement)| {
            cell.interval
                .map(|(low, high)| [(place, low), (place, high)])
        };
        series.intervals = cells.iter().filter_map(whisker).collect();
    }
    (series.points.len() + series.limits.len() > 0).then_some(series)
}
