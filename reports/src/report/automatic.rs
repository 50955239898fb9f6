//! The few figures of a report whose plan asks for none. Each has a panel for each scenario or sweep.

use super::panels::{self, has_points};
use super::plots::View;
use super::pool::{Pool, axes, by_threads, for_pooling, split, sweeps};
use super::{profile, traces};
use crate::Parameter;
use crate::exhibit::Plot;
use crate::summary::{Cost, Race, Summary, distinct};

/// As many as fit on a page.
const MOST_PANELS: usize = 6;
/// A second parameter earns a figure only with this many values.
const FEWEST_VALUES: usize = 3;

/// The longest sweeps of one parameter in one scenario.
struct Sweeps {
    x: Parameter,
    /// Each has the same number of races. They differ in the other parameters, which are largest in the last.
    lines: Vec<Vec<Race>>,
}

/// What the races of one scenario sweep, the parameter with the most values first.
fn swept(races: &[&Race]) -> Vec<Sweeps> {
    let entries = races.iter().flat_map(|race| &race.entries);
    let of_solvers = distinct(entries.flat_map(|entry| entry.swept()));
    let along = |x: Parameter| {
        let unfolded: Vec<Race> = races.iter().flat_map(|race| race.unfolded(x)).collect();
        let numeric: Vec<&Race> = (unfolded
            .iter()
            .filter(|race| race.setting.number(x).is_some()))
        .collect();
        let lines = sweeps(&numeric, x);
        let most = lines.iter().map(Vec::len).max().filter(|&most| most > 1)?;
        let longest = lines.into_iter().filter(|line| line.len() == most);
        let lines = longest
            .map(|line| line.into_iter().cloned().collect())
            .collect();
        Some(Sweeps { x, lines })
    };
    let mut all: Vec<Sweeps> = axes(races)
        .into_iter()
        .chain(of_solvers)
        .filter_map(along)
        .collect();
    all.sort_by_key(|sweeps| std::cmp::Reverse(sweeps.lines[0].len()));
    all
}

/// One figure from the plots of each scenario's `views`. If they are too many, each scenario keeps only its last.
fn figure<V>(
    name: &str,
    scenarios: &[Vec<V>],
    plot: impl Fn(&V) -> Option<(Plot, View)>,
) -> Option<Plot> {
    let all: usize = scenarios.iter().map(Vec::len).sum();
    let each = if all > MOST_PANELS { 1 } else { all };
    let views = scenarios
        .iter()
        .flat_map(|views| &views[views.len().saturating_sub(each)..]);
    let drawn = views.filter_map(plot).filter(|(plot, _)| has_points(plot));
    let mut figure = panels::join(name, drawn.take(MOST_PANELS).collect())?;
    if all > MOST_PANELS {
        figure.note += " These are some of the cases; the tables have them all, and a [[figure]] can draw any.";
    }
    Some(figure)
}

/// The races of a panel, and the parameter along which they lie, unless it is to have bars.
type Panel<'a> = (Vec<&'a Race>, Option<Parameter>);

pub(super) fn costs(races: &[&Race]) -> Vec<Plot> {
    let scenarios = split(races, |race| race.setting.name());
    let swept: Vec<Vec<Sweeps>> = scenarios.iter().map(|races| swept(races)).collect();
    let (mut first, mut second, mut unrivalled) = (Vec::new(), Vec::new(), Vec::new());
    for (races, swept) in scenarios.iter().zip(&swept) {
        let mut lines = swept.iter().map(|sweeps| -> Vec<Panel> {
            let lines = sweeps.lines.iter();
            lines
                .map(|line| (line.iter().collect(), Some(sweeps.x)))
                .collect()
        });
        match lines.next() {
            Some(lines) => first.push(lines),
            // A solver that has no rival is set beside its times on the other cases.
            None if races.iter().all(|race| race.entries.len() == 1) => unrivalled.extend(races),
            None => first.push(races.iter().map(|&race| (vec![race], None)).collect()),
        }
        second.extend(
            lines
                .next()
                .filter(|lines| lines[0].0.len() >= FEWEST_VALUES),
        );
    }
    first.extend((!unrivalled.is_empty()).then(|| vec![(unrivalled, None)]));
    let of_cost = |name, scenarios: &[Vec<Panel>], cost| {
        figure(name, scenarios, |(races, x)| {
            let view = View::new(races.clone(), &[]);
            Some((
                x.map_or_else(|| view.bars(cost), |x| view.sweep(cost, x)),
                view,
            ))
        })
    };
    let times = [("time", &first), ("time-2", &second)];
    let mut plots: Vec<Plot> = (times.iter())
        .filter_map(|(name, panels)| of_cost(name, panels, Cost::Seconds))
        .collect();
    plots.iter_mut().for_each(|plot| plot.is_main = true);
    plots.extend(of_cost("dot-products", &first, Cost::DotProducts));
    plots.extend(of_cost("iterations", &first, Cost::Iterations));

    let pools: Vec<_> = (Pool::all(races, for_pooling).into_iter())
        .map(|pool| vec![pool.races])
        .collect();
    for (name, cost) in [
        ("profile", Cost::Seconds),
        ("profile-dot-products", Cost::DotProducts),
    ] {
        plots.extend(figure(name, &pools, |races| {
            let view = View::new(races.clone(), &[]);
            Some((profile::plot(&view, cost), view))
        }));
    }
    let scalings = |races: &Vec<_>| {
        by_threads(races)
            .into_iter()
            .filter(|part| part.len() > 1)
            .collect()
    };
    let scalings: Vec<Vec<Vec<&Race>>> = scenarios.iter().map(scalings).collect();
    plots.extend(figure("threads", &scalings, |races| {
        let view = View::new(races.clone(), &[]);
        Some((view.threads(), view))
    }));
    plots
}

pub(super) fn convergence(summary: &Summary) -> Vec<Plot> {
    let is_traced = |race: &&Race| {
        summary
            .traces
            .iter()
            .any(|trace| trace.setting == race.setting)
    };
    let races: Vec<&Race> = summary.races.iter().filter(is_traced).collect();
    let scenarios = split(&races, |race| race.setting.name());
    let of = |name, plot: &dyn Fn(&View) -> Option<Plot>| {
        figure(name, &scenarios, |&race| {
            let view = View::new(vec![race], &[]);
            Some((plot(&view)?, view))
        })
    };
    let against = |name, cost, is_of_gap| {
        of(name, &|view| {
            traces::convergence(summary, view, cost, is_of_gap)
        })
    };
    [
        against("convergence", Cost::Iterations, false),
        against("convergence-dot-products", Cost::DotProducts, false),
        against("convergence-time", Cost::Seconds, false),
        against("duality-gap", Cost::DotProducts, true),
        of("iterates", &|view| traces::path(summary, view)),
    ]
    .into_iter()
    .flatten()
    .collect()
}
