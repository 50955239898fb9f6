//! Judges whether one set of records is a regression from another.

mod interval;
mod pair;
mod rules;
mod verdict;
mod warnings;
mod work;

use std::collections::BTreeMap;

use self::interval::Interval;
use self::pair::Pair;
pub use self::rules::{Rules, Timing};
use self::verdict::{Counts, Verdict};
use crate::exhibit::{Cell, Table, terminal};
use crate::record::{Folder, Row};
use crate::summary::{distinct, label};
use crate::{cells, median, units};

/// Between separate runs, at most this much slowing of the plain pass is put down to the machine.
const MOST_DRIFT: f64 = 1.5;

const FIRST_NOTE: &str = "The base has no such experiment file, so this run only checks the answers. \
    Later changes will be compared with it.";

/// The verdict on each solver in each case.
#[derive(Clone, Debug)]
pub struct Comparison {
    table: Table,
    warnings: Vec<String>,
    counts: Counts,
    counts_vary: bool,
}

/// The interval for the times of `pair`, among `rows` that are judged at once, if it has times to judge.
fn time_interval(timing: Timing, pair: &Pair, rows: usize) -> Option<Interval> {
    pair.solved().next()?;
    let unpaired = |time: fn(&Row) -> f64| interval::unpaired(&pair.logs(time), rows);
    match timing {
        Timing::Ignored => None,
        Timing::Paired(_) => Some(interval::paired(pair.paired_differences(), rows)),
        Timing::Separate(_) => {
            let mut interval = unpaired(|row| row.seconds);
            interval.margin += unpaired(|row| row.pass_seconds)
                .centre
                .abs()
                .min(MOST_DRIFT.ln());
            Some(interval)
        }
    }
}

impl Comparison {
    /// Compares `new` with `base`, by the usual rules.
    pub fn new(base: &Folder, new: &Folder, timing: Timing) -> Self {
        Self::by_rules(base, new, &Rules::new(timing))
    }

    /// Compares `new` with `base`.
    pub fn by_rules(base: &Folder, new: &Folder, rules: &Rules) -> Self {
        let timing = rules.timing;
        let pairs = gather(base, new);
        // Two samples of one case may agree by chance, so the solver's other cases are heard too.
        let varying = pairs.values().filter(|pair| pair.counts_vary());
        let varying = distinct(varying.map(|pair| &pair.row.solver));
        let columns = [
            "case", "solver", "base", "new", "ratio", "interval", "verdict",
        ];
        let mut comparison = Self {
            table: Table::new("comparison", "Comparison", columns).with_note(method(timing)),
            warnings: match rules.is_first {
                true => vec![FIRST_NOTE.into()],
                false => Vec::new(),
            },
            counts: Counts::default(),
            counts_vary: !varying.is_empty(),
        };
        if comparison.counts_vary {
            comparison.warnings.push(format!(
                "The work counts of {} vary from one round to the next, so they are judged as times are, by an \
                 interval. A solver that takes its random numbers from the request's seed has exact counts.",
                units::listed(&varying)
            ));
        }
        comparison
            .warnings
            .extend(warnings::differences(base, new, timing));
        let rows = pairs.len() + 1;
        for ((case, solver), pair) in &pairs {
            let times = pair.logs(|row| row.seconds);
            let typical = |side: usize| {
                Some(median(times.iter().flat_map(|sides| sides[side].clone())).exp())
                    .filter(|time| time.is_finite())
                    .map(Cell::seconds)
            };
            let interval = time_interval(timing, pair, rows);
            let [base_work, new_work] = pair.work(work::count_of(pair).of);
            let verdict = match interval.zip(timing.threshold()) {
                Some((interval, threshold)) => Verdict::on_ratio(interval, threshold),
                None if rules.is_first => Verdict::Noted("new".into()),
                None if pair.is_new() => Verdict::NotCompared("not in base"),
                None if timing == Timing::Ignored && (base_work > 0 || !times.is_empty()) => {
                    Verdict::Same
                }
                None => Verdict::NotCompared("unsolved"),
            };
            let mut verdict = verdict.with_work(work::judge(
                pair,
                rules,
                varying.contains(&&pair.row.solver),
                rows,
            ));
            if rules.accepts(pair.row) {
                verdict = verdict.accepted();
            }
            let head = if timing == Timing::Ignored {
                cells![case, solver, base_work, new_work]
            } else {
                cells![case, solver, typical(0), typical(1)]
            };
            comparison.add(head, interval, verdict.with_faults(pair.faults()));
        }
        if let Timing::Paired(threshold) = timing
            && let Some(overall) =
                overall_differences(pairs.values().filter(|pair| !rules.accepts(pair.row)))
        {
            let interval = interval::paired(overall, rows);
            comparison.add(
                cells!["all", "", "", ""],
                Some(interval),
                Verdict::on_ratio(interval, threshold),
            );
        }
        let fault = match new.missing_rows().len() {
            0 => (new.rows.is_empty() || (base.rows.is_empty() && !rules.is_first))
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

    /// Whether some solver counted different work in two samples of one instance.
    pub fn counts_vary(&self) -> bool {
        self.counts_vary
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
    for (side, (folder, other)) in [(base, new), (new, base)].into_iter().enumerate() {
        let glossary = &folder.manifest.glossary;
        let mut rows: Vec<&Row> = folder.rows.iter().collect();
        rows.sort_by_key(|row| row.sample);
        for row in rows {
            let [of_scenario, of_solver] = folder.manifest.plan.split(&row.parameters);
            let of_scenario = glossary.in_effect(&row.scenario, &of_scenario);
            // Where only this plan sweeps a parameter, the other's rows are those at its default.
            let of_solver = of_solver.only(|name| {
                let mut sweeps = other
                    .manifest
                    .plan
                    .groups
                    .iter()
                    .filter_map(|group| group.solver_set.get(&row.solver));
                sweeps.any(|sweep| sweep.contains_key(name))
                    || of_solver.get(name) != glossary.solver(&row.solver).defaults.get(name)
            });
            let case = format!(
                "{}{} n={}{}",
                row.scenario,
                row.task.map_or(String::new(), |task| format!(" {task}")),
                row.n,
                extras.iter().map(|extra| extra(row)).collect::<String>()
            );
            pairs
                .entry((label(&case, &of_scenario), label(&row.solver, &of_solver)))
                .or_insert_with(|| Pair {
                    row,
                    instances: BTreeMap::new(),
                })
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
        None => "base, new: dot products, or iterations where those are not counted. Only verdicts and work counts are judged.".into(),
        Some(threshold) => format!(
            "ratio: new time over base time. A row is slower if its whole interval lies above {:.2}, ok if none of it does, \
             and otherwise inconclusive. The intervals hold for all rows at once at 95%.",
            1.0 + threshold
        ),
    }
}
