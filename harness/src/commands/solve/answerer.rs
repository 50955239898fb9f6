//! Asks the hull for what the user wants of each batch.

use anyhow::Result;
use hullbench_solvers::{Answers, Ask, Crossing, Hull, Points};

use super::batch::{Asked, Batch, Measured};
use super::near_misses::NearMisses;
use super::rounded_ranges::RoundedRanges;

pub struct Answerer<'a> {
    pub hull: &'a Hull<'a>,
    pub asked: Asked,
    /// How many of the first queries must keep their certificates.
    pub proofs_wanted: usize,
    pub near_misses: NearMisses<'a>,
    pub rounded_ranges: Option<RoundedRanges<'a>>,
}

impl Answerer<'_> {
    /// `queries` come after `first` others.
    pub fn answer(&mut self, first: usize, queries: Points) -> Result<Batch> {
        let rows: Vec<usize> = (first..first + queries.len())
            .filter(|_| self.asked.leave_one_out)
            .collect();
        let (hull, slack) = (self.hull, self.near_misses.slack().to_vec());
        let ask_about = |count: usize| -> Result<Ask> {
            let head = || Points::new(&queries.as_slice()[..count * queries.dim()], queries.dim());
            let ask = hull
                .ask(if count == queries.len() {
                    queries
                } else {
                    head()?
                })
                .near_misses(&slack);
            Ok(if rows.is_empty() {
                ask
            } else {
                ask.without(&rows[..count])
            })
        };
        let (ask, mut batch) = (
            ask_about(queries.len())?,
            Batch {
                first,
                ..Batch::default()
            },
        );
        let proved = self.proofs_wanted.saturating_sub(first);
        // Most of a certificate's cost may be in keeping it, so only those wanted are kept. A failure needs them all.
        let verdicts = (!self.asked.project && proved < queries.len() / 64)
            .then(|| ask.contains())
            .transpose()?;
        let near_misses = match verdicts.filter(|verdicts| verdicts.failures.is_empty()) {
            Some(verdicts) => {
                if proved > 0 {
                    batch.accept(ask_about(proved)?.query()?);
                }
                batch.inside.extend(&verdicts.values[proved..]);
                verdicts.near_misses
            }
            None if self.asked.project => batch.accept_projections(ask.project()?),
            None => batch.accept(ask.query()?),
        };
        if self.asked.depth {
            batch.depths = measured(ask.depth()?, |depth| (!depth.is_nan()).then_some(depth));
        }
        if let Some(column) = self.asked.along {
            let crossings = ask.along(column)?;
            if let Some(ranges) = &mut self.rounded_ranges {
                ranges.examine(first, &crossings.values);
            }
            batch.spans = measured(crossings, |crossing| match crossing {
                Crossing::Through { entry, exit } => Some([entry, exit]),
                _ => None,
            });
        }
        self.near_misses
            .suspect(near_misses.into_iter().map(|place| first + place));
        Ok(batch)
    }
}

fn measured<T, U>(answers: Answers<T>, measure: impl Fn(T) -> Option<U>) -> Vec<Measured<U>> {
    let mut measures: Vec<Measured<U>> = answers
        .values
        .into_iter()
        .map(|value| Ok(value.and_then(&measure)))
        .collect();
    for (place, failure) in answers.failures {
        measures[place] = Err(failure.to_string());
    }
    measures
}
