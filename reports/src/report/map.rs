//! Maps: who is fastest in each cell of a grid of two parameters.

use super::cells;
use super::contest::Contest;
use super::pool::{case_names, describe, split};
use crate::exhibit::{Axis, Plot, Tile};
use crate::summary::{Cost, Race, distinct};
use crate::{Parameter, units};

/// A map for each part of `races` that differs only in the two `axes`. The contenders are `solvers`, or by default
/// those that a race ranks.
pub(super) fn plots(
    races: &[&Race],
    axes: [Parameter; 2],
    solvers: &[String],
    baseline: Option<&str>,
) -> Vec<Plot> {
    let mut races = races.to_vec();
    races.retain(|race| axes.iter().all(|&axis| race.setting.show(axis).is_some()));
    let figure = match baseline {
        Some(baseline) => format!(
            "its time as a multiple of {baseline}'s, in the geometric mean over the instances"
        ),
        None => "its mean time".into(),
    };
    let note = format!(
        "Scenario {}. Each cell names the fastest of the contenders that answered every instance, with {figure}. \
         A grey cell is a tie, and in a white one none answered every instance.",
        describe(&races)
    );
    let parts = split(&races, |race| {
        race.setting.without(axes[0]).without(axes[1])
    });
    // Each is named by a race with its axes taken out, so that only what tells the maps apart is left.
    let rest = |races: &Vec<&Race>| {
        let mut race = races[0].keeping(|_| false);
        race.setting = race.setting.without(axes[0]).without(axes[1]);
        race
    };
    let rests: Vec<Race> = parts.iter().map(rest).collect();
    let titles = case_names(&rests.iter().collect::<Vec<_>>());
    let plot = |(races, title): (Vec<&Race>, String)| {
        let [x, y] = axes.map(|axis| {
            let mut values = distinct(
                races
                    .iter()
                    .filter_map(|race| race.setting.get(axis.name())),
            );
            values.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            Axis::named(
                axis.label(),
                values.iter().map(|value| axis.show(value)).collect(),
            )
        });
        let tile = |race: &&Race| {
            let place = |axis: &Axis, parameter| {
                let shown = race.setting.show(parameter)?;
                axis.names.iter().position(|name| *name == shown)
            };
            tile(
                race,
                (place(&x, axes[0])?, place(&y, axes[1])?),
                solvers,
                baseline,
            )
        };
        let tiles = races.iter().filter_map(tile).collect();
        let mut plot = Plot::new("map", title, x, y).with_note(&note);
        plot.tiles = tiles;
        plot
    };
    parts.into_iter().zip(titles).map(plot).collect()
}

fn tile(
    race: &Race,
    place: (usize, usize),
    solvers: &[String],
    baseline: Option<&str>,
) -> Option<Tile> {
    let [contest, _] = Contest::both(race, Cost::Seconds);
    let contest = match solvers.is_empty() {
        true => contest,
        false => Contest::among(race, Cost::Seconds, |entry| {
            solvers.iter().any(|name| entry.is_called(name))
        }),
    };
    let best = contest.entries.first()?;
    let figure = match baseline {
        Some(name) => cells::against(Cost::Seconds, best, race.called(name))
            .map(|ratio| cells::ratio(ratio, |ratio| units::significant(ratio, 2) + "×").text()),
        None => Cost::Seconds
            .mean(best)
            .map(|mean| units::seconds(mean.value)),
    };
    let figure = figure.unwrap_or_default();
    let winners: Vec<String> = contest
        .leaders
        .iter()
        .chain(&contest.stopped_early)
        .map(|entry| entry.solver.clone())
        .collect();
    let lines = match &winners[..] {
        [] => vec!["unsolved".into()],
        _ if !contest.stopped_early.is_empty() => vec!["undecided".into()],
        [only] => vec![only.clone(), figure],
        [first, second] => vec![
            format!("{first} ="),
            second.clone(),
            format!("tie, {figure}"),
        ],
        [first, rest @ ..] => vec![
            format!("{first} ="),
            format!("{} others", rest.len()),
            format!("tie, {figure}"),
        ],
    };
    Some(Tile {
        place,
        winners,
        lines,
    })
}
