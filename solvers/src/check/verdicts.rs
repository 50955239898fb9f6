//! Verdicts: weights for inside, and a plane for outside.

use super::checker::Checker;
use super::claims::{Rejections, results};
use super::plane::Claim;
use super::rejection::Rejection;
use crate::query::{Queries, Query};
use crate::{Points, Verdict};

impl Checker<'_> {
    /// Succeeds when the certificate in `verdict` proves it for `query`.
    pub fn verify(&self, query: &[f64], verdict: &Verdict) -> Result<(), Rejection> {
        self.check_query(query)?;
        (self.check_verdict(query.into(), verdict)?)
            .map_or(Ok(()), |claim| self.verify_plane(&claim.plane()?))
    }

    /// For each query, what [`Self::verify`] says of its verdict, at a fraction of the cost.
    pub fn verify_batch(
        &self,
        queries: Points,
        verdicts: &[Verdict],
    ) -> Vec<Result<(), Rejection>> {
        results(
            queries.len(),
            self.check_batch(queries, verdicts.len()),
            || self.rejected_verdicts(queries.into(), verdicts),
        )
    }

    pub(crate) fn rejected_verdicts(&self, queries: Queries, verdicts: &[Verdict]) -> Rejections {
        self.verify_each(verdicts.len(), |place| {
            Ok([
                self.check_verdict(queries.get(place), &verdicts[place])?,
                None,
            ])
        })
    }

    /// A test for each of `count` verdicts on valid queries, which passes most true ones without reading every row.
    pub(crate) fn quick_check(
        &self,
        count: usize,
    ) -> Option<impl Fn(Query, &Verdict) -> bool + Sync> {
        let support = self.support(count)?;
        Some(move |query: Query, verdict: &Verdict| {
            (self.check_verdict(query, verdict))
                .is_ok_and(|claim| claim.is_none_or(|claim| support.confirms(self.points, &claim)))
        })
    }

    #[inline]
    pub(super) fn check_verdict<'c>(
        &self,
        query: Query<'c>,
        verdict: &'c Verdict,
    ) -> Result<Option<Claim<'c>>, Rejection> {
        match verdict {
            Verdict::Inside { weights } => self.verify_weights(query, weights).map(|()| None),
            Verdict::Outside { normal } => Ok(Some(Claim {
                query,
                normal,
                margin: 0.0,
            })),
            Verdict::Undecided(_) => Err(Rejection::Missing),
        }
    }
}
