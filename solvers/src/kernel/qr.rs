//! A thin QR factorisation that gains and loses columns in O(size).
//!
//! faer's updates keep no explicit Q to project with, and its calls cost more than the work at these sizes.

use super::sweep;
use super::triangular::back_substitute;
use super::vector::{norm, rotate, subtract_rows};

/// In many dimensions, few answers need more columns than this.
const FIRST_ROOM: usize = 48;

pub(crate) struct Qr {
    height: usize,
    capacity: usize,
    /// The columns that there is room for so far.
    room: usize,
    len: usize,
    /// Orthonormal vectors, one after another.
    q: Vec<f64>,
    /// By rows, each `room` long.
    r: Vec<f64>,
    coefficients: Vec<f64>,
    correction: Vec<f64>,
}

impl Qr {
    pub(crate) fn new(height: usize, capacity: usize) -> Self {
        let room = capacity.min(FIRST_ROOM);
        Self {
            height,
            capacity,
            room,
            len: 0,
            q: Vec::with_capacity(room * height),
            r: Vec::with_capacity(room * room),
            coefficients: vec![0.0; capacity],
            correction: vec![0.0; capacity],
        }
    }

    pub(crate) fn basis_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.q[index * self.height..][..self.height]
    }

    /// Removes from `vector` its part in the span, and returns the length left.
    pub(crate) fn orthogonalise(&mut self, vector: &mut [f64]) -> f64 {
        let (q, correction) = (
            &self.q[..self.len * self.height],
            &mut self.correction[..self.len],
        );
        self.coefficients[..self.len].fill(0.0);
        let mut length = norm(vector);
        // Gram–Schmidt must be repeated while it cancels much; twice is nearly always enough.
        for _ in 0..3 {
            sweep::plain(q, vector, correction);
            subtract_rows(q, correction, vector);
            self.coefficients
                .iter_mut()
                .zip(&*correction)
                .for_each(|(sum, part)| *sum += part);
            let before = std::mem::replace(&mut length, norm(vector));
            if length >= 0.6 * before {
                break;
            }
        }
        length
    }

    /// Appends `column`, which is overwritten, unless no more than the share `dependent` of it is outside the span.
    pub(crate) fn push(&mut self, column: &mut [f64], dependent: f64) -> bool {
        let k = self.len;
        if k == self.capacity {
            return false;
        }
        let length = norm(column);
        let remainder = self.orthogonalise(column);
        if remainder <= dependent * length || !remainder.is_finite() {
            return false;
        }
        if k == self.room {
            self.grow();
        }
        let inverse = remainder.recip();
        self.q.truncate(k * self.height);
        self.q.extend(column.iter().map(|value| value * inverse));
        self.r.resize(self.r.len().max((k + 1) * self.room), 0.0);
        self.coefficients[k] = remainder;
        for (row, &coefficient) in self
            .r
            .chunks_exact_mut(self.room)
            .zip(&self.coefficients[..=k])
        {
            row[k] = coefficient;
        }
        self.len += 1;
        true
    }

    fn grow(&mut self) {
        let room = self.capacity.min(self.room * 5 / 2);
        let mut r = Vec::with_capacity(room * room);
        for row in self.r.chunks_exact(self.room) {
            r.extend(row);
            r.resize(r.len() + room - self.room, 0.0);
        }
        self.q.reserve_exact((room - self.room) * self.height);
        (self.r, self.room) = (r, room);
    }

    /// Deletes a column, and returns the unit vector that has left the span.
    pub(crate) fn remove(&mut self, column: usize) -> &[f64] {
        let last = self.len - 1;
        for (index, row) in self
            .r
            .chunks_exact_mut(self.room)
            .take(self.len)
            .enumerate()
        {
            let from = index.max(column + 1);
            row.copy_within(from..=last, from - 1);
        }
        for i in column..last {
            let (upper, lower) = self.r[i * self.room..].split_at_mut(self.room);
            let length = (upper[i] * upper[i] + lower[i] * lower[i]).sqrt();
            let (cos, sin) = (upper[i] / length, lower[i] / length);
            upper[i] = length;
            rotate(cos, sin, &mut upper[i + 1..last], &mut lower[i + 1..last]);
            let (upper, lower) = self.q[i * self.height..].split_at_mut(self.height);
            rotate(cos, sin, upper, &mut lower[..self.height]);
        }
        self.len = last;
        self.basis_mut(last)
    }

    /// The least-squares coefficients for `target`, which is left with the residual.
    #[cfg(feature = "companion")]
    pub(crate) fn fit(&mut self, target: &mut [f64]) -> Vec<f64> {
        self.orthogonalise(target);
        let mut solution = self.coefficients[..self.len].to_vec();
        back_substitute(&self.r, self.room, &mut solution);
        solution
    }

    /// The shortest vector whose product with each column is the entry of `products`.
    #[cfg(feature = "companion")]
    pub(crate) fn shortest_with(&self, mut products: Vec<f64>) -> Vec<f64> {
        for (k, row) in self
            .r
            .chunks_exact(self.room.max(1))
            .take(self.len)
            .enumerate()
        {
            products[k] /= row[k];
            (k + 1..self.len).for_each(|later| products[later] -= row[later] * products[k]);
        }
        let mut vector = vec![0.0; self.height];
        products.iter_mut().for_each(|share| *share = -*share);
        subtract_rows(&self.q[..self.len * self.height], &products, &mut vector);
        vector
    }

    /// The least-squares coefficients for the last unit vector.
    pub(crate) fn solve_for_last_axis(&self, solution: &mut [f64]) {
        for (entry, basis) in solution.iter_mut().zip(self.q.chunks_exact(self.height)) {
            *entry = basis[self.height - 1];
        }
        back_substitute(&self.r, self.room, solution);
    }
}
