//! Several plots as the panels of one figure.

use super::plots::View;
use super::pool::describe_with_place;
use super::traces::VISIBILITY_NOTE;
use crate::exhibit::Plot;
use crate::summary::distinct;

pub(super) fn has_points(plot: &Plot) -> bool {
    let mut series = plot.series.iter();
    !plot.tiles.is_empty() || series.any(|series| series.points.len() + series.limits.len() > 0)
}

/// The figure `name`, from plots of one kind. A lone plot stays as it is.
pub(super) fn join(name: &str, mut plots: Vec<(Plot, View)>) -> Option<Plot> {
    let mut figure = plots.first()?.0.clone();
    figure.name = name.into();
    if plots.len() > 1 {
        figure.title = figure.title.split(':').next().unwrap_or("").into();
        for (plot, view) in &mut plots {
            plot.title = describe_with_place(&view.races);
        }
        figure = gather(figure, plots.into_iter().map(|(plot, _)| plot).collect());
    }
    Some(figure)
}

/// `figure` with `panels` in place of what it showed, and with each sentence of their notes once.
pub(super) fn gather(mut figure: Plot, mut panels: Vec<Plot>) -> Plot {
    let sentences = panels
        .iter()
        .flat_map(|panel| panel.note.split_inclusive(". "));
    figure.note = distinct(sentences.map(str::trim)).join(" ");
    // A figure in brackets is of one panel, and the legend is of all.
    for series in panels.iter_mut().flat_map(|panel| &mut panel.series) {
        if let Some((solver, _)) = series.label.split_once(" (ν") {
            series.label = solver.to_owned();
            figure.note = figure.note.replace(VISIBILITY_NOTE, "");
        }
    }
    (figure.series, figure.tiles, figure.panels) = (Vec::new(), Vec::new(), panels);
    figure
}
