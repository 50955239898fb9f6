//! Proposals of nearest points. A distance survives no whitening, so Wolfe's method runs in the caller's own metric.

use super::Proposal;
use super::gram_corral::{GramCorral, Pool, Precision, ROUNDING};
use super::in_step::Attempt;
use crate::active_set::batch::{Job, SearchEnd};
use crate::active_set::engine::{ActiveSet, Preconditioned};
use crate::kernel::scan::Least;
use crate::kernel::screen::many::{Listing, Request};
use crate::kernel::vectorised;
use crate::kernel::whitening::Whitening;
use crate::meter::Meter;
use crate::problem::normalised;

use crate::{Verdict, plan};

/// A gain can be too small to show in the distance, so this many descents without one are allowed.
const MOST_IDLE_DESCENTS: usize = 2;

/// A weight that is further below zero than this is not rounding, and its row should have left.
const LEAST_WEIGHT: f64 = -1e-14;

/// Where an attempt gets its next rows.
#[derive(PartialEq)]
enum Source {
    Seeds,
    NearestRows,
    Plane,
}

struct NearestAttempt<'a> {
    engine: &'a ActiveSet<'a>,
    whitening: &'a Whitening,
    job: Job<'a>,
    corral: GramCorral,
    meter: Meter,
    source: Source,
    /// The unit normal of the plane that the next pass tries, and the rows that it is to list.
    direction: Vec<f64>,
    count: usize,
    passes: usize,
    idle_descents: usize,
}

impl ActiveSet<'_> {
    /// For each of `count` jobs, whose metrics must be Euclidean, the end that its search would have.
    pub(in crate::active_set) fn propose_nearest<'s>(
        &'s self,
        copy: Option<&'s Preconditioned>,
        count: usize,
        job: impl Fn(usize) -> Job<'s> + Sync,
    ) -> Vec<Proposal<SearchEnd>> {
        let Some(copy) = copy else {
            return (0..count)
                .map(|place| Proposal::unfinished(job(place).seeds.to_vec()))
                .collect();
        };
        let start = |place| NearestAttempt::new(self, &copy.whitening, job(place));
        self.run_in_step(copy, count, |places| places.map(start).collect())
    }
}

impl Attempt for NearestAttempt<'_> {
    type End = Proposal<SearchEnd>;

    fn request(&self) -> Option<Request> {
        let query = self.job.query;
        match self.source {
            Source::Seeds => None,
            Source::NearestRows => Request::nearest(self.whitening, query, self.count),
            Source::Plane => {
                let normal = self.job.metric.unscaled(&self.direction);
                let mut request = Request::along(self.whitening, &normal, query.point, self.count)?;
                (request.cutoff, request.enough) = (self.corral.distance(), self.corral.distance());
                (request.plenty, request.without) = (plan::plenty(self.count), query.without);
                Some(request)
            }
        }
    }

    fn resume(&mut self, listing: Option<Listing>, pool: &mut Pool) -> Option<Self::End> {
        let (points, before) = (self.engine.points, self.corral.distance());
        self.passes += 1;
        let mut rows = match (std::mem::replace(&mut self.source, Source::Plane), listing) {
            (Source::Seeds, _) => Vec::from_iter(
                self.job
                    .seeds
                    .iter()
                    .map(|&index| Least { value: 0.0, index }),
            ),
            (_, None) => return Some(self.unfinished()),
            (Source::NearestRows, Some(listing)) => {
                self.meter.count(listing.rows_read);
                listing.rows
            }
            (Source::Plane, Some(listing)) => {
                let is_full = listing.rows.len() == self.count;
                let (rows, least) = self.gaining_rows(listing);
                if before - least <= self.rounding() {
                    return Some(self.finished(Some(least)));
                }
                // The list was taken up by rows that only their bounds put behind the plane.
                if is_full && 8 * rows.len() < self.count {
                    self.count *= if rows.is_empty() { 4 } else { 2 };
                }
                if self.count > plan::LONGEST_PROPOSAL_LIST || (rows.is_empty() && !is_full) {
                    return Some(self.unfinished());
                }
                rows
            }
        };
        if rows.is_empty() {
            return self.corral.rows().is_empty().then(|| self.unfinished());
        }
        let (Job { query, metric, .. }, dim) = (&self.job, points.dim());
        let most = plan::first_rows(dim).max(self.corral.rows().len() / 2);
        if rows.len() > most && before.is_finite() {
            rows.select_nth_unstable_by(most, |a, b| a.value.total_cmp(&b.value));
            rows.truncate(most);
        }
        pool.begin(rows.iter().map(|entry| entry.index), &self.corral);
        vectorised(
            #[inline(always)]
            || {
                for (&row, offset) in pool.rows.iter().zip(pool.offsets.chunks_exact_mut(dim)) {
                    (offset
                        .iter_mut()
                        .zip(metric.offset(points.row(row), query.point)))
                    .for_each(|(out, value)| *out = value);
                }
            },
        );
        let precision = Precision {
            gain: 0.0,
            close: f64::EPSILON * metric.radius,
        };
        if let Err(stop) = self.corral.descend(pool, precision, &mut self.meter) {
            return Some(Proposal::of(SearchEnd {
                verdict: Verdict::Undecided(stop),
                plane: None,
            }));
        }
        let (distance, members) = (self.corral.distance(), self.corral.rows().len());
        if distance <= precision.close {
            return Some(self.finished(None));
        }
        self.idle_descents += usize::from(distance >= before);
        if !distance.is_finite()
            || self.idle_descents > MOST_IDLE_DESCENTS
            || self.passes > plan::MOST_PASSES_IN_A_PROPOSAL
            || members > dim.min(plan::MOST_ROWS_IN_A_PROPOSAL)
        {
            return Some(self.unfinished());
        }
        self.corral.direction(&mut self.direction);
        self.count = self.count.max(plan::first_rows(dim) + 3 * members / 2);
        None
    }

    fn bytes(&self) -> usize {
        self.corral.bytes()
    }

    fn meter(&self) -> &Meter {
        &self.meter
    }
}

