//! Plots of the iterates.

use super::plots::View;
use super::pool::describe;
use crate::exhibit::{Axis, Plot, Series};
use crate::summary::{Race, Summary, Trace};
use crate::units;

/// Enough of a path to show its zig-zag; figure 3.7 of the thesis has as many.
const PATH_STEPS: usize = 100;

/// The traces of the view's first traced instance.
fn first_traced<'a>(summary: &'a Summary, view: &View<'a>) -> Option<(&'a Race, Vec<&'a Trace>)> {
    view.races.iter().find_map(|&race| {
        let traces = summary.traces.iter().filter(|trace| {
            trace.setting == race.setting && view.solvers.contains(&trace.solver.as_str())
        });
        let instance = traces.clone().map(|trace| trace.instance).min()?;
        Some((race, traces.filter(|t| t.instance == instance).collect()))
    })
}

pub(super) fn convergence(summary: &Summary, view: &View) -> Option<Plot> {
    let (race, traces) = first_traced(summary, view)?;
    let title = format!("Convergence: {}", describe(&[race]));
    let (x, y) = (
        Axis::log("iteration + 1"),
        Axis::log("distance to the query"),
    );
    let mut plot = Plot::new(&title, &title, x, y).with_note(format!(
        "Instance {}, traced off the clock. ν is the observed visibility constant: the largest \
         ratio of one distance to the one before.",
        traces[0].instance
    ));
    for trace in traces {
        let label = match trace.visibility {
            Some(ratio) => format!("{} (ν = {})", trace.solver, units::near_one(ratio)),
            None => trace.solver.clone(),
        };
        let points = trace.distances.iter().map(|&(step, d)| (step + 1.0, d));
        let series = Series::line(label, points);
        let stop = series.points.last().copied().filter(|_| !trace.solved);
        plot.series.push(series.with_limits(stop));
    }
    Some(plot)
}

pub(super) fn path(summary: &Summary, view: &View) -> Option<Plot> {
    let (race, mut traces) = first_traced(summary, view)?;
    traces.retain(|trace| !trace.positions.is_empty());
    let title = format!("Iterates: {}", describe(&[race]));
    let (x, y) = ("first coordinate", "second coordinate");
    let mut plot = Plot::new(&title, &title, Axis::linear(x), Axis::linear(y))
        .with_note(format!(
            "Up to {PATH_STEPS} moves on instance {}, traced off the clock.",
            traces.first()?.instance
        ))
        .in_the_plane();
    for trace in traces {
        let points = trace.positions.iter().copied().take(PATH_STEPS + 1);
        plot.series.push(Series::line(&trace.solver, points));
    }
    Some(plot)
}
