//! Races that can be pooled: they differ only in size, or were run by the same solvers.

use crate::summary::{Cost, Race, Setting, Trial, distinct};
use crate::task::Task;
use crate::{Parameter, units};

/// Some races with the same solvers.
pub(super) struct Pool<'a> {
    pub(super) races: Vec<&'a Race>,
    pub(super) solvers: Vec<&'a str>,
}

/// The races split so that each part agrees on `key`, in order of appearance.
pub(super) fn split<'a, K: PartialEq>(
    races: &[&'a Race],
    key: impl Fn(&'a Race) -> K,
) -> Vec<Vec<&'a Race>> {
    let part = |wanted: K| {
        let all = races.iter().copied();
        all.filter(|&race| key(race) == wanted).collect()
    };
    let keys = distinct(races.iter().map(|&race| key(race)));
    keys.into_iter().map(part).collect()
}

/// The races split so that those of each part differ only in `parameter`.
pub(super) fn sweeps<'a>(races: &[&'a Race], parameter: Parameter) -> Vec<Vec<&'a Race>> {
    split(races, |race| race.setting.without(parameter))
}

/// What races must share to be ranked together.
pub(super) fn for_pooling(race: &Race) -> (usize, Option<Task>) {
    (race.setting.threads, race.setting.task)
}

impl<'a> Pool<'a> {
    /// The pools among races that agree on `key`. A solver with no rival is in none.
    pub(super) fn all<K: PartialEq>(races: &[&'a Race], key: impl Fn(&'a Race) -> K) -> Vec<Self> {
        let field = |race: &'a Race| {
            let mut solvers: Vec<&str> = race.solvers().collect();
            solvers.sort_unstable();
            (key(race), solvers)
        };
        let pools = split(races, field).into_iter().map(|races| Self {
            solvers: races[0].solvers().collect(),
            races,
        });
        pools.filter(|pool| pool.solvers.len() > 1).collect()
    }

    /// The pool without the solvers that do not report `cost`, and a sentence that names any such.
    pub(super) fn reporting(&self, cost: Cost) -> (Self, String) {
        let reports = |solver: &&str| {
            let entries = || self.races.iter().filter_map(|race| race.entry(solver));
            entries().all(|entry| cost.is_reported_by(entry))
                && entries().any(|entry| cost.mean(entry).is_some())
        };
        let (solvers, silent): (Vec<&str>, Vec<&str>) =
            self.solvers.iter().copied().partition(reports);
        let sentence = match silent.is_empty() {
            true => String::new(),
            false => format!(
                " Left out for reporting no {}: {}.",
                cost.name(),
                silent.join(", ")
            ),
        };
        (
            Self {
                races: self.races.clone(),
                solvers,
            },
            sentence,
        )
    }

    /// For each instance that every solver has a record of, their trials.
    pub(super) fn meetings(&self) -> Vec<Vec<&'a Trial>> {
        let races = self.races.iter();
        races.flat_map(|r| r.meetings(&self.solvers)).collect()
    }
}

fn threads(setting: &Setting) -> String {
    units::counted(setting.threads, "thread")
}

fn queries(setting: &Setting) -> String {
    setting.describe_queries().unwrap_or_default()
}

/// Such as "a, n = 500 to 5000, m = 100, ε = 1e-2, 2 threads". Queries and threads are left out if they vary.
pub(super) fn describe(races: &[&Race]) -> String {
    let settings = || races.iter().map(|race| &race.setting);
    let if_shared = |text: fn(&Setting) -> String| match distinct(settings().map(text)).as_slice() {
        [only] => only.clone(),
        _ => String::new(),
    };
    let range = |parameter: Parameter| {
        let values = || settings().map(|setting| setting.value(parameter));
        let ends = [values().reduce(f64::min), values().reduce(f64::max)];
        let ends = distinct(ends.into_iter().flatten().map(|end| parameter.show(end)));
        format!("{} = {}", parameter.symbol(), ends.join(" to "))
    };
    let mut parts = distinct(settings().map(|s| s.scenario.clone()));
    parts.extend(distinct(
        settings().filter_map(|s| Some(s.task?.to_string())),
    ));
    parts.extend([
        range(Parameter::N),
        range(Parameter::M),
        if_shared(queries),
        range(Parameter::Eps),
        if_shared(threads),
    ]);
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}

/// For each race, what tells it from the others, such as "c, ε=1e-3". A lone race has its scenario's name.
pub(super) fn case_names(races: &[&Race]) -> Vec<String> {
    let parts = |race: &&Race| {
        let setting = &race.setting;
        let [n, m, eps] =
            Parameter::ALL.map(|p| format!("{}={}", p.symbol(), p.show(setting.value(p))));
        [
            setting.name(),
            n,
            m,
            queries(setting),
            eps,
            threads(setting),
        ]
    };
    let all: Vec<_> = races.iter().map(parts).collect();
    let varies = |&index: &usize| {
        all.iter().any(|parts| parts[index] != all[0][index]) || (index, all.len()) == (0, 1)
    };
    let shown: Vec<usize> = (0..all.first().map_or(0, |parts| parts.len()))
        .filter(varies)
        .collect();
    let name = |parts: &[String; 6]| {
        let parts = shown.iter().map(|&index| parts[index].as_str());
        parts
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ")
    };
    all.iter().map(name).collect()
}
