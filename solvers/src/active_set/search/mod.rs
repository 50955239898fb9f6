//! One query's way to an exact answer. The caller makes the passes, so that queries can share them.

mod iterate;
mod opening;

use hullbench_check::internal::Query;

use super::band::verdict_in_band;
use super::corral::Corral;
pub(crate) use super::lists::Need;
use super::lists::{Passes, largest_shortlist};
use super::shortlist::Wanted;
use super::working_set::WorkingSet;
use crate::kernel::scan::{Least, Scan};
use crate::kernel::screen::many::{Listing, Request};
use crate::kernel::whitening::Whitening;

use crate::meter::Meter;
use crate::plan;
use crate::problem::normalised;
use crate::tolerance::{Goal, Metric, SupportingPlane};
use crate::{Stop, Verdict};

/// After a pass whose plane was wrong by some depth, rows that lie this share of it beyond the next one are not listed.
const CUTOFF_MARGIN: f64 = 0.3;

/// Bounds are too coarse for a search when its best row has less than this share of the gain that they allow.
const TOO_COARSE: f64 = 0.25;

/// A list with more copies of its best value than this is wasted on them.
const COPIES: usize = 7;

pub(crate) struct Search<'a> {
    scan: Scan<'a>,
    pub(crate) metric: Metric<'a>,
    corral: Corral,
    /// Every row that has been in the corral. They stay in the working set, so no pass need find them twice.
    formerly_active: Vec<usize>,
    passes: Passes,
    need: Need,
    wanted: Wanted,
    /// Rows this far beyond the iterate are not worth listing.
    cutoff_margin: f64,
    /// The direction of the next pass, if that is not the iterate's.
    trial_direction: Option<Vec<f64>>,
    /// The plane on which a search for the nearest point ended.
    plane: Option<SupportingPlane>,
}

/// A verdict, or `None` when the search needs a pass.
pub(crate) type Progress = Result<Option<Verdict>, Stop>;

/// About the most memory a search holds.
pub(crate) fn bytes(n: usize, dim: usize) -> usize {
    Corral::bytes(n, dim) + 8 * (dim + 12) * (2 * largest_shortlist(n, dim)).min(n)
}

impl<'a> Search<'a> {
    fn want_more(&mut self, last: usize) {
        let next = self
            .passes
            .next_list(self.scan.points, last, self.corral.len());
        self.wanted.count = self.wanted.count.max(next);
    }

    /// Makes the working set of `rows` and the formerly active rows.
    fn reload(&mut self, mut rows: Vec<usize>, set: &mut WorkingSet, meter: &mut Meter) {
        self.formerly_active.sort_unstable();
        self.formerly_active.dedup();
        rows.retain(|&row| self.wanted.without != Some(row));
        rows.extend(&self.formerly_active);
        rows.sort_unstable();
        rows.dedup();
        let (_, radius) = set.load(&rows, self.scan, &self.metric);
        meter.count(set.len());
        self.metric.radius = self.metric.radius.max(radius);
    }

    /// The next pass is to compute normal·(v_j − p).
    pub(crate) fn normal(&self) -> Vec<f64> {
        self.metric.unscaled(
            self.trial_direction
                .as_deref()
                .unwrap_or(self.corral.direction()),
        )
    }

