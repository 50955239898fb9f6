//! Rows gathered into races.

mod cost;
pub(crate) mod estimate;
mod race;
mod setting;
mod statistics;
mod trial;

use std::collections::{BTreeMap, HashMap};

pub(crate) use cost::Cost;
pub(crate) use estimate::{Amount, Estimate};
use hullbench_parameters::Values;
pub(crate) use race::{Entry, Origin, Race, Trace, distinct, label};
pub(crate) use setting::Setting;
pub(crate) use statistics::{Numbers, power_law_exponent, quantiles, shifted_geometric_mean};
pub(crate) use trial::{End, Trial, describe_ends};

use self::trial::trial;
use crate::Selection;
use crate::record::{Folder, Manifest, Row, TraceRow};

/// The records of one run.
pub(crate) struct Summary {
    pub(crate) races: Vec<Race>,
    pub(crate) traces: Vec<Trace>,
    /// Stand-ins for traces that no timed race goes with, such as the zig-zag.
    demonstrations: Vec<Race>,
    /// The solvers that lack planned rows. Each setting includes its solver's parameters.
    missing: Vec<(Setting, String)>,
}

/// Numbers names in the order in which they are first seen.
#[derive(Default)]
struct Order(HashMap<String, usize>);

impl Order {
    fn place(&mut self, name: String) -> usize {
        let next = self.0.len();
        *self.0.entry(name).or_insert(next)
    }
}

fn entry(manifest: &Manifest, name: &str, swept: Values, trials: Vec<Trial>) -> Entry {
    let definition = manifest.plan.definition(name);
    let term = manifest.glossary.solver(name);
    Entry {
        solver: label(name, &swept),
        name: name.to_owned(),
        swept,
        base: definition.and_then(|solver| Some((solver.base.clone()?, solver.values()))),
        defaults: term.defaults,
        origin: match definition {
            Some(solver) if !solver.command.is_empty() => Origin::Peer,
            Some(solver) if solver.binary.is_some() => Origin::Build,
            _ => Origin::Ours,
        },
        is_pivot_rule: term.is_pivot_rule,
        trials: trials.into(),
    }
}

fn race(manifest: &Manifest, setting: Setting, entries: Vec<Entry>) -> Race {
    let term = manifest.glossary.scenarios.get(&setting.scenario);
    Race {
        scenario: term.cloned().unwrap_or_default(),
        setting,
        entries,
    }
}

impl Summary {
    pub(crate) fn of(folder: &Folder) -> Self {
        let manifest = &folder.manifest;
        let plan = &manifest.plan;
        // The plan's order, whatever order shards and jobs left the rows in.
        let [mut scenarios, mut cases, mut solvers] = [(); 3].map(|()| Order::default());
        for group in &plan.groups {
            scenarios.place(group.scenario.clone());
            group
                .cases()
                .for_each(|case| _ = cases.place(case.to_string()));
            (group.entrants())
                .for_each(|(solver, values)| _ = solvers.place(label(solver, &values)));
        }
        let mut cells: BTreeMap<_, BTreeMap<_, BTreeMap<u64, Vec<&Row>>>> = BTreeMap::new();
        for row in &folder.rows {
            let [case, swept] = plan.split(&row.parameters);
            let race = (
                scenarios.place(row.scenario.clone()),
                row.task,
                cases.place(case.to_string()),
                row.m,
                // The coarsest tolerance comes first.
                !row.eps.to_bits(),
                row.n,
                row.queries,
                row.threads,
            );
            let entries = cells.entry(race).or_default();
            let trials = entries.entry(solvers.place(label(&row.solver, &swept)));
            trials
                .or_default()
                .entry(row.instance)
                .or_default()
                .push(row);
        }
        let mut races = Vec::new();
        for entries in cells.values() {
            let mut setting = None;
            let mut made = Vec::new();
            for trials in entries.values() {
                let Some(first) = trials.values().flatten().next() else {
                    continue;
                };
                let [case, swept] = plan.split(&first.parameters);
                let trials = trials.values().map(|samples| trial(samples, plan));
                made.push(entry(manifest, &first.solver, swept, trials.collect()));
                setting = Some(Setting::of(first, case));
            }
            races.extend(setting.map(|setting| race(manifest, setting, made)));
        }
        let mut missing = HashMap::new();
        for mut row in folder.missing_rows() {
            (row.instance, row.sample) = (0, 0);
            missing.insert(
                row.key(),
                (Setting::of(&row, row.parameters.clone()), row.solver),
            );
        }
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
            .for_each(|steps| summary.add_trace(manifest, steps));
        summary
    }

    fn add_trace(&mut self, manifest: &Manifest, steps: &[TraceRow]) {
        let first = &steps[0];
        let [parameters, swept] = manifest.plan.split(&first.parameters);
        let solver = entry(manifest, &first.solver, swept, Vec::new());
        let mut setting = Setting {
            scenario: first.scenario.clone(),
            n: first.n,
            m: first.m,
            eps: first.eps,
            threads: 1,
            task: None,
            queries: None,
            parameters,
        };
        let is_its_race = |race: &&Race| {
            Setting {
                threads: 1,
                ..race.setting.clone()
            } == setting
        };
        let timed = self.races.iter().find(is_its_race);
        let trial =
            timed.and_then(|race| race.entry(&solver.solver)?.trial(first.instance as usize));
        match timed {
            Some(race) => setting.threads = race.setting.threads,
            None => {
                (self.demonstrations).push(race(manifest, setting.clone(), vec![solver.clone()]))
            }
        }
        self.traces.push(Trace {
            setting,
            instance: first.instance as usize,
            solver: solver.solver,
            solved: trial.is_some_and(|trial| trial.end.is_solved()),
            steps: steps.to_vec(),
            visibility: first.visibility,
        });
    }

    /// The races that `on` matches. A demonstration matches only by name.
    pub(crate) fn select(&self, on: &Selection) -> Vec<Race> {
        let named = (self.demonstrations.iter()).filter(|_| on.scenarios().next().is_some());
        let races = self.races.iter().chain(named);
        races.filter_map(|race| race.within(on)).collect()
    }

    /// Whether the plan calls for rows of `solver` in `on` that are not there.
    pub(crate) fn lacks(&self, on: &Selection, solver: &str) -> bool {
        (self.missing.iter()).any(|(setting, name)| name == solver && setting.suits(on))
    }
}
