//! Runs by commit: a file with one JSON object a line.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::exhibit::{Axis, Exhibits, Plot, Series};
use crate::record::Folder;
use crate::summary::{Summary, Values, distinct};

/// One run, as a line of a history file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    commit: String,
    machine: String,
    cells: Vec<Measurement>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Measurement {
    case: String,
    solver: String,
    /// The mean over instances, in which one without an answer costs the time limit.
    seconds: f64,
    deviation: Option<f64>,
    dot_products: Option<f64>,
    solved: usize,
    tried: usize,
}

impl Snapshot {
    /// The summary of `folder`, under `commit` or else that of its outside solvers, or else that of hullbench.
    pub fn of(folder: &Folder, commit: Option<&str>) -> Self {
        let mut cells = Vec::new();
        for race in Summary::of(folder).races {
            let setting = &race.setting;
            let queries = setting
                .queries
                .filter(|&count| count > 0)
                .map_or(String::new(), |count| format!(" queries={count}"));
            cells.extend(race.entries.iter().map(|entry| {
                Measurement {
                    case: format!(
                        "{} n={} m={}{queries} eps={:e} threads={}",
                        setting.name(),
                        setting.n,
                        setting.m,
                        setting.eps,
                        setting.threads
                    ),
                    solver: entry.solver.clone(),
                    seconds: entry.charged_mean().unwrap_or(0.0),
                    deviation: entry.scatter().deviation(),
                    dot_products: entry
                        .solved()
                        .filter_map(|trial| trial.dot_products)
                        .collect::<Values>()
                        .mean(),
                    solved: entry.solved().count(),
                    tried: entry.trials.len(),
                }
            }));
        }
        let manifest = &folder.manifest;
        Self {
            commit: commit
                .or(manifest.outside_commit.as_deref())
                .unwrap_or(&manifest.program.commit)
                .into(),
            machine: format!("{}, {} cores", manifest.machine.cpu, manifest.machine.cores),
            cells,
        }
    }

    /// What the run is filed under.
    pub fn commit(&self) -> &str {
        &self.commit
    }

    /// The `customSmallerIsBetter` JSON of github-action-benchmark.
    pub fn to_benchmark_json(&self) -> Value {
        let entry = |cell: &Measurement| {
            let products = cell
                .dot_products
                .map_or(String::new(), |count| format!("; {count:.0} dot products"));
            json!({
                "name": format!("{} on {}", cell.solver, cell.case),
                "unit": "ms",
                "value": cell.seconds * 1e3,
                "range": format!("± {:.4}", cell.deviation.unwrap_or(0.0) * 1e3),
                "extra": format!("solved {} of {}{products}", cell.solved, cell.tried),
            })
        };
        self.cells.iter().map(entry).collect()
    }
}

/// A page with a plot of time by commit for each case.
pub fn exhibits(history: &[Snapshot]) -> Exhibits {
    let mut page = Exhibits::new(
        "History",
        "Mean time by commit, oldest first. A cross marks a mean in which some instance had no answer and costs the time limit.",
    );
    let machines = distinct(history.iter().map(|run| run.machine.as_str()));
    if machines.len() > 1 {
        page.warnings.push(format!(
            "The runs come from different machines: {}.",
            machines.join("; ")
        ));
    }
    let cells = || {
        history
            .iter()
            .enumerate()
            .flat_map(|(place, run)| run.cells.iter().map(move |cell| (place as f64, cell)))
    };
    let commits: Vec<String> = history.iter().map(|run| run.commit.clone()).collect();
    for case in distinct(cells().map(|(_, cell)| &cell.case)) {
        let mut plot = Plot::new(
            case,
            case,
            Axis::named("commit", commits.clone()),
            Axis::log("mean time").in_seconds(),
        );
        for solver in distinct(
            cells()
                .filter(|(_, cell)| cell.case == *case)
                .map(|(_, cell)| &cell.solver),
        ) {
            let own = || cells().filter(|(_, cell)| (&cell.case, &cell.solver) == (case, solver));
            let point = |(place, cell): (f64, &Measurement)| (place, cell.seconds);
            plot.series.push(
                Series::line(solver, own().map(point)).with_limits(
                    own()
                        .filter(|(_, cell)| cell.solved < cell.tried)
                        .map(point),
                ),
            );
        }
        page.plots.push(plot);
    }
    page
}
