//! Wolfe's method on the products of rows with each other: several times faster than on a QR factorisation, and less exact.
//!
//! After each pass, one matrix product gives those products. No move then costs anything that grows with the dimension.
//! Each offset d is lifted to (d, ρ), and the affine weights are the row sums of the inverse of the lifted Gram matrix.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use pulp::{Arch, Simd, WithSimd};

use super::inverse_factor::{InverseFactor, Room};
use super::lanes::{LANES, Lanes, add_all, combine, least, sum};
use crate::Stop;
use crate::kernel::scan;
use crate::kernel::{axpy, dot, sweep};
use crate::meter::Meter;

/// The share of ρ² below which products of offsets cannot tell a gain, or a squared distance, from zero.
const NOISE: f64 = 1e-13;

/// The rounding of an offset's product with a unit vector, as a share of its length.
pub(super) const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The rows that a corral may use after a pass, and scratch that the corrals on one thread share.
#[derive(Default)]
pub(super) struct Pool {
    /// The new rows, and then the corral's; and their offsets from the query.
    pub(super) rows: Vec<usize>,
    pub(super) offsets: Vec<f64>,
    /// The number of new rows; and for each row, its products with those.
    candidates: usize,
    gram: Vec<Lanes>,
    /// Where each member of the corral is among the rows.
    places: Vec<usize>,
    products: Vec<Lanes>,
    room: Room,
}

impl Pool {
    /// Begins with these new `rows`, and then those of `corral`. The caller writes the offsets.
    pub(super) fn begin(&mut self, rows: impl Iterator<Item = usize>, corral: &GramCorral) {
        self.rows.clear();
        self.rows.extend(rows);
        self.rows.extend(&corral.rows);
        let size = self.rows.len() * corral.iterate.len();
        self.offsets.resize(size.max(self.offsets.len()), 0.0);
    }

    fn multiply(&mut self, dim: usize, members: usize) {
        let count = self.rows.len();
        self.places.clear();
        self.places.extend(count - members..count);
        self.candidates = count - members;
        let groups = self.candidates.div_ceil(LANES);
        self.gram
            .resize(self.gram.len().max(groups * count), [0.0; LANES]);
        // No gain is found in the padding.
        (self.gram.chunks_exact_mut(groups).take(count))
            .for_each(|column| column[groups - 1] = [1e300; LANES]);
        let offsets = MatRef::from_column_major_slice(&self.offsets[..dim * count], dim, count);
        let gram = self.gram[..groups * count].as_flattened_mut();
        matmul(
            MatMut::from_column_major_slice_mut(gram, groups * LANES, count)
                .subrows_mut(0, self.candidates),
            Accum::Replace,
            offsets.subcols(0, self.candidates).transpose(),
            offsets,
            1.0,
            Par::Seq,
        );
    }

    #[inline(always)]
    fn product(&self, place: usize, candidate: usize) -> f64 {
        self.gram.as_flattened()[place * self.candidates.next_multiple_of(LANES) + candidate]
    }

    /// The candidate of least product with the combination by `weights`, and that product.
    #[inline(always)]
    fn price(&mut self, simd: impl Simd, weights: &[f64]) -> (usize, f64) {
        let groups = self.candidates.div_ceil(LANES);
        self.products.resize(groups, [0.0; LANES]);
        let terms =
            (self.places.iter().zip(weights)).map(|(place, &weight)| (place * groups, weight));
        combine(simd, &self.gram, terms, &mut self.products);
        least(simd, &self.products)
    }
}

/// How far a descent goes.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// It ends once no candidate gains more than this share of the distance.
    pub(super) gain: f64,
    /// Or once the iterate is this near the query.
    pub(super) close: f64,
}

pub(super) struct GramCorral {
    rows: Vec<usize>,
    weights: Vec<Lanes>,
    factor: InverseFactor,
    /// ρ²
    lift: f64,
    /// The combination of the offsets, y; its squared length; and its least product with a member's offset.
    iterate: Vec<f64>,
    square: f64,
    least: f64,
}

