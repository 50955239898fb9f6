//! Dolan–Moré performance profiles.

use super::plots::View;
use super::pool::Pool;
use crate::exhibit::{Axis, Plot, Series, Stroke};
use crate::summary::{Cost, Trial};
use crate::units;

pub(super) fn plot(view: &View, cost: Cost) -> Plot {
    let everyone = Pool {
        races: view.races.clone(),
        solvers: view.solvers.clone(),
    };
    let (pool, left_out) = everyone.reporting(cost);
    let meetings = pool.meetings();
    // A cost of zero has no ratio.
    let least = if cost == Cost::Seconds { 1e-9 } else { 0.5 };
    let price =
        |trial: &Trial| Some(cost.of(trial)?.value.max(least)).filter(|_| trial.end.is_solved());
    let mut ratios = vec![Vec::new(); pool.solvers.len()];
    for trials in &meetings {
        let best = trials
            .iter()
            .filter_map(|t| price(t))
            .fold(f64::INFINITY, f64::min);
        for (ratios, trial) in ratios.iter_mut().zip(trials) {
            ratios.extend(price(trial).map(|price| price / best));
        }
    }
    let end = 1.5 * ratios.iter().flatten().fold(2.0, |end, &r| r.max(end));
    let curves = pool.solvers.iter().zip(ratios);
    let series = curves.map(|(solver, ratios)| curve(solver, ratios, meetings.len(), end));
    let has_rivals = pool.solvers.len() > 1 || everyone.solvers.len() == 1;
    let series = series
        .filter(|_| has_rivals && !meetings.is_empty())
        .collect();
    let (title, best) = match cost {
        Cost::Seconds => ("Profile".to_owned(), "fastest"),
        _ => (format!("Profile by {}", cost.name()), "fewest"),
    };
    let note = format!(
        "Dolan–Moré profile over {}: the share that a solver answered within a factor of the \
         {best}. Higher is better.{left_out}",
        units::counted(meetings.len(), "instance")
    );
    let notes = [&note, "A cross ends a solver that left some unanswered."];
    let x = Axis::log(format!("{}, as a multiple of the {best}", cost.name()));
    view.plot(&title, x, Axis::linear("share of instances"), series, notes)
}

/// The share of `instances` within each ratio, drawn out to `end`.
fn curve(solver: &str, mut ratios: Vec<f64>, instances: usize, end: f64) -> Series {
    ratios.sort_by(f64::total_cmp);
    let share = |count: usize| count as f64 / instances as f64;
    let steps = ratios.iter().enumerate().map(|(i, &r)| (r, share(i + 1)));
    let last = (end, share(ratios.len()));
    let points = [(1.0, 0.0)].into_iter().chain(steps).chain([last]);
    Series::new(solver, Stroke::Steps, points)
        .with_limits((ratios.len() < instances).then_some(last))
}
