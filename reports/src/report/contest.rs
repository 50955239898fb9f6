//! Who leads a race, and who ties with the leader.

use crate::summary::{Cost, Entry, Race};

/// Some solvers of a race, from the cheapest on average to the dearest. Those that left instances unanswered come last.
pub(super) struct Contest<'a> {
    pub(super) entries: Vec<&'a Entry>,
    /// The first entry, if it answered every instance, and those that the instances cannot tell from it.
    pub(super) leaders: Vec<&'a Entry>,
    /// Those that a limit stopped before they had spent more than the first. If there are any, nobody has won.
    pub(super) stopped_early: Vec<&'a Entry>,
}

/// Whether a field is split into pivot rules, which are ranked, and other methods, which are shown for scale.
pub(super) fn is_split<'a>(entries: impl Iterator<Item = &'a Entry> + Clone) -> bool {
    let rules = entries.clone().filter(|entry| entry.is_pivot_rule).count();
    rules > 1 && rules < entries.count()
}

impl<'a> Contest<'a> {
    /// The solvers that are ranked, and those that are shown apart.
    pub(super) fn both(race: &'a Race, cost: Cost) -> [Self; 2] {
        let is_split = is_split(race.entries.iter());
        let is_apart = |entry: &Entry| is_split && !entry.is_pivot_rule;
        [false, true].map(|apart| Self::among(race, cost, |entry| is_apart(entry) == apart))
    }

    pub(super) fn among(race: &'a Race, cost: Cost, takes_part: impl Fn(&Entry) -> bool) -> Self {
        let mut entries: Vec<&Entry> = race
            .entries
            .iter()
            .filter(|entry| takes_part(entry))
            .collect();
        let mean = |entry: &Entry| cost.mean(entry).map_or(f64::INFINITY, |mean| mean.value);
        let solved = |entry: &Entry| entry.solved().count();
        entries.sort_by(|a, b| solved(b).cmp(&solved(a)).then(mean(a).total_cmp(&mean(b))));
        let leads = |entry: &&Entry| {
            race.is_finished_by(entry)
                && (cost.ratio_of(entry, entries[0])).is_some_and(|ratio| ratio.low <= 1.0)
        };
        let is_stopped_early = |entry: &&Entry| {
            entry.ran_soundly()
                && !entry.solved_all()
                && entries[0].solved_all()
                && mean(entry) <= mean(entries[0])
        };
        Self {
            stopped_early: entries.iter().copied().filter(is_stopped_early).collect(),
            leaders: entries.iter().copied().filter(leads).collect(),
            entries,
        }
    }

    pub(super) fn is_led_by(&self, entry: &Entry) -> bool {
        self.entries.len() > 1
            && self.stopped_early.is_empty()
            && (self.leaders.iter()).any(|leader| leader.solver == entry.solver)
    }

    /// What the ratios of `race` are against: the baseline if one is named, or else the first leader.
    pub(super) fn reference(&self, race: &'a Race, baseline: Option<&str>) -> Option<&'a Entry> {
        match baseline {
            Some(name) => race.called(name),
            None => self.leaders.first().copied(),
        }
    }
}
