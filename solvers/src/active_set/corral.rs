//! Wolfe's corral: affinely independent points whose hull holds the nearest point of their affine span.
//!
//! Each offset d = v − p is lifted to (d, ρ). Fitting the last unit vector by those columns gives the
//! affine weights, and the fit's residual gives y. Unlike Σ w d, that residual stays orthogonal to the
//! face to full *relative* precision, which is what lets y separate a query only 1e-9 away.

use crate::kernel::qr::Qr;
use crate::kernel::{axpy, dot, norm};

/// A point with less than this share of its length outside the others' span is dependent on them.
const DEPENDENT: f64 = 16.0 * f64::EPSILON;

/// The residual is cleaned once it has shrunk by this factor, as its old errors then loom large.
const SHRINK_BEFORE_POLISH: f64 = 1e-3;

/// The point nearest the query in the hull of a few rows, kept up to date as rows are inserted, by Wolfe's method.
///
/// Below, y is the offset of that point from the query. The methods panic on an offset of another length than the first.
pub struct Corral {
    qr: Qr,
    members: Vec<usize>,
    weights: Vec<f64>,
    affine_weights: Vec<f64>,
    lift: f64,
    column: Vec<f64>,
    residual: Vec<f64>,
    /// The largest residual since the last polish.
    peak: f64,
    direction: Vec<f64>,
    distance: f64,
    /// The least distance so far, and how many insertions ago it was reached.
    best: (f64, usize),
}

impl Corral {
    /// The corral of the one point `index`, at `offset` from the query, out of `points` in all.
    pub fn new(index: usize, offset: &[f64], points: usize) -> Self {
        let height = offset.len() + 1;
        let capacity = height.min(points);
        let mut corral = Self {
            qr: Qr::new(height, capacity),
            members: Vec::new(),
            weights: Vec::new(),
            affine_weights: vec![0.0; capacity],
            lift: Some(norm(offset))
                .filter(|&length| length > 0.0)
                .unwrap_or(1.0),
            column: vec![0.0; height],
            residual: vec![0.0; height],
            peak: 1.0,
            direction: vec![0.0; offset.len()],
            distance: f64::INFINITY,
            best: (f64::INFINITY, 0),
        };
        corral.residual[height - 1] = 1.0;
        corral.insert(index, offset);
        corral
    }

    /// The most memory that it takes, for `n` points of dimension `dim`.
    pub fn bytes(n: usize, dim: usize) -> usize {
        16 * (dim + 1) * (dim + 1).min(n)
    }

    /// y/‖y‖, or zero.
    pub fn direction(&self) -> &[f64] {
        &self.direction
    }

    /// ‖y‖
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// How many rows it holds. An insertion costs about as many dot products.
    #[expect(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Its rows, with their weights in the nearest point.
    pub fn weights(&self) -> impl Iterator<Item = (usize, f64)> {
        self.members
            .iter()
            .copied()
            .zip(self.weights.iter().copied())
    }

    /// Whether rounding has the corral going round in circles. A real gain can be too small to show in
    /// the distance, so many insertions without one are allowed.
    pub fn is_cycling(&self) -> bool {
        self.best.1 > 50 + 4 * self.direction.len()
    }

    /// One major cycle: adds a point, then drops points until the weights are positive.
    /// Its product with [`Self::direction`] must be below [`Self::distance`].
    /// Returns false, with nothing changed, if rounding keeps the point out.
    pub fn insert(&mut self, index: usize, offset: &[f64]) -> bool {
        self.column[..self.direction.len()].copy_from_slice(offset);
        self.column[offset.len()] = self.lift;
        if self.members.contains(&index) || !self.qr.push(&mut self.column, DEPENDENT) {
            return false;
        }
        // The new vector's last entry equals its product with the residual, but only that product keeps its
        // sign when it is tiny. Near a face, the newcomer's weight is as small as the distance squared.
        let added = self.qr.basis_mut(self.members.len());
        let share = dot(added, &self.residual);
        axpy(-share, added, &mut self.residual);
        added[offset.len()] = share;
        self.members.push(index);
        self.weights.push(0.0);
        while let Some(blocker) = self.move_towards_affine_weights() {
            self.members.remove(blocker);
            self.weights.remove(blocker);
            let freed = self.qr.remove(blocker);
            axpy(freed[offset.len()], freed, &mut self.residual);
        }
        let length = norm(&self.residual);
        self.peak = self.peak.max(length);
        if length < SHRINK_BEFORE_POLISH * self.peak {
            self.polish()
        } else {
            self.read_residual()
        }
        self.best = if self.distance < self.best.0 {
            (self.distance, 0)
        } else {
            (self.best.0, self.best.1 + 1)
        };
        self.members.last() == Some(&index)
    }

    /// Goes as far as the weights stay non-negative, and returns the member that is in the way.
    fn move_towards_affine_weights(&mut self) -> Option<usize> {
        let target = &mut self.affine_weights[..self.members.len()];
        self.qr.solve_for_last_axis(target);
        // The coefficients sum to this; adding them up instead could cancel badly.
        let scale = self.lift / (1.0 - self.residual[self.direction.len()]);
        let mut blocker = None;
        let mut step = 1.0;
        for (member, (target, &weight)) in target.iter_mut().zip(&self.weights).enumerate() {
            *target *= scale;
            if *target <= 0.0 {
                let reach = if weight > 0.0 {
                    weight / (weight - *target)
                } else {
                    0.0
                };
                if reach <= step {
                    (step, blocker) = (reach, Some(member));
                }
            }
        }
        match blocker {
            None => self.weights.copy_from_slice(target),
            Some(_) => self
                .weights
                .iter_mut()
                .zip(&*target)
                .for_each(|(weight, target)| *weight += step * (target - *weight)),
        }
        blocker
    }

    /// Makes the direction orthogonal to the face again, to working precision.
    pub fn polish(&mut self) {
        if self.members.len() == self.residual.len() {
            self.residual.fill(0.0);
        }
        self.peak = self.qr.orthogonalise(&mut self.residual);
        self.read_residual();
    }

    fn read_residual(&mut self) {
        let (offset, height) = self.residual.split_at(self.direction.len());
        let length = norm(offset);
        let scale = if length > 0.0 { -length.recip() } else { 0.0 };
        self.direction
            .iter_mut()
            .zip(offset)
            .for_each(|(unit, value)| *unit = value * scale);
        self.distance = length * self.lift / (1.0 - height[0]);
    }

    pub(super) fn report(&self, meter: &mut crate::meter::Meter) {
        meter.observe_scaled(&self.direction, self.distance, self.distance);
    }
}
