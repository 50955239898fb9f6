//! Many planes at once, by a matrix product with a bound on its rounding.
//!
//! A row that clears its plane by more than that bound is beyond it; any other goes to the plain loop, which alone can reject.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::scaling::{Real, Scaling};
use crate::Points;
use crate::checker::Checker;
use crate::fast::plan;
use crate::plain::arithmetic::vectorised;
use crate::plain::plane::{Claim, Plane};
use crate::rejection::Rejection;

/// More planes than this are multiplied in turns, so that the products stay in cache.
const MOST_TO_SHARE: usize = 1024;

/// Beyond this dimension, the bound on f32's rounding does not hold.
const WIDEST: usize = 1 << 20;

/// The rows in one product.
const BLOCK_ROWS: usize = 192;

/// A plane is left to f64 when f32 leaves more than one row in this many in doubt.
const DOUBTS_ONE_IN: usize = 24;

/// What a product has shown of a plane so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct PlaneStatus {
    pub(crate) doubts: usize,
    pub(crate) first_failure: Option<usize>,
}

impl PlaneStatus {
    /// Has the plain loop decide a `row` that a product has left in doubt.
    #[inline]
    pub(crate) fn settle(&mut self, plane: &Plane, row: usize, points: Points) {
        self.doubts += 1;
        if self.first_failure.is_none_or(|first| row < first)
            && !plane.holds_of(row, points.row(row))
        {
            self.first_failure = Some(row);
        }
    }

    pub(crate) fn merge(self, other: Self) -> Self {
        Self {
            doubts: self.doubts + other.doubts,
            first_failure: (self.first_failure.into_iter().chain(other.first_failure)).min(),
        }
    }

    pub(crate) fn merge_all(these: Vec<Self>, those: Vec<Self>) -> Vec<Self> {
        (these.into_iter().zip(those))
            .map(|(a, b)| a.merge(b))
            .collect()
    }
}

