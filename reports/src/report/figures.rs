//! Which plots a report has: those its plan asks for, else those its records allow.

use super::panels::{self, has_points};
use super::plots::View;
use super::pool::{axes, by_threads, describe, split, sweeps};
use super::{automatic, map, profile, traces};
use crate::Parameter;
use crate::exhibit::Plot;
use crate::figure::{Figure, Kind, Variable};
use crate::summary::{Cost, Entry, Race, Summary};

/// The plots of `figures`, and a warning for whatever they ask for that the records cannot give.
pub(super) fn plots(
    figures: &[Figure],
    summary: &Summary,
    baseline: Option<&str>,
) -> (Vec<Plot>, Vec<String>) {
    let (mut plots, mut warnings) = (Vec::new(), Vec::new());
    for figure in figures {
        let races = races(figure, summary);
        let races: Vec<&Race> = races.iter().collect();
        let (drawn, warning) = match figure.kind {
            Kind::Map => declared_map(figure, &races, baseline),
            _ => declared(figure, summary, &races),
        };
        plots.extend(drawn);
        warnings.extend(warning.map(|warning| format!("Figure `{}` {warning}.", figure.name)));
    }
    if figures.is_empty() {
        plots = automatic::costs(&summary.races.iter().collect::<Vec<_>>());
    }
    // Traces are recorded only on request, so they are always shown.
    if !(figures.iter()).any(|figure| matches!(figure.kind, Kind::Trace | Kind::Path)) {
        plots.extend(automatic::convergence(summary));
    }
    (plots, warnings)
}

/// The parameters on the axes of `figure`. The kind `kappa` is the time against that one.
fn parameters(figure: &Figure) -> Vec<Parameter> {
    let kappa = Parameter::declared("kappa").filter(|_| figure.kind == Kind::Kappa);
    figure.parameters().chain(kappa).collect()
}

/// The races that `figure` selects. Each value of a solver's parameter that is on an axis makes a race of its own.
fn races(figure: &Figure, summary: &Summary) -> Vec<Race> {
    let mut races = summary.select(&figure.on);
    if figure.kind == Kind::Kappa {
        (races.iter_mut())
            .for_each(|race| race.entries.retain(|entry| entry.get("kappa").is_some()));
    }
    for parameter in parameters(figure) {
        let is_wanted = |entry: &Entry| {
            let mut named = figure.solvers.iter().chain(&figure.baseline);
            figure.solvers.is_empty()
                || figure.kind == Kind::Kappa
                || named.any(|name| entry.is_called(name))
        };
        let unfolded = |race: &Race| match race.setting.show(parameter) {
            Some(_) => vec![race.clone()],
            None => race.keeping(is_wanted).unfolded(parameter),
        };
        races = races.iter().flat_map(unfolded).collect();
    }
    races
}

fn declared_map(
    figure: &Figure,
    races: &[&Race],
    baseline: Option<&str>,
) -> (Vec<Plot>, Option<String>) {
    let baseline = figure.baseline.as_deref().or(baseline);
    let mut maps = match parameters(figure)[..] {
        [x, y] => map::plots(races, [x, y], &figure.solvers, baseline),
        _ => Vec::new(),
    };
    maps.retain(has_points);
    let Some(first) = maps.first() else {
        return (
            Vec::new(),
            Some(format!("is not drawn: {}", obstacle(figure, races))),
        );
    };
    let mut plot = panels::gather(first.clone(), maps);
    plot.note = format!("{} {}", figure.note, plot.note).trim().to_owned();
    (plot.name, plot.title, plot.is_main) =
        (figure.name.clone(), figure.title.clone(), figure.main);
    (vec![plot], None)
}