impl GramCorral {
    /// With no points yet.
    pub(super) fn new(dim: usize) -> Self {
        Self {
            rows: Vec::new(),
            weights: Vec::new(),
            factor: InverseFactor::default(),
            lift: 0.0,
            iterate: vec![0.0; dim],
            square: f64::INFINITY,
            least: f64::INFINITY,
        }
    }

    pub(super) fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// Without an early exit, which could not be predicted.
    pub(super) fn has(&self, row: usize) -> bool {
        (self.rows.iter()).fold(false, |has, &member| has | (member == row))
    }

    pub(super) fn bytes(&self) -> usize {
        self.factor.bytes() + 64 * self.iterate.len()
    }

    pub(super) fn distance(&self) -> f64 {
        self.square.sqrt()
    }

    /// Writes y/‖y‖.
    pub(super) fn direction(&self, out: &mut [f64]) {
        let inverse = self.distance().recip();
        (out.iter_mut().zip(&self.iterate)).for_each(|(unit, value)| *unit = value * inverse);
    }

    /// The least product of that direction with a member's offset.
    pub(super) fn least_product(&self) -> f64 {
        if self.rows.is_empty() {
            return f64::INFINITY;
        }
        self.least / self.distance()
    }

    /// About the length of a member's offset.
    pub(super) fn radius(&self) -> f64 {
        self.lift.sqrt()
    }

    /// Rounding may leave some a little below zero.
    pub(super) fn weights(&self) -> impl Iterator<Item = (usize, f64)> {
        (self.rows.iter().copied()).zip(self.weights.as_flattened().iter().copied())
    }

    /// Runs Wolfe's method on `pool`, which must have a new row.
    pub(super) fn descend(
        &mut self,
        pool: &mut Pool,
        precision: Precision,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        pool.multiply(self.iterate.len(), self.rows.len());
        meter.count(pool.rows.len() * pool.candidates);
        Arch::new().dispatch(Descent {
            corral: self,
            pool,
            precision,
            meter,
        })
    }

    /// One major cycle. Returns false if rounding keeps the `candidate` out.
    #[inline(always)]
    fn insert(&mut self, simd: impl Simd, pool: &mut Pool, candidate: usize) -> bool {
        let own = pool.product(candidate, candidate);
        if self.rows.is_empty() {
            self.lift = own.max(1e-200);
        }
        let mut products = std::mem::take(&mut pool.products);
        products.clear();
        products.resize(self.rows.len() / LANES + 1, [0.0; LANES]);
        for (product, &place) in products.as_flattened_mut().iter_mut().zip(&pool.places) {
            *product = pool.product(place, candidate) + self.lift;
        }
        let is_independent = self
            .factor
            .push(simd, &products, own + self.lift, &mut pool.room);
        pool.products = products;
        if !is_independent {
            return false;
        }
        self.weights.resize(pool.products.len(), [0.0; LANES]);
        self.rows.push(pool.rows[candidate]);
        pool.places.push(candidate);
        let mut is_in = true;
        while let Some(blocker) = self
            .move_towards_affine_weights(simd)
            .filter(|_| self.rows.len() > 1)
        {
            self.factor.swap_remove(simd, blocker, &mut pool.room);
            self.rows.swap_remove(blocker);
            is_in &= pool.places.swap_remove(blocker) != candidate;
            let (weights, last) = (self.weights.as_flattened_mut(), self.rows.len());
            weights[blocker] = weights[last];
            weights[last] = 0.0;
            self.weights.truncate(last.div_ceil(LANES));
        }
        is_in
    }

