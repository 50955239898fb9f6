//! Races that can be pooled: they differ only in size, or were run by the same solvers.

use crate::summary::{Race, Setting, Trial, describe_sizes, distinct};
use crate::task::Task;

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

/// What races share when they differ only in n.
pub(super) fn but_for_size(race: &Race) -> Setting {
    Setting {
        n: 0,
        ..race.setting.clone()
    }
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

    /// For each instance that every solver has a record of, their trials.
    pub(super) fn meetings(&self) -> Vec<Vec<&'a Trial>> {
        let races = self.races.iter();
        races.flat_map(|r| r.meetings(&self.solvers)).collect()
    }
}

/// Such as "a, n = 500 to 5000, m = 100, ε = 1e-2, 2 threads". What varies is left out.
pub(super) fn describe(races: &[&Race]) -> String {
    let settings = || races.iter().map(|race| &race.setting);
    let if_shared = |texts: Vec<String>| Some(distinct(texts)).filter(|texts| texts.len() == 1);
    let shared = [
        settings().map(|s| format!("m = {}", s.m)).collect(),
        settings()
            .map(|s| s.describe_queries().unwrap_or_default())
            .collect(),
        settings().map(|s| format!("ε = {:e}", s.eps)).collect(),
        settings()
            .map(|s| crate::units::counted(s.threads, "thread"))
            .collect(),
    ];
    let mut parts = distinct(settings().map(|s| s.scenario.clone()));
    parts.extend(
        distinct(settings().filter_map(|s| s.task))
            .iter()
            .map(Task::to_string),
    );
    parts.push(describe_sizes(settings().map(|s| s.n)));
    parts.extend(shared.into_iter().filter_map(if_shared).flatten());
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}