    pub(crate) fn query(&self) -> &'a [f64] {
        self.scan.origin
    }

    pub(crate) fn wanted(&self) -> Wanted {
        Wanted {
            cutoff: self.corral.distance() + self.cutoff_margin,
            ..self.wanted
        }
    }

    pub(crate) fn need(&self) -> Need {
        self.need
    }

    /// The rows in the factorisation, which is most of the search's memory.
    pub(crate) fn rows_in_use(&self) -> usize {
        self.corral.len()
    }

    /// The next pass, as one over the quantised copy whose rows have this `whitening`.
    pub(crate) fn request(&self, whitening: &Whitening) -> Option<Request> {
        let Wanted {
            count,
            cutoff,
            without,
            ..
        } = self.wanted();
        let mut request = Request::along(whitening, &self.normal(), self.query(), count)?;
        (request.cutoff, request.enough) = (cutoff, self.corral.distance());
        (request.plenty, request.without) = (plan::plenty(count), without);
        Some(request)
    }

    /// The same for the rows nearest the query.
    pub(crate) fn nearest_request(&self, whitening: &Whitening) -> Option<Request> {
        let query = Query {
            point: self.query(),
            without: self.wanted.without,
        };
        Request::nearest(whitening, query, self.wanted.count)
    }

    pub(crate) fn into_plane(self) -> Option<SupportingPlane> {
        self.plane
    }

    /// Takes the search from `progress` to its end, with `pass` to meet each need in turn.
    pub(crate) fn finish(
        &mut self,
        mut progress: Progress,
        set: &mut WorkingSet,
        meter: &mut Meter,
        mut pass: impl FnMut(&mut Self) -> (Need, Listing),
    ) -> Result<Verdict, Stop> {
        loop {
            if let Some(verdict) = progress? {
                return Ok(verdict);
            }
            let (met, listing) = pass(self);
            progress = self.resume(met, &listing, set, meter);
        }
    }

    /// Goes on from a pass that met `need` with `listing`. Values will do for any need.
    pub(crate) fn resume(
        &mut self,
        need: Need,
        listing: &Listing,
        set: &mut WorkingSet,
        meter: &mut Meter,
    ) -> Progress {
        let shortlist = &listing.rows[..];
        meter.count(listing.rows_read);
        if self.need == Need::NearestRows {
            self.need = self.passes.need();
        }
        if need == Need::NearestRows || self.trial_direction.is_some() {
            return self.resume_opening(shortlist, set, meter);
        }
        let values = || shortlist.iter().map(|entry| entry.value);
        let priced_along = self.corral.direction().to_vec();
        let mut least = values().fold(self.wanted().cutoff, f64::min);
        if least == f64::INFINITY {
            return Err(Stop::Stalled);
        }
        let copies = values().filter(|&value| value == least).count();
        let bound = least.min(listing.unread);
        meter.bound_below(bound);
        if self.is_final(bound) {
            return self.conclude(&priced_along, bound, meter);
        }
        meter.check_time()?;
        self.reload(rows_of(shortlist), set, meter);
        let mut is_least_exact = true;
        if need == Need::Bounds {
            let (best, distance) = (set.price_all(&priced_along), self.corral.distance());
            meter.count(set.len());
            let unlisted = listing.passed_over(self.wanted.count, self.wanted().cutoff);
            (least, is_least_exact) = (best.min(unlisted), best <= unlisted.min(listing.unread));
            let bound = least.min(listing.unread);
            if self.is_final(bound) {
                return self.conclude(&priced_along, bound, meter);
            }
            if distance - best < TOO_COARSE * (distance - least) {
                self.need = Need::Values;
            }
        }

        if copies > COPIES {
            // Equal bounds need not come from equal rows, so a list of those grows instead.
            self.wanted.distinct = true;
            self.want_more(if need == Need::Bounds {
                self.wanted.count * copies / 2
            } else {
                0
            });
        }
        let blur = 4.0 * self.metric.rounding(&priced_along);
        self.cutoff_margin = (CUTOFF_MARGIN * (self.corral.distance() - least)).max(blur);
        let formerly_active = self.formerly_active.len();
        let progress = self.solve_set(set, meter)?;
        self.want_more(self.wanted.count);
        if progress.is_some()
            || !(self.formerly_active.len() == formerly_active || self.corral.is_cycling())
        {
            return Ok(progress);
        }
        // Rounding bars further progress, so another pass would find the same points.
        if is_least_exact {
            return self.conclude(&priced_along, least, meter);
        }
        self.need = Need::Values;
        Ok(None)
    }

    /// Whether no point with a product of at least `least` can change the verdict.
    fn is_final(&self, least: f64) -> bool {
        self.metric.is_clear(self.corral.direction(), least) || least >= self.entry_level()
    }

    /// A point improves the corral when its product with the direction is below this.
    fn entry_level(&self) -> f64 {
        self.corral.distance() - self.metric.least_gain()
    }

    /// The verdict where the search stands, given the least product of `direction` with any point.
    /// When both would be valid it is inside, so that a rounded mean of rows is never outside.
    fn conclude(&mut self, direction: &[f64], least: f64, meter: &mut Meter) -> Progress {
        if let Goal::Nearest = self.metric.goal {
            self.plane = Some(self.metric.plane(direction, least));
        }
        if !self.metric.is_clear(direction, least)
            && let Some(verdict) = self.inside().or_else(|| self.inside_after_all(meter))
        {
            return Ok(Some(verdict));
        }
        if least > self.metric.rounding(direction) {
            return Ok(Some(Verdict::Outside {
                normal: self.metric.normal(direction),
            }));
        }
        Err(Stop::Stalled)
    }

    /// The current weights, if their combination, formed afresh, is within the tolerance.
    fn inside(&self) -> Option<Verdict> {
        let weights = normalised(self.corral.weights())?;
        self.metric
            .accepts(self.scan, &weights)
            .then_some(Verdict::Inside { weights })
    }

    /// A tolerance by radius may be larger than it has seemed, and a box may hold a point that is not the nearest.
    fn inside_after_all(&mut self, meter: &mut Meter) -> Option<Verdict> {
        if self.metric.lacks_radius() {
            let distance = |row: &[f64]| {
                self.metric
                    .offset(row, self.scan.origin)
                    .map(|offset| offset * offset)
                    .sum::<f64>()
            };
            self.metric.radius = self
                .scan
                .points
                .rows()
                .map(distance)
                .fold(0.0, f64::max)
                .sqrt();
            meter.count(self.scan.points.len());
            return self.inside();
        }
        let Goal::Box(widths) = self.metric.goal else {
            return None;
        };
        verdict_in_band(
            self.scan,
            &self.metric,
            widths,
            self.formerly_active.clone(),
            self.wanted.without,
            meter,
        )
    }
}

fn rows_of(shortlist: &[Least]) -> Vec<usize> {
    shortlist.iter().map(|entry| entry.index).collect()
}
