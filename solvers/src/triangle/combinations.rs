//! Auxiliary pivots: convex combinations of the points, which cut across a zig-zag.

use crate::extend::{Iterate, Meter, Problem, axpy, dot};

/// The most combinations. Each may carry weight, so none can be replaced.
pub(super) const MOST: usize = 1024;
/// Steps towards points between one new combination and the next.
const WINDOW: usize = 16;
/// The most points in a combination.
const PARTS: usize = 8;
/// How many of the newest combinations compete with the points.
const OFFERED: usize = 32;

/// An atom, with the fall in ‖y‖² from a move towards it. The fall is zero unless the atom is a pivot.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub(super) atom: usize,
    pub(super) gain: f64,
}

impl Offer {
    /// For the atom at v, given `product` = y·(v − p) and `square` = ‖v − p‖².
    #[inline]
    pub(super) fn new(atom: usize, product: f64, square: f64, at: &Iterate) -> Self {
        if product > at.pivot_level() {
            return Self { atom, gain: 0.0 };
        }
        let descent = at.square - product;
        let edge_square = square - 2.0 * product + at.square;
        let step = (descent / edge_square).min(1.0);
        let gain = step * (2.0 * descent - step * edge_square);
        Self { atom, gain }
    }

    /// Of equal offers the first stands.
    #[inline]
    pub(super) fn or_better(self, other: Self) -> Self {
        if other.gain > self.gain { other } else { self }
    }
}

struct Combination {
    parts: [(usize, f64); PARTS],
    /// From the query.
    offset: Vec<f64>,
    square: f64,
}

/// The combinations made so far. They are the atoms after the points.
pub(super) struct Combinations {
    made: Vec<Combination>,
    /// The points used in this window, with the sum of their steps.
    usage: Vec<(usize, f64)>,
    steps_in_window: usize,
    points: usize,
}

impl Combinations {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            made: Vec::new(),
            usage: Vec::with_capacity(WINDOW),
            steps_in_window: 0,
            points: problem.points().len(),
        }
    }

    /// Combines the heaviest of these rows, in proportion to their weights.
    pub(super) fn add(&mut self, problem: &Problem, mut weights: Vec<(usize, f64)>) {
        weights.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        weights.truncate(PARTS);
        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        let mut parts = [(0, 0.0); PARTS];
        let mut offset = vec![0.0; problem.query().len()];
        let mut scratch = offset.clone();
        for (part, (row, weight)) in parts.iter_mut().zip(weights) {
            *part = (row, weight / total);
            problem.offset(row, &mut scratch);
            axpy(weight / total, &scratch, &mut offset);
        }
        let square = dot(&offset, &offset);
        self.made.push(Combination {
            parts,
            offset,
            square,
        });
    }

    /// The best of `offer` and the newest combinations.
    pub(super) fn improve(&self, offer: Offer, at: &Iterate, meter: &mut Meter) -> Offer {
        let numbered = (self.points..).zip(&self.made);
        let newest = numbered.skip(self.made.len().saturating_sub(OFFERED));
        newest.fold(offer, |best, (atom, made)| {
            meter.count(1);
            best.or_better(Offer::new(atom, dot(&made.offset, &at.y), made.square, at))
        })
    }

    /// Weighting by steps cancels the sideways parts of a zig-zag, and leaves its net direction.
    pub(super) fn moved(&mut self, problem: &Problem, atom: usize, step: f64) {
        if atom >= self.points || self.made.len() == MOST {
            return;
        }
        match self.usage.iter_mut().find(|(row, _)| *row == atom) {
            Some((_, steps)) => *steps += step,
            None => self.usage.push((atom, step)),
        }
        self.steps_in_window += 1;
        if self.steps_in_window == WINDOW {
            // Without repeats there is no zig-zag to cure.
            if self.usage.len() < WINDOW {
                self.add(problem, self.usage.clone());
            }
            self.usage.clear();
            self.steps_in_window = 0;
        }
    }

    pub(super) fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        match atom.checked_sub(self.points) {
            Some(index) => out.copy_from_slice(&self.made[index].offset),
            None => problem.offset(atom, out),
        }
    }

    pub(super) fn point_weights(&self, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        let mut on_points = Vec::with_capacity(weights.len());
        for (atom, weight) in weights {
            match atom.checked_sub(self.points) {
                Some(index) => {
                    let parts = self.made[index].parts;
                    on_points.extend(parts.map(|(row, share)| (row, share * weight)));
                }
                None => on_points.push((atom, weight)),
            }
        }
        on_points
    }
}
