//! What the reader must know about the verdicts themselves: where they change, and which rest on the tolerance.

use std::collections::BTreeSet;

use super::pool::{axes, describe_sizes, split, sweeps};
use crate::Parameter;
use crate::record::{Evidence, Row, Status};
use crate::summary::{Race, distinct};
use crate::units::{self, counted};

/// More changes than this in one scenario are left to its plots and tables.
const MOST_SENTENCES: usize = 2;

/// Neighbours in a sweep whose queries lie on the same side.
pub(super) struct Stretch<'a> {
    /// "inside", "outside", or "mixed" if the instances differ.
    pub(super) side: &'static str,
    pub(super) first: &'a Race,
    pub(super) last: &'a Race,
}

fn side(race: &Race) -> Option<&'static str> {
    match race.verdicts() {
        [0, 0] => None,
        [_, 0] => Some("inside"),
        [0, _] => Some("outside"),
        _ => Some("mixed"),
    }
}

/// The stretches of a `sweep`, in its order. A race in which no solver gave a verdict is in none.
pub(super) fn stretches<'a>(sweep: &[&'a Race]) -> Vec<Stretch<'a>> {
    let sides: Vec<_> = sweep
        .iter()
        .filter_map(|&race| Some((side(race)?, race)))
        .collect();
    let stretch = |same: &[(&'static str, &'a Race)]| Stretch {
        side: same[0].0,
        first: same[0].1,
        last: same[same.len() - 1].1,
    };
    sides.chunk_by(|a, b| a.0 == b.0).map(stretch).collect()
}

/// Such as "inside at m = 10 to 60, mixed at m = 90 and outside at m = 110", if the verdicts change along `sweep`.
pub(super) fn change(sweep: &[&Race], x: Parameter) -> Option<String> {
    let at = |races: &[&Race]| {
        let values = distinct(races.iter().filter_map(|race| race.setting.show(x)));
        format!("at {} = {}", x.symbol(), values.join(" to "))
    };
    match &stretches(sweep)[..] {
        [] => None,
        [Stretch { first, last, .. }] => {
            let [[inside, outside], [then_inside, then_outside]] =
                [first.verdicts(), last.verdicts()];
            (inside != then_inside && inside + outside == then_inside + then_outside).then(|| {
                let all = inside + outside;
                format!(
                    "inside on {inside} of {all} instances {}, and on {then_inside} {}",
                    at(&[first]),
                    at(&[last])
                )
            })
        }
        several => {
            let part = |stretch: &Stretch| {
                let side = stretch
                    .side
                    .replace("mixed", "inside on only some instances");
                format!("{side} {}", at(&[stretch.first, stretch.last]))
            };
            Some(units::listed(several.iter().map(part)))
        }
    }
}

/// A sentence for each way in which the verdicts change along the sweeps of one scenario's `races`.
pub(super) fn findings(races: &[&Race]) -> Vec<String> {
    let mut changes: Vec<(String, Vec<&Race>)> = Vec::new();
    for x in axes(races) {
        for sweep in sweeps(races, x) {
            let Some(change) = change(&sweep, x) else {
                continue;
            };
            match changes.iter_mut().find(|known| known.0 == change) {
                Some(known) => known.1.extend(sweep),
                None => changes.push((change, sweep)),
            }
        }
    }
    let sentence = |(change, races): &(String, Vec<&Race>)| {
        format!(
            "The verdict changes within {} ({}): the query is {change}.",
            races[0].setting.scenario,
            describe_sizes(races)
        )
    };
    changes.sort_by_key(|(_, races)| std::cmp::Reverse(races.len()));
    changes.iter().take(MOST_SENTENCES).map(sentence).collect()
}

/// A warning for each set of a user's points on which queries were inside only by the tolerance.
pub(super) fn tolerance_warnings(races: &[&Race]) -> Vec<String> {
    let warning = |races: Vec<&Race>| {
        let trials =
            || (races.iter().flat_map(|race| &race.entries)).flat_map(|entry| entry.solved());
        let tolerated = || trials().filter_map(|trial| Some((trial.instance, trial.outside_by?)));
        let nearest = tolerated().map(|(_, share)| share).reduce(f64::min)?;
        let count = tolerated()
            .map(|(instance, _)| instance)
            .collect::<BTreeSet<_>>()
            .len();
        let setting = &races[0].setting;
        Some(format!(
            "On {} with n = {}, {count} of the {} queries {} inside only by the tolerance ε = {:e}, and in truth outside the hull. \
             That makes the race easier than the real question. With --eps 1e{} none of them could be called inside.",
            setting.scenario,
            setting.n,
            races.iter().map(|race| race.instances()).max()?,
            if count == 1 { "is" } else { "are" },
            setting.eps,
            nearest.log10().ceil() - 1.0
        ))
    };
    let sets = split(races, |race| {
        (&race.setting.scenario, race.setting.n, race.setting.eps)
    });
    sets.into_iter().filter_map(warning).collect()
}

/// What the checker made of the answers in `rows`.
pub(super) fn verification(rows: &[&Row]) -> String {
    let count = |is_so: fn(&Row) -> bool| rows.iter().filter(|row| is_so(row)).count();
    let mut text = match (count(|row| row.verified), count(Row::is_rejected)) {
        (0, 0) => "No solver gave an answer.".to_owned(),
        (1, 0) => "The answer was verified by an independent checker.".to_owned(),
        (all, 0) => format!("All {all} answers were verified by an independent checker."),
        (right, wrong) => format!(
            "The checker REJECTED {} and verified {right}.",
            counted(wrong, "answer")
        ),
    };
    if let agreeing @ 1.. = count(|row| row.verified && row.evidence == Some(Evidence::Agreement)) {
        text += &format!(
            " Of those, {agreeing} came without certificates, and were held to answers that have them."
        );
    }
    if let unfinished @ 1.. = count(|row| row.status.is_limit() || row.status == Status::Stalled) {
        let solves = counted(unfinished, "solve");
        text += &format!(
            " {solves} stopped with no answer; what such a solve spent is only a lower bound."
        );
    }
    text
}
