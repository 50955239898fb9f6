//! Tries a larger `atol` on a few queries, so that a note gives only advice that works.

use hullbench_scenarios::files::Dataset;
use hullbench_solvers::{Answers, Ask, Hull, InputError, Options, Points, Tolerance};

use super::slack::Slack;

/// Queries are tried as long as their passes read no more values than this, or they are a small share.
const FREE_VALUES: usize = 1 << 24;
const QUERIES_FOR_EACH_TRIED: usize = 64;
const FEWEST_TRIED: usize = 8;
const MOST_TRIED: usize = 1000;

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub points: Points<'a>,
    pub queries: &'a Dataset,
    pub options: Options,
    pub leaves_one_out: bool,
    /// The queries that the memory has room for.
    pub most_at_once: usize,
}

impl Trial<'_> {
    /// How many passes over the points take no time worth noticing.
    pub fn free_passes(&self) -> usize {
        (FREE_VALUES / self.points.as_slice().len()).max(FEWEST_TRIED)
    }

    /// How many queries may be tried.
    pub fn room(&self) -> usize {
        let share = self.queries.matrix.rows() / QUERIES_FOR_EACH_TRIED;
        self.free_passes().max(share).min(MOST_TRIED)
    }

    /// A round `atol` that allows for `size` of the slack in each column.
    pub fn atol_for(&self, slack: &Slack, size: f64, margin: f64) -> f64 {
        let least = match self.options.tolerance {
            Tolerance::Radius(_) => slack.length(size),
            _ => size,
        };
        round_up(margin * least)
    }

    /// What `call` answers with this `atol`, for these rows of the queries' matrix.
    pub fn answers<T>(
        &self,
        atol: f64,
        rows: &[usize],
        call: impl Fn(Ask) -> Result<Answers<T>, InputError>,
    ) -> Vec<Option<T>> {
        let mut options = Options::default();
        (options.tolerance, options.atol) = (self.options.tolerance, atol);
        let all = Hull::with_options(self.points, options).and_then(|hull| {
            let mut all = Vec::new();
            for rows in rows.chunks(self.most_at_once) {
                let values = rows.iter().flat_map(|&row| self.queries.matrix.row(row));
                let values = Vec::from_iter(values.copied());
                let queries = Points::new(&values, self.points.dim())?;
                let mut ask = hull.ask(queries).unchecked();
                if self.leaves_one_out {
                    ask = ask.without(rows);
                }
                all.extend(call(ask)?.values);
            }
            Ok(all)
        });
        all.unwrap_or_default()
    }
}

/// The next of 1, 2 and 5 times a power of ten that is clearly above `value`.
fn round_up(value: f64) -> f64 {
    let exponent = value.log10().floor();
    [1, 2, 5, 10, 20]
        .into_iter()
        .filter_map(|digits| format!("{digits}e{exponent}").parse().ok())
        .find(|&round: &f64| round > 1.05 * value)
        .unwrap_or(2.0 * value)
}
