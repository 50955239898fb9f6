//! Which plots a report has: those its plan asks for, else those its records allow.

use super::plots::View;
use super::pool::{Pool, but_for_size, describe, for_pooling, split};
use super::traces;
use crate::exhibit::Plot;
use crate::figure::{Figure, Kind};
use crate::summary::{Race, Setting, Summary, distinct};

/// The races split so that each part is one plot of this kind.
fn parts<'a>(kind: Kind, races: &[&'a Race]) -> Vec<Vec<&'a Race>> {
    match kind {
        Kind::Time | Kind::Iterations => split(races, but_for_size),
        Kind::Threads => split(races, |race| Setting {
            threads: 0,
            ..race.setting.clone()
        }),
        Kind::Trace | Kind::Path | Kind::Kappa => races.iter().map(|&race| vec![race]).collect(),
        Kind::Profile => vec![races.to_vec()],
    }
}

/// The plot, if there is anything to draw.
fn draw(kind: Kind, summary: &Summary, view: &View) -> Option<Plot> {
    let plot = match kind {
        Kind::Time => view.time(),
        Kind::Iterations => view.iterations(),
        Kind::Profile => view.profile(),
        Kind::Threads => view.threads(),
        Kind::Kappa => view.kappa(),
        Kind::Trace => traces::convergence(summary, view)?,
        Kind::Path => traces::path(summary, view)?,
    };
    let has_points = plot.series.iter().any(|series| !series.points.is_empty());
    (has_points && !view.solvers.is_empty()).then_some(plot)
}

/// The plots of a figure: one, unless it selects races that cannot share axes.
pub(super) fn declared(figure: &Figure, summary: &Summary) -> Vec<Plot> {
    let races: Vec<&Race> = summary.select(&figure.on).collect();
    let plot_of = |races| {
        let view = View::new(races, &figure.solvers);
        let mut plot = draw(figure.kind, summary, &view)?;
        let mut note = format!("Scenario {}. {}", describe(&view.races), plot.note);
        if !figure.note.is_empty() {
            note = format!("{} {note}", figure.note);
        }
        (plot.name, plot.note) = (figure.name.clone(), note);
        plot.is_main = figure.main;
        Some(plot)
    };
    let parts = parts(figure.kind, &races).into_iter();
    let mut plots: Vec<Plot> = parts.filter_map(plot_of).collect();
    if let [only] = plots.as_mut_slice() {
        only.title = figure.title.clone();
    } else {
        for plot in &mut plots {
            plot.title = format!("{} ({})", figure.title, plot.title);
        }
    }
    plots
}

/// Every plot that the records allow.
pub(super) fn automatic(summary: &Summary) -> Vec<Plot> {
    let races: Vec<&Race> = summary.races.iter().collect();
    let mut wanted: Vec<(Kind, Vec<&Race>)> = Vec::new();
    let mut want = |kind, least_races: usize| {
        let parts = parts(kind, &races).into_iter();
        let parts = parts.filter(|part| part.len() >= least_races);
        wanted.extend(parts.map(|part| (kind, part)));
    };
    want(Kind::Time, 2);
    want(Kind::Threads, 2);
    want(Kind::Trace, 1);
    want(Kind::Path, 1);
    wanted.extend(
        summary
            .demonstrations
            .iter()
            .map(|race| (Kind::Path, vec![race])),
    );
    let pools = Pool::all(&races, for_pooling).into_iter();
    wanted.extend(pools.map(|pool| (Kind::Profile, pool.races)));

    let plot_of = |(kind, races)| draw(kind, summary, &View::new(races, &[]));
    let mut plots: Vec<Plot> = wanted.into_iter().filter_map(plot_of).collect();
    plots.extend(by_scenario(&races));
    plots
}

/// Races at one size have no line against n, so they are set side by side.
fn by_scenario(races: &[&Race]) -> Option<Plot> {
    let lone = split(races, but_for_size).into_iter();
    let lone: Vec<&Race> = lone.filter(|part| part.len() == 1).flatten().collect();
    let names = distinct(lone.iter().map(|race| race.setting.name()));
    (names.len() == lone.len() && !lone.is_empty()).then(|| View::new(lone, &[]).by_scenario())
}
