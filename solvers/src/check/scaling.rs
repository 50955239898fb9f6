//! The coordinates in which a matrix product of rows and normals has a known bound on its rounding.
//!
//! With the rows centred and scaled to z, and a normal scaled to the unit vector a, a product of length m
//! in any order of summation errs by at most (m + 2)·u·‖z‖, conversions included.

use std::ops::Add;

use faer::traits::ComplexField;

use super::arithmetic::length;
use super::bounds::Bounds;
use super::plane::Plane;
use crate::Points;

/// A precision for the product.
pub(super) trait Real:
    ComplexField + Copy + PartialOrd + Add<Output = Self> + Send + Sync
{
    /// For each term: the product's rounding and the plain loop's allowance, with room to spare.
    const ROUNDING: f64;
    /// More than underflow can lose.
    const TINY: f64;
    fn rounded(value: f64) -> Self;
}

impl Real for f32 {
    const ROUNDING: f64 = f32::EPSILON as f64;
    const TINY: f64 = 1e-30;
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value as f32
    }
}

impl Real for f64 {
    const ROUNDING: f64 = 4.0 * f64::EPSILON;
    const TINY: f64 = 1e-140;
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        value
    }
}

/// z = (row − centre)/spread, in some of the columns, lies in the unit cube.
pub(super) struct Scaling {
    /// Ascending. A plane must have zeros in all others.
    pub(super) columns: Vec<usize>,
    centre: Vec<f64>,
    spread: Vec<f64>,
    inverse: Vec<f64>,
}

impl Scaling {
    /// The centre is a median of a few rows, so that an outlier does not lengthen every z.
    pub(super) fn of(points: Points, bounds: &Bounds, columns: Vec<usize>) -> Self {
        const SAMPLE: usize = 9;
        let n = points.len();
        let (centre, spread): (Vec<f64>, Vec<f64>) = columns
            .iter()
            .map(|&i| {
                let mut values: [f64; SAMPLE] =
                    std::array::from_fn(|k| points.row(k * n / SAMPLE)[i]);
                let centre = *values.select_nth_unstable_by(SAMPLE / 2, f64::total_cmp).1;
                let spread = (bounds.high[i] - centre).max(centre - bounds.low[i]);
                (centre, spread.max(1e-300))
            })
            .unzip();
        let inverse = spread.iter().map(|spread| spread.recip()).collect();
        Self {
            columns,
            centre,
            spread,
            inverse,
        }
    }

    /// Writes z, and returns the most that rounding can take from its product with a unit vector. `picked` is room
    /// for the columns.
    #[inline(always)]
    pub(super) fn scale<T: Real>(&self, row: &[f64], picked: &mut [f64], out: &mut [T]) -> T {
        const LANES: usize = 8;
        let (dim, width) = (self.columns.len(), row.len());
        let row = if dim < row.len() {
            (picked.iter_mut().zip(&self.columns)).for_each(|(value, &i)| *value = row[i]);
            &picked[..dim]
        } else {
            &row[..dim]
        };
        let (centre, inverse, out) = (&self.centre[..dim], &self.inverse[..dim], &mut out[..dim]);
        let mut squares = [0.0; LANES];
        let whole = dim - dim % LANES;
        let eights = row
            .as_chunks::<LANES>()
            .0
            .iter()
            .zip(centre.as_chunks::<LANES>().0);
        let eights = eights
            .zip(inverse.as_chunks::<LANES>().0)
            .zip(out.as_chunks_mut::<LANES>().0);
        for (((row, centre), inverse), out) in eights {
            for lane in 0..LANES {
                let z = (row[lane] - centre[lane]) * inverse[lane];
                squares[lane] += z * z;
                out[lane] = T::rounded(z);
            }
        }
        let mut square: f64 = squares.iter().sum();
        for i in whole..dim {
            let z = (row[i] - centre[i]) * inverse[i];
            square += z * z;
            out[i] = T::rounded(z);
        }
        T::rounded(
            ((dim + 8) as f64 * T::ROUNDING + (width - dim) as f64 * f64::ROUNDING) * square.sqrt()
                + T::TINY,
        )
    }

    /// Writes the plane's unit normal a, and returns a level that a·z must exceed. An overflow makes
    /// the level NaN, which nothing exceeds.
    pub(super) fn transform<T: Real>(&self, plane: &Plane, out: &mut [T]) -> T {
        let stretched =
            (self.columns.iter().zip(&self.spread)).map(|(&i, spread)| plane.normal[i] * spread);
        let unit = length(stretched.clone()).max(f64::MIN_POSITIVE);
        out.iter_mut()
            .zip(stretched)
            .for_each(|(out, entry)| *out = T::rounded(entry / unit));
        let (mut shift, mut size) = (0.0, plane.level.abs());
        for (&i, centre) in self.columns.iter().zip(&self.centre) {
            let term = plane.normal[i] * (centre - plane.query[i]);
            shift += term;
            size += term.abs();
        }
        let allowance =
            (plane.normal.len() + 8) as f64 * (4.0 * f64::EPSILON * size + f64::MIN_POSITIVE);
        let level = (plane.level - shift + allowance) / unit;
        T::rounded(if unit.is_finite() {
            level + 2.0 * T::ROUNDING * level.abs()
        } else {
            f64::NAN
        })
    }
}
