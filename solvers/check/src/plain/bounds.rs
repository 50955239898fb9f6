//! The checker's own bounding box and mean of the points.

use rayon::prelude::*;

use super::arithmetic::{Sum, vectorised};
use crate::Points;

/// Rows that are added up plainly before their sum joins a compensated one.
const PLAIN_TERMS: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    pub(crate) low: Vec<f64>,
    pub(crate) high: Vec<f64>,
    /// How far a convex combination may miss in each column, under a tolerance by column.
    pub(crate) allowed: Vec<f64>,
}

#[derive(Debug)]
pub(crate) struct Mean {
    pub(crate) point: Vec<f64>,
    /// What rounding has taken from it, which matters far from the origin.
    pub(crate) error: Vec<f64>,
}

/// What `summarise` makes of each part of the values, given the first row. Several short rows are taken as one long
/// one, so that its loop vectorises.
#[inline(always)]
fn by_lanes<T: Send>(points: Points, summarise: impl Fn(&[f64], &[f64]) -> T + Sync) -> Vec<T> {
    let together = if points.dim() < 32 && points.len() > 256 {
        32
    } else {
        1
    };
    let first = points.row(0).repeat(together);
    (points.as_slice())
        .par_chunks(first.len() * (1usize << 17).div_ceil(first.len()))
        .map(|values| {
            vectorised(
                #[inline(always)]
                || summarise(values, &first),
            )
        })
        .collect()
}

impl Mean {
    /// One pass.
    pub(crate) fn of(points: Points) -> Self {
        let (dim, first) = (points.dim(), points.row(0));
        let parts = by_lanes(
            points,
            #[inline(always)]
            |values, first| {
                let (mut plain, mut sums) =
                    (vec![0.0; first.len()], vec![Sum::default(); first.len()]);
                for rows in values.chunks(PLAIN_TERMS * first.len()) {
                    for row in rows.chunks(first.len()) {
                        for ((plain, value), first) in plain.iter_mut().zip(row).zip(first) {
                            *plain += value - first;
                        }
                    }
                    for (sum, plain) in sums.iter_mut().zip(&mut plain) {
                        sum.add(std::mem::take(plain));
                    }
                }
                sums
            },
        );
        let mut offsets = vec![Sum::default(); dim];
        for (sum, i) in parts.iter().flatten().zip((0..dim).cycle()) {
            offsets[i].add(sum.value() / points.len() as f64);
        }
        let point: Vec<f64> = (0..dim).map(|i| first[i] + offsets[i].value()).collect();
        Self {
            error: (0..dim)
                .map(|i| (first[i] - point[i]) + offsets[i].value())
                .collect(),
            point,
        }
    }
}

impl Bounds {
    /// One pass.
    pub(crate) fn of(points: Points, eps: f64) -> Self {
        let (dim, first) = (points.dim(), points.row(0));
        let parts = by_lanes(
            points,
            #[inline(always)]
            |values, first| {
                let (mut low, mut high) = (first.to_vec(), first.to_vec());
                for row in values.chunks(first.len()) {
                    for ((low, high), &value) in low.iter_mut().zip(&mut high).zip(row) {
                        (*low, *high) = (low.min(value), high.max(value));
                    }
                }
                (low, high)
            },
        );
        let (mut low, mut high) = (first.to_vec(), first.to_vec());
        for (lows, highs) in parts {
            for (lane, i) in (0..lows.len()).zip((0..dim).cycle()) {
                (low[i], high[i]) = (low[i].min(lows[lane]), high[i].max(highs[lane]));
            }
        }
        let mut bounds = Self {
            low,
            high,
            allowed: Vec::new(),
        };
        bounds.allowed = (0..dim)
            .map(|i| eps * bounds.range(i) + bounds.last_places(i))
            .collect();
        bounds
    }

    pub(crate) fn range(&self, column: usize) -> f64 {
        self.high[column] - self.low[column]
    }

    pub(crate) fn last_places(&self, column: usize) -> f64 {
        4.0 * f64::EPSILON * self.low[column].abs().max(self.high[column].abs())
    }

    /// The corner that is least along `normal`.
    pub(crate) fn least_corner(&self, normal: &[f64]) -> Vec<f64> {
        (normal.iter().zip(&self.low).zip(&self.high))
            .map(|((&entry, &low), &high)| if entry < 0.0 { high } else { low })
            .collect()
    }
}
