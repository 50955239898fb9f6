//! Wolfe's method for proposals: several times faster than on a QR factorisation, and less exact.
//!
//! Each offset d is lifted to a = (d, ρ), and the corral keeps the dual basis of its lifted points (Greville's update of
//! the pseudo-inverse). Every step is then a product of a matrix and a vector across whole SIMD lanes, with no
//! triangular solve. Nothing that comes of it is trusted.

use pulp::Simd;

const LANES: usize = 8;
type Lanes = [f64; LANES];

/// A point whose squared share outside the others' span is less than this is projected again, or is dependent on them.
const PROJECTED_AGAIN: f64 = 1e-2;
const DEPENDENT: f64 = 1e-22;

const FREE: usize = usize::MAX;

/// Σ factors_i·rows_i
#[inline(always)]
fn combine(simd: impl Simd, rows: &[Lanes], factors: &[f64]) -> Lanes {
    let ((row_pairs, last_row), (factor_pairs, last_factor)) = (
        rows.as_chunks::<2>(),
        factors[..rows.len()].as_chunks::<2>(),
    );
    let (mut even, mut odd) = ([0.0; LANES], [0.0; LANES]);
    for (rows, factors) in row_pairs.iter().zip(factor_pairs) {
        add(simd, &mut even, factors[0], &rows[0]);
        add(simd, &mut odd, factors[1], &rows[1]);
    }
    if let (Some(row), Some(&factor)) = (last_row.first(), last_factor.first()) {
        add(simd, &mut even, factor, row);
    }
    add(simd, &mut even, 1.0, &odd);
    even
}

/// In explicit vectors: left to itself, the compiler vectorises the loops around this one, with gathers.
#[inline(always)]
fn add<S: Simd>(simd: S, sum: &mut Lanes, factor: f64, row: &Lanes) {
    for (sum, &row) in S::as_mut_simd_f64s(sum)
        .0
        .iter_mut()
        .zip(S::as_simd_f64s(row).0)
    {
        *sum = simd.mul_add_f64s(simd.splat_f64s(factor), row, *sum);
    }
}

#[inline(always)]
fn total(lanes: Lanes) -> f64 {
    ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6]))
        + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}

#[inline(always)]
fn square<S: Simd>(simd: S, vector: &[Lanes]) -> f64 {
    let mut sums = [0.0; LANES];
    for part in vector {
        for (sum, &part) in S::as_mut_simd_f64s(&mut sums)
            .0
            .iter_mut()
            .zip(S::as_simd_f64s(part).0)
        {
            *sum = simd.mul_add_f64s(part, part, *sum);
        }
    }
    total(sums)
}

/// The rows that may enter, and scratch that the corrals on one thread share.
#[derive(Default)]
pub(super) struct Candidates {
    rows: Vec<usize>,
    /// For each group of rows, the columns of their offsets.
    columns: Vec<Lanes>,
    products: Vec<Lanes>,
    entering: Vec<Lanes>,
    residual: Vec<Lanes>,
    shares: [Vec<Lanes>; 2],
}

