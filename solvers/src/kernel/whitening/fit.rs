//! Fits a whitening to a sample of the rows.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use rayon::prelude::*;

use super::{BLOCK, Treatment, Whitening};
use crate::Points;
use crate::kernel::screen::Columns;
use crate::kernel::{axpy, dot, norm, spread_sample};

/// A sampled row is pulled in to this many times the median distance from the centre, so that outliers have little say.
const FARTHEST: f64 = 30.0;

/// The least variance of a roughly scaled column. One that hardly varies in the sample may still do so in the other rows.
const LEAST_VARIANCE: f64 = 1e-3;

/// What is added to the correlation matrix's diagonal. In few columns, or for nearly flat points, it only gives an
/// inverse. Otherwise a sample's least eigenvalues are mostly noise, and damping them makes a query's first plane
/// succeed far more often.
const RIDGES: [f64; 2] = [1e-7, 1e-2];
const MANY_COLUMNS: usize = 64;

/// Columns are decorrelated if the mean square of that matrix's eigenvalues is above this. It is 1 without correlation.
const CORRELATED: f64 = 1.25;

impl Whitening {
    /// `bounds` are each column's least and greatest value.
    pub(crate) fn of(points: Points, bounds: (&[f64], &[f64]), treatment: Treatment) -> Self {
        let size = if treatment == Treatment::Decorrelate {
            (8 * points.dim()).max(1024)
        } else {
            256
        };
        let damps = treatment == Treatment::Decorrelate
            && points.dim() >= MANY_COLUMNS
            && !Self::is_nearly_flat(points, bounds);
        Self::of_sample(
            points,
            &spread_sample(points.len(), size),
            bounds,
            treatment,
            RIDGES[usize::from(damps)],
        )
    }

    fn of_sample(
        points: Points,
        rows: &[usize],
        bounds: (&[f64], &[f64]),
        treatment: Treatment,
        ridge: f64,
    ) -> Self {
        let may_decorrelate = treatment == Treatment::Decorrelate;
        let (dim, rough) = (points.dim(), Columns::of(points, Some(bounds)));
        let mut sample = vec![0.0; rows.len() * dim];
        let scale_row = |(out, &row): (&mut [f64], &usize)| {
            let columns = points
                .row(row)
                .iter()
                .zip(&rough.centre)
                .zip(&rough.inverse);
            out.iter_mut()
                .zip(columns)
                .for_each(|(out, ((value, centre), inverse))| {
                    *out = ((value - centre) * inverse).clamp(-1e100, 1e100)
                });
            norm(out)
        };
        let lengths: Vec<f64> = sample
            .par_chunks_mut(dim)
            .zip(rows)
            .with_min_len(16384 / dim + 1)
            .map(scale_row)
            .collect();
        let farthest = FARTHEST
            * *lengths
                .clone()
                .select_nth_unstable_by(rows.len() / 2, f64::total_cmp)
                .1;
        let (mut mean, mut squares, share) =
            (vec![0.0; dim], vec![0.0; dim], (rows.len() as f64).recip());
        for (row, length) in sample.chunks_exact_mut(dim).zip(lengths) {
            if length > farthest && farthest > 0.0 {
                row.iter_mut().for_each(|value| *value *= farthest / length);
            }
            axpy(share, row, &mut mean);
            squares
                .iter_mut()
                .zip(row)
                .for_each(|(square, value)| *square += share * *value * *value);
        }

        let variance = |i: usize| (squares[i] - mean[i] * mean[i]).max(LEAST_VARIANCE);
        let usual = (0..dim).map(variance).sum::<f64>() / dim as f64;
        let deviations: Vec<f64> = (0..dim)
            .map(|i| {
                if treatment == Treatment::Scale {
                    usual
                } else {
                    variance(i)
                }
                .sqrt()
            })
            .collect();
        let factors: Vec<f64> = deviations
            .iter()
            .map(|deviation| deviation.recip())
            .collect();
        for row in sample.chunks_exact_mut(dim).filter(|_| may_decorrelate) {
            row.iter_mut()
                .zip(&mean)
                .zip(&factors)
                .for_each(|((value, mean), factor)| *value = (*value - mean) * factor);
        }
        let spread: Vec<f64> = (0..dim).map(|i| rough.spread[i] * deviations[i]).collect();
        Self {
            centre: (0..dim)
                .map(|i| rough.centre[i] + rough.spread[i] * mean[i])
                .collect(),
            inverse: spread
                .iter()
                .map(|&spread| if spread > 0.0 { spread.recip() } else { 0.0 })
                .collect(),
            spread,
            factors: (may_decorrelate && is_correlated(&sample, dim))
                .then(|| cholesky_factors(&sample, dim, ridge))
                .flatten(),
            picked: None,
        }
    }

