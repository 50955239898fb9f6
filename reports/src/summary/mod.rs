//! Rows gathered into races.

mod cost;
mod race;
mod statistics;
mod trial;

use std::collections::{BTreeMap, HashMap};

pub(crate) use cost::Cost;
pub(crate) use race::{End, Entry, Origin, Race, Setting, Trace, Trial, describe_ends, distinct};
pub(crate) use statistics::{Values, power_law_exponent, quantiles, shifted_geometric_mean};

use self::trial::trial;
use crate::Selection;
use crate::record::{Folder, Row, TraceRow};

/// The κ of the built-in `angle` rule.
const DEFAULT_KAPPA: f64 = 0.14;

/// The records of one run.
pub(crate) struct Summary {
    pub(crate) races: Vec<Race>,
    pub(crate) traces: Vec<Trace>,
    /// Stand-ins for traces that no timed race goes with, such as the zig-zag.
    pub(crate) demonstrations: Vec<Race>,
    missing: Vec<(Setting, String)>,
}

impl Setting {
    fn of(row: &Row) -> Self {
        Self {
            scenario: row.scenario.clone(),
            n: row.n,
            m: row.m,
            eps: row.eps,
            threads: row.threads,
            task: row.task,
            queries: row.queries,
        }
    }

    fn is_in(&self, on: &Selection) -> bool {
        on.scenario
            .as_ref()
            .is_none_or(|scenario| *scenario == self.scenario)
            && on.eps.is_none_or(|eps| eps == self.eps)
            && on.n.is_none_or(|n| n == self.n)
            && (on.min_n.unwrap_or(0)..=on.max_n.unwrap_or(usize::MAX)).contains(&self.n)
            && on.m.is_none_or(|m| m == self.m)
            && on.threads.is_none_or(|threads| threads == self.threads)
            && on.task.is_none_or(|task| Some(task) == self.task)
    }
}

impl Summary {
    pub(crate) fn of(folder: &Folder) -> Self {
        let plan = &folder.manifest.plan;
        let scenarios = distinct(
            plan.groups
                .iter()
                .map(|group| &group.scenario)
                .chain(folder.rows.iter().map(|row| &row.scenario)),
        );
        let solvers = distinct(
            plan.groups
                .iter()
                .flat_map(|group| &group.solvers)
                .chain(folder.rows.iter().map(|row| &row.solver)),
        );
        let mut cells: BTreeMap<_, BTreeMap<_, BTreeMap<u64, Vec<&Row>>>> = BTreeMap::new();
        for row in &folder.rows {
            // The plan's order, whatever order shards and jobs left the rows in; the coarsest tolerance first.
            let race = (
                scenarios.iter().position(|&name| *name == row.scenario),
                row.task,
                row.m,
                !row.eps.to_bits(),
                row.n,
                row.queries,
                row.threads,
            );
            let entry = solvers.iter().position(|&name| *name == row.solver);
            cells
                .entry(race)
                .or_default()
                .entry(entry)
                .or_default()
                .entry(row.instance)
                .or_default()
                .push(row);
        }
        let kappa = |solver: &str| match plan.definition(solver) {
            Some(definition) => definition.kappa,
            None => (solver == "angle").then_some(DEFAULT_KAPPA),
        };
        let origin = |solver: &str| match plan.definition(solver) {
            Some(definition) if !definition.command.is_empty() => Origin::Peer,
            Some(definition) if definition.binary.is_some() => Origin::Build,
            _ => Origin::Ours,
        };
        let mut races = Vec::new();
        for entries in cells.values() {
            let mut race: Option<Race> = None;
            for trials in entries.values() {
                let Some(first) = trials.values().flatten().next() else {
                    continue;
                };
                let trials = trials
                    .values()
                    .map(|samples| trial(samples, plan))
                    .collect();
                let race = race.get_or_insert_with(|| Race {
                    setting: Setting::of(first),
                    entries: Vec::new(),
                });
                race.entries.push(Entry {
                    solver: first.solver.clone(),
                    origin: origin(&first.solver),
                    kappa: kappa(&first.solver),
                    trials,
                });
            }
            races.extend(race);
        }
        let missing: HashMap<_, _> = folder
            .missing_rows()
            .into_iter()
            .map(|row| {
                (
                    (
                        row.scenario.clone(),
                        row.n,
                        row.m,
                        row.eps.to_bits(),
                        row.threads,
                        row.solver.clone(),
                        row.task,
                        row.queries,
                    ),
                    (Setting::of(&row), row.solver),
                )
            })
            .collect();
        let mut summary = Self {
            races,
            traces: Vec::new(),
            demonstrations: Vec::new(),
            missing: missing.into_values().collect(),
        };
        folder
            .traces
            .chunk_by(|last, next| {
                next.iteration > last.iteration
                    && (&next.solver, next.instance) == (&last.solver, last.instance)
            })
            .for_each(|steps| summary.add_trace(steps));
        summary
    }

    fn add_trace(&mut self, steps: &[TraceRow]) {
        let first = &steps[0];
        let is_its_race = |race: &&Race| {
            race.setting.task.is_none()
                && (
                    &race.setting.scenario,
                    race.setting.n,
                    race.setting.m,
                    race.setting.eps,
                ) == (&first.scenario, first.n, first.m, first.eps)
        };
        let race = self.races.iter().find(is_its_race);
        let trial = race.and_then(|race| race.entry(&first.solver)?.trial(first.instance as usize));
        let setting = race.map_or_else(
            || Setting {
                scenario: first.scenario.clone(),
                n: first.n,
                m: first.m,
                eps: first.eps,
                threads: 1,
                task: None,
                queries: None,
            },
            |race| race.setting.clone(),
        );
        if race.is_none() {
            let entries = vec![Entry {
                solver: first.solver.clone(),
                origin: Origin::Ours,
                kappa: None,
                trials: Vec::new(),
            }];
            self.demonstrations.push(Race {
                setting: setting.clone(),
                entries,
            });
        }
        self.traces.push(Trace {
            setting,
            instance: first.instance as usize,
            solver: first.solver.clone(),
            solved: trial.is_some_and(|trial| trial.end.is_solved()),
            steps: steps.to_vec(),
            visibility: first.visibility,
        });
    }

    /// The races that `on` matches. A demonstration matches only by name.
    pub(crate) fn select<'a>(&'a self, on: &'a Selection) -> impl Iterator<Item = &'a Race> {
        let named = self.demonstrations.iter().filter(|_| on.scenario.is_some());
        self.races
            .iter()
            .chain(named)
            .filter(|race| race.setting.is_in(on))
    }

    /// Whether the plan calls for rows of `solver` in `on` that are not there.
    pub(crate) fn lacks(&self, on: &Selection, solver: &str) -> bool {
        self.missing
            .iter()
            .any(|(setting, name)| name == solver && setting.is_in(on))
    }
}
