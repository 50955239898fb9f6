//! The tests that end a membership solve whose iterate is a set of weights.

use crate::Verdict;
use crate::kernel::norm;
use crate::meter::Meter;
use crate::problem::Problem;

/// Judges non-negative weights in any proportion.
pub(super) struct Referee<'a> {
    problem: &'a Problem<'a>,
    radius: f64,
    offset: Vec<f64>,
}

impl<'a> Referee<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, radius: f64) -> Self {
        Self {
            problem,
            radius,
            offset: vec![0.0; problem.query.len()],
        }
    }

    /// Inside, if point `index` is by itself near enough to the query.
    pub(super) fn single(&mut self, index: usize, meter: &mut Meter) -> Option<Verdict> {
        self.problem.offset(index, &mut self.offset);
        meter.observe(&self.offset, norm(&self.offset));
        self.problem.inside([(index, 1.0)], self.radius)
    }

    /// `sum` is Σ w_j (v_j − p), and `least` is the least sum·(v_j − p).
    pub(super) fn judge(
        &mut self,
        weights: &[f64],
        sum: &[f64],
        least: f64,
        meter: &mut Meter,
    ) -> Option<Verdict> {
        let total: f64 = weights.iter().sum();
        if !(total > 0.0 && total.is_finite()) {
            return None;
        }
        self.offset
            .iter_mut()
            .zip(sum)
            .for_each(|(offset, sum)| *offset = sum / total);
        let distance = norm(&self.offset);
        meter.observe(&self.offset, distance);
        if distance <= self.problem.settings.eps * self.radius
            && let Some(verdict) = self
                .problem
                .inside(weights.iter().copied().enumerate(), self.radius)
        {
            return Some(verdict);
        }
        if distance > 0.0 {
            meter.bound_below(least / total / distance);
        }
        self.problem.outside(sum, least, self.radius)
    }
}
