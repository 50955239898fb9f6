//! Verdicts: by the bounding box, by a proposal in whitened coordinates, or by a search in the tolerance's own metric.

use hullbench_check::internal::Query;
use rayon::prelude::*;

use super::batch::Job;
use super::engine::{ActiveSet, Preconditioned};
use super::proposal::Proposal;
use crate::Verdict;
use crate::plan::Aim;

impl ActiveSet<'_> {
    /// The verdict of a valid query.
    pub(crate) fn decide(&self, query: Query) -> Verdict {
        self.decide_together(&[query]).0.swap_remove(0)
    }

    /// The verdicts of valid queries, and how many of them took more than the bounding box.
    pub(crate) fn decide_together(&self, queries: &[Query]) -> (Vec<Verdict>, usize) {
        let mut verdicts: Vec<_> = (queries.par_iter().with_min_len(64))
            .map(|query| {
                Some(Verdict::Outside {
                    normal: self.allowance.separating_axis(query.point)?,
                })
            })
            .collect();
        let open_queries = |verdicts: &[Option<Verdict>]| -> Vec<Query> {
            (queries.iter().zip(verdicts))
                .filter_map(|(&query, verdict)| verdict.is_none().then_some(query))
                .collect()
        };
        let searched = verdicts.iter().filter(|verdict| verdict.is_none()).count();
        // The job's other slices are taken to fare as this one does.
        let in_job = |count: usize| {
            count.max(self.expected_searches().saturating_mul(count) / queries.len().max(1))
        };
        self.decide_in_few_columns(queries, &mut verdicts, in_job(searched));

        let open = open_queries(&verdicts);
        let copy = self.preconditioned(open.len(), in_job(open.len()), Aim::Verdicts);
        let proposals = self.propose_verdicts(copy, &open, Aim::Verdicts);
        let mut found = self.settle(copy, &open, proposals).into_iter();
        let verdict = |verdict: Option<Verdict>| {
            verdict
                .or_else(|| found.next())
                .expect("a verdict for each open query")
        };
        (verdicts.into_iter().map(verdict).collect(), searched)
    }

    /// The verdict that each query's proposal has, or else that of a search from its seeds.
    /// A query without a verdict must have no separating axis.
    pub(super) fn settle(
        &self,
        copy: Option<&Preconditioned>,
        queries: &[Query],
        proposals: Vec<Proposal>,
    ) -> Vec<Verdict> {
        let job = |place: usize| Job {
            query: queries[place],
            metric: self.allowance.membership(queries[place].point),
            seeds: &[],
        };
        self.complete(copy, proposals, job, |end| end.verdict)
    }
}
