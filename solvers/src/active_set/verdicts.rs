//! Verdicts: by the bounding box, by a proposal in whitened coordinates, or by a search in the tolerance's own metric.

use rayon::prelude::*;

use super::batch::{Batch, Job};
use super::engine::ActiveSet;
use super::proposal::Proposal;
use crate::Verdict;
use crate::plan::Aim;
use crate::query::Query;

impl ActiveSet<'_> {
    /// The verdict of a valid query.
    pub(crate) fn decide(&self, query: Query) -> Verdict {
        self.decide_together(&[query]).0.swap_remove(0)
    }

    /// The verdicts of valid queries, and how many of them took more than the bounding box.
    pub(crate) fn decide_together(&self, queries: &[Query]) -> (Vec<Verdict>, usize) {
        let axes: Vec<_> = (queries.par_iter().with_min_len(64))
            .map(|query| self.allowance.separating_axis(query.point))
            .collect();
        let open: Vec<Query> = (queries.iter().zip(&axes))
            .filter_map(|(&query, axis)| axis.is_none().then_some(query))
            .collect();
        self.try_nearest_rows(open.len(), |place| open[place]);
        let decide =
            |batch: Batch, queries: &[Query]| batch.settle(queries, batch.propose(queries, false));
        let mut searched = self
            .in_batches(open.len(), Aim::Verdicts, |batch, places| {
                decide(batch, &open[places])
            })
            .into_iter();
        let verdict = |axis| match axis {
            Some(normal) => Verdict::Outside { normal },
            None => searched.next().expect("a verdict for each open query"),
        };
        (axes.into_iter().map(verdict).collect(), open.len())
    }
}

impl Batch<'_> {
    /// The verdict that each query's proposal has, or else that of a search from its seeds.
    pub(super) fn settle(self, queries: &[Query], mut proposals: Vec<Proposal>) -> Vec<Verdict> {
        let allowance = &self.engine.allowance;
        for (query, proposal) in queries
            .iter()
            .zip(&mut proposals)
            .filter(|entry| entry.1.verdict.is_none())
        {
            proposal.verdict = allowance
                .separating_axis(query.point)
                .map(|normal| Verdict::Outside { normal });
        }
        let open: Vec<usize> = (0..queries.len())
            .filter(|&place| proposals[place].verdict.is_none())
            .collect();
        let job = |place: usize| Job {
            query: queries[place],
            metric: allowance.membership(queries[place].point),
            seeds: &proposals[place].seeds,
        };
        let mut ends = self.search(open.len(), |at| job(open[at])).into_iter();
        let verdict = |proposal: Proposal| proposal.verdict.or_else(|| Some(ends.next()?.verdict));
        proposals.into_iter().filter_map(verdict).collect()
    }
}
