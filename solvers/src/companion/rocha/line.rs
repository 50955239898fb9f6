//! The search along a direction.

use super::cone::Direction;
use crate::companion::Objective;
use crate::companion::scale::largest;
use crate::kernel::{axpy, dot, subtract};

/// The objective on the ray x + tβ.
pub(super) struct Line<'a> {
    pub(super) objective: &'a dyn Objective,
    pub(super) x: &'a [f64],
    pub(super) value: f64,
    pub(super) gradient: &'a [f64],
    pub(super) direction: &'a Direction,
}

impl Line<'_> {
    /// A minimiser on (0, `longest`]; infinite if f falls without limit.
    ///
    /// The slope at 0 is taken as −‖β‖², its exact value: near a KKT point ∇f·β is all rounding.
    pub(super) fn best_step(&self, longest: f64) -> f64 {
        let Some(quadratic) = self.objective.as_quadratic() else {
            return self.bisect(longest);
        };
        let curvature = quadratic.curvature(&self.direction.beta);
        if curvature > 0.0 {
            longest.min(self.direction.length.powi(2) / curvature)
        } else {
            longest
        }
    }

    fn bisect(&self, longest: f64) -> f64 {
        let reach = largest(self.x).max(1.0) / self.direction.length;
        let (mut low, mut high) = (0.0, longest.min(reach));
        while self.still_falls(high) {
            if high == longest {
                return longest;
            }
            if high > 1e30 * reach && longest.is_infinite() {
                return f64::INFINITY;
            }
            (low, high) = (high, longest.min(2.0 * high));
        }
        for _ in 0..200 {
            let middle = f64::midpoint(low, high);
            *(if self.still_falls(middle) {
                &mut low
            } else {
                &mut high
            }) = middle;
            if high - low <= 1e-13 * high {
                break;
            }
        }
        low
    }

    /// Whether f is still going down at `step`, and no higher than at 0. False where it is undefined.
    fn still_falls(&self, step: f64) -> bool {
        let Direction { beta, length, .. } = self.direction;
        let (mut point, mut gradient) = (self.x.to_vec(), vec![0.0; beta.len()]);
        axpy(step, beta, &mut point);
        let value = self.objective.evaluate(&point, &mut gradient);
        let change = &mut point;
        subtract(&gradient, self.gradient, change);
        dot(change, beta) < length * length * (1.0 - 1e-14)
            && value <= self.value + 1e-12 * self.value.abs().max(1.0)
    }
}
