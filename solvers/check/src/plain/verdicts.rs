//! Verdicts: weights for inside, and a plane for outside.

use super::plane::Claim;
use crate::certificate::query::{Queries, Query};
use crate::checker::Checker;
use crate::fast::claims::{Rejections, results};
use crate::rejection::Rejection;
use crate::{Points, Verdict};

impl Checker<'_> {
    /// Succeeds when the certificate in `verdict` proves it for `query`. It uses no accelerator.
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

    #[doc(hidden)]
    pub fn rejected_verdicts(&self, queries: Queries, verdicts: &[Verdict]) -> Rejections {
        self.verify_each(verdicts.len(), |place| {
            Ok([
                self.check_verdict(queries.get(place), &verdicts[place])?,
                None,
            ])
        })
    }

    #[inline]
    pub(crate) fn check_verdict<'c>(
        &self,
        query: Query<'c>,
        verdict: &'c Verdict,
    ) -> Result<Option<Claim<'c>>, Rejection> {
        match verdict {
            Verdict::Inside { weights } => self.verify_weights(query, weights).map(|()| None),
            Verdict::Outside { normal } => Ok(Some(Claim::strict(query, normal))),
            Verdict::Undecided(_) => Err(Rejection::Missing),
        }
    }
}
