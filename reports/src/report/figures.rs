//! Which plots a report has: those its plan asks for, else those its records allow.

use super::plots::View;
use super::pool::{Pool, describe, for_pooling, split, sweeps};
use super::{profile, traces};
use crate::Parameter;
use crate::exhibit::Plot;
use crate::figure::{Figure, Kind, Variable};
use crate::summary::{Cost, Race, Setting, Summary};

/// How many plots of time a page without figures of its own opens with.
const MAIN_PLOTS: usize = 4;

/// The plots of `figures`, and a warning for whatever they ask for that the records cannot give.
pub(super) fn plots(figures: &[Figure], summary: &Summary) -> (Vec<Plot>, Vec<String>) {
    let races: Vec<&Race> = summary.races.iter().collect();
    let (mut plots, mut warnings) = (Vec::new(), Vec::new());
    for figure in figures {
        let (drawn, warning) = declared(figure, summary);
        plots.extend(drawn);
        warnings.extend(warning.map(|warning| format!("Figure `{}` {warning}.", figure.name)));
    }
    if figures.is_empty() {
        plots = automatic(&races);
    }
    // Traces are recorded only on request, so they are always shown.
    if !figures
        .iter()
        .any(|f| matches!(f.kind, Kind::Trace | Kind::Path))
    {
        for view in races.iter().map(|&race| View::new(vec![race], &[])) {
            let costs = [Cost::Iterations, Cost::DotProducts, Cost::Seconds];
            plots.extend(
                costs
                    .iter()
                    .filter_map(|&x| traces::convergence(summary, &view, x)),
            );
            plots.extend(traces::path(summary, &view));
        }
    }
    plots.retain(has_points);
    (plots, warnings)
}

fn has_points(plot: &Plot) -> bool {
    plot.series.iter().any(|series| !series.points.is_empty())
}

fn by_threads<'a>(races: &[&'a Race]) -> Vec<Vec<&'a Race>> {
    split(races, |race| Setting {
        threads: 0,
        ..race.setting.clone()
    })
}

/// Every plot of times and counts that the records allow.
fn automatic(races: &[&Race]) -> Vec<Plot> {
    let mut lines = Vec::new();
    for x in Parameter::ALL {
        let parts = sweeps(races, x).into_iter().filter(|part| part.len() > 1);
        lines.extend(parts.map(|part| (x, View::new(part, &[]))));
    }
    let is_swept = |race: &Race| {
        let mut swept = lines.iter().flat_map(|(_, view)| &view.races);
        swept.any(|other| other.setting == race.setting)
    };
    // A solver that has no rival is set beside its times on the other cases.
    let lone = races.iter().copied().filter(|race| !is_swept(race));
    let (contested, uncontested): (Vec<_>, Vec<_>) = lone.partition(|race| race.entries.len() > 1);
    let bars = contested
        .into_iter()
        .map(|race| vec![race])
        .chain([uncontested]);
    let bars: Vec<View> = bars.map(|races| View::new(races, &[])).collect();

    let mut plots = Vec::new();
    for cost in Cost::ALL {
        plots.extend(lines.iter().map(|(x, view)| view.sweep(cost, *x)));
        if cost != Cost::Iterations {
            plots.extend(bars.iter().map(|view| view.bars(cost)));
        }
        if cost == Cost::Seconds {
            plots
                .iter_mut()
                .take(MAIN_PLOTS)
                .for_each(|plot| plot.is_main = true);
        }
    }
    for pool in Pool::all(races, for_pooling) {
        let view = View::new(pool.races, &[]);
        plots.extend([Cost::Seconds, Cost::DotProducts].map(|cost| profile::plot(&view, cost)));
    }
    let scaling = by_threads(races).into_iter().filter(|part| part.len() > 1);
    plots.extend(scaling.map(|part| View::new(part, &[]).threads()));
    plots
}

/// The plots of a figure, and what is amiss with them. It has several if it selects races that cannot share axes.
fn declared(figure: &Figure, summary: &Summary) -> (Vec<Plot>, Option<String>) {
    let races: Vec<&Race> = summary.select(&figure.on).collect();
    let mut drawn = draw(figure, summary, &races);
    drawn.retain(|(plot, view)| has_points(plot) && !view.solvers.is_empty());
    let is_shown = |name: &&String| {
        let mut series = drawn.iter().flat_map(|(plot, _)| &plot.series);
        series.any(|s| {
            !s.points.is_empty() && (s.label == **name || s.label.starts_with(&format!("{name} (")))
        })
    };
    let absent = figure.solvers.iter().filter(|name| !is_shown(name));
    let absent: Vec<&str> = absent.map(String::as_str).collect();
    let warning = match drawn.is_empty() {
        true => Some(format!("is not drawn: {}", obstacle(figure, &races))),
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
        let views = parts
            .into_iter()
            .map(|part| View::new(part, &figure.solvers));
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
            let x = figure
                .x
                .and_then(Variable::parameter)
                .or(Parameter::ALL.into_iter().find(is_swept));
            each(sweeps(&races, x.unwrap_or(Parameter::N)), &|view| match x {
                Some(x) if view.races.len() > 1 => Some(view.sweep(cost, x)),
                _ => Some(view.bars(cost)),
            })
        };
        let scenarios = split(races, |race| race.setting.name());
        scenarios.into_iter().flat_map(of_scenario).collect()
    };
    match figure.kind {
        Kind::Time => against_parameter(Cost::Seconds),
        Kind::Iterations => against_parameter(Cost::Iterations),
        Kind::DotProducts => against_parameter(Cost::DotProducts),
        Kind::Profile => each(vec![races.to_vec()], &|view| {
            Some(profile::plot(view, cost_or(Cost::Seconds)))
        }),
        Kind::Threads => each(by_threads(races), &|view| Some(view.threads())),
        Kind::Kappa => each(singly(), &|view| Some(view.kappa())),
        Kind::Trace => each(singly(), &|view| {
            traces::convergence(summary, view, cost_or(Cost::Iterations))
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
        Kind::Kappa => "the angle rule did not run there",
        _ => "its solvers did not report that quantity",
    }
}
