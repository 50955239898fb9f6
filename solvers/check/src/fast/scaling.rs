//! The coordinates in which a matrix product of rows and normals has a known bound on its rounding.
//!
//! With the rows centred and scaled to z, and a normal scaled to the unit vector a, a product of length m
//! in any order of summation errs by at most (m + 2)·u·‖z‖, conversions included.

use std::ops::Add;

use faer::traits::ComplexField;

use crate::Points;
use crate::plain::arithmetic::length;
use crate::plain::bounds::Bounds;
use crate::plain::plane::Plane;

/// A precision for the product.
pub(crate) trait Real:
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

/// z = (row − centre)/spread, in some of the columns.
pub(crate) struct Scaling {
    /// Ascending. A plane must have zeros in all others.
    pub(crate) columns: Vec<usize>,
    centre: Vec<f64>,
    spread: Vec<f64>,
    inverse: Vec<f64>,
}

impl Scaling {
    /// Every z lies in the unit cube. The centre is a median of a few rows, so that an outlier does not lengthen every z.
    pub(crate) fn of(points: Points, bounds: &Bounds, columns: Vec<usize>) -> Self {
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
        Self::new(columns, centre, spread)
    }

    fn new(columns: Vec<usize>, centre: Vec<f64>, spread: Vec<f64>) -> Self {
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
    pub(crate) fn scale<T: Real>(&self, row: &[f64], picked: &mut [f64], out: &mut [T]) -> T {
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
        T::rounded(self.rounding::<T>(width) * square.sqrt() + T::TINY)
    }

    /// That loss as a share of ‖z‖, for points with `width` columns.
    #[inline(always)]
    pub(crate) fn rounding<T: Real>(&self, width: usize) -> f64 {
        let dim = self.columns.len();
        (dim + 8) as f64 * T::ROUNDING + (width - dim) as f64 * f64::ROUNDING
    }

    /// Writes the plane's unit normal a, and returns a level that a·z must exceed. An overflow makes
    /// the level NaN, which nothing exceeds.
    pub(crate) fn transform<T: Real>(&self, plane: &Plane, out: &mut [T]) -> T {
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

#[cfg(target_arch = "x86_64")]
impl Scaling {
    /// The scaling that gives mean 0 and variance 1 to a `sample` of this one's z. A column that hardly varies there may
    /// still do so in other rows, so it is stretched only so much more than the usual one.
    pub(crate) fn standardised(&self, sample: &[f64]) -> Self {
        const LEAST_SHARE: f64 = 0.05;
        let dim = self.columns.len();
        let (share, mut moments) = (dim as f64 / sample.len() as f64, vec![(0.0, 0.0); dim]);
        for row in sample.chunks_exact(dim) {
            for ((mean, square), value) in moments.iter_mut().zip(row) {
                (*mean, *square) = (*mean + share * value, *square + share * value * value);
            }
        }
        let deviation = |&(mean, square): &(f64, f64)| (square - mean * mean).max(0.0).sqrt();
        let least =
            (LEAST_SHARE * moments.iter().map(deviation).sum::<f64>() / dim as f64).max(1e-12);
        let (centre, spread) = (moments.iter().zip(&self.centre).zip(&self.spread))
            .map(|((moments, centre), spread)| {
                (
                    centre + spread * moments.0,
                    (spread * deviation(moments).max(least)).max(1e-300),
                )
            })
            .unzip();
        Self::new(self.columns.clone(), centre, spread)
    }

    /// Writes the z of each of `rows`, one after another.
    pub(crate) fn scale_rows(
        &self,
        points: Points,
        rows: impl Iterator<Item = usize>,
        out: &mut [f64],
    ) {
        let dim = self.columns.len();
        crate::fast::widest::widest(
            #[inline(always)]
            || {
                for (row, out) in rows.zip(out.chunks_exact_mut(dim)) {
                    let (row, columns) = (
                        points.row(row),
                        out.iter_mut().zip(&self.centre).zip(&self.inverse),
                    );
                    if dim < row.len() {
                        for (((out, centre), inverse), &i) in columns.zip(&self.columns) {
                            *out = (row[i] - centre) * inverse;
                        }
                    } else {
                        for (((out, centre), inverse), value) in columns.zip(row) {
                            *out = (value - centre) * inverse;
                        }
                    }
                }
            },
        );
    }
}
