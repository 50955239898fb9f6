//! A square T for which TᵀT is the inverse of a Gram matrix, as points join and leave.
//!
//! It is as stable as a Cholesky factor. Having no triangle to solve, its updates run across whole SIMD lanes.

use pulp::Simd;

use super::lanes::{LANES, Lanes, add_all, combine, dot, sum};

/// A point whose squared share outside the others' span is less than this is dependent on them.
const DEPENDENT: f64 = 1e-14;

#[derive(Default)]
pub(super) struct InverseFactor {
    len: usize,
    /// The rows of T, each with an entry for each point and zeros up to `stride` groups of lanes.
    rows: Vec<Lanes>,
    stride: usize,
    /// The inverse's row sums.
    pub(super) sums: Vec<Lanes>,
}

/// What the factors on one thread share.
#[derive(Default)]
pub(super) struct Room {
    shares: Vec<f64>,
    vector: Vec<Lanes>,
}

impl InverseFactor {
    pub(super) fn bytes(&self) -> usize {
        self.rows.capacity() * size_of::<Lanes>()
    }

    /// The inverse times `vector`; and the product of that with `vector`.
    #[inline(always)]
    pub(super) fn solve<'r>(
        &self,
        simd: impl Simd,
        vector: &[Lanes],
        room: &'r mut Room,
    ) -> (&'r mut [Lanes], f64) {
        room.shares.resize(self.len, 0.0);
        let mut square = 0.0;
        for (row, share) in room.shares.iter_mut().enumerate() {
            *share = dot(
                simd,
                &self.rows[row * self.stride..][..vector.len()],
                vector,
            );
            square += *share * *share;
        }
        room.vector.resize(vector.len(), [0.0; LANES]);
        self.combine_rows(simd, &room.shares, &mut room.vector);
        (&mut room.vector, square)
    }

    #[inline(always)]
    fn combine_rows(&self, simd: impl Simd, shares: &[f64], out: &mut [Lanes]) {
        let terms = shares
            .iter()
            .enumerate()
            .map(|(row, &share)| (row * self.stride, share));
        combine(simd, &self.rows, terms, out);
    }

    /// Adds a point that has these `products` with the others, followed by at least one zero, and this `square`.
    /// Returns false if it is dependent on them.
    #[inline(always)]
    pub(super) fn push(
        &mut self,
        simd: impl Simd,
        products: &[Lanes],
        square: f64,
        room: &mut Room,
    ) -> bool {
        let groups = products.len();
        if groups > self.stride {
            self.widen();
        }
        self.rows.resize((self.len + 1) * self.stride, [0.0; LANES]);
        let (coordinates, within) = self.solve(simd, products, room);
        let beyond = square - within;
        if beyond.is_nan() || beyond <= DEPENDENT * square {
            return false;
        }
        coordinates.as_flattened_mut()[self.len] = -1.0;
        let row = &mut self.rows[self.len * self.stride..][..groups];
        add_all(simd, row, beyond.sqrt().recip(), coordinates);
        self.sums.resize(groups, [0.0; LANES]);
        add_all(
            simd,
            &mut self.sums,
            sum(simd, coordinates) / beyond,
            coordinates,
        );
        self.len += 1;
        true
    }

    fn widen(&mut self) {
        let stride = self.stride + 2 + self.stride / 4;
        let mut rows = Vec::with_capacity(stride * stride * LANES);
        for row in 0..self.len {
            rows.extend_from_slice(&self.rows[row * self.stride..][..self.stride]);
            rows.resize((row + 1) * stride, [0.0; LANES]);
        }
        (self.rows, self.stride) = (rows, stride);
    }

    /// Removes a point, whose place the last one takes. A reflection moves its whole column into the last row.
    #[inline(always)]
    pub(super) fn swap_remove(&mut self, simd: impl Simd, place: usize, room: &mut Room) {
        let (last, groups, stride) = (self.len - 1, self.sums.len(), self.stride);
        let Room { shares, vector } = room;
        shares.resize(self.len, 0.0);
        let mut square = 0.0;
        for (share, row) in shares.iter_mut().zip(self.rows.chunks_exact(stride)) {
            *share = row.as_flattened()[place];
            square += *share * *share;
        }
        vector.resize(groups, [0.0; LANES]);
        self.combine_rows(simd, shares, vector);
        let own_sum = sum(simd, vector);
        add_all(simd, &mut self.sums, -own_sum / square, vector);

        let pivot = square.sqrt().copysign(shares[last]);
        add_all(simd, vector, pivot, &self.rows[last * stride..][..groups]);
        let scale = -(square + pivot * shares[last]).recip();
        self.rows.truncate(last * stride);
        let shift = |vector: &mut [Lanes]| {
            let entries = vector.as_flattened_mut();
            entries[place] = entries[last];
            entries[last] = 0.0;
        };
        shift(vector);
        shift(&mut self.sums);
        // Entries move first: a wide read of a narrow write that is still under way would stall.
        self.rows.chunks_exact_mut(stride).for_each(shift);
        for (row, share) in self.rows.chunks_exact_mut(stride).zip(&*shares) {
            add_all(simd, &mut row[..groups], scale * share, vector);
        }
        self.len = last;
        self.sums.truncate(last.div_ceil(LANES));
    }
}
