//! The scaled metric in which a search works, and its stopping rule.

use super::margins::ACCEPTED;
use crate::kernel::scan::Scan;
use crate::kernel::{norm, unit_scale};
use crate::problem::rounding_share;

/// What a search is after.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// A convex combination within `share` of R plus `atol`, or a separating plane.
    Ball { share: f64, atol: f64 },
    /// A convex combination within these half-widths (1 but for freak columns), or a separating plane.
    Box(&'a [f64]),
    /// The nearest point itself.
    Nearest,
}

/// A plane in the caller's units.
pub(crate) struct SupportingPlane {
    /// A unit vector.
    pub(crate) normal: Vec<f64>,
    /// How far beyond the query the hull begins, along the normal.
    pub(crate) gap: f64,
    /// More than our rounding and a verifier's can take from the gap.
    pub(crate) rounding: f64,
}

/// A search sees the offsets scale ∘ (v − p).
pub(crate) struct Metric<'a> {
    pub(crate) goal: Goal<'a>,
    pub(crate) scale: Vec<f64>,
    /// For each column, a bound on the scaled offsets, if the bounding box is known.
    reach: Option<Vec<f64>>,
    /// A lower bound on the scaled R. Without `reach`, it must be exact by the time rounding is judged.
    pub(crate) radius: f64,
}

impl<'a> Metric<'a> {
    /// For points about which nothing is known yet.
    pub(crate) fn without_bounds(dim: usize, eps: f64) -> Self {
        Self {
            goal: Goal::Ball {
                share: eps,
                atol: 0.0,
            },
            scale: vec![1.0; dim],
            reach: None,
            radius: 0.0,
        }
    }

    /// `reach` is the largest |v_i − p_i| in each column.
    pub(crate) fn scaled(goal: Goal<'a>, scale: Vec<f64>, mut reach: Vec<f64>) -> Self {
        reach
            .iter_mut()
            .zip(&scale)
            .for_each(|(reach, scale)| *reach *= scale);
        let radius = reach.iter().copied().fold(0.0, f64::max);
        Self {
            goal,
            scale,
            reach: Some(reach),
            radius,
        }
    }

    /// Euclidean distances, brought near 1.
    pub(crate) fn uniform(goal: Goal<'a>, reach: Vec<f64>) -> Self {
        let scale = unit_scale(reach.iter().copied().fold(0.0, f64::max));
        Self::scaled(goal, vec![scale; reach.len()], reach)
    }

    #[inline(always)]
    pub(crate) fn offset(&self, point: &[f64], query: &[f64]) -> impl Iterator<Item = f64> {
        point
            .iter()
            .zip(query)
            .zip(&self.scale)
            .map(|((value, origin), scale)| (value - origin) * scale)
    }

    /// The vector whose product with v − p equals that of `direction` with the scaled offset.
    pub(crate) fn unscaled(&self, direction: &[f64]) -> Vec<f64> {
        direction
            .iter()
            .zip(&self.scale)
            .map(|(entry, scale)| entry * scale)
            .collect()
    }

    /// `direction` as a unit normal in the caller's coordinates.
    pub(crate) fn normal(&self, direction: &[f64]) -> Vec<f64> {
        self.plane(direction, 0.0).normal
    }

    /// The plane along `direction`, whose least product with a scaled offset is `least`.
    pub(crate) fn plane(&self, direction: &[f64], least: f64) -> SupportingPlane {
        let (normal, length, scale) = unit_normal(self.unscaled(direction));
        let in_callers_units = |value: f64| value / length * scale;
        SupportingPlane {
            normal,
            gap: in_callers_units(least),
            rounding: in_callers_units(2.0 * self.rounding(direction)),
        }
    }

    /// Whether an iterate is worth certifying before the search has converged.
    pub(crate) fn is_close(&self, direction: &[f64], distance: f64) -> bool {
        match self.goal {
            Goal::Ball { .. } => distance <= self.clearance(direction),
            Goal::Box(widths) => direction
                .iter()
                .zip(widths)
                .all(|(entry, width)| entry.abs() * distance <= width / 4.0),
            Goal::Nearest => distance <= f64::EPSILON * self.radius,
        }
    }

