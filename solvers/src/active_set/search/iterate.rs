//! Wolfe's method on the working set, between two passes.

use super::{Progress, Search};
use crate::active_set::working_set::WorkingSet;
use crate::meter::Meter;
use crate::{Stop, Verdict};

/// The working set is solved only until its least product is this share of the distance: the plane then
/// separates the working set well, and more polish would be wasted if the pass brings better points.
const WELL_SEPARATED: f64 = 0.9;

/// The candidates are chosen anew when the best one's gain has fallen to this share of what it was.
const STALE: f64 = 0.3;

/// The same after a pass, whose rows crowd about one face: there a second-best row soon has to leave again.
const STALE_NEAR_A_FACE: f64 = 0.55;

impl Search<'_> {
    fn inside_early(&self) -> Option<Verdict> {
        self.metric
            .is_close(self.corral.direction(), self.corral.distance())
            .then(|| self.inside())
            .flatten()
    }

    /// The working set's least product with the iterate's direction.
    pub(super) fn price(&self, set: &mut WorkingSet, meter: &mut Meter) -> f64 {
        meter.count(set.len());
        set.price_all(self.corral.direction())
    }

    /// Runs Wolfe's method on the working set until the query is inside, or a pass is worth making.
    pub(super) fn solve_set(&mut self, set: &mut WorkingSet, meter: &mut Meter) -> Progress {
        self.solve_priced_set(None, set, meter)
    }

    /// The same, given what [`Self::price`] has just returned, if it has.
    pub(super) fn solve_priced_set(
        &mut self,
        mut priced: Option<f64>,
        set: &mut WorkingSet,
        meter: &mut Meter,
    ) -> Progress {
        let is_everything =
            set.len() + usize::from(self.wanted.without.is_some()) == self.scan.points.len();
        let (mut is_polished, mut is_stuck) = (false, false);
        loop {
            if let Some(verdict) = self.inside_early() {
                return Ok(Some(verdict));
            }
            let least = priced.take().unwrap_or_else(|| self.price(set, meter));
            let entry_level = self.entry_level();
            let is_separated = (is_everything || least >= WELL_SEPARATED * self.corral.distance())
                && self.metric.is_clear(self.corral.direction(), least);
            if !(is_separated || is_stuck || least >= entry_level) {
                set.choose_candidates(entry_level);
                is_stuck = !self.insert_candidates(set, least, meter)? || self.corral.is_cycling();
                is_polished = false;
            } else if !is_polished {
                self.corral.polish();
                is_polished = true;
            } else if is_everything {
                meter.bound_below(least);
                let direction = self.corral.direction().to_vec();
                return self.conclude(&direction, least, meter);
            } else {
                return Ok(None);
            }
        }
    }

    /// Inserts candidates while they are nearly as good as the working set's best was. Returns whether any went in.
    fn insert_candidates(
        &mut self,
        set: &mut WorkingSet,
        least: f64,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let worthwhile = if self.cutoff_margin.is_finite() {
            STALE_NEAR_A_FACE
        } else {
            STALE
        } * (self.corral.distance() - least);
        let mut has_moved = false;
        loop {
            meter.count(set.candidate_count());
            let Some(best) = set.take_best_candidate(self.corral.direction()) else {
                return Ok(has_moved);
            };
            let is_stale = has_moved && self.corral.distance() - best.value < worthwhile;
            if is_stale || best.value >= self.entry_level() {
                return Ok(has_moved);
            }
            meter.step()?;
            meter.count(self.corral.len());
            let (row, offset) = set.point(best.index);
            if self.corral.insert(row, offset) {
                has_moved = true;
                self.formerly_active.push(row);
                self.corral.report(meter);
                if self
                    .metric
                    .is_close(self.corral.direction(), self.corral.distance())
                {
                    return Ok(true);
                }
            }
        }
    }
}
