//! The checker's own bounding box and mean of the points.

use rayon::prelude::*;

use super::arithmetic::{Sum, vectorised};
use crate::Points;

/// Rows that are added up plainly before their sum joins a compensated one.
const PLAIN_TERMS: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Bounds {
    pub(super) low: Vec<f64>,
    pub(super) high: Vec<f64>,
    pub(super) mean: Vec<f64>,
    /// What rounding has taken from the mean, which matters far from the origin.
    pub(super) mean_error: Vec<f64>,
    /// How far a convex combination may miss in each column, under a tolerance by column.
    pub(super) allowed: Vec<f64>,
}

/// What is known of some rows, with several short rows taken as one long one so that the loop vectorises.
struct Lanes {
    low: Vec<f64>,
    high: Vec<f64>,
    /// Of the offsets from the first row.
    sums: Vec<Sum>,
}

impl Lanes {
    #[inline(always)]
    fn of(values: &[f64], first: &[f64]) -> Self {
        let (mut low, mut high) = (first.to_vec(), first.to_vec());
        let (mut plain, mut sums) = (vec![0.0; first.len()], vec![Sum::default(); first.len()]);
        for rows in values.chunks(PLAIN_TERMS * first.len()) {
            for row in rows.chunks(first.len()) {
                let lanes = low.iter_mut().zip(&mut high).zip(&mut plain);
                for ((((low, high), plain), &value), first) in lanes.zip(row).zip(first) {
                    (*low, *high) = (low.min(value), high.max(value));
                    *plain += value - first;
                }
            }
            for (sum, plain) in sums.iter_mut().zip(&mut plain) {
                sum.add(std::mem::take(plain));
            }
        }
        Self { low, high, sums }
    }
}

impl Bounds {
    /// One pass.
    pub(super) fn of(points: Points, eps: f64) -> Self {
        let (dim, first) = (points.dim(), points.row(0));
        let lanes = first.repeat(if dim < 32 && points.len() > 256 {
            32
        } else {
            1
        });
        let parts: Vec<Lanes> = (points.as_slice())
            .par_chunks(lanes.len() * (1usize << 17).div_ceil(lanes.len()))
            .map(|values| {
                vectorised(
                    #[inline(always)]
                    || Lanes::of(values, &lanes),
                )
            })
            .collect();
        let (mut low, mut high, mut offsets) =
            (first.to_vec(), first.to_vec(), vec![Sum::default(); dim]);
        for part in parts {
            for (lane, i) in (0..lanes.len()).zip((0..dim).cycle()) {
                (low[i], high[i]) = (low[i].min(part.low[lane]), high[i].max(part.high[lane]));
                offsets[i].add(part.sums[lane].value() / points.len() as f64);
            }
        }
        let mean: Vec<f64> = first
            .iter()
            .zip(&offsets)
            .map(|(first, offset)| first + offset.value())
            .collect();
        let mean_error = (0..dim)
            .map(|i| (first[i] - mean[i]) + offsets[i].value())
            .collect();
        let mut bounds = Self {
            low,
            high,
            mean,
            mean_error,
            allowed: Vec::new(),
        };
        bounds.allowed = (0..dim)
            .map(|i| eps * bounds.range(i) + bounds.last_places(i))
            .collect();
        bounds
    }

    pub(super) fn range(&self, column: usize) -> f64 {
        self.high[column] - self.low[column]
    }

    pub(super) fn last_places(&self, column: usize) -> f64 {
        4.0 * f64::EPSILON * self.low[column].abs().max(self.high[column].abs())
    }

    /// The corner that is least along `normal`.
    pub(super) fn least_corner(&self, normal: &[f64]) -> Vec<f64> {
        (0..normal.len())
            .map(|i| {
                if normal[i] < 0.0 {
                    self.high[i]
                } else {
                    self.low[i]
                }
            })
            .collect()
    }
}