    /// Whether the combination by `weights` is within the tolerance.
    pub(crate) fn accepts(&self, scan: Scan, weights: &[(usize, f64)]) -> bool {
        let miss = || {
            let mut miss = vec![0.0; self.scale.len()];
            for &(row, weight) in weights {
                let offset = self.offset(scan.points.row(row), scan.origin);
                miss.iter_mut()
                    .zip(offset)
                    .for_each(|(miss, offset)| *miss += weight * offset);
            }
            miss
        };
        match self.goal {
            Goal::Ball { .. } => self.radius.is_finite() && norm(&miss()) <= self.clearance(&[]),
            Goal::Box(widths) => {
                let share = self.accepted_share();
                miss()
                    .iter()
                    .zip(widths)
                    .all(|(miss, width)| miss.abs() <= share * width)
            }
            Goal::Nearest => true,
        }
    }

    /// The share of a box that is left once rounding is allowed for.
    pub(crate) fn accepted_share(&self) -> f64 {
        (ACCEPTED - 4.0 * f64::EPSILON * self.radius).max(0.5)
    }

    /// How far beyond the query, along the unit `direction`, a point may lie and still be within the tolerance.
    pub(crate) fn clearance(&self, direction: &[f64]) -> f64 {
        match self.goal {
            Goal::Ball { share, atol } => share * self.radius + atol * self.scale[0],
            Goal::Box(widths) => weighted_size(direction, widths),
            Goal::Nearest => f64::INFINITY,
        }
    }

    /// Whether a plane along `direction`, whose least product with an offset is `least`, is clear of the whole tolerance.
    pub(crate) fn is_clear(&self, direction: &[f64], least: f64) -> bool {
        let clearance = match (self.goal, &self.reach) {
            // The radius so far may be too small, and the box's diagonal cannot be.
            (Goal::Ball { share, .. }, Some(reach)) => {
                self.clearance(direction) + share * (norm(reach) - self.radius)
            }
            _ => self.clearance(direction),
        };
        least > clearance + self.rounding(direction)
    }

    /// Whether the tolerance is a share of a radius that no pass has measured.
    pub(crate) fn lacks_radius(&self) -> bool {
        matches!(self.goal, Goal::Ball { .. }) && self.reach.is_some()
    }

    /// A point that gains less than this along the direction may only seem to gain.
    pub(crate) fn least_gain(&self) -> f64 {
        // The nearest point moves by the root of a gain left behind, so there even doubtful ones are tried.
        let noise = match self.goal {
            Goal::Nearest => 0.5,
            _ => 8.0 + 2.0 * (self.scale.len() as f64).sqrt(),
        };
        noise * f64::EPSILON * self.radius
    }

    /// The most that rounding can explain of a product with the unit `direction`.
    pub(crate) fn rounding(&self, direction: &[f64]) -> f64 {
        rounding_share(direction.len())
            * self
                .reach
                .as_ref()
                .map_or(self.radius, |reach| weighted_size(direction, reach))
    }
}

/// `normal` as a unit vector, and its former length times a power of two, with that power.
pub(super) fn unit_normal(mut normal: Vec<f64>) -> (Vec<f64>, f64, f64) {
    let scale = unit_scale(
        normal
            .iter()
            .fold(0.0, |largest, entry| entry.abs().max(largest)),
    );
    normal.iter_mut().for_each(|entry| *entry *= scale);
    let length = norm(&normal).max(f64::MIN_POSITIVE);
    normal
        .iter_mut()
        .for_each(|entry| *entry = *entry / length + 0.0);
    (normal, length, scale)
}

fn weighted_size(direction: &[f64], weights: &[f64]) -> f64 {
    direction
        .iter()
        .zip(weights)
        .map(|(entry, weight)| entry.abs() * weight)
        .sum()
}
