//! Plots of the iterates.

use super::plots::View;
use super::pool::describe;
use crate::exhibit::{Axis, Plot, Series};
use crate::record::TraceRow;
use crate::summary::{Cost, Race, Summary, Trace};
use crate::units;

/// Enough of a path to show its zig-zag; figure 3.7 of the thesis has as many.
const PATH_STEPS: usize = 100;
/// A solver that lands on the query would flatten the others, so a plot ends at this share of ε times its largest distance.
const LOWEST_SHOWN: f64 = 0.01;

pub(super) const VISIBILITY_NOTE: &str =
    "ν is the observed visibility constant: the largest ratio of one distance to the one before.";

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

/// The distance to the query, or else the duality gap, against what has been spent.
pub(super) fn convergence(
    summary: &Summary,
    view: &View,
    spent: Cost,
    is_of_gap: bool,
) -> Option<Plot> {
    let (race, traces) = first_traced(summary, view)?;
    let (title, x, place): (_, _, fn(&TraceRow) -> Option<f64>) = match spent {
        Cost::Iterations => ("Convergence", Axis::log("iteration + 1"), |step| {
            Some(step.iteration as f64 + 1.0)
        }),
        Cost::DotProducts => (
            "Convergence by dot products",
            Axis::log("dot products"),
            |step| Some(step.dot_products? as f64),
        ),
        Cost::Seconds => (
            "Convergence in time",
            Axis::log("time").in_seconds(),
            |step| step.seconds,
        ),
    };
    let mut note = format!(
        "Instance {}, in one solve apart from the timed samples. ",
        traces[0].instance
    );
    let (title, y, power, height): (_, _, _, fn(&TraceRow) -> Option<f64>) = if is_of_gap {
        note +=
            "The duality gap bounds how far half the squared distance is above its least value.";
        (
            title.replace("Convergence", "Duality gap"),
            "duality gap",
            2,
            |step| step.duality_gap,
        )
    } else {
        note += VISIBILITY_NOTE;
        (title.to_owned(), "distance to the query", 1, |step| {
            Some(step.distance)
        })
    };
    let title = format!("{title}: {}", describe(&[race]));
    let mut plot = Plot::new(&title, &title, x, Axis::log(y)).with_note(note);
    let heights = || {
        traces
            .iter()
            .flat_map(|trace| &trace.steps)
            .filter_map(height)
    };
    let floor = (LOWEST_SHOWN * race.setting.eps).powi(power) * heights().fold(0.0, f64::max);
    if heights().any(|height| height < floor) {
        plot.note += " Values far below the tolerance are drawn at the foot of the plot.";
    }
    for trace in traces {
        let label = match trace.visibility.filter(|_| !is_of_gap) {
            Some(ratio) => format!("{} (ν = {})", trace.solver, units::near_one(ratio)),
            None => trace.solver.clone(),
        };
        let points =
            (trace.steps.iter()).filter_map(|step| Some((place(step)?, height(step)?.max(floor))));
        let series = Series::line(label, points.filter(|point| point.0 > 0.0));
        if let Some(&last) = series.points.last() {
            plot.series
                .push(series.with_limits((!trace.solved).then_some(last)));
        }
    }
    Some(plot)
}

pub(super) fn path(summary: &Summary, view: &View) -> Option<Plot> {
    let (race, mut traces) = first_traced(summary, view)?;
    traces.retain(|trace| trace.steps[0].x.is_some());
    let title = format!("Iterates: {}", describe(&[race]));
    let (x, y) = ("first coordinate", "second coordinate");
    let mut plot = Plot::new(&title, &title, Axis::linear(x), Axis::linear(y))
        .with_note(format!(
            "Up to {PATH_STEPS} moves on instance {}.",
            traces.first()?.instance
        ))
        .in_the_plane();
    for trace in traces {
        let points = trace.steps.iter().filter_map(|step| step.x.zip(step.y));
        plot.series
            .push(Series::line(&trace.solver, points.take(PATH_STEPS + 1)));
    }
    Some(plot)
}
