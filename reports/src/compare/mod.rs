//! Judges whether one set of records is a regression from another.

mod interval;
mod pair;

use std::collections::BTreeMap;

use self::interval::Interval;
use self::pair::Pair;
use crate::exhibit::{self, Table, terminal};
use crate::record::{Folder, Row};
use crate::{cells, median, units};

/// Between separate runs, at most this much slowing of the plain pass is put down to the machine.
const MOST_DRIFT: f64 = 1.5;

/// How times are judged.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Timing {
    /// Not at all: only verdicts and work counts.
    Ignored,
    /// The runs were separate; this is the slowdown to tolerate, as a share.
    Separate(f64),
    /// Samples with the same number were taken back to back; this is the slowdown to tolerate.
    Paired(f64),
}

/// The verdict on each cell.
#[derive(Clone, Debug)]
pub struct Comparison {
    table: Table,
    warnings: Vec<String>,
    regressions: usize,
}

impl Comparison {
    /// Compares `new` with `base`.
    pub fn new(base: &Folder, new: &Folder, timing: Timing) -> Self {
        let cells = gather(base, new);
        let columns = [
            "case", "solver", "base", "new", "ratio", "interval", "verdict",
        ];
        let mut comparison = Self {
            table: Table::new("comparison", "Comparison", columns).with_note(method(timing)),
            warnings: differences(base, new, timing),
            regressions: 0,
        };
        let tests = cells.len() + 1;
        for ((case, solver), cell) in &cells {
            let times = cell.log_times(|row| row.seconds);
            let typical = |side: usize| {
                Some(median(times.iter().flat_map(|sides| sides[side].clone())).exp())
                    .filter(|time| time.is_finite())
                    .map(exhibit::Cell::seconds)
            };
            let interval = match timing {
                _ if times.is_empty() => None,
                Timing::Ignored => None,
                Timing::Paired(_) => Some(interval::paired(cell.paired_differences(), tests)),
                Timing::Separate(_) => {
                    let drift = interval::unpaired(&cell.log_times(|row| row.pass_seconds), tests)
                        .centre
                        .abs()
                        .min(MOST_DRIFT.ln());
                    let interval = interval::unpaired(&times, tests);
                    Some(Interval {
                        margin: interval.margin + drift,
                        ..interval
                    })
                }
            };
            let [base_work, new_work] = cell.work(|row| row.dot_products);
            let otherwise = match () {
                () if cell.is_new() => "not in base",
                () if times.is_empty() => "unsolved",
                () if new_work < base_work => "less work",
                () => "ok",
            };
            let head = if timing == Timing::Ignored {
                cells![case, solver, base_work, new_work]
            } else {
                cells![case, solver, typical(0), typical(1)]
            };
            comparison.add(head, interval, timing, cell.faults(), otherwise);
        }
        if let (Timing::Paired(_), Some(overall)) = (timing, overall_differences(cells.values())) {
            comparison.add(
                cells!["all", "", "", ""],
                Some(interval::paired(overall, tests)),
                timing,
                Vec::new(),
                "ok",
            );
        }
        let missing = new.missing_rows().len();
        if missing > 0 || new.rows.is_empty() || base.rows.is_empty() {
            let fault = if missing > 0 {
                format!(
                    "the new run is missing {} of its plan",
                    units::counted(missing, "row")
                )
            } else {
                "there are no rows to compare".into()
            };
            comparison.add(cells!["all", "", "", ""], None, timing, vec![fault], "");
        }
        comparison
    }

    fn add(
        &mut self,
        mut row: Vec<exhibit::Cell>,
        interval: Option<Interval>,
        timing: Timing,
        mut faults: Vec<String>,
        otherwise: &str,
    ) {
        let mut verdict = otherwise;
        let mut shown = [String::new(), String::new()];
        if let (
            Some(Interval { centre, margin }),
            Timing::Separate(threshold) | Timing::Paired(threshold),
        ) = (interval, timing)
        {
            shown[0] = format!("{:.2}", centre.exp());
            if !margin.is_finite() {
                verdict = "too few samples to judge time";
            } else if centre - margin > threshold.ln_1p() {
                faults.push("slower".into());
            } else if centre + margin < -threshold.ln_1p() {
                verdict = "faster";
            } else if centre > threshold.ln_1p() {
                verdict = "too noisy to tell";
            }
            if margin < 10.0 {
                shown[1] = format!(
                    "{:.2}–{:.2}",
                    (centre - margin).exp(),
                    (centre + margin).exp()
                );
            }
        }
        self.regressions += usize::from(!faults.is_empty());
        row.extend(shown.map(exhibit::Cell::from));
        row.push(
            if faults.is_empty() {
                verdict.to_owned()
            } else {
                format!("REGRESSION: {}", faults.join(", "))
            }
            .into(),
        );
        self.table.push(row);
    }

    /// Whether anything got worse.
    pub fn has_regression(&self) -> bool {
        self.regressions > 0
    }

    fn conclusion(&self) -> String {
        if self.has_regression() {
            format!("{} found.", units::counted(self.regressions, "regression"))
        } else {
            "No regression found.".into()
        }
    }

