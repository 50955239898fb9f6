//! Records as reports see them: a race has an entry a solver, and an entry a trial an instance.

use std::collections::HashSet;
use std::rc::Rc;

use hullbench_parameters::{Value, Values};

use super::setting::Setting;
use super::statistics::Numbers;
use super::trial::{End, Trial, describe_ends};
use crate::record::{ScenarioTerm, TraceRow};
use crate::{Parameter, Selection};

/// Whose work an entry is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Ours,
    /// An outside program.
    Peer,
    /// The whole command of another hullbench binary.
    Build,
}

/// One solver in one race, at one value of each of its parameters.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// What tables call it, such as "angle kappa=0.1".
    pub(crate) solver: String,
    /// What the records call it.
    pub(crate) name: String,
    /// The values that the records give to its parameters.
    pub(crate) swept: Values,
    /// The built-in solver that a `[[solver]]` table makes it from, with the values given there.
    pub(super) base: Option<(String, Values)>,
    pub(super) defaults: Values,
    pub(crate) origin: Origin,
    pub(crate) is_pivot_rule: bool,
    pub(crate) trials: Rc<[Trial]>,
}

/// Such as "angle kappa=0.1".
pub(crate) fn label(name: &str, values: &Values) -> String {
    match values.is_empty() {
        true => name.to_owned(),
        false => format!("{name} {values}"),
    }
}

impl Entry {
    /// Whether each instance was solved or reached a limit.
    pub(crate) fn ran_soundly(&self) -> bool {
        (self.trials.iter()).all(|trial| trial.end.is_solved() || trial.end.is_limit())
    }

    /// A solver's plain name stands for it at every value of its parameters.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.solver == name || self.name == name
    }

    pub(crate) fn swept(&self) -> impl Iterator<Item = Parameter> {
        (self.swept.iter()).filter_map(|(name, _)| Parameter::declared(name))
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        let defined = || self.base.as_ref()?.1.get(name);
        (self.swept.get(name).or_else(defined)).or_else(|| self.defaults.get(name))
    }

    /// The entry under the label that it shares with those that differ only in the parameter `name`.
    fn without(&self, name: &str) -> Self {
        let rest = |values: &Values| values.only(|other| other != name);
        let solver = match &self.base {
            Some((base, values)) if values.get(name).is_some() => {
                label(base, &rest(values).with(&self.swept))
            }
            _ => label(&self.name, &rest(&self.swept)),
        };
        Self {
            solver,
            swept: rest(&self.swept),
            ..self.clone()
        }
    }

    pub(crate) fn solved(&self) -> impl Iterator<Item = &Trial> {
        self.trials.iter().filter(|trial| trial.end.is_solved())
    }

    pub(crate) fn solved_all(&self) -> bool {
        self.solved().count() == self.trials.len()
    }

    pub(crate) fn describe_ends(&self) -> String {
        describe_ends(self.trials.iter().map(|trial| trial.end))
    }

    pub(crate) fn trial(&self, instance: usize) -> Option<&Trial> {
        let found = self.trials.binary_search_by_key(&instance, |t| t.instance);
        Some(&self.trials[found.ok()?])
    }

    /// The mean of some quantity over the solved instances that have it.
    pub(crate) fn mean_solved(&self, pick: impl Fn(&Trial) -> Option<f64>) -> Option<f64> {
        self.solved().filter_map(pick).collect::<Numbers>().mean()
    }

    /// The times whose scatter is quoted: of the solved instances, or the samples of a lone one.
    pub(crate) fn scatter(&self) -> Numbers {
        match &*self.trials {
            [only] if only.end.is_solved() => only.samples.iter().copied().collect(),
            _ => self.solved().map(|trial| trial.seconds).collect(),
        }
    }
}

/// The solvers that met on the same instances.
#[derive(Clone, Debug)]
pub(crate) struct Race {
    pub(crate) setting: Setting,
    pub(crate) scenario: ScenarioTerm,
    pub(crate) entries: Vec<Entry>,
}

