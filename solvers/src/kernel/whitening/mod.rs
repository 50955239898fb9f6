//! The affine map after which a sample of the rows has mean 0 and, if that is worth it, the identity as covariance.
//!
//! Membership survives any affine map. On correlated data, Wolfe's method needs far fewer steps after this one, and the
//! plane that is normal to a query's own offset usually separates it.

mod fit;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use super::{dot, norm, vectorised};

/// The columns of a triangular product that are formed at once.
const BLOCK: usize = 64;

/// What a map does to the columns.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Treatment {
    /// It brings their ranges to about one size, and keeps their variances in proportion. A column that seldom varies
    /// then does not coarsen the codes of the others, on which a distance rests.
    Scale,
    /// It gives each the variance 1.
    Standardise,
    /// That, and it decorrelates them if they are correlated.
    Decorrelate,
}

/// z = x·W, where x = (v − centre)/spread in each column, and W is upper triangular.
#[derive(Debug)]
pub(crate) struct Whitening {
    pub(crate) centre: Vec<f64>,
    /// Zero for a constant column, as is its inverse.
    pub(crate) spread: Vec<f64>,
    pub(crate) inverse: Vec<f64>,
    /// W and its inverse, row after row; `None` for the identity.
    factors: Option<[Vec<f64>; 2]>,
    /// If only some of the columns are mapped: those, and the number of them all. The fields above are for those alone.
    picked: Option<(Vec<usize>, usize)>,
}

impl Whitening {
    /// The length of a z.
    pub(crate) fn dim(&self) -> usize {
        self.centre.len()
    }

    /// The entries of `values`, which has one for each of the caller's columns, for those that are mapped.
    pub(crate) fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        match &self.picked {
            Some((columns, _)) => columns.iter().map(|&i| values[i]).collect(),
            None => values.to_vec(),
        }
    }

    /// Whether z is x, in all the columns.
    pub(crate) fn only_scales(&self) -> bool {
        self.factors.is_none() && self.picked.is_none()
    }

    pub(crate) fn decorrelates(&self) -> bool {
        self.factors.is_some()
    }

    /// The z of each of `rows`, one after another.
    pub(crate) fn apply<'r>(&self, rows: impl Iterator<Item = &'r [f64]>, out: &mut [f64]) {
        self.scale(rows, &self.centre, out);
        self.decorrelate(out);
    }

    /// The x of each of `rows`, less that of `origin`.
    pub(crate) fn scaled_offsets<'r>(
        &self,
        rows: impl Iterator<Item = &'r [f64]>,
        origin: &[f64],
        out: &mut [f64],
    ) {
        match self.picked {
            Some(_) => self.scale(rows, &self.pick(origin), out),
            None => self.scale(rows, origin, out),
        }
    }

    /// The x of each of `rows`, less that of an `origin` that has only the columns that are mapped.
    pub(super) fn scale<'r>(
        &self,
        rows: impl Iterator<Item = &'r [f64]>,
        origin: &[f64],
        out: &mut [f64],
    ) {
        vectorised(
            #[inline(always)]
            || {
                let rows = rows.zip(out.chunks_exact_mut(origin.len()));
                let columns = || origin.iter().zip(&self.inverse);
                if let Some((picked, _)) = &self.picked {
                    for (row, out) in rows {
                        for ((out, &i), (origin, inverse)) in
                            out.iter_mut().zip(picked).zip(columns())
                        {
                            *out = (row[i] - origin) * inverse;
                        }
                    }
                } else {
                    for (row, out) in rows {
                        for ((out, value), (origin, inverse)) in
                            out.iter_mut().zip(row).zip(columns())
                        {
                            *out = (value - origin) * inverse;
                        }
                    }
                }
            },
        );
    }

    /// Multiplies each of `rows` by W.
    pub(crate) fn decorrelate(&self, rows: &mut [f64]) {
        let (Some([forward, _]), dim) = (&self.factors, self.centre.len()) else {
            return;
        };
        let (count, given) = (rows.len() / dim, rows.to_vec());
        // In the transposes, which are stored by columns, a block of coordinates needs only the columns up to its last.
        let given = MatRef::from_column_major_slice(&given, dim, count);
        let (forward, mut out) = (
            MatRef::from_column_major_slice(forward, dim, dim),
            MatMut::from_column_major_slice_mut(rows, dim, count),
        );
        for first in (0..dim).step_by(BLOCK) {
            let (size, end) = (BLOCK.min(dim - first), dim.min(first + BLOCK));
            let (out, factor) = (
                out.as_mut().subrows_mut(first, size),
                forward.submatrix(first, 0, size, end),
            );
            matmul(
                out,
                Accum::Replace,
                factor,
                given.subrows(0, end),
                1.0,
                Par::Seq,
            );
        }
    }

    /// The same linear function of x as `direction` is of z.
    pub(crate) fn slopes_in_x(&self, direction: &[f64]) -> Vec<f64> {
        self.times(0, direction)
    }

    /// The same linear function of the caller's coordinates as `direction` is of z.
    pub(crate) fn normal(&self, direction: &[f64]) -> Vec<f64> {
        let mut normal = self.slopes_in_x(direction);
        normal
            .iter_mut()
            .zip(&self.inverse)
            .for_each(|(entry, inverse)| *entry *= inverse);
        let Some((columns, dim)) = &self.picked else {
            return normal;
        };
        let mut spread = vec![0.0; *dim];
        columns
            .iter()
            .zip(normal)
            .for_each(|(&i, entry)| spread[i] = entry);
        spread
    }

    /// The same linear function of z as `normal` is of the caller's coordinates, all of which must be mapped.
    pub(crate) fn slopes_in_z(&self, normal: &[f64]) -> Vec<f64> {
        self.times(
            1,
            &normal
                .iter()
                .zip(&self.spread)
                .map(|(entry, spread)| entry * spread)
                .collect::<Vec<_>>(),
        )
    }

    /// The slopes in z of −p·x, where p is the x of `query`.
    pub(crate) fn slopes_towards(&self, query: &[f64]) -> Vec<f64> {
        let mut scaled = vec![0.0; self.dim()];
        self.scale([query].into_iter(), &self.centre, &mut scaled);
        scaled.iter_mut().for_each(|value| *value = -*value);
        self.times(1, &scaled)
    }

    fn times(&self, factor: usize, vector: &[f64]) -> Vec<f64> {
        let Some(factors) = &self.factors else {
            return vector.to_vec();
        };
        let rows = factors[factor].chunks_exact(vector.len()).enumerate();
        rows.map(|(i, row)| dot(&row[i / 8 * 8..], &vector[i / 8 * 8..]))
            .collect()
    }

    /// No offset within `widths`, in the caller's units, is longer than this once mapped.
    pub(crate) fn longest_within(&self, widths: &[f64]) -> f64 {
        let scaled: Vec<f64> = self
            .pick(widths)
            .iter()
            .zip(&self.inverse)
            .map(|(width, inverse)| width * inverse)
            .collect();
        let Some([forward, _]) = &self.factors else {
            return norm(&scaled);
        };
        let mut sizes = vec![0.0; scaled.len()];
        for (row, width) in forward.chunks_exact(scaled.len()).zip(scaled) {
            sizes
                .iter_mut()
                .zip(row)
                .for_each(|(size, entry)| *size += width * entry.abs());
        }
        norm(&sizes)
    }
}
