//! Wolfe's method for the nearest point, with no allocation, on an oracle for the highest row.

use std::array::from_fn;

use super::algebra::{Vector, add, dot, minus, times};
use super::units::{Columns, MOST};
use crate::problem::normalised;

/// A search among rows that are seen as offsets from the query.
pub(super) struct Descent<'a> {
    pub(super) dim: usize,
    pub(super) offset: &'a dyn Fn(u32) -> Columns,
    /// For a unit vector, a row and a distance: no row is more than that distance above it.
    pub(super) highest: &'a dyn Fn(&Columns) -> Option<(u32, f64)>,
    /// A distance at which to stop.
    pub(super) enough: f64,
}

pub(super) struct DescentEnd {
    /// Rows with their weights, in order of row.
    pub(super) weights: Vec<(usize, f64)>,
    /// A unit vector, and a distance that every row is beyond the query along it.
    pub(super) normal: Columns,
    pub(super) low: f64,
}

/// The rows in use, as offsets from the query.
struct Face<const M: usize> {
    len: usize,
    rows: [u32; MOST + 1],
    offsets: [Vector<M>; MOST + 1],
    weights: [f64; MOST + 1],
}

impl Descent<'_> {
    pub(super) fn run(&self, start: u32) -> Option<DescentEnd> {
        match self.dim {
            ..=3 => self.run_in::<3>(start),
            4..=5 => self.run_in::<5>(start),
            _ => self.run_in::<MOST>(start),
        }
    }

    fn run_in<const M: usize>(&self, start: u32) -> Option<DescentEnd> {
        let offset = |row: u32| {
            let offset = (self.offset)(row);
            from_fn(|i| offset[i])
        };
        let mut face = Face::<M> {
            len: 1,
            rows: [start; MOST + 1],
            offsets: [offset(start); MOST + 1],
            weights: [1.0; MOST + 1],
        };
        let (mut nearest, mut plane) = (face.offsets[0], ([0.0; MOST], 0.0));
        for _ in 0..20 + 10 * M {
            let distance = dot(&nearest, &nearest).sqrt();
            if !(self.enough..1e140).contains(&distance) || face.len > self.dim {
                break;
            }
            let normal = times(distance.recip(), &nearest);
            plane.0[..M].copy_from_slice(&normal);
            let (row, doubt) = (self.highest)(&times(-1.0, &plane.0))?;
            let best = offset(row);
            let least = dot(&normal, &best);
            let noise = (self.dim + 4) as f64
                * f64::EPSILON
                * dot(&normal.map(f64::abs), &best.map(f64::abs));
            plane.1 = least - doubt - 4.0 * noise;
            if least >= distance - noise || face.rows[..face.len].contains(&row) {
                break;
            }
            (face.rows[face.len], face.offsets[face.len]) = (row, best);
            face.weights[face.len] = 0.0;
            face.len += 1;
            nearest = face.settle()?;
            if face.rows[face.len - 1] != row {
                break;
            }
        }
        let weights = (0..face.len).map(|i| (face.rows[i] as usize, face.weights[i]));
        Some(DescentEnd {
            weights: normalised(weights)?,
            normal: plane.0,
            low: plane.1,
        })
    }
}

impl<const M: usize> Face<M> {
    /// Drops rows until the nearest point of the others' affine span is in their hull, and returns that point.
    fn settle(&mut self) -> Option<Vector<M>> {
        loop {
            let (target, nearest) = self.affine_nearest()?;
            let (mut step, mut blocker) = (1.0, None);
            for (i, (&target, &weight)) in
                target.iter().zip(&self.weights).enumerate().take(self.len)
            {
                if target <= 0.0 && weight <= step * (weight - target) {
                    (step, blocker) = (
                        if weight > 0.0 {
                            weight / (weight - target)
                        } else {
                            0.0
                        },
                        Some(i),
                    );
                }
            }
            let Some(blocker) = blocker else {
                self.weights = target;
                return Some(nearest);
            };
            self.weights = from_fn(|i| self.weights[i] + step * (target[i] - self.weights[i]));
            self.rows.copy_within(blocker + 1..self.len, blocker);
            self.offsets.copy_within(blocker + 1..self.len, blocker);
            self.weights.copy_within(blocker + 1..self.len, blocker);
            self.len -= 1;
        }
    }

    /// By Gram–Schmidt, twice over, so that the point is at right angles to the face to full relative precision.
    fn affine_nearest(&self) -> Option<([f64; MOST + 1], Vector<M>)> {
        let edges = self.len - 1;
        let (mut axes, mut inverse_squares) = ([[0.0; M]; M], [0.0; M]);
        let reduce = |vector: &mut Vector<M>, axes: &[Vector<M>], inverse_squares: &Vector<M>| {
            let mut shares = [0.0; M];
            for _ in 0..2 {
                for (j, axis) in axes.iter().enumerate() {
                    let share = dot(axis, vector) * inverse_squares[j];
                    add(vector, -share, axis);
                    shares[j] += share;
                }
            }
            shares
        };
        let mut triangle = [[0.0; M]; M];
        for j in 0..edges {
            let mut edge = minus(&self.offsets[j + 1], &self.offsets[0]);
            triangle[j] = reduce(&mut edge, &axes[..j], &inverse_squares);
            let square = dot(&edge, &edge);
            (1e-280..1e280).contains(&square).then_some(())?;
            (axes[j], inverse_squares[j]) = (edge, square.recip());
        }
        let mut nearest = self.offsets[0];
        let mut shares = reduce(&mut nearest, &axes[..edges], &inverse_squares);
        let mut weights = [0.0; MOST + 1];
        weights[0] = 1.0;
        for j in (0..edges).rev() {
            weights[j + 1] = -shares[j];
            weights[0] += shares[j];
            add(&mut shares, weights[j + 1], &triangle[j]);
        }
        Some((weights, nearest))
    }
}
