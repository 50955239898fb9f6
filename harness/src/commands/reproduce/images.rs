//! The image experiment of Filippozzi, Gonçalves and Santos: how far each query is from the hull.

use anyhow::{Result, bail};
use hullbench_reports::exhibit::{Axis, Cell, Exhibits, Finding, Plot, Series, Stroke, Table};
use hullbench_reports::{cells, units};
use hullbench_scenarios::Matrix;

use hullbench_solvers::{Hull, Points};

use crate::output;

const WHITE: f64 = 255.0;
/// The histogram has at most this many bars.
const BARS: f64 = 40.0;

/// Brings grey levels from 0 to 255 into [0, 1], as the authors do. Other data is left as it is.
pub(super) fn scale((points, queries): (Matrix, Matrix)) -> (Matrix, Matrix) {
    let values = || points.as_slice().iter().chain(queries.as_slice());
    let is_grey_level = |value: &f64| (0.0..=WHITE).contains(value) && value.fract() == 0.0;
    if !(values().all(is_grey_level) && values().any(|&value| value == WHITE)) {
        return (points, queries);
    }
    output::note("note: the values are whole numbers up to 255, and are divided by 255");
    let scaled = |matrix: Matrix| matrix.map(|value| value / WHITE);
    (scaled(points), scaled(queries))
}

/// The distances of the first `count` queries, as a finding, a histogram and its table.
pub(super) fn exhibits(points: &Matrix, queries: &Matrix, count: usize) -> Result<Exhibits> {
    let count = count.min(queries.rows());
    output::note(format_args!(
        "Projecting {count} of the queries on the hull"
    ));
    let mut distances = distances(
        Points::new(points.as_slice(), points.cols())?,
        Points::new(
            &queries.as_slice()[..count * queries.cols()],
            queries.cols(),
        )?,
    )?;
    distances.sort_by(f64::total_cmp);
    let outside = distances.iter().filter(|&&distance| distance > 0.0).count();
    let mean = distances.iter().sum::<f64>() / count as f64;
    let [least, most, mean] =
        [distances[0], distances[count - 1], mean].map(|value| units::significant(value, 4));
    let measured = format!(
        "{outside} of {count} queries are outside, at distances from {least} to {most} with mean {mean}"
    );

    let mut page = Exhibits::default();
    page.highlights.push(format!("{measured}."));
    let says =
        "MNIST's test images are all outside, at distances from 0.390 to 5.450 with mean 2.641";
    page.findings
        .push(Finding::new(says, measured, true).at("6.3").shown_only());
    let (plot, table) = histogram(&distances);
    page.plots.push(plot);
    page.tables.push(table);
    Ok(page)
}

/// Each is proved from above and from below.
fn distances(points: Points, queries: Points) -> Result<Vec<f64>> {
    let (hull, mut distances) = (Hull::new(points), Vec::new());
    for batch in hull.batches(queries)? {
        for projection in hull.ask(batch).project()?.values {
            match projection.and_then(|projection| projection.nearest) {
                Some(nearest) => distances.push(nearest.distance),
                None => bail!(
                    "the distance of query {} could not be proved",
                    distances.len()
                ),
            }
        }
    }
    Ok(distances)
}

/// The least of 1, 2 and 5 times a power of ten at which the bars reach `largest`.
fn bar_width(largest: f64) -> f64 {
    let least = if largest > 0.0 { largest / BARS } else { 1.0 };
    let power = 10_f64.powf(least.log10().floor());
    let mut widths = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    widths.find(|&width| width > least).unwrap_or(10.0 * power)
}

/// `distances` is ascending, and not empty.
fn histogram(distances: &[f64]) -> (Plot, Table) {
    let largest = distances[distances.len() - 1];
    let width = bar_width(largest);
    let bar = |distance: f64| (distance / width) as usize;
    let mut counts = vec![0_usize; bar(largest) + 1];
    distances
        .iter()
        .for_each(|&distance| counts[bar(distance)] += 1);

    let title = "Distances from the queries to the hull";
    let mut table = Table::new("distances", title, ["from", "below", "queries"]);
    let mut outline = Vec::new();
    for (index, &count) in counts.iter().enumerate() {
        let [left, right] = [index, index + 1].map(|edge| edge as f64 * width);
        let edge = |value: f64| {
            // Read back, so that data files say 0.6 and not 3 × 0.2.
            let text = units::significant(value, 3);
            Cell::shown(text.parse().unwrap_or(value), text)
        };
        table.push(cells![edge(left), edge(right), count]);
        outline.extend([
            (left, 0.0),
            (left, count as f64),
            (right, count as f64),
            (right, 0.0),
        ]);
    }
    let note = format!(
        "The first {} queries, in bars of width {}.",
        distances.len(),
        units::significant(width, 1)
    );
    let mut plot = Plot::new(
        "distances",
        title,
        Axis::linear("distance"),
        Axis::linear("queries"),
    )
    .with(Series::new("", Stroke::Area, outline))
    .with_note(note);
    plot.is_main = true;
    (plot, table)
}