    /// Goes as far as the weights stay non-negative, and returns the member that is in the way.
    #[inline(always)]
    fn move_towards_affine_weights(&mut self, simd: impl Simd) -> Option<usize> {
        let targets = &self.factor.sums;
        let (scale, mut step, mut blocker) = (sum(simd, targets).recip(), 1.0, None);
        for (group, (targets, weights)) in targets.iter().zip(&self.weights).enumerate() {
            let mut negative = (0..LANES).fold(0_u32, |bits, lane| {
                bits | u32::from(targets[lane] < 0.0) << lane
            });
            while negative != 0 {
                let lane = negative.trailing_zeros() as usize % LANES;
                let reach =
                    weights[lane].max(0.0) / (weights[lane].max(0.0) - scale * targets[lane]);
                if reach <= step {
                    (step, blocker) = (reach, Some(group * LANES + lane));
                }
                negative &= negative - 1;
            }
        }
        (self.weights.as_flattened_mut().iter_mut()).for_each(|weight| *weight *= 1.0 - step);
        add_all(simd, &mut self.weights, step * scale, targets);
        self.square = scale - self.lift;
        blocker
    }

    /// Forms the iterate, and corrects it until the members' products with it agree. A correction is small, and so is
    /// its rounding; that makes the iterate orthogonal to the face to full relative precision. Weights that are close
    /// enough get one too, since a proof of vertices needs them far closer.
    #[inline(always)]
    fn form_iterate(&mut self, simd: impl Simd, pool: &mut Pool, precision: Precision) {
        const MOST_CORRECTIONS: usize = 3;
        let (dim, len) = (self.iterate.len(), self.rows.len());
        let add_combination = |iterate: &mut [f64], sign: f64, weights: &[Lanes]| {
            for (&place, weight) in pool.places.iter().zip(weights.as_flattened()) {
                axpy(sign * weight, &pool.offsets[place * dim..][..dim], iterate);
            }
        };
        self.iterate.fill(0.0);
        add_combination(&mut self.iterate, 1.0, &self.weights);
        pool.products.clear();
        pool.products.resize(self.weights.len(), [0.0; LANES]);
        for corrections in 0.. {
            let products = &mut pool.products.as_flattened_mut()[..len];
            sweep::picked(&pool.offsets, &pool.places, &self.iterate, products);
            (self.square, self.least) =
                (dot(&self.iterate, &self.iterate), scan::minimum(products));
            let enough = precision.gain * self.square / 64.0
                + ROUNDING / 4.0 * (self.lift * self.square).sqrt();
            if corrections == MOST_CORRECTIONS
                || scan::maximum(products) - self.least <= enough
                || (corrections > 0 && self.distance() <= precision.close)
            {
                break;
            }
            products
                .iter_mut()
                .for_each(|product| *product -= self.square);
            let correction = self.factor.solve(simd, &pool.products, &mut pool.room).0;
            let excess = sum(simd, correction);
            add_all(simd, correction, -excess, &self.weights);
            add_all(simd, &mut self.weights, -1.0, correction);
            add_combination(&mut self.iterate, -1.0, correction);
        }
        self.factor.sums.fill([0.0; LANES]);
        add_all(
            simd,
            &mut self.factor.sums,
            (self.square + self.lift).recip(),
            &self.weights,
        );
    }
}

struct Descent<'a> {
    corral: &'a mut GramCorral,
    pool: &'a mut Pool,
    precision: Precision,
    meter: &'a mut Meter,
}

impl WithSimd for Descent<'_> {
    type Output = Result<(), Stop>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            corral,
            pool,
            precision,
            meter,
        } = self;
        // The limit only ends a cycle that rounding has caused.
        for _ in 0..4 * pool.rows.len() {
            let noise = NOISE * corral.lift;
            let (candidate, least) = match corral.rows.is_empty() {
                true => (0..pool.candidates)
                    .min_by(|&a, &b| pool.product(a, a).total_cmp(&pool.product(b, b)))
                    .map_or((0, 0.0), |nearest| (nearest, 0.0)),
                false => pool.price(simd, corral.weights.as_flattened()),
            };
            if least >= (1.0 - precision.gain) * corral.square - noise
                || pool.places.contains(&candidate)
            {
                break;
            }
            meter.step()?;
            if !corral.insert(simd, pool, candidate)
                || corral.rows.len() > corral.iterate.len()
                || corral.square <= noise
            {
                break;
            }
        }
        if !corral.rows.is_empty() {
            corral.form_iterate(simd, pool, precision);
        }
        Ok(())
    }
}
