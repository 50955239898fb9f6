//! Nearest points, with bounds on their distance that hold in exact arithmetic.

use hullbench_check::internal::Query;
use rayon::prelude::*;

use super::batch::{Job, SearchEnd};
use super::engine::ActiveSet;
use crate::kernel::compensated::{combine_offsets, combine_rows};
use crate::kernel::length;
use crate::plan::Aim;
use crate::problem::precise_rounding_share;
use crate::tolerance::SupportingPlane;
use crate::{Nearest, Projection, Verdict};

/// A column is wide when it spans this many times more than the distance and the narrowest column.
const WIDE: f64 = 1e3;

/// The fewest projections that a parallel job finishes.
const GRAIN: usize = 4;

impl ActiveSet<'_> {
    /// The nearest point to a valid query, unless a limit is reached.
    pub(crate) fn nearest(&self, query: Query) -> Option<Nearest> {
        let nearest = self.bounded(query.point, self.search(self.nearest_job(query)))?;
        Some(self.tightened(query, nearest))
    }

    /// The projections of valid queries. Most verdicts on those outside follow from the nearest point.
    pub(crate) fn project_together(&self, queries: &[Query]) -> Vec<Projection> {
        let count = queries.len();
        let copy = self.copy_for_distances(count);
        let mut proposals = self.propose_verdicts(copy, queries, Aim::Distances);
        let is_open = |&place: &usize| {
            proposals[place]
                .answer
                .as_ref()
                .is_none_or(Verdict::is_outside)
        };
        let open: Vec<usize> = (0..queries.len()).filter(is_open).collect();
        let job = |at: usize| Job {
            seeds: &proposals[open[at]].seeds,
            ..self.nearest_job(queries[open[at]])
        };
        let proposed = self.propose_nearest(copy, open.len(), job);
        let ends = self.complete(copy, proposed, job, |end| end);
        let found: Vec<_> = (open.par_iter().zip(ends).with_min_len(GRAIN))
            .map(|(&place, end)| {
                let nearest = self.bounded(queries[place].point, end);
                (
                    nearest
                        .as_ref()
                        .and_then(|nearest| self.verdict_from(queries[place].point, nearest)),
                    nearest,
                )
            })
            .collect();
        let mut nearest = vec![None; queries.len()];
        for (place, (verdict, found)) in open.into_iter().zip(found) {
            // One plane that proves both the verdict and the lower bound is checked only once.
            let by_axis = || {
                Some(Verdict::Outside {
                    normal: self.allowance.separating_axis(queries[place].point)?,
                })
            };
            proposals[place].answer = verdict.or(proposals[place].answer.take()).or_else(by_axis);
            nearest[place] = found;
        }
        (self
            .settle(copy, queries, proposals)
            .into_par_iter()
            .zip(nearest)
            .zip(queries)
            .with_min_len(GRAIN))
        .map(|((verdict, nearest), &query)| {
            let mut projection = Projection::of_verdict(query.point, verdict);
            if projection.verdict.is_outside() {
                projection.nearest = nearest.map(|nearest| self.tightened(query, nearest));
            }
            projection
        })
        .collect()
    }

    fn nearest_job<'s>(&'s self, query: Query<'s>) -> Job<'s> {
        Job {
            query,
            metric: self.allowance.euclidean(query.point),
            seeds: &[],
        }
    }

    fn verdict_from(&self, query: &[f64], nearest: &Nearest) -> Option<Verdict> {
        if nearest.distance_low > self.allowance.clearance(query, &nearest.normal) {
            return Some(Verdict::Outside {
                normal: nearest.normal.clone(),
            });
        }
        let is_inside = self
            .allowance
            .membership(query)
            .accepts(self.scan(query), &nearest.weights);
        is_inside.then(|| Verdict::Inside {
            weights: nearest.weights.clone(),
        })
    }

    fn bounded(&self, query: &[f64], end: SearchEnd) -> Option<Nearest> {
        match end.verdict {
            Verdict::Inside { weights } => Some(self.nearest_from(query, weights, end.plane)),
            _ => None,
        }
    }

    /// Any normalised `weights` bound the distance above, and any plane bounds it below.
    fn nearest_from(
        &self,
        query: &[f64],
        weights: Vec<(usize, f64)>,
        plane: Option<SupportingPlane>,
    ) -> Nearest {
        let dim = query.len();
        let (miss, reach) = combine_offsets(self.points, weights.iter().copied(), query);
        let rounding = (dim + 12) as f64 * f64::EPSILON;
        let lost = precise_rounding_share(weights.len()) * length(&reach);
        let (distance_low, normal) = match plane {
            Some(plane) => (
                ((plane.gap - plane.rounding) * (1.0 - 2.0 * rounding) - f64::MIN_POSITIVE)
                    .max(0.0),
                plane.normal,
            ),
            None => (0.0, vec![0.0; dim]),
        };
        let point = combine_rows(
            self.points,
            weights.iter().copied(),
            self.points.row(weights[0].0),
        );
        let distance = length(&miss) * (1.0 + rounding) + lost + f64::MIN_POSITIVE;
        Nearest::new(point, (distance, weights), (distance_low, normal))
    }

    /// The rounding of a wide column can hide the narrow ones. Shrunk by a cube root it hides far less, and
    /// is still wide enough that the nearest point hardly moves; so that search gives better bounds.
    fn tightened(&self, query: Query, mut nearest: Nearest) -> Nearest {
        if nearest.has_six_digits() {
            return nearest;
        }
        let reach = self.allowance.reach(query.point);
        let narrowest = reach
            .iter()
            .copied()
            .filter(|&reach| reach > 0.0)
            .fold(f64::INFINITY, f64::min);
        let wide = WIDE * narrowest.max(nearest.distance);
        if reach.iter().all(|&reach| reach <= wide) {
            return nearest;
        }
        let factors: Vec<f64> = reach
            .iter()
            .map(|reach| (wide / reach).cbrt().min(1.0))
            .collect();
        let job = Job {
            query,
            metric: self.allowance.stretched(query.point, &factors),
            seeds: &[],
        };
        if let Some(other) = self.bounded(query.point, self.search(job)) {
            if other.distance_low > nearest.distance_low {
                (nearest.distance_low, nearest.normal) = (other.distance_low, other.normal);
            }
            if other.distance < nearest.distance {
                (nearest.distance, nearest.point, nearest.weights) =
                    (other.distance, other.point, other.weights);
            }
        }
        nearest
    }
}
