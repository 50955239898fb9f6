//! Batches of answers, whose planes share the work of reading the points.

use rayon::prelude::*;

use crate::Verdict;
use crate::certificate::query::Query;
use crate::checker::Checker;
use crate::plain::plane::Claim;
use crate::rejection::Rejection;

/// The answers that fail, by their places, in ascending order.
#[doc(hidden)]
pub type Rejections = Vec<(usize, Rejection)>;

/// A check that has failed, or that waits only for these claims about every row.
pub(crate) type Check<'c> = Result<[Option<Claim<'c>>; 2], Rejection>;

impl Checker<'_> {
    #[doc(hidden)]
    pub fn rejected_claims<'c>(
        &self,
        count: usize,
        claim: impl Fn(usize) -> Claim<'c> + Sync,
    ) -> Rejections {
        self.verify_each(count, |place| Ok([Some(claim(place)), None]))
    }

    /// A test for each of `count` verdicts on valid queries, which passes most true ones without reading every row.
    #[doc(hidden)]
    pub fn quick_check(&self, count: usize) -> Option<impl Fn(Query, &Verdict) -> bool + Sync> {
        let support = self.support(count)?;
        Some(move |query: Query, verdict: &Verdict| {
            (self.check_verdict(query, verdict))
                .is_ok_and(|claim| claim.is_none_or(|claim| support.confirms(self.points, &claim)))
        })
    }

    /// Makes the `check` of each of `count` answers, and then settles their claims together.
    pub(crate) fn verify_each<'c>(
        &self,
        count: usize,
        check: impl Fn(usize) -> Check<'c> + Sync,
    ) -> Rejections {
        let support = self.support(count);
        let is_open =
            |claim: &Claim| !support.is_some_and(|support| support.confirms(self.points, claim));
        let mut open: Vec<(usize, Result<Claim, Rejection>)> = (0..count)
            .into_par_iter()
            .with_min_len((2048 / self.points.dim().pow(2)).max(1))
            .fold(Vec::new, |mut open, place| {
                match check(place) {
                    Ok(claims) => open.extend(
                        (claims.into_iter().flatten().filter(is_open))
                            .map(|claim| (place, Ok(claim))),
                    ),
                    Err(rejection) => open.push((place, Err(rejection))),
                }
                open
            })
            .reduce(Vec::new, |mut earlier, mut later| {
                earlier.append(&mut later);
                earlier
            });
        let claims: Vec<Claim> = open
            .iter()
            .filter_map(|entry| entry.1.as_ref().ok().copied())
            .collect();
        let mut results = self.verify_by_products(&claims).into_iter();
        let mut rejections: Rejections = (open.drain(..))
            .filter_map(|(place, check)| {
                Some((
                    place,
                    check
                        .and_then(|_| results.next().expect("a result for each claim"))
                        .err()?,
                ))
            })
            .collect();
        rejections.dedup_by_key(|entry| entry.0);
        rejections
    }
}

/// One result for each of `count` answers: all of them fail if the batch is not `well_formed`.
pub(crate) fn results(
    count: usize,
    well_formed: Result<(), Rejection>,
    verify: impl FnOnce() -> Rejections,
) -> Vec<Result<(), Rejection>> {
    let mut results = vec![well_formed.clone(); count];
    if well_formed.is_ok() {
        verify()
            .into_iter()
            .for_each(|(place, rejection)| results[place] = Err(rejection));
    }
    results
}