impl Race {
    pub(crate) fn entry(&self, solver: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.solver == solver)
    }

    /// The first entry that `name` stands for.
    pub(crate) fn called(&self, name: &str) -> Option<&Entry> {
        (self.entry(name)).or_else(|| self.entries.iter().find(|entry| entry.is_called(name)))
    }

    pub(crate) fn solvers(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.solver.as_str())
    }

    /// The most instances that any solver met.
    pub(crate) fn instances(&self) -> usize {
        let counts = self.entries.iter().map(|entry| entry.trials.len());
        counts.max().unwrap_or(0)
    }

    /// Whether `entry` answered every instance of the race.
    pub(crate) fn is_finished_by(&self, entry: &Entry) -> bool {
        entry.solved().count() == self.instances()
    }

    /// How many instances were proved inside, and how many outside. One that is proved both is outside.
    pub(crate) fn verdicts(&self) -> [usize; 2] {
        let proved = |end: End| {
            let trials = self.entries.iter().flat_map(|entry| entry.solved());
            let instances = trials.filter(|trial| trial.end == end);
            instances
                .map(|trial| trial.instance)
                .collect::<HashSet<_>>()
        };
        let outside = proved(End::Outside);
        [
            proved(End::Inside).difference(&outside).count(),
            outside.len(),
        ]
    }

    /// The race with only the entries that `is_kept` accepts.
    pub(crate) fn keeping(&self, is_kept: impl Fn(&Entry) -> bool) -> Self {
        let mut race = self.clone();
        race.entries.retain(is_kept);
        race
    }

    /// The part of the race that `on` matches. A solver that lacks a parameter suits any value of it.
    pub(super) fn within(&self, on: &Selection) -> Option<Self> {
        let suits = |entry: &Entry| {
            (on.filters())
                .all(|(key, allowed)| entry.get(key).is_none_or(|own| allowed.contains(own)))
        };
        let race = self.setting.suits(on).then(|| self.keeping(suits))?;
        let has = |key| {
            race.setting.get(key).is_some()
                || race.entries.iter().any(|entry| entry.get(key).is_some())
        };
        let has_all = on.filters().all(|(key, _)| has(key));
        has_all.then_some(race)
    }

    /// If `parameter` is a solver's: a race for each of its values, in all of which the solvers that lack it take part.
    pub(crate) fn unfolded(&self, parameter: Parameter) -> Vec<Self> {
        let name = parameter.name();
        let values = distinct(self.entries.iter().filter_map(|entry| entry.get(name)));
        if values.is_empty() || self.setting.get(name).is_some() {
            return vec![self.clone()];
        }
        let at = |value: &Value| {
            let mut race = self.keeping(|_| false);
            race.setting.parameters.set(name, value.clone());
            let entries = self
                .entries
                .iter()
                .filter(|entry| entry.get(name).is_none_or(|own| own == value));
            for entry in entries.map(|entry| entry.without(name)) {
                if race.entry(&entry.solver).is_none() {
                    race.entries.push(entry);
                }
            }
            race
        };
        values.into_iter().map(at).collect()
    }

    /// A task's time in matrix products, taking each instance's product from whoever made it fastest.
    pub(crate) fn products(&self, entry: &Entry) -> Option<f64> {
        entry.mean_solved(|trial| {
            let rivals = self.entries.iter().filter_map(|e| e.trial(trial.instance));
            let product = rivals.filter_map(|t| t.product_seconds).reduce(f64::min)?;
            Some(trial.seconds / product).filter(|ratio| ratio.is_finite())
        })
    }

    /// A task's time for one query, in plain passes.
    pub(crate) fn passes_each(&self, entry: &Entry) -> Option<f64> {
        let queries = self.setting.queries? as f64;
        entry.mean_solved(|trial| {
            Some(trial.seconds / trial.pass_seconds / queries).filter(|ratio| ratio.is_finite())
        })
    }

    /// For each instance that all of `solvers` have a record of, their trials in that order.
    pub(crate) fn meetings(&self, solvers: &[&str]) -> Vec<Vec<&Trial>> {
        let entries: Option<Vec<&Entry>> = solvers.iter().map(|name| self.entry(name)).collect();
        let entries = entries.unwrap_or_default();
        let instances = entries
            .first()
            .into_iter()
            .flat_map(|entry| entry.trials.iter());
        instances
            .filter_map(|trial| entries.iter().map(|e| e.trial(trial.instance)).collect())
            .collect()
    }
}

/// The iterates of one solver on one instance, recorded off the clock.
#[derive(Debug)]
pub(crate) struct Trace {
    pub(crate) setting: Setting,
    pub(crate) instance: usize,
    pub(crate) solver: String,
    pub(crate) solved: bool,
    pub(crate) steps: Vec<TraceRow>,
    /// The largest ratio of one distance to the one before.
    pub(crate) visibility: Option<f64>,
}

/// The distinct items, in the order they first appear.
pub(crate) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
