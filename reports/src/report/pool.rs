//! Races that can be pooled: they differ only in size, or were run by the same solvers.

use crate::summary::{Cost, Entry, Race, Setting, Trial, distinct};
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

/// The races split so that those of each part differ only in `parameter`. Its numbers rise within a part.
pub(super) fn sweeps<'a>(races: &[&'a Race], parameter: Parameter) -> Vec<Vec<&'a Race>> {
    let mut parts = split(races, |race| race.setting.without(parameter));
    let number = |race: &Race| race.setting.number(parameter).unwrap_or(0.0);
    for part in &mut parts {
        part.sort_by(|a, b| number(a).total_cmp(&number(b)));
    }
    parts
}

/// The races split so that those of each part differ only in their threads.
pub(super) fn by_threads<'a>(races: &[&'a Race]) -> Vec<Vec<&'a Race>> {
    split(races, |race| Setting {
        threads: 0,
        ..race.setting.clone()
    })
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

    /// An entry of each solver, for what does not change from race to race.
    pub(super) fn entries(&self) -> impl Iterator<Item = &'a Entry> + Clone {
        let first = self.races[0];
        self.solvers
            .iter()
            .filter_map(move |solver| first.entry(solver))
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

/// The parameters that any of `races` has.
pub(super) fn axes(races: &[&Race]) -> Vec<Parameter> {
    distinct(races.iter().flat_map(|race| race.setting.axes()))
}

/// Such as "a, n = 500 to 5000, m = 100, ε = 1e-2, 2 threads". Queries and threads are left out if they vary.
pub(super) fn describe(races: &[&Race]) -> String {
    let scenarios = distinct(races.iter().map(|race| race.setting.scenario.as_str()));
    format!("{}, {}", scenarios.join(", "), describe_sizes(races))
}

/// As [`describe`], and says where the query lies if the races share that.
pub(super) fn describe_with_place(races: &[&Race]) -> String {
    match distinct(races.iter().map(|race| scenario_with_place(race))).as_slice() {
        [only] => format!("{only}; {}", describe_sizes(races)),
        _ => describe(races),
    }
}

/// Such as "b: far outside".
pub(super) fn scenario_with_place(race: &Race) -> String {
    match race.scenario.place.as_str() {
        "" => race.setting.scenario.clone(),
        place => format!("{}: {place}", race.setting.scenario),
    }
}

/// As [`describe`], without the scenarios.
pub(super) fn describe_sizes(races: &[&Race]) -> String {
    let settings = || races.iter().map(|race| &race.setting);
    let if_shared = |text: fn(&Setting) -> String| match distinct(settings().map(text)).as_slice() {
        [only] => only.clone(),
        _ => String::new(),
    };
    let range = |parameter: Parameter| {
        let numbers = || settings().filter_map(|setting| setting.number(parameter));
        let ends = [numbers().reduce(f64::min), numbers().reduce(f64::max)];
        let ends = distinct(
            ends.into_iter()
                .flatten()
                .map(|end| parameter.show(&end.into())),
        );
        let values = match ends.is_empty() {
            true => units::listed(distinct(
                settings().filter_map(|setting| setting.show(parameter)),
            )),
            false => ends.join(" to "),
        };
        format!("{} = {values}", parameter.symbol())
    };
    let mut parts = distinct(settings().filter_map(|s| Some(s.task?.to_string())));
    for parameter in axes(races) {
        parts.extend((parameter == Parameter::Eps).then(|| if_shared(queries)));
        parts.push(range(parameter));
    }
    parts.push(if_shared(threads));
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}

/// For each race, what tells it from the others, such as "c, ε=1e-3". A lone race has its scenario's name.
pub(super) fn case_names(races: &[&Race]) -> Vec<String> {
    let axes = axes(races);
    let parts = |race: &&Race| {
        let setting = &race.setting;
        let mut parts = vec![setting.name()];
        for &parameter in &axes {
            parts.extend((parameter == Parameter::Eps).then(|| queries(setting)));
            // A declared parameter that its scenario never varies tells nothing.
            let differs = |other: &&Race| {
                other.setting.scenario == setting.scenario
                    && other.setting.show(parameter) != setting.show(parameter)
            };
            let is_telling = Parameter::SIZES.contains(&parameter) || races.iter().any(differs);
            let value = setting.show(parameter).filter(|_| is_telling);
            parts.push(value.map_or(String::new(), |value| {
                format!("{}={value}", parameter.symbol())
            }));
        }
        parts.push(threads(setting));
        parts
    };
    let all: Vec<_> = races.iter().map(parts).collect();
    let varies = |&index: &usize| {
        all.iter().any(|parts| parts[index] != all[0][index]) || (index, all.len()) == (0, 1)
    };
    let shown: Vec<usize> = (0..all.first().map_or(0, |parts| parts.len()))
        .filter(varies)
        .collect();
    let name = |parts: &Vec<String>| {
        let parts = shown.iter().map(|&index| parts[index].as_str());
        parts
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ")
    };
    all.iter().map(name).collect()
}
