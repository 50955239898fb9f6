//! Finds ranges of `--along` that are true of the numbers, but only because the other columns were rounded.
//!
//! Rounded compositions, for one, lie in a thin slab, and a line may leave the slab far from where it would leave
//! their exact hull. The planes at a range's ends pick out the suspects. A larger `atol` then tries a few of them.

use hullbench_solvers::Crossing;

use super::slack::{Slack, Step};
use super::trial::Trial;

/// The facets take points for flat only within 0.3 of the tolerance. With less of a margin, an `atol` may settle
/// the few queries that are tried, and not the many that repay the facets.
pub const MARGIN: f64 = 4.0;

/// The low end and the high end, unless the line misses.
type Range = Option<[f64; 2]>;

pub struct RoundedRanges<'a> {
    trial: Trial<'a>,
    column: usize,
    slack: Slack,
    /// An end that moves by more has lost half the digits that the other columns have.
    noticeable: f64,
    /// Rows of the queries' matrix, with their ranges.
    suspects: Vec<(usize, Range)>,
    passes_left: usize,
    is_partial: bool,
}

impl<'a> RoundedRanges<'a> {
    /// `slack` is that of the columns other than `column`.
    pub fn new(trial: Trial<'a>, column: usize, slack: Slack) -> Self {
        Self {
            trial,
            column,
            noticeable: slack.share.sqrt() * slack.ranges[column],
            slack,
            suspects: Vec::new(),
            passes_left: trial.free_passes(),
            is_partial: false,
        }
    }

    /// `crossings` are those of the queries after `first` others.
    pub fn examine(&mut self, first: usize, crossings: &[Option<Crossing>]) {
        let room = self.trial.room();
        for (row, crossing) in (first..).zip(crossings) {
            if self.suspects.len() == room {
                self.is_partial = true;
                return;
            }
            let is_suspect = match crossing {
                Some(Crossing::Through { entry, exit }) => {
                    self.is_steep(&entry.normal) || self.is_steep(&exit.normal)
                }
                Some(Crossing::Miss { normal }) => self.misses_narrowly(row, normal),
                _ => false,
            };
            if is_suspect {
                (self.suspects).extend(crossing.as_ref().map(|found| (row, range(found))));
            }
        }
    }

    /// How far rounding may have moved a query along `normal`.
    fn reach(&self, normal: &[f64]) -> f64 {
        (normal.iter().zip(&self.slack.by_column))
            .map(|(entry, slack)| entry.abs() * slack)
            .sum()
    }

    /// By convexity, rounding moves an end outwards by no more than it moves the line along the plane there.
    fn is_steep(&self, normal: &[f64]) -> bool {
        self.reach(normal) > self.noticeable * normal[self.column].abs()
    }

    /// This takes a pass over the points, so only the first misses are examined.
    fn misses_narrowly(&mut self, row: usize, normal: &[f64]) -> bool {
        let Some(passes_left) = self.passes_left.checked_sub(1) else {
            self.is_partial = true;
            return false;
        };
        self.passes_left = passes_left;
        let (query, reach) = (self.trial.queries.matrix.row(row), self.reach(normal));
        let gap = |point: &[f64]| -> f64 {
            (normal.iter().zip(point).zip(query))
                .map(|((entry, point), query)| entry * (point - query))
                .sum()
        };
        (self
            .trial
            .points
            .as_slice()
            .chunks_exact(query.len())
            .enumerate())
        .any(|(at, point)| !(self.trial.leaves_one_out && at == row) && gap(point) <= reach)
    }

    /// Says which `--atol` settles the ranges that rounding decides, if there are any.
    pub fn note(&self) -> Option<String> {
        let atol_for = |step: &Step| self.trial.atol_for(&self.slack, step.size, MARGIN);
        let (coarsest, finer) = self.slack.steps.split_last()?;
        let settled: Vec<(usize, Range)> = (self.changes(atol_for(coarsest), &self.suspects))
            .filter_map(|(row, change)| Some((row, change?)))
            .collect();
        let query = self.trial.queries.row_number(settled.first()?.0);
        // One atol serves all columns, so the least that will do does the least harm to the others.
        let falls_short = |step: &Step| self.changes(atol_for(step), &settled).next().is_some();
        let step = &self.slack.steps[finer.partition_point(falls_short)];
        let atol = atol_for(step);

        let (which, them) = match (settled.len(), self.is_partial) {
            (1, false) => (format!("range of query {query}"), "it"),
            (1, true) => (format!("range of query {query}, and perhaps others"), "it"),
            (count, is_partial) => {
                let at_least = if is_partial { "at least " } else { "" };
                (
                    format!("ranges of {at_least}{count} queries, such as query {query}"),
                    "them",
                )
            }
        };
        Some(format!(
            "note: rounding in the other columns ({step}) decides the {which}; --atol {atol:e} settles {them}"
        ))
    }

    /// Those of the `known` ranges that `atol` changes noticeably, as they then are; `None` is undecided.
    fn changes(
        &self,
        atol: f64,
        known: &[(usize, Range)],
    ) -> impl Iterator<Item = (usize, Option<Range>)> {
        let rows: Vec<usize> = known.iter().map(|&(row, _)| row).collect();
        let crossings = (self.trial).answers(atol, &rows, |ask| ask.along(self.column));
        let differ = move |old: Range, new: Range| match old.zip(new) {
            Some((old, new)) => {
                (0..2).any(|end| (old[end] - new[end]).abs() > self.noticeable + atol)
            }
            None => old.is_some() != new.is_some(),
        };
        (known.iter().zip(crossings)).filter_map(move |(&(row, old), crossing)| {
            let new = crossing.as_ref().map(range);
            new.is_none_or(|new| differ(old, new)).then_some((row, new))
        })
    }
}

fn range(crossing: &Crossing) -> Range {
    match crossing {
        Crossing::Through { entry, exit } => Some([entry.t, exit.t]),
        _ => None,
    }
}
