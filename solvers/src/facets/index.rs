//! Answers queries from a polytope of any rank, or declines to.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use hullbench_check::internal::Surface;

use super::algebra::by_rank;
use super::filter::candidates;
use super::locator::{Location, Locator};
use super::nearest::MinimumNorm;
use super::polytope::{Candidates, Polytope};
use super::units::Units;
use super::{boundary, exit};
use crate::exit::Exit;
use crate::{FacetSummary, Nearest, Points, Verdict, memory, plan};

/// A hull that is prepared for many queries. Every answer is proved; `None` leaves one to the active set.
/// `points` must be those that it was built from.
pub(crate) trait FacetIndex: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The verdict without its certificate, which saves most of the time.
    fn is_inside(&self, points: Points, query: &[f64]) -> Option<bool>;

    fn verdict(&self, points: Points, query: &[f64]) -> Option<Verdict>;

    /// For a query that is outside.
    fn nearest(&self, points: Points, query: &[f64]) -> Option<Nearest>;

    /// Where a line leaves the hull.
    fn exit(&self, origin: &[f64], direction: &[f64]) -> Option<Exit>;

    fn surface(&self) -> Surface;

    fn summary(&self) -> FacetSummary;
}

/// The index that repays `searches` searches; `None` if the rows are all alike, or there is no room for it.
pub(crate) fn index(points: Points, units: Units, searches: usize) -> Option<Box<dyn FacetIndex>> {
    let rows = candidates(points, &units);
    let bytes = plan::footprint::candidates(rows.len(), points.dim());
    (memory::granted(bytes) == bytes).then_some(())?;
    let candidates = Candidates::new(points, rows, &units, units.inner);
    by_rank!(candidates.frame.rank, build(candidates, units, searches))
}

fn build<const K: usize>(
    candidates: Candidates,
    units: Units,
    searches: usize,
) -> Box<dyn FacetIndex> {
    let budget = plan::index_budget(K, candidates.rows.len(), searches);
    let polytope = Polytope::<K>::new(candidates, budget, searches);
    Box::new(Locator::new(polytope, units, searches))
}

impl<const K: usize> Locator<K> {
    /// Runs `search` from a corner of the cone that holds `query`.
    #[inline(never)]
    fn minimum_norm<T>(&self, points: Points, query: &[f64], search: fn(&MinimumNorm) -> T) -> T {
        let Polytope { fan, rows, .. } = &self.polytope;
        let start = fan.cones[fan.locate(&self.projection(query)).0]
            .facet
            .corners[0];
        search(&MinimumNorm {
            points,
            units: &self.units,
            query,
            start: rows[start as usize],
            highest: &|outward| self.highest_row(outward, start),
        })
    }

    /// What the cones and pivots prove of `query`.
    #[inline(always)]
    fn plain_verdict(&self, query: &[f64]) -> Option<Verdict> {
        let Self {
            units,
            polytope,
            slack,
            ..
        } = self;
        let outward = match polytope.position(query, units) {
            Some(position) => match self.find(&position) {
                Location::Inside(enclosure) => {
                    let weights = polytope.certificate(&enclosure, &position, slack)?;
                    return Some(Verdict::Inside { weights });
                }
                Location::Outside(normal) => polytope.frame.normal(&normal),
                Location::Doubt => return None,
            },
            None => self.exclude(query)?,
        };
        Some(Verdict::Outside {
            normal: units.certificate(&outward),
        })
    }
}

impl<const K: usize> FacetIndex for Locator<K> {
    fn is_inside(&self, points: Points, query: &[f64]) -> Option<bool> {
        let verdict = match self.polytope.position(query, &self.units) {
            Some(position) => match self.find(&position) {
                Location::Inside(_) => Some(true),
                Location::Outside(_) => Some(false),
                Location::Doubt => None,
            },
            None => self.exclude(query).map(|_| false),
        };
        verdict.or_else(|| {
            Some(
                self.minimum_norm(points, query, |near| near.verdict())?
                    .is_inside(),
            )
        })
    }

    fn verdict(&self, points: Points, query: &[f64]) -> Option<Verdict> {
        (self.plain_verdict(query))
            .or_else(|| self.minimum_norm(points, query, |near| near.verdict()))
    }

    fn nearest(&self, points: Points, query: &[f64]) -> Option<Nearest> {
        self.minimum_norm(points, query, |near| near.nearest())
    }

    fn exit(&self, origin: &[f64], direction: &[f64]) -> Option<Exit> {
        exit::exit(self, origin, direction)
    }

    fn surface(&self) -> Surface {
        let Polytope {
            fan, frame, rows, ..
        } = &self.polytope;
        let facets: Vec<_> = fan.cones.iter().map(|cone| cone.facet).collect();
        boundary::of_facets(&facets, rows, frame, &self.units)
    }

    fn summary(&self) -> FacetSummary {
        FacetSummary {
            dimension: K,
            facets: self.polytope.fan.cones.len(),
            is_complete: self.polytope.is_whole,
            is_proved: false,
        }
    }
}

impl<const K: usize> Debug for Locator<K> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.summary().fmt(f)
    }
}
