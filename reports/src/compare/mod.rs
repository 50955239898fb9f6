//! Judges whether one set of records is a regression from another.

mod interval;
mod pair;
mod verdict;

use std::collections::BTreeMap;

use self::interval::Interval;
use self::pair::Pair;
use self::verdict::{Counts, Verdict};
use crate::exhibit::{Cell, Table, terminal};
use crate::record::{Folder, Row, Status};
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

/// The verdict on each solver in each case.
#[derive(Clone, Debug)]
pub struct Comparison {
    table: Table,
    warnings: Vec<String>,
    counts: Counts,
}

impl Timing {
    fn threshold(self) -> Option<f64> {
        match self {
            Self::Ignored => None,
            Self::Separate(threshold) | Self::Paired(threshold) => Some(threshold),
        }
    }

    /// The interval for `pair`, among `rows` that are judged at once, if it has times to judge.
    fn interval(self, pair: &Pair, rows: usize) -> Option<Interval> {
        pair.solved().next()?;
        let unpaired = |time| interval::unpaired(&pair.log_times(time), rows);
        match self {
            Self::Ignored => None,
            Self::Paired(_) => Some(interval::paired(pair.paired_differences(), rows)),
            Self::Separate(_) => {
                let mut interval = unpaired(|row| row.seconds);
                interval.margin += unpaired(|row| row.pass_seconds)
                    .centre
                    .abs()
                    .min(MOST_DRIFT.ln());
                Some(interval)
            }
        }
    }
}

impl Comparison {
    /// Compares `new` with `base`.
    pub fn new(base: &Folder, new: &Folder, timing: Timing) -> Self {
        let pairs = gather(base, new);
        let columns = [
            "case", "solver", "base", "new", "ratio", "interval", "verdict",
        ];
        let mut comparison = Self {
            table: Table::new("comparison", "Comparison", columns).with_note(method(timing)),
            warnings: differences(base, new, timing),
            counts: Counts::default(),
        };
        let rows = pairs.len() + 1;
        for ((case, solver), pair) in &pairs {
            let times = pair.log_times(|row| row.seconds);
            let typical = |side: usize| {
                Some(median(times.iter().flat_map(|sides| sides[side].clone())).exp())
                    .filter(|time| time.is_finite())
                    .map(Cell::seconds)
            };
            let interval = timing.interval(pair, rows);
            let [base_work, new_work] = pair.work(|row| row.dot_products);
            let mut verdict = match interval.zip(timing.threshold()) {
                Some((interval, threshold)) => Verdict::on_time(interval, threshold),
                None if pair.is_new() => Verdict::NotCompared("not in base"),
                None if timing == Timing::Ignored && (base_work > 0 || !times.is_empty()) => {
                    Verdict::Passed("ok")
                }
                None => Verdict::NotCompared("unsolved"),
            };
            if verdict == Verdict::Passed("ok") && new_work < base_work {
                verdict = Verdict::Passed("less work");
            }
            let head = if timing == Timing::Ignored {
                cells![case, solver, base_work, new_work]
            } else {
                cells![case, solver, typical(0), typical(1)]
            };
            comparison.add(head, interval, verdict.with_faults(pair.faults()));
        }
        if let Timing::Paired(threshold) = timing
            && let Some(overall) = overall_differences(pairs.values())
        {
            let interval = interval::paired(overall, rows);
            comparison.add(
                cells!["all", "", "", ""],
                Some(interval),
                Verdict::on_time(interval, threshold),
            );
        }
        let fault = match new.missing_rows().len() {
            0 => (new.rows.is_empty() || base.rows.is_empty())
                .then(|| "there are no rows to compare".into()),
            missing => Some(format!(
                "the new run is missing {} of its plan",
                units::counted(missing, "row")
            )),
        };
        if let Some(fault) = fault {
            comparison.add(
                cells!["all", "", "", ""],
                None,
                Verdict::Regression(vec![fault]),
            );
        }
        comparison
    }

    fn add(&mut self, mut row: Vec<Cell>, interval: Option<Interval>, verdict: Verdict) {
        let ratio = |log: f64| format!("{:.2}", log.exp());
        let ends = |Interval { centre, margin }| {
            format!("{}–{}", ratio(centre - margin), ratio(centre + margin))
        };
        row.extend(cells![
            interval.map_or(String::new(), |interval| ratio(interval.centre)),
            interval
                .filter(|interval| interval.margin < 10.0)
                .map_or(String::new(), ends),
            verdict.text()
        ]);
        self.table.push(row);
        self.counts.add(&verdict);
    }

    /// Whether anything is shown to have got worse. A gate should ask [`Self::passes`].
    pub fn has_regression(&self) -> bool {
        self.counts.regressions > 0
    }

    /// Whether nothing got worse, some row could be judged, and no inconclusive row has an alarming ratio.
    pub fn passes(&self) -> bool {
        self.counts.passes()
    }

    /// Whether only inconclusive rows keep it from passing.
    pub fn needs_more_samples(&self) -> bool {
        self.counts.needs_more_samples()
    }

    /// For a terminal of `width` columns.
    pub fn to_terminal(&self, width: usize) -> String {
        let warnings: String = self
            .warnings
            .iter()
            .map(|warning| terminal::paragraph(&format!("warning: {warning}"), "", width))
            .collect();
        format!(
            "{}\n{warnings}{}",
            self.table.to_terminal(width),
            terminal::paragraph(&self.counts.conclusion(), "", width)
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
            self.counts.conclusion(),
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
    let mut pairs: BTreeMap<_, Pair> = BTreeMap::new();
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
            pairs
                .entry((case, row.solver.clone()))
                .or_default()
                .instances
                .entry(row.instance)
                .or_default()[side]
                .push(row);
        }
    }
    pairs
}

/// For each round, the mean over the pairs: it shows a slowdown of everything that no one pair would.
fn overall_differences<'a>(pairs: impl Iterator<Item = &'a Pair<'a>>) -> Option<Vec<f64>> {
    let pairs: Vec<Vec<f64>> = pairs
        .map(Pair::paired_differences)
        .filter(|rounds| !rounds.is_empty())
        .collect();
    let rounds = pairs.iter().map(Vec::len).min()?;
    Some(
        (0..rounds)
            .map(|round| pairs.iter().map(|pair| pair[round]).sum::<f64>() / pairs.len() as f64)
            .collect(),
    )
}

fn method(timing: Timing) -> String {
    match timing.threshold() {
        None => "base, new: dot products. Only verdicts and work counts are judged.".into(),
        Some(threshold) => format!(
            "ratio: new time over base time. A row is slower if its whole interval lies above {:.2}, ok if none of it does, \
             and otherwise inconclusive. The intervals hold for all rows at once at 95%.",
            1.0 + threshold
        ),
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
    for (side, folder) in [("base", base), ("new", new)] {
        if let Some(row) = folder.rows.iter().find(|row| row.status == Status::Failed) {
            warnings.push(format!(
                "In the {side} run, {} failed: {}",
                row.solver, row.detail
            ));
        }
    }
    warnings.extend(base.warnings.iter().chain(&new.warnings).cloned());
    warnings
}