/// The plots of a figure, and what is amiss with them. It has several if it selects races that cannot share axes.
fn declared(figure: &Figure, summary: &Summary, races: &[&Race]) -> (Vec<Plot>, Option<String>) {
    let mut drawn = draw(figure, summary, races);
    drawn.retain(|(plot, view)| has_points(plot) && !view.solvers.is_empty());
    let is_shown = |name: &&String| {
        let entries = races.iter().flat_map(|race| &race.entries);
        let mut labels = entries
            .filter(|entry| entry.is_called(name))
            .map(|entry| &entry.solver);
        labels.any(|label| {
            let mut series = drawn.iter().flat_map(|(plot, _)| &plot.series);
            series.any(|s| s.label == *label || s.label.starts_with(&format!("{label} (")))
        })
    };
    let absent = figure.solvers.iter().filter(|name| !is_shown(name));
    let absent: Vec<&str> = absent.map(String::as_str).collect();
    let warning = match drawn.is_empty() {
        true => Some(format!("is not drawn: {}", obstacle(figure, races))),
        false if absent.is_empty() || figure.kind == Kind::Kappa => None,
        false => Some(format!("has nothing to show of {}", absent.join(", "))),
    };
    let is_whole = drawn.len() == 1;
    let dress = |(mut plot, view): (Plot, View)| {
        let case = describe(&view.races);
        let (title, case) = match is_whole {
            true => (figure.title.clone(), format!("Scenario {case}. ")),
            false => (format!("{} ({case})", figure.title), String::new()),
        };
        plot.note = format!("{} {case}{}", figure.note, plot.note)
            .trim()
            .to_owned();
        (plot.name, plot.title, plot.is_main) = (figure.name.clone(), title, figure.main);
        plot
    };
    (drawn.into_iter().map(dress).collect(), warning)
}

fn draw<'a>(figure: &Figure, summary: &Summary, races: &[&'a Race]) -> Vec<(Plot, View<'a>)> {
    let each = |parts: Vec<Vec<&'a Race>>, plot: &dyn Fn(&View) -> Option<Plot>| -> Vec<_> {
        let solvers = if figure.kind == Kind::Kappa {
            &[][..]
        } else {
            &figure.solvers
        };
        let views = parts.into_iter().map(|part| View::new(part, solvers));
        views
            .filter_map(|view| Some((plot(&view)?, view)))
            .collect()
    };
    let singly = || races.iter().map(|&race| vec![race]).collect();
    let cost_or = |usual| match figure.x {
        Some(Variable::Seconds) => Cost::Seconds,
        Some(Variable::Iteration) => Cost::Iterations,
        Some(Variable::DotProducts) => Cost::DotProducts,
        _ => usual,
    };
    let against_parameter = |cost| {
        let of_scenario = |races: Vec<&'a Race>| {
            let is_swept = |&x: &Parameter| sweeps(&races, x).len() < races.len();
            let x = parameters(figure)
                .pop()
                .or_else(|| axes(&races).into_iter().find(is_swept));
            each(sweeps(&races, x.unwrap_or(Parameter::N)), &|view| match x {
                Some(x) if view.races.len() > 1 => Some(view.sweep(cost, x)),
                _ => Some(view.bars(cost)),
            })
        };
        let scenarios = split(races, |race| race.setting.name());
        scenarios.into_iter().flat_map(of_scenario).collect()
    };
    match figure.kind {
        Kind::Time | Kind::Kappa => against_parameter(Cost::Seconds),
        Kind::Iterations => against_parameter(Cost::Iterations),
        Kind::DotProducts => against_parameter(Cost::DotProducts),
        Kind::Profile => each(vec![races.to_vec()], &|view| {
            Some(profile::plot(view, cost_or(Cost::Seconds)))
        }),
        Kind::Threads => each(by_threads(races), &|view| Some(view.threads())),
        Kind::Map => Vec::new(),
        Kind::Trace => each(singly(), &|view| {
            let is_of_gap = figure.y == Some(Variable::DualityGap);
            traces::convergence(summary, view, cost_or(Cost::Iterations), is_of_gap)
        }),
        Kind::Path => each(singly(), &|view| traces::path(summary, view)),
    }
}

/// Why nothing of `figure` could be drawn from `races`.
fn obstacle(figure: &Figure, races: &[&Race]) -> &'static str {
    match figure.kind {
        _ if races.is_empty() => "no records match its `on`",
        _ if View::new(races.to_vec(), &figure.solvers)
            .solvers
            .is_empty() =>
        {
            "none of its solvers ran there"
        }
        Kind::Trace => "the records have no trace with its `x`; run with --trace",
        Kind::Path => "the records have no trace in the plane; run with --trace and m = 2",
        Kind::Profile => {
            "it needs two solvers that report its `x`, and instances on which all its solvers ran"
        }
        Kind::Map => "no race there has both its parameters",
        Kind::Kappa => "the angle rule did not run there",
        _ => "its solvers did not report that quantity",
    }
}