impl Candidates {
    /// `offsets` holds those of `rows`, of which there must be at least one.
    pub(super) fn load(&mut self, rows: impl Iterator<Item = usize>, offsets: &[f64], dim: usize) {
        self.rows.clear();
        self.rows.extend(rows);
        let (count, groups) = (self.rows.len(), self.rows.len().div_ceil(LANES));
        self.rows.resize(groups * LANES, self.rows[0]);
        self.columns.resize(groups * dim, [0.0; LANES]);
        self.products.resize(groups, [0.0; LANES]);
        for (group, columns) in self.columns.chunks_exact_mut(dim).enumerate() {
            for lane in 0..LANES {
                let place = Some(group * LANES + lane)
                    .filter(|&place| place < count)
                    .unwrap_or(0);
                columns
                    .iter_mut()
                    .zip(&offsets[place * dim..])
                    .for_each(|(column, &value)| column[lane] = value);
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The place of the least product with `direction`, and that product.
    #[inline(always)]
    pub(super) fn price<S: Simd>(&mut self, simd: S, direction: &[f64]) -> (usize, f64) {
        let mut least = [f64::INFINITY; LANES];
        for (products, columns) in self
            .products
            .iter_mut()
            .zip(self.columns.chunks_exact(direction.len()))
        {
            *products = combine(simd, columns, direction);
            for (least, &products) in S::as_mut_simd_f64s(&mut least)
                .0
                .iter_mut()
                .zip(S::as_simd_f64s(products).0)
            {
                *least = simd.select_f64s(simd.less_than_f64s(*least, products), *least, products);
            }
        }
        let (mut lane, mut value) = (0, least[0]);
        for (other, &product) in least.iter().enumerate() {
            lane = std::hint::select_unpredictable(product < value, other, lane);
            value = if product < value { product } else { value };
        }
        let mut best = 0;
        for (group, products) in self.products.iter().enumerate() {
            best = std::hint::select_unpredictable(products[lane % LANES] == value, group, best);
        }
        (best * LANES + lane, value)
    }
}

pub(super) struct DualCorral {
    dim: usize,
    lift: f64,
    /// The row in each slot, or `FREE`.
    rows: Vec<usize>,
    weights: Vec<Lanes>,
    /// Each slot's lifted offset.
    points: Vec<Lanes>,
    /// For each group of slots, the columns of their dual vectors. A free slot's is zero.
    duals: Vec<Lanes>,
    /// The combination of the offsets, y; and its squared length.
    iterate: Vec<Lanes>,
    square: f64,
    len: usize,
}

impl DualCorral {
    /// With no points yet.
    pub(super) fn new(dim: usize) -> Self {
        let (width, slots) = (
            (dim + 1).div_ceil(LANES),
            (dim + 1).min(24).next_multiple_of(LANES),
        );
        Self {
            dim,
            lift: 0.0,
            rows: Vec::with_capacity(slots),
            weights: Vec::with_capacity(slots / LANES),
            points: Vec::with_capacity(slots * width),
            duals: Vec::with_capacity(slots / LANES * (dim + 1)),
            iterate: vec![[0.0; LANES]; width],
            square: f64::INFINITY,
            len: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn iterate(&self) -> &[f64] {
        &self.iterate.as_flattened()[..self.dim]
    }

    pub(super) fn square(&self) -> f64 {
        self.square
    }

    pub(super) fn weights(&self) -> impl Iterator<Item = (usize, f64)> {
        (self
            .rows
            .iter()
            .copied()
            .zip(self.weights.as_flattened().iter().copied()))
        .filter(|term| term.0 != FREE)
    }

    /// One major cycle with the candidate at `place`, which the last row to leave then replaces.
    /// Returns false if rounding keeps it out.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        simd: impl Simd,
        candidates: &mut Candidates,
        place: usize,
    ) -> bool {
        let (dim, width) = (self.dim, self.iterate.len());
        let Candidates {
            rows,
            columns,
            entering,
            residual,
            shares: [shares, more],
            ..
        } = candidates;
        let columns = &mut columns[place / LANES * dim..][..dim];
        entering.clear();
        entering.resize(width, [0.0; LANES]);
        entering
            .as_flattened_mut()
            .iter_mut()
            .zip(&*columns)
            .for_each(|(value, column)| *value = column[place % LANES]);
        if self.len == 0 {
            self.lift = square(simd, entering).sqrt().max(1e-100);
        }
        entering.as_flattened_mut()[dim] = self.lift;
        let slot = self.free_slot();

        residual.clone_from(entering);
        self.project(simd, residual, shares);
        let (whole, mut left) = (square(simd, entering), square(simd, residual));
        if left < PROJECTED_AGAIN * whole {
            self.project(simd, residual, more);
            for (shares, more) in shares.iter_mut().zip(&*more) {
                add(simd, shares, 1.0, more);
            }
            left = square(simd, residual);
        }
        if left.is_nan() || left <= DEPENDENT * whole {
            return false;
        }
        shares.as_flattened_mut()[slot] = -1.0;
        self.update_duals(simd, residual.as_flattened(), left.recip(), shares);
        self.points[slot * width..][..width].copy_from_slice(entering);
        (self.rows[slot], self.len) = (rows[place], self.len + 1);

        while let Some(blocker) = self.move_towards_affine_weights(simd, shares) {
            let leaving = self.points[blocker * width..][..width].as_flattened();
            columns
                .iter_mut()
                .zip(leaving)
                .for_each(|(column, &value)| column[place % LANES] = value);
            rows[place] = self.rows[blocker];
            self.remove(simd, blocker, residual, shares);
            if blocker == slot {
                return false;
            }
        }
        self.form_iterate(simd);
        true
    }

    #[inline(always)]
    fn free_slot(&mut self) -> usize {
        if self.len < self.rows.len() {
            return self.rows.iter().position(|&row| row == FREE).unwrap_or(0);
        }
        if self.len.is_multiple_of(LANES) {
            self.weights.push([0.0; LANES]);
            self.duals
                .resize(self.duals.len() + self.dim + 1, [0.0; LANES]);
        }
        self.rows.push(FREE);
        self.points
            .resize(self.points.len() + self.iterate.len(), [0.0; LANES]);
        self.len
    }

    /// The products of `vector` with the dual vectors.
    #[inline(always)]
    fn coordinates(&self, simd: impl Simd, vector: &[Lanes], shares: &mut Vec<Lanes>) {
        shares.resize(self.weights.len(), [0.0; LANES]);
        for (shares, duals) in shares.iter_mut().zip(self.duals.chunks_exact(self.dim + 1)) {
            *shares = combine(simd, duals, vector.as_flattened());
        }
    }

    /// Takes from `vector` its part in the span, which has these `shares` of the points.
    #[inline(always)]
    fn project(&self, simd: impl Simd, vector: &mut [Lanes], shares: &mut Vec<Lanes>) {
        self.coordinates(simd, vector, shares);
        for (part, lanes) in vector.iter_mut().enumerate() {
            add(simd, lanes, -1.0, &self.combined(simd, part, shares));
        }
    }

    /// One `part` of the combination of the points by these `shares`.
    #[inline(always)]
    fn combined(&self, simd: impl Simd, part: usize, shares: &[Lanes]) -> Lanes {
        let mut sum = [0.0; LANES];
        for (point, &share) in self
            .points
            .chunks_exact(self.iterate.len())
            .zip(shares.as_flattened())
        {
            add(simd, &mut sum, share, &point[part]);
        }
        sum
    }

    /// Takes from each dual vector its entry of `shares` times `scale` times `vector`.
    #[inline(always)]
    fn update_duals(&mut self, simd: impl Simd, vector: &[f64], scale: f64, shares: &[Lanes]) {
        for (duals, shares) in self.duals.chunks_exact_mut(self.dim + 1).zip(shares) {
            let mut scaled = [0.0; LANES];
            add(simd, &mut scaled, -scale, shares);
            for (dual, &entry) in duals.iter_mut().zip(vector) {
                add(simd, dual, entry, &scaled);
            }
        }
    }

    #[inline(always)]
    fn remove(
        &mut self,
        simd: impl Simd,
        slot: usize,
        dual: &mut [Lanes],
        shares: &mut Vec<Lanes>,
    ) {
        let own = slot / LANES * (self.dim + 1)..(slot / LANES + 1) * (self.dim + 1);
        (dual
            .as_flattened_mut()
            .iter_mut()
            .zip(&self.duals[own.clone()]))
        .for_each(|(entry, duals)| *entry = duals[slot % LANES]);
        self.coordinates(simd, dual, shares);
        self.update_duals(
            simd,
            dual.as_flattened(),
            shares.as_flattened()[slot].recip(),
            shares,
        );
        self.duals[own]
            .iter_mut()
            .for_each(|duals| duals[slot % LANES] = 0.0);
        (
            self.rows[slot],
            self.weights.as_flattened_mut()[slot],
            self.len,
        ) = (FREE, 0.0, self.len - 1);
    }

    /// Goes as far as the weights stay non-negative, and returns the slot that is in the way.
    #[inline(always)]
    fn move_towards_affine_weights(
        &mut self,
        simd: impl Simd,
        targets: &mut [Lanes],
    ) -> Option<usize> {
        // The fit of the last unit vector has the dual vectors' last entries as its coefficients.
        let mut sums = [0.0; LANES];
        for (targets, duals) in targets
            .iter_mut()
            .zip(self.duals.chunks_exact(self.dim + 1))
        {
            *targets = duals[self.dim];
            add(simd, &mut sums, 1.0, targets);
        }
        let (scale, mut step, mut blocker) = (total(sums).recip(), 1.0, None);
        for (group, (targets, weights)) in targets.iter_mut().zip(&self.weights).enumerate() {
            let mut negative = 0_u32;
            for (lane, target) in targets.iter_mut().enumerate() {
                *target *= scale;
                negative |= u32::from(*target < 0.0) << lane;
            }
            while negative != 0 {
                let lane = negative.trailing_zeros() as usize % LANES;
                let reach = weights[lane].max(0.0) / (weights[lane].max(0.0) - targets[lane]);
                if reach <= step {
                    (step, blocker) = (reach, Some(group * LANES + lane));
                }
                negative &= negative - 1;
            }
        }
        for (weights, targets) in self.weights.iter_mut().zip(&*targets) {
            let mut moved = [0.0; LANES];
            add(simd, &mut moved, 1.0 - step, weights);
            add(simd, &mut moved, step, targets);
            *weights = moved;
        }
        blocker
    }

    #[inline(always)]
    fn form_iterate(&mut self, simd: impl Simd) {
        for part in 0..self.iterate.len() {
            self.iterate[part] = self.combined(simd, part, &self.weights);
        }
        self.iterate.as_flattened_mut()[self.dim] = 0.0;
        self.square = square(simd, &self.iterate);
    }

    /// One step of iterative refinement, for an iterate that should be zero.
    #[inline(always)]
    pub(super) fn refine(&mut self, simd: impl Simd, candidates: &mut Candidates) {
        let shares = &mut candidates.shares[0];
        self.coordinates(simd, &self.iterate, shares);
        for (weights, shares) in self.weights.iter_mut().zip(&*shares) {
            add(simd, weights, -1.0, shares);
        }
        self.form_iterate(simd);
    }
}
