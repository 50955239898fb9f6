//! The source's figures 6 to 18, and its counts against λ.

use hullbench_reports::exhibit::{Axis, Plot, Series};

use super::Rerun;
use super::source::{POLYGONS, Polygon};
use crate::studies::vectors::{gap, path};

pub(super) fn all(reruns: &[Rerun]) -> Vec<Plot> {
    let mut counts = Plot::new(
        "passes",
        "Passes against λ (tables 1 and 6)",
        Axis::log("λ"),
        Axis::log("passes"),
    );
    let mut plots = Vec::new();
    for polygon in POLYGONS {
        let (drawn, by_lambda): (Vec<_>, Vec<_>) = reruns
            .iter()
            .filter(|rerun| rerun.polygon.name == polygon.name)
            .partition(|rerun| rerun.entry.figure.is_some());
        let passes = |count: fn(&Rerun) -> Option<u64>| {
            by_lambda
                .iter()
                .filter_map(move |rerun| Some((rerun.entry.lambda, count(rerun)? as f64)))
        };
        counts = counts
            .with(Series::line(
                format!("{}, ours", polygon.name),
                passes(Rerun::passes),
            ))
            .with(Series::dots(
                format!("{}, source", polygon.name),
                passes(|rerun| rerun.entry.passes),
            ));
        plots.extend([iterates(polygon, &drawn), changes(polygon, &drawn)]);
    }
    plots.insert(0, counts);
    plots
}

fn label(rerun: &Rerun) -> String {
    format!("start of table {}", rerun.entry.table)
}

fn iterates(polygon: &Polygon, reruns: &[&Rerun]) -> Plot {
    let name = polygon.name;
    let plot = Plot::new(
        format!("iterates-{}", name.to_lowercase()),
        format!("The iterates on {name}"),
        Axis::linear("x₁"),
        Axis::linear("x₂"),
    )
    .in_the_plane()
    .with(Series::guide(name, polygon.outline()));
    let plot = reruns.iter().fold(plot, |plot, rerun| {
        plot.with(path(label(rerun), &rerun.found.trace))
    });
    plot.with(Series::dots("z", [polygon.z.into()]))
}

fn changes(polygon: &Polygon, reruns: &[&Rerun]) -> Plot {
    let name = polygon.name;
    let plot = Plot::new(
        format!("changes-{}", name.to_lowercase()),
        format!("The change in x on {name}"),
        Axis::linear("pass"),
        Axis::log("largest change of a coordinate"),
    );
    reruns.iter().fold(plot, |plot, rerun| {
        let changes = rerun
            .found
            .trace
            .windows(2)
            .zip(2_u32..)
            .map(|(pair, pass)| (f64::from(pass), gap(&pair[0], &pair[1])));
        plot.with(Series::line(label(rerun), changes))
    })
}