impl<'a> NearestAttempt<'a> {
    fn new(engine: &'a ActiveSet, whitening: &'a Whitening, job: Job<'a>) -> Self {
        let dim = job.query.point.len();
        Self {
            engine,
            whitening,
            corral: GramCorral::new(dim),
            meter: Meter::new(engine.limits),
            source: match job.seeds {
                [] => Source::NearestRows,
                _ => Source::Seeds,
            },
            count: plan::first_rows(dim),
            direction: vec![0.0; dim],
            passes: 0,
            idle_descents: 0,
            job,
        }
    }

    /// What rounding may explain of a gain.
    fn rounding(&self) -> f64 {
        ROUNDING * self.corral.radius().max(self.job.metric.radius)
    }

    /// The listed rows that would bring the iterate nearer, with their true values; and a bound on the values of all rows.
    fn gaining_rows(&mut self, listing: Listing) -> (Vec<Least>, f64) {
        let (corral, normal) = (&self.corral, self.job.metric.unscaled(&self.direction));
        let mut least = listing
            .unlisted(self.count, corral.distance())
            .min(corral.least_product());
        let rows = listing.rows.iter().map(|entry| entry.index);
        let rows = Vec::from_iter(rows.filter(|&row| !corral.has(row)));
        self.meter.count(listing.rows_read + rows.len());
        let (scan, level) = (
            self.engine.scan(self.job.query.point),
            corral.distance() - self.rounding(),
        );
        let priced = (scan.products_of(&normal, &rows).zip(&rows))
            .map(|(value, &index)| Least { value, index })
            .inspect(|entry| least = least.min(entry.value));
        (priced.filter(|entry| entry.value < level).collect(), least)
    }

    /// With the `least` product of any row along the direction, unless the query is a combination of the rows.
    fn finished(&self, least: Option<f64>) -> Proposal<SearchEnd> {
        let is_convex = self.corral.weights().all(|term| term.1 >= LEAST_WEIGHT);
        match normalised(self.corral.weights()).filter(|_| is_convex) {
            Some(weights) => Proposal::of(SearchEnd {
                verdict: Verdict::Inside { weights },
                plane: least.map(|least| self.job.metric.plane(&self.direction, least)),
            }),
            None => self.unfinished(),
        }
    }

    fn unfinished(&self) -> Proposal<SearchEnd> {
        Proposal::unfinished(self.corral.rows().to_vec())
    }
}
