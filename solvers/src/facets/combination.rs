//! Weights on at most K + 1 points, and Carathéodory's reduction, which keeps them that few.

use std::array::from_fn;

use super::algebra::{Matrix, NONE, Vector, add, combine, invert, minus, sum};
use super::units::MOST;

/// Only the first K + 1 places are used; one with no weight may hold `NONE`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Combination {
    pub(super) points: [u32; MOST + 1],
    pub(super) weights: [f64; MOST + 1],
}

impl Combination {
    /// `weights` on `corners`, and what they leave of 1 on `apex`.
    #[inline(always)]
    pub(super) fn cone<const K: usize>(corners: &[u32; K], weights: &Vector<K>, apex: u32) -> Self {
        let mut combination = Self {
            points: [NONE; MOST + 1],
            weights: [0.0; MOST + 1],
        };
        combination.points[..K].copy_from_slice(corners);
        combination.weights[..K].copy_from_slice(weights);
        (combination.points[K], combination.weights[K]) = (apex, 1.0 - sum(weights));
        combination
    }

    pub(super) fn position<const K: usize>(&self, points: &[Vector<K>]) -> Vector<K> {
        let mut position = [0.0; K];
        for i in (0..=K).filter(|&i| self.weights[i] > 0.0) {
            add(
                &mut position,
                self.weights[i],
                &points[self.points[i] as usize],
            );
        }
        position
    }

    /// The certificate: the positive weights by row, in order, with a sum of exactly 1.
    #[inline]
    pub(super) fn certificate<const K: usize>(&self, rows: &[u32]) -> Vec<(usize, f64)> {
        // Multiples of 2⁻⁵² add up without rounding.
        let mut weights = [0.0; MOST + 1];
        let (mut heaviest, mut total) = (0, 0.0);
        for i in 0..=K {
            weights[i] = (self.weights[i].max(0.0) + 1.0) - 1.0;
            total += weights[i];
            heaviest = std::hint::select_unpredictable(weights[i] > weights[heaviest], i, heaviest);
        }
        weights[heaviest] += 1.0 - total;
        // Sorting by rank takes no branch that could be mispredicted. Places without weight go last.
        let mut keys = [0; MOST + 1];
        let mut count = 0;
        for i in 0..=K {
            let is_used = weights[i] > 0.0;
            let row = if is_used {
                rows[self.points[i] as usize]
            } else {
                NONE
            };
            keys[i] = u64::from(row) << 4 | i as u64;
            count += usize::from(is_used);
        }
        let mut sorted = [(0, 0.0); MOST + 1];
        for i in 0..=K {
            let rank = keys[..=K].iter().filter(|&&key| key < keys[i]).count();
            sorted[rank] = ((keys[i] >> 4) as usize, weights[i]);
        }
        let mut certificate = sorted[..=K].to_vec();
        certificate.truncate(count);
        certificate.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 += later.1;
            }
            is_same
        });
        certificate
    }
}

/// A convex combination of K + 1 points that span the space.
#[derive(Clone, Debug)]
pub(super) struct Simplex<const K: usize> {
    pub(super) combination: Combination,
    last: Vector<K>,
    /// Of the matrix of edges from the last point.
    inverse: Matrix<K>,
}

impl<const K: usize> Simplex<K> {
    pub(super) fn new(combination: Combination, points: &[Vector<K>]) -> Self {
        let corner = |i: usize| &points[combination.points[i] as usize];
        Self {
            combination,
            last: *corner(K),
            inverse: invert(from_fn(|i| minus(corner(i), corner(K)))),
        }
    }

    /// `weights` on `corners` and the rest on this combination, as a convex combination of K + 1 points. Rounding may spoil it.
    pub(super) fn absorb(
        &self,
        corners: &[u32; K],
        weights: &Vector<K>,
        points: &[Vector<K>],
    ) -> Combination {
        const LEAST_PIVOT: f64 = 1e-11;
        let mut combination = self.combination;
        let rest = (1.0 - sum(weights)).max(0.0);
        combination.weights[..=K]
            .iter_mut()
            .for_each(|weight| *weight *= rest);
        // Each corner as an affine combination of the combination's points, kept so as those change.
        let mut tableau: [[f64; MOST + 1]; K] = from_fn(|j| {
            let position = points.get(corners[j] as usize).unwrap_or(&self.last);
            Combination::cone(
                corners,
                &combine(&minus(position, &self.last), &self.inverse),
                NONE,
            )
            .weights
        });
        for j in (0..K).filter(|&j| weights[j] > 0.0) {
            let column = tableau[j];
            let (mut moved, mut blocker) = (weights[j], None);
            for (i, (&entry, &weight)) in column
                .iter()
                .zip(&combination.weights)
                .enumerate()
                .take(K + 1)
            {
                if entry < -LEAST_PIVOT && weight + moved * entry < 0.0 {
                    (moved, blocker) = (weight / -entry, Some(i));
                }
            }
            for (weight, entry) in combination.weights.iter_mut().zip(column).take(K + 1) {
                *weight = (*weight + moved * entry).max(0.0);
            }
            let Some(blocker) = blocker else { continue };
            (combination.points[blocker], combination.weights[blocker]) =
                (corners[j], weights[j] - moved);
            let scale = column[blocker].recip();
            for later in &mut tableau[j + 1..] {
                let factor = later[blocker] * scale;
                (0..=K).for_each(|i| later[i] -= factor * column[i]);
                later[blocker] = factor;
            }
        }
        let scale = combination.weights[..=K].iter().sum::<f64>().recip();
        combination.weights[..=K]
            .iter_mut()
            .for_each(|weight| *weight *= scale);
        combination
    }
}