    /// For a terminal of `width` columns.
    pub fn to_terminal(&self, width: usize) -> String {
        let warnings: String = self
            .warnings
            .iter()
            .map(|warning| terminal::paragraph(&format!("warning: {warning}"), "", width))
            .collect();
        format!(
            "{}\n{warnings}{}\n",
            self.table.to_terminal(width),
            self.conclusion()
        )
    }

    /// For a pull request.
    pub fn to_markdown(&self) -> String {
        let mut warnings = Table::new("warnings", "Warnings", ["warning"]);
        self.warnings
            .iter()
            .for_each(|warning| warnings.push([warning]));
        let warnings = if self.warnings.is_empty() {
            String::new()
        } else {
            warnings.to_markdown() + "\n"
        };
        format!(
            "**{}**\n\n{warnings}{}",
            self.conclusion(),
            self.table.to_markdown()
        )
    }
}

fn gather<'a>(base: &'a Folder, new: &'a Folder) -> BTreeMap<(String, String), Pair<'a>> {
    let rows = || base.rows.iter().chain(&new.rows);
    let varies = |pick: &dyn Fn(&Row) -> String| {
        let mut seen = BTreeMap::new();
        rows().any(|row| {
            *seen
                .entry((&row.scenario, row.task))
                .or_insert_with(|| pick(row))
                != pick(row)
        })
    };
    // A case is named by its size, and by whatever else tells it from another.
    let extras: [&dyn Fn(&Row) -> String; 4] = [
        &|row| format!(" m={}", row.m),
        &|row| {
            row.queries
                .filter(|&count| count > 0)
                .map_or(String::new(), |count| format!(" queries={count}"))
        },
        &|row| format!(" eps={:e}", row.eps),
        &|row| format!(" threads={}", row.threads),
    ];
    let extras: Vec<_> = extras.into_iter().filter(|extra| varies(extra)).collect();
    let mut cells: BTreeMap<_, Pair> = BTreeMap::new();
    for (side, folder) in [base, new].into_iter().enumerate() {
        let mut rows: Vec<&Row> = folder.rows.iter().collect();
        rows.sort_by_key(|row| row.sample);
        for row in rows {
            let case = format!(
                "{}{} n={}{}",
                row.scenario,
                row.task.map_or(String::new(), |task| format!(" {task}")),
                row.n,
                extras.iter().map(|extra| extra(row)).collect::<String>()
            );
            cells
                .entry((case, row.solver.clone()))
                .or_default()
                .instances
                .entry(row.instance)
                .or_default()[side]
                .push(row);
        }
    }
    cells
}

/// For each round, the mean over the cells: it shows a slowdown of everything that no one cell would.
fn overall_differences<'a>(cells: impl Iterator<Item = &'a Pair<'a>>) -> Option<Vec<f64>> {
    let cells: Vec<Vec<f64>> = cells
        .map(Pair::paired_differences)
        .filter(|rounds| !rounds.is_empty())
        .collect();
    let rounds = cells.iter().map(Vec::len).min()?;
    Some(
        (0..rounds)
            .map(|round| cells.iter().map(|cell| cell[round]).sum::<f64>() / cells.len() as f64)
            .collect(),
    )
}

fn method(timing: Timing) -> String {
    match timing {
        Timing::Ignored => {
            "base, new: dot products. Only verdicts and work counts are judged.".into()
        }
        Timing::Separate(threshold) | Timing::Paired(threshold) => {
            format!(
                "ratio: new time over base time. Slower means that the whole interval, which holds for all rows at once at 95%, lies above {:.2}.",
                1.0 + threshold
            )
        }
    }
}

fn differences(base: &Folder, new: &Folder, timing: Timing) -> Vec<String> {
    let (a, b) = (&base.manifest, &new.manifest);
    let mut warnings = Vec::new();
    if a.plan.seed != b.plan.seed {
        warnings.push(format!(
            "The plans differ in their seeds ({} and {}), so the instances are not the same.",
            a.plan.seed, b.plan.seed
        ));
    } else if (&a.plan, a.shard) != (&b.plan, b.shard) {
        warnings.push(format!(
            "The plans differ in `{}`.",
            a.plan.first_difference(&b.plan).unwrap_or("shard".into())
        ));
    }
    if a.machine != b.machine
        && (timing != Timing::Ignored || a.machine.instruction_set != b.machine.instruction_set)
    {
        let describe = |machine: &crate::record::Machine| {
            format!(
                "{}, {} cores, {}, {}",
                machine.cpu, machine.cores, machine.instruction_set, machine.os
            )
        };
        warnings.push(format!(
            "The machines differ: {} and {}.",
            describe(&a.machine),
            describe(&b.machine)
        ));
    }
    if a.program.profile != b.program.profile && timing != Timing::Ignored {
        warnings.push(format!(
            "The builds differ: {} and {}.",
            a.program.profile, b.program.profile
        ));
    }
    if let missing @ 1.. = base.missing_rows().len() {
        warnings.push(format!(
            "The base run is missing {} of its plan.",
            units::counted(missing, "row")
        ));
    }
    warnings.extend(base.warnings.iter().chain(&new.warnings).cloned());
    warnings
}
