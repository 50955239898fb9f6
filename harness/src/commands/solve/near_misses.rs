//! Finds outside verdicts that are true of the numbers, but only because those were rounded.
//!
//! The hull picks out the suspects for nothing. A hull with a larger `atol` then tries a few of them.

use super::slack::{Slack, Step};
use super::trial::Trial;

pub struct NearMisses<'a> {
    trial: Trial<'a>,
    slack: Option<Slack>,
    /// Rows of the queries' matrix. One more than `room` means that the search has ended.
    suspects: Vec<usize>,
    room: usize,
}

impl<'a> NearMisses<'a> {
    pub fn new(trial: Trial<'a>, slack: Option<Slack>) -> Self {
        Self {
            trial,
            slack,
            suspects: Vec::new(),
            room: trial.room(),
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
        let atol_for = |step: &Step| self.trial.atol_for(slack, step.size, 1.0);
        let rows = self.inside_with(atol_for(coarsest), tried);
        let query = self.trial.queries.row_number(*rows.first()?);
        // One atol serves all columns, so the least that will do does the least harm to the others.
        let falls_short = |step: &Step| self.inside_with(atol_for(step), &rows) != rows;
        let step = &slack.steps[finer.partition_point(falls_short)];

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
            "note: {who} outside by no more than rounding ({step}); --atol {:e} makes {them} inside",
            atol_for(step)
        ))
    }

    fn inside_with(&self, atol: f64, rows: &[usize]) -> Vec<usize> {
        let verdicts = self.trial.answers(atol, rows, |ask| ask.contains());
        (rows.iter().zip(verdicts))
            .filter_map(|(&row, verdict)| (verdict == Some(true)).then_some(row))
            .collect()
    }
}