    /// The same for `count` evenly spread columns among those that vary, if they are at most half of those.
    pub(crate) fn of_few_columns(
        points: Points,
        (low, high): (&[f64], &[f64]),
        count: usize,
    ) -> Option<Self> {
        let varying: Vec<usize> = (0..points.dim()).filter(|&i| low[i] < high[i]).collect();
        (varying.len() >= 2 * count).then_some(())?;
        let columns: Vec<usize> = (0..count)
            .map(|at| varying[(2 * at + 1) * varying.len() / (2 * count)])
            .collect();
        let pick = |row: &[f64]| Vec::from_iter(columns.iter().map(|&i| row[i]));
        // So few columns afford a larger sample, after which more of the first planes succeed.
        let rows = spread_sample(
            points.len(),
            (64 * count).min((points.len() / 4).max(16 * count)),
        );
        let mut sample = vec![0.0; rows.len() * count];
        (sample.par_chunks_mut(count).zip(&rows).with_min_len(256)).for_each(|(out, &row)| {
            (out.iter_mut().zip(&columns)).for_each(|(out, &i)| *out = points.row(row)[i])
        });
        let whitening = Self::of_sample(
            Points::trusted(&sample, count),
            &Vec::from_iter(0..rows.len()),
            (&pick(low), &pick(high)),
            Treatment::Decorrelate,
            RIDGES[usize::from(count >= MANY_COLUMNS)],
        );
        Some(Self {
            picked: Some((columns, points.dim())),
            ..whitening
        })
    }

    /// Whether the other columns leave so little of a usual one that bytes would lose it, judged by a few of them.
    pub(crate) fn is_nearly_flat(points: Points, bounds: (&[f64], &[f64])) -> bool {
        const COLUMNS: usize = 32;
        const LEAST_SHARE: f64 = 0.02;
        let factors = Self::of_few_columns(points, bounds, COLUMNS).and_then(|few| few.factors);
        factors.is_some_and(|[_, root]| {
            let shares = root.iter().step_by(COLUMNS + 1);
            2 * shares.filter(|&&share| share < LEAST_SHARE).count() > COLUMNS
        })
    }
}

/// Judged by the products of neighbouring rows of the standardised `sample`, whose mean square is Σλ².
fn is_correlated(sample: &[f64], dim: usize) -> bool {
    let rows: Vec<&[f64]> = sample
        .chunks_exact(dim)
        .step_by(sample.len() / dim / 128 + 1)
        .collect();
    let pairs = (1..=8).flat_map(|gap| rows.iter().zip(rows.iter().cycle().skip(13 * gap)));
    let squares: f64 = pairs.map(|(a, b)| dot(a, b).powi(2)).sum::<f64>() / (8 * rows.len()) as f64;
    squares > CORRELATED * rows.iter().map(|row| dot(row, row)).sum::<f64>() / rows.len() as f64
}

/// W and its inverse.
fn cholesky_factors(sample: &[f64], dim: usize, ridge: f64) -> Option<[Vec<f64>; 2]> {
    let count = sample.len() / dim;
    let sample = MatRef::from_column_major_slice(sample, dim, count);
    let mut covariance = vec![0.0; dim * dim];
    covariance
        .par_chunks_mut(BLOCK * dim)
        .enumerate()
        .with_max_len(1)
        .for_each(|(block, columns)| {
            let (first, size) = (block * BLOCK, columns.len() / dim);
            let lower = MatMut::from_column_major_slice_mut(columns, dim, size)
                .subrows_mut(first, dim - first);
            let (left, right) = (
                sample.subrows(first, dim - first),
                sample.subrows(first, size).transpose(),
            );
            matmul(
                lower,
                Accum::Replace,
                left,
                right,
                (count as f64).recip(),
                Par::Seq,
            );
        });

    covariance
        .iter_mut()
        .step_by(dim + 1)
        .for_each(|entry| *entry += ridge);
    let root = MatRef::from_column_major_slice(&covariance, dim, dim)
        .llt(Side::Lower)
        .ok()?;
    let mut inverse = Mat::zeros(dim, dim);
    invert_lower_triangular(inverse.as_mut(), root.L(), Par::Seq);
    // A lower triangle by columns is its transpose by rows.
    let transposed = |lower: MatRef<f64>| {
        (0..dim * dim)
            .map(|at| {
                if at % dim >= at / dim {
                    lower[(at % dim, at / dim)]
                } else {
                    0.0
                }
            })
            .collect()
    };
    Some([transposed(inverse.as_ref()), transposed(root.L())])
}
