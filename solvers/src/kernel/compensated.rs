//! Sums that keep their rounding errors, and so are as accurate as if formed in twice the precision.

use super::vector::vectorised;
use crate::Points;

/// Knuth's error-free addition: the rounded sum, and what rounding took from it.
#[inline(always)]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// Σ w (v − origin) over the weighted rows, and the largest |v − origin| in each column.
pub(crate) fn combine_offsets(
    points: Points,
    weights: impl Iterator<Item = (usize, f64)>,
    origin: &[f64],
) -> (Vec<f64>, Vec<f64>) {
    let [mut sums, mut errors, mut reach] = [(); 3].map(|()| vec![0.0; origin.len()]);
    vectorised(
        #[inline(always)]
        || {
            for (row, weight) in weights {
                let columns = (sums.iter_mut().zip(&mut errors).zip(&mut reach))
                    .zip(points.row(row))
                    .zip(origin);
                for ((((sum, error), reach), &value), &origin) in columns {
                    let (offset, offset_error) = two_sum(value, -origin);
                    let term = weight * offset;
                    let (total, sum_error) = two_sum(*sum, term);
                    *error += sum_error + weight.mul_add(offset, -term) + weight * offset_error;
                    (*sum, *reach) = (total, offset.abs().max(*reach));
                }
            }
        },
    );
    sums.iter_mut()
        .zip(errors)
        .for_each(|(sum, error)| *sum += error);
    (sums, reach)
}

/// Σ w v, formed from offsets to `base` so that a coordinate is exact where the rows agree with it.
pub(crate) fn combine_rows(
    points: Points,
    weights: impl Iterator<Item = (usize, f64)>,
    base: &[f64],
) -> Vec<f64> {
    let mut point = combine_offsets(points, weights, base).0;
    point
        .iter_mut()
        .zip(base)
        .for_each(|(offset, base)| *offset += base);
    point
}
