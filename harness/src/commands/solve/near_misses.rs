//! Finds outside verdicts that are true of the numbers, but only because those were rounded.
//!
//! The hull picks out the suspects for nothing. A hull with a larger `atol` then tries a few of them.

use hullbench_scenarios::files::Dataset;
use hullbench_solvers::{Hull, Options, Points, Tolerance};

use super::slack::{Slack, Step};

/// Suspects are tried as long as their passes read no more values than this, or they are a small share.
const FREE_VALUES: usize = 1 << 24;
const QUERIES_FOR_EACH_SUSPECT: usize = 64;
const FEWEST_SUSPECTS: usize = 8;
const MOST_SUSPECTS: usize = 1000;

pub struct NearMisses<'a> {
    points: Points<'a>,
    queries: &'a Dataset,
    options: Options,
    slack: Option<Slack>,
    /// Rows of the queries' matrix. One more than `room` means that the search has ended.
    suspects: Vec<usize>,
    room: usize,
    leaves_one_out: bool,
}

impl<'a> NearMisses<'a> {
    pub fn new(
        points: Points<'a>,
        queries: &'a Dataset,
        options: Options,
        slack: Option<Slack>,
        leaves_one_out: bool,
    ) -> Self {
        let room = (FREE_VALUES / points.as_slice().len())
            .max(queries.matrix.rows() / QUERIES_FOR_EACH_SUSPECT)
            .clamp(FEWEST_SUSPECTS, MOST_SUSPECTS);
        Self {
            points,
            queries,
            options,
            slack,
            suspects: Vec::new(),
            room,
            leaves_one_out,
        }
    }

    fn is_looking(&self) -> bool {
        self.suspects.len() <= self.room
    }

    /// How far rounding may have moved a query in each column; empty once there is nothing more to look for.
    pub fn slack(&self) -> &[f64] {
        (self.slack.as_ref().filter(|_| self.is_looking())).map_or(&[], |slack| &slack.by_column)
    }

    pub fn suspect(&mut self, rows: impl IntoIterator<Item = usize>) {
        let room = self.room + 1 - self.suspects.len();
        self.suspects.extend(rows.into_iter().take(room));
    }

    /// Says which `--atol` makes the near misses inside, if there are any.
    pub fn note(&self) -> Option<String> {
        let slack = self.slack.as_ref().filter(|_| !self.suspects.is_empty())?;
        let tried = &self.suspects[..self.suspects.len().min(self.room)];
        let (coarsest, finer) = slack.steps.split_last()?;
        let rows = self.inside_with(self.atol_for(slack, coarsest), tried);
        let query = self.queries.row_number(*rows.first()?);
        // One atol serves all columns, so the least that will do does the least harm to the others.
        let falls_short = |step: &Step| self.inside_with(self.atol_for(slack, step), &rows) != rows;
        let step = &slack.steps[finer.partition_point(falls_short)];

        let cause = step
            .cause
            .map_or("as in a mean".into(), |cause| cause.to_string());
        let (who, them) = match (rows.len(), !self.is_looking()) {
            (1, _) => (format!("query {query} is"), "it"),
            (count, is_partial) => {
                let at_least = if is_partial { "at least " } else { "" };
                (
                    format!("{at_least}{count} queries, such as query {query}, are"),
                    "them",
                )
            }
        };
        Some(format!(
            "note: {who} outside by no more than rounding ({cause}); --atol {:e} makes {them} inside",
            self.atol_for(slack, step)
        ))
    }

    fn atol_for(&self, slack: &Slack, step: &Step) -> f64 {
        round_up(match self.options.tolerance {
            Tolerance::Radius(_) => slack.length(step.size),
            _ => step.size,
        })
    }

    fn inside_with(&self, atol: f64, rows: &[usize]) -> Vec<usize> {
        let mut options = Options::default();
        (options.tolerance, options.atol) = (self.options.tolerance, atol);
        let values: Vec<f64> = rows
            .iter()
            .flat_map(|&row| self.queries.matrix.row(row))
            .copied()
            .collect();
        let verdicts = Hull::with_options(self.points, options).and_then(|hull| {
            let ask = hull
                .ask(Points::new(&values, self.points.dim())?)
                .unchecked();
            if self.leaves_one_out {
                ask.without(rows)
            } else {
                ask
            }
            .contains()
        });
        (rows
            .iter()
            .zip(verdicts.map(|answers| answers.values).unwrap_or_default()))
        .filter_map(|(&row, verdict)| (verdict == Some(true)).then_some(row))
        .collect()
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
