//! The affine map in which a polytope is checked: it takes the mean to 0 and makes a sample's covariance the identity.
//!
//! Any map would be sound. This one makes a ball fill most of the polytope, and determinants well conditioned.

use std::array::from_fn;

use super::arithmetic::{Row, WIDEST, determinant, dot};
use super::bounds::{Bounds, Mean};
use crate::Points;
use crate::certificate::surface::Surface;

/// The rows and the simplices that are sampled.
const SAMPLED_ROWS: usize = 512;
const SAMPLED_SIMPLICES: usize = 32;

#[derive(Debug)]
pub(crate) struct Whitening {
    pub(crate) centre: Row,
    /// The image of `centre`.
    pub(crate) start: Row,
    /// For each column, what one unit of it adds to each coordinate.
    pub(crate) forward: [Row; WIDEST],
    /// For each coordinate, what one unit of it adds to each column, as a share of `ranges`.
    back: [Row; WIDEST],
    ranges: Row,
    /// For each coordinate, the most that the sizes of its terms add up to within the bounding box.
    pub(crate) sizes: Row,
}

impl Whitening {
    /// By Gram–Schmidt on the sample's columns, the longest first. A degenerate sample gives entries that are not finite.
    pub(crate) fn of(points: Points, bounds: &Bounds, mean: &Mean, surface: &Surface) -> Self {
        let (n, dim) = (points.len(), points.dim());
        let padded = |value: &dyn Fn(usize) -> f64| -> Row {
            from_fn(|i| if i < dim { value(i) } else { 0.0 })
        };
        let ranges = padded(&|i| {
            if bounds.range(i) > 0.0 {
                bounds.range(i)
            } else {
                1.0
            }
        });
        let simplices =
            (0..surface.len()).step_by(surface.len().div_ceil(SAMPLED_SIMPLICES).max(1));
        let corners = simplices
            .flat_map(|simplex| surface.simplex(simplex))
            .map(|&row| row as usize);
        let sample: Vec<usize> = (0..n)
            .step_by(n.div_ceil(SAMPLED_ROWS))
            .chain(corners.filter(|_| n > SAMPLED_ROWS))
            .collect();
        let mean_product = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / sample.len() as f64
        };

        // Each column that is left, and the combination of the original columns that it is.
        let column = |i: usize| {
            let scale = ranges[i].recip();
            let values = sample
                .iter()
                .map(|&row| (points.row(row)[i] - mean.point[i] - mean.error[i]) * scale);
            (
                i,
                values.collect::<Vec<f64>>(),
                padded(&|j| if i == j { scale } else { 0.0 }),
            )
        };
        let mut left: Vec<_> = (0..dim).map(column).collect();
        let (mut forward, mut back) = ([[0.0; WIDEST]; WIDEST], [[0.0; WIDEST]; WIDEST]);
        for k in 0..surface.rank {
            let squares = left
                .iter()
                .map(|column| mean_product(&column.1, &column.1))
                .enumerate();
            let (longest, square) =
                squares.fold(
                    (0, 0.0),
                    |best, other| if other.1 > best.1 { other } else { best },
                );
            let (pivot, values, combination) = left.swap_remove(longest);
            back[k][pivot] = square.sqrt();
            (0..dim).for_each(|i| forward[i][k] = combination[i] / square.sqrt());
            for (i, other, other_combination) in &mut left {
                let share = mean_product(&values, other) / square;
                other
                    .iter_mut()
                    .zip(&values)
                    .for_each(|(other, value)| *other -= share * value);
                *other_combination = from_fn(|j| other_combination[j] - share * combination[j]);
                back[k][*i] = share * square.sqrt();
            }
        }
        let start: Row = from_fn(|k| -(0..dim).map(|i| forward[i][k] * mean.error[i]).sum::<f64>());
        let size =
            |k: usize, i: usize| forward[i][k].abs() * (bounds.range(i) + mean.error[i].abs());
        Self {
            centre: padded(&|i| mean.point[i]),
            sizes: from_fn(|k| start[k].abs() + (0..dim).map(|i| size(k, i)).sum::<f64>()),
            start,
            forward,
            back,
            ranges,
        }
    }

    #[inline]
    pub(crate) fn apply(&self, row: &[f64]) -> Row {
        let mut image = self.start;
        for ((value, centre), forward) in row.iter().zip(&self.centre).zip(&self.forward) {
            image = from_fn(|k| image[k] + (value - centre) * forward[k]);
        }
        image
    }

    /// About the same linear function of these coordinates as `normal` is of the caller's.
    pub(crate) fn normal(&self, normal: &[f64]) -> Row {
        let scaled: Row = from_fn(|i| normal.get(i).map_or(0.0, |entry| entry * self.ranges[i]));
        from_fn(|k| dot(&self.back[k], &scaled))
    }

    /// The same linear function of the caller's coordinates as `plane` is of these.
    pub(crate) fn slopes(&self, plane: &Row) -> Row {
        from_fn(|i| dot(&self.forward[i], plane))
    }

    /// The signed volume, in the caller's units, of a unit cube here; for a flat surface, within its subspace.
    pub(crate) fn unit_volume(&self, dim: usize, surface: &Surface) -> f64 {
        let mut edges = self.back;
        for (edge, wall) in edges[surface.rank..]
            .iter_mut()
            .zip(surface.walls.chunks_exact(dim))
        {
            (0..dim).for_each(|i| edge[i] = wall[i] / self.ranges[i]);
        }
        self.ranges[..dim]
            .iter()
            .fold(determinant(edges, dim), |volume, range| volume * range)
    }
}
