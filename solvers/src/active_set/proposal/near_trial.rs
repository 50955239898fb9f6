//! Whether a batch's queries are combinations of a few near rows, as interpolated ones are. Their nearest rows then
//! settle them at once, and no other copy than the scaled one is repaid.

use crate::active_set::engine::ActiveSet;
use crate::active_set::shortlist::{Wanted, nearest_rows};
use crate::kernel::scan::Least;
use crate::kernel::screen::many::Request;
use crate::plan::{self, Aim, NEAR_TRIALS};
use crate::query::Query;
use crate::{Points, Verdict};

impl ActiveSet<'_> {
    /// Finds that out from a few of `count` queries, unless an earlier batch has.
    pub(crate) fn try_nearest_rows<'q>(&self, count: usize, query: impl Fn(usize) -> Query<'q>) {
        let (n, dim) = (self.points.len(), self.points.dim());
        if self.copies.has_near_queries.get().is_none() && plan::tries_nearest_rows(n, dim, count) {
            let trials =
                std::array::from_fn(|trial| query((2 * trial + 1) * count / (2 * NEAR_TRIALS)));
            let _ = self.copies.has_near_queries.set(self.are_near(trials));
        }
    }

    fn are_near(&self, trials: [Query; NEAR_TRIALS]) -> bool {
        if (trials.iter()).any(|query| self.allowance.separating_axis(query.point).is_some()) {
            return false;
        }
        let count = plan::short_list(self.points.dim());
        let is_near = |query: Query| {
            let wanted = Wanted {
                without: query.without,
                ..Wanted::least(count)
            };
            self.is_among(query, &nearest_rows(self.scan(query.point), wanted).0)
        };
        // The first usually fails, so it does without the copy. The others read the points only if the copy is too coarse.
        let [first, others @ ..] = trials;
        let Some(copy) = is_near(first)
            .then(|| self.scaled_copy(Aim::Distances))
            .flatten()
        else {
            return false;
        };
        let requests = others.map(|query| Request::nearest(&copy.whitening, query, count));
        (copy.lowest(requests.into(), true).into_iter().zip(others)).all(|(listing, query)| {
            listing.is_some_and(|listing| self.is_among(query, &listing.rows)) || is_near(query)
        })
    }

    /// Whether `query` is a combination of a few of the rows that a pass has `listed`.
    fn is_among(&self, query: Query, listed: &[Least]) -> bool {
        self.work.add(0, self.points.len() as u64);
        let dim = self.points.dim();
        let values = self
            .points
            .gather(&Vec::from_iter(listed.iter().map(|row| row.index)));
        let near = || {
            ActiveSet::new(
                Points::trusted(&values, dim),
                self.allowance.clone(),
                self.limits,
                self.work.clone(),
            )
        };
        !listed.is_empty()
            && matches!(near().decide(query.point.into()), Verdict::Inside { weights } if 2 * weights.len() <= dim)
    }
}
