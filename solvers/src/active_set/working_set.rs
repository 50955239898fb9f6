//! The working set: a few of the points, centred, scaled and kept in cache.

use super::shortlist::{Shortlist, Wanted};
use crate::kernel::scan::{self, Least, Scan};
use crate::kernel::{dot, norm, prefetch, subtract_rows, sweep, team, vectorised};
use crate::tolerance::Metric;

/// The most candidates for partial pricing.
const CANDIDATES: usize = 64;

/// Scratch that searches on one thread can share.
///
/// Most iterations price only the *candidates*: those that looked best when the whole working set was last priced.
pub(crate) struct WorkingSet {
    dim: usize,
    rows: Vec<usize>,
    offsets: Vec<f64>,
    products: Vec<f64>,
    shortlist: Shortlist,
    candidates: Vec<usize>,
}

impl WorkingSet {
    pub(crate) fn new(dim: usize) -> Self {
        let shortlist = Shortlist::new(Wanted::least(CANDIDATES));
        Self {
            dim,
            rows: Vec::new(),
            offsets: Vec::new(),
            products: Vec::new(),
            shortlist,
            candidates: Vec::with_capacity(CANDIDATES),
        }
    }

    /// Loads `rows`, and returns the place of the nearest and the distance to the farthest.
    pub(super) fn load(&mut self, rows: &[usize], scan: Scan, metric: &Metric) -> (usize, f64) {
        const ROWS_AHEAD: usize = 4;
        self.rows.clear();
        self.rows.extend(rows);
        self.offsets
            .resize(self.offsets.len().max(rows.len() * self.dim), 0.0);
        self.products.clear();
        for (place, &row) in rows.iter().enumerate() {
            if let Some(&later) = rows.get(place + ROWS_AHEAD) {
                prefetch(scan.points.row(later));
            }
            let offset = &mut self.offsets[place * self.dim..][..self.dim];
            vectorised(
                #[inline(always)]
                || {
                    offset
                        .iter_mut()
                        .zip(metric.offset(scan.points.row(row), scan.origin))
                        .for_each(|(out, value)| *out = value)
                },
            );
            self.products.push(dot(offset, offset));
        }
        (
            Least::of(&self.products).index,
            scan::maximum(&self.products).sqrt(),
        )
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The row and the offset of the point at `place`.
    pub(super) fn point(&self, place: usize) -> (usize, &[f64]) {
        (
            self.rows[place],
            &self.offsets[place * self.dim..][..self.dim],
        )
    }

    /// Prices every point, and returns the least product.
    pub(super) fn price_all(&mut self, direction: &[f64]) -> f64 {
        let (offsets, dim) = (&self.offsets, self.dim);
        team::fill(&mut self.products, dim, |first, part| {
            sweep::plain(&offsets[first * dim..], direction, part)
        });
        scan::minimum(&self.products)
    }

    /// The products of the points, as [`Self::price_all`] has just found them.
    pub(super) fn products(&self) -> &[f64] {
        &self.products
    }

    /// The unit vector towards the mean of the points.
    pub(super) fn mean_direction(&self) -> Vec<f64> {
        let mut sum = vec![0.0; self.dim];
        subtract_rows(
            &self.offsets[..self.len() * self.dim],
            &vec![-1.0; self.len()],
            &mut sum,
        );
        let length = norm(&sum);
        sum.iter().map(|entry| entry / length).collect()
    }

    /// Takes as candidates the best of the points just priced that lie below `level`.
    pub(super) fn choose_candidates(&mut self, level: f64) {
        self.shortlist.clear(level);
        self.shortlist.include(0, &self.products);
        self.candidates.clear();
        self.candidates
            .extend(self.shortlist.trim().iter().map(|entry| entry.index));
    }

    pub(super) fn candidate_count(&self) -> usize {
        self.candidates.len()
    }

    /// Takes out the best candidate: its product and its place.
    pub(super) fn take_best_candidate(&mut self, direction: &[f64]) -> Option<Least> {
        if self.candidates.is_empty() {
            return None;
        }
        let products = &mut self.products[..self.candidates.len()];
        sweep::picked(&self.offsets, &self.candidates, direction, products);
        let best = Least::of(products);
        Some(Least {
            index: self.candidates.swap_remove(best.index),
            ..best
        })
    }
}