impl Checker<'_> {
    /// For each claim, what the plain loop would say.
    pub(crate) fn verify_by_products(&self, claims: &[Claim]) -> Vec<Result<(), Rejection>> {
        claims
            .chunks(plan::planes_at_once(self.points.dim()))
            .flat_map(|claims| self.verify_together(claims))
            .collect()
    }

    fn verify_together(&self, claims: &[Claim]) -> Vec<Result<(), Rejection>> {
        let bounds = self.bounds();
        let planes: Vec<Result<Option<Plane>, Rejection>> = claims
            .par_iter()
            .with_min_len(16)
            .map(|claim| {
                let plane = claim.plane()?;
                let has_box_beyond = plane.has_beyond(&bounds.least_corner(&plane.normal));
                Ok((!has_box_beyond).then_some(plane))
            })
            .collect();
        let open: Vec<&Plane> = planes.iter().flatten().flatten().collect();
        let (is_sparse, columns) = sparse_among(&open, self.points.dim());
        let verify = |wanted: bool, columns: Vec<usize>| {
            let picked = open
                .iter()
                .zip(&is_sparse)
                .filter(|entry| *entry.1 == wanted);
            (self.verify_planes(&Vec::from_iter(picked.map(|entry| *entry.0)), columns)).into_iter()
        };
        let mut results = [
            verify(false, (0..self.points.dim()).collect()),
            verify(true, columns),
        ];
        let mut results = is_sparse
            .iter()
            .filter_map(|&is_sparse| results[usize::from(is_sparse)].next());
        planes
            .into_iter()
            .map(|plane| match plane? {
                Some(_) => results.next().expect("one result for each plane"),
                None => Ok(()),
            })
            .collect()
    }

    /// For planes that have zeros outside these `columns`.
    fn verify_planes(&self, planes: &[&Plane], columns: Vec<usize>) -> Vec<Result<(), Rejection>> {
        if !plan::checks_by_product(self.points.len(), planes.len())
            || columns.is_empty()
            || self.points.dim() > WIDEST
        {
            return planes
                .iter()
                .map(|plane| self.verify_plane(plane))
                .collect();
        }
        let scaling = Scaling::of(self.points, self.bounds(), columns);
        #[cfg(target_arch = "x86_64")]
        let known = self.examine_in_bytes(planes, &scaling);
        #[cfg(not(target_arch = "x86_64"))]
        let known = vec![None; planes.len()];
        let left = Vec::from_iter(
            (planes.iter().zip(&known))
                .filter_map(|(&plane, known)| known.is_none().then_some(plane)),
        );
        let mut examined =
            (left.chunks(MOST_TO_SHARE)).flat_map(|planes| self.examine(planes, &scaling));
        let reject = |row| Err(Rejection::NotSeparated { row });
        (known.into_iter())
            .map(|known| {
                known
                    .or_else(|| examined.next())
                    .expect("a status for each plane")
            })
            .map(|status| status.first_failure.map_or(Ok(()), reject))
            .collect()
    }

    /// Goes through ever longer stretches of the rows, each plane in the precision that has served it so far.
    fn examine(&self, planes: &[&Plane], scaling: &Scaling) -> Vec<PlaneStatus> {
        let n = self.points.len();
        let mut statuses = vec![PlaneStatus::default(); planes.len()];
        let mut done = 0;
        for end in [(n / 32).max(2 * BLOCK_ROWS).min(n), n] {
            let (fine, coarse): (Vec<usize>, Vec<usize>) = (0..planes.len())
                .filter(|&plane| statuses[plane].first_failure.is_none())
                .partition(|&plane| statuses[plane].doubts * DOUBTS_ONE_IN > done);
            let picked =
                |picks: &[usize]| picks.iter().map(|&plane| planes[plane]).collect::<Vec<_>>();
            let found = self
                .multiply::<f64>(scaling, &picked(&fine), done..end)
                .into_iter()
                .chain(self.multiply::<f32>(scaling, &picked(&coarse), done..end));
            for (&plane, status) in fine.iter().chain(&coarse).zip(found) {
                statuses[plane] = statuses[plane].merge(status);
            }
            done = end;
        }
        statuses
    }

    fn multiply<T: Real>(
        &self,
        scaling: &Scaling,
        planes: &[&Plane],
        rows: Range<usize>,
    ) -> Vec<PlaneStatus> {
        let (dim, count) = (scaling.columns.len(), planes.len());
        let nothing = || vec![PlaneStatus::default(); count];
        if count == 0 || rows.is_empty() {
            return nothing();
        }
        let mut normals = vec![T::rounded(0.0); count * dim];
        let levels: Vec<T> = normals
            .par_chunks_mut(dim)
            .zip(planes)
            .with_min_len(16)
            .map(|(normal, plane)| scaling.transform(plane, normal))
            .collect();
        let normals = MatRef::from_row_major_slice(&normals, count, dim).to_owned();

        let start = || {
            let zeros = |len| vec![T::rounded(0.0); len];
            (
                nothing(),
                zeros(BLOCK_ROWS * dim),
                zeros(BLOCK_ROWS * count),
            )
        };
        let blocks = rows.len().div_ceil(BLOCK_ROWS);
        (0..blocks)
            .into_par_iter()
            .with_min_len(blocks.div_ceil(8 * rayon::current_num_threads()))
            .fold(start, |(mut statuses, mut scaled, mut products), block| {
                let first = rows.start + block * BLOCK_ROWS;
                let height = BLOCK_ROWS.min(rows.end - first);
                let (mut slacks, mut picked) = ([T::rounded(0.0); BLOCK_ROWS], vec![0.0; dim]);
                vectorised(
                    #[inline(always)]
                    || {
                        for (k, out) in scaled.chunks_exact_mut(dim).take(height).enumerate() {
                            slacks[k] = scaling.scale(self.points.row(first + k), &mut picked, out);
                        }
                    },
                );
                matmul(
                    MatMut::from_column_major_slice_mut(
                        &mut products[..count * height],
                        count,
                        height,
                    ),
                    Accum::Replace,
                    &normals,
                    MatRef::from_column_major_slice(&scaled[..dim * height], dim, height),
                    T::rounded(1.0),
                    Par::Seq,
                );
                for (k, products) in products.chunks_exact(count).take(height).enumerate() {
                    for_each_doubt(products, &levels, slacks[k], |plane| {
                        statuses[plane].settle(planes[plane], first + k, self.points)
                    });
                }
                (statuses, scaled, products)
            })
            .map(|(statuses, ..)| statuses)
            .reduce(nothing, PlaneStatus::merge_all)
    }
}

/// Which of the `planes` get a product of their own in a few of the `dim` columns, and those columns.
fn sparse_among(planes: &[&Plane], dim: usize) -> (Vec<bool>, Vec<usize>) {
    let (mut is_sparse, mut is_used) = (vec![false; planes.len()], vec![false; dim]);
    for (plane, is_sparse) in planes.iter().zip(&mut is_sparse) {
        let used = || (0..dim).filter(|&i| plane.normal[i] != 0.0);
        *is_sparse = plan::checks_in_few_columns(used().count(), dim);
        if *is_sparse {
            used().for_each(|i| is_used[i] = true);
        }
    }
    let columns: Vec<usize> = (0..dim).filter(|&i| is_used[i]).collect();
    if !plan::checks_in_few_columns(columns.len(), dim) {
        is_sparse.fill(false);
    }
    (is_sparse, columns)
}

/// Calls `doubt` with each place whose product does not clear its level by `slack`.
fn for_each_doubt<T: Real>(products: &[T], levels: &[T], slack: T, mut doubt: impl FnMut(usize)) {
    const GROUP: usize = 64;
    let is_clear = |(&product, &level): (&T, &T)| product > level + slack;
    vectorised(
        #[inline(always)]
        || {
            for (group, (products, levels)) in
                products.chunks(GROUP).zip(levels.chunks(GROUP)).enumerate()
            {
                let pairs = products.iter().zip(levels);
                // Without an early exit the loop vectorises.
                if pairs
                    .clone()
                    .map(|pair| u32::from(!is_clear(pair)))
                    .sum::<u32>()
                    > 0
                {
                    pairs
                        .enumerate()
                        .filter(|&(_, pair)| !is_clear(pair))
                        .for_each(|(place, _)| doubt(group * GROUP + place));
                }
            }
        },
    );
}
