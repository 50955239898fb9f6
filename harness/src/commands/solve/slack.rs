//! How far the rounding of the two files may have moved a query, column by column.

use std::fmt;

use hullbench_scenarios::files::{Dataset, Rounding};

const SAMPLED_ROWS: usize = 256;
/// Decimals coarser than this share of a column's range are a grid, or were typed, and are exact.
const COARSEST_OF_RANGE: f64 = 0.005;
/// The same for a constant column, as a share of its value. It also bounds the drift of an f32 sum.
const COARSEST_OF_VALUE: f64 = 1e-4;
/// Values kept in a short float were usually computed in it too, with a few roundings.
const SHORT_FLOAT_ROUNDINGS: f64 = 4.0;

pub struct Slack {
    /// Zero where there is no rounding, or the tolerance forgives it already.
    pub by_column: Vec<f64>,
    /// The allowances worth trying: the largest in each power of ten, in ascending order.
    pub steps: Vec<Step>,
    /// Each column's range, among some rows.
    pub ranges: Vec<f64>,
    /// The largest slack, as a share of its column's range.
    pub share: f64,
}

#[derive(Clone, Copy)]
pub struct Step {
    /// Covers `cause` in some column, and that column's finer causes.
    pub size: f64,
    /// `None` is the drift of a long sum.
    cause: Option<Rounding>,
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.cause {
            Some(cause) => write!(out, "{cause}"),
            None => write!(out, "as in a mean"),
        }
    }
}

impl Slack {
    /// `forgiven` gives the rounding that does no harm in a column, from its number and its range.
    pub fn of(
        points: &Dataset,
        queries: &Dataset,
        forgiven: impl Fn(usize, f64) -> f64,
    ) -> Option<Self> {
        let rows = points.matrix.rows() as f64;
        let files = points.rounding().into_iter().zip(queries.rounding());
        let (mut by_column, mut steps, mut ranges, mut share) =
            (Vec::new(), Vec::new(), Vec::new(), 0.0);
        for ((low, high), (of_points, of_queries)) in extremes(points).into_iter().zip(files) {
            let (range, size) = (high - low, low.abs().max(high.abs()));
            let mut errors = [
                // NumPy's mean over the rows, for one, loses up to a last place with each.
                (rows * f64::EPSILON * size, None),
                (error(of_points, range, size, rows), Some(of_points)),
                (error(of_queries, range, size, rows), Some(of_queries)),
            ];
            errors.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut size, forgiven) = (0.0, forgiven(by_column.len(), range));
            for (error, cause) in errors {
                size += error;
                steps.extend((size > forgiven).then_some(Step { size, cause }));
            }
            if size > forgiven {
                share = f64::max(share, size / if range > 0.0 { range } else { high.abs() });
            }
            by_column.push(if size > forgiven { size } else { 0.0 });
            ranges.push(range);
        }
        steps.sort_by(|a, b| b.size.total_cmp(&a.size));
        steps.dedup_by_key(|step| step.size.log10().floor());
        steps.reverse();
        (!steps.is_empty()).then_some(Self {
            by_column,
            steps,
            ranges,
            share,
        })
    }

    /// The length of the slack, if no column's counts for more than `most`.
    pub fn length(&self, most: f64) -> f64 {
        (self.by_column.iter()).fold(0.0, |length, slack| slack.min(most).hypot(length))
    }
}

fn error(rounding: Rounding, range: f64, size: f64, rows: f64) -> f64 {
    let error = rounding.error(size);
    let coarsest = match range > 0.0 {
        true => COARSEST_OF_RANGE * range,
        false => COARSEST_OF_VALUE * size,
    };
    match rounding {
        Rounding::Single if range == 0.0 => (error * rows.max(SHORT_FLOAT_ROUNDINGS)).min(coarsest),
        Rounding::Single | Rounding::Half => error * SHORT_FLOAT_ROUNDINGS,
        _ if error <= coarsest => error,
        _ => 0.0,
    }
}

/// Each column's least and greatest value, among some rows.
fn extremes(points: &Dataset) -> Vec<(f64, f64)> {
    let matrix = &points.matrix;
    let mut extremes: Vec<_> = matrix.row(0).iter().map(|&value| (value, value)).collect();
    // An odd step does not fall in with the period of a grid as easily.
    for row in (0..matrix.rows()).step_by((matrix.rows() / SAMPLED_ROWS) | 1) {
        for ((low, high), &value) in extremes.iter_mut().zip(matrix.row(row)) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    extremes
}
