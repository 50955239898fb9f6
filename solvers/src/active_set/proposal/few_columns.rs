//! A batch's first try in many dimensions: planes in a few of the columns, which cost the search and the checker that
//! much less. A query that is outside the hull in those columns is outside it in all.

use hullbench_check::internal::Query;

use crate::Verdict;
use crate::active_set::engine::ActiveSet;
use crate::kernel::spread_sample;
use crate::plan::{self, Aim};

impl ActiveSet<'_> {
    /// Gives some of the queries without `verdicts` one, if a trial shows that this is worth it.
    pub(in crate::active_set) fn decide_in_few_columns(
        &self,
        queries: &[Query],
        verdicts: &mut [Option<Verdict>],
        searches: usize,
    ) {
        let Some(copy) = self.copy_of_few_columns(searches) else {
            return;
        };
        let mut open: Vec<usize> = (0..queries.len())
            .filter(|&place| verdicts[place].is_none())
            .collect();
        let mut decide = |places: &[usize]| {
            let some: Vec<Query> = places.iter().map(|&place| queries[place]).collect();
            let proposals = self.propose_verdicts(Some(copy), &some, Aim::Verdicts);
            let mut decided = 0;
            for (&place, proposal) in places.iter().zip(proposals) {
                // A limit is to be reached in all the columns.
                verdicts[place] = proposal
                    .answer
                    .filter(|verdict| !matches!(verdict, Verdict::Undecided(_)));
                decided += usize::from(verdicts[place].is_some());
            }
            decided
        };
        let trial: Vec<usize> = spread_sample(open.len(), plan::FEW_COLUMNS_TRIAL)
            .iter()
            .map(|&at| open[at])
            .collect();
        if plan::stays_with_few_columns(decide(&trial), trial.len()) {
            open.retain(|place| trial.binary_search(place).is_err());
            decide(&open);
        }
    }
}
