//! Inside certificates.

use rayon::prelude::*;

use super::arithmetic::{Sum, length, vectorised};
use super::bounds::Bounds;
use super::checker::Checker;
use super::rejection::Rejection;
use crate::Tolerance;
use crate::query::Query;

impl Checker<'_> {
    #[inline]
    pub(super) fn verify_weights(
        &self,
        query: Query,
        weights: &[(usize, f64)],
    ) -> Result<(), Rejection> {
        check_left_out(query, weights)?;
        let query = query.point;
        let is_plain = match query.len() {
            1 => self.is_plainly_inside::<1>(query, weights),
            2 => self.is_plainly_inside::<2>(query, weights),
            3 => self.is_plainly_inside::<3>(query, weights),
            4 => self.is_plainly_inside::<4>(query, weights),
            5 => self.is_plainly_inside::<5>(query, weights),
            6 => self.is_plainly_inside::<6>(query, weights),
            7 => self.is_plainly_inside::<7>(query, weights),
            8 => self.is_plainly_inside::<8>(query, weights),
            _ => false,
        };
        if is_plain {
            Ok(())
        } else {
            self.verify_weights_closely(query, weights, 1.0)
        }
    }

    /// Whether plain sums pass with room for all their rounding, so that the close check would pass too.
    fn is_plainly_inside<const M: usize>(&self, query: &[f64], weights: &[(usize, f64)]) -> bool {
        let (rows, query) = (self.points.as_slice().as_chunks::<M>().0, &query[..M]);
        let (mut misses, mut sizes) = ([0.0; M], [0.0; M]);
        let (mut total, mut is_sound) = (0.0, weights.len() <= 1000);
        for &(row, weight) in weights {
            let Some(row) = rows.get(row) else {
                return false;
            };
            total += weight;
            is_sound &= weight >= 0.0;
            for i in 0..M {
                let term = weight * (row[i] - query[i]);
                misses[i] += term;
                sizes[i] += term.abs();
            }
        }
        let rounding = (weights.len() + 4) as f64 * f64::EPSILON;
        let most = |i: usize| misses[i].abs() + rounding * sizes[i];
        is_sound
            && (total - 1.0).abs() <= 1e-11
            && match self.tolerance {
                Tolerance::PerColumn(_) => {
                    let allowed = &self.bounds().allowed[..M];
                    (0..M).fold(true, |all, i| all & (most(i) <= allowed[i] + self.atol))
                }
                // No size exceeds R, and no length exceeds the sum of its parts.
                Tolerance::Radius(eps) => {
                    let radius = sizes.into_iter().fold(0.0, f64::max);
                    (0..M).map(most).sum::<f64>() <= 0.99 * (eps * radius + self.atol)
                }
            }
    }

    /// A tolerance by column is cut down to this `share`.
    #[inline(never)]
    pub(super) fn verify_weights_closely(
        &self,
        query: &[f64],
        weights: &[(usize, f64)],
        share: f64,
    ) -> Result<(), Rejection> {
        let n = self.points.len();
        let mut total = Sum::default();
        let mut misses = vec![Sum::default(); query.len()];
        for &(row, weight) in weights {
            if row >= n {
                return Err(Rejection::Malformed(format!(
                    "a weight is on row {row}, but there are {n} points"
                )));
            }
            if !(0.0..=2.0).contains(&weight) {
                return Err(Rejection::Malformed(format!(
                    "the weight of row {row} is {weight}"
                )));
            }
            total.add(weight);
            vectorised(
                #[inline(always)]
                || {
                    for ((miss, value), origin) in
                        misses.iter_mut().zip(self.points.row(row)).zip(query)
                    {
                        miss.add(weight * (value - origin));
                    }
                },
            );
        }
        // Offsets from the query are combined, so a sum slightly off 1 cannot hide a miss.
        if (total.value() - 1.0).abs() > 1e-10 {
            return Err(Rejection::Malformed(format!(
                "the weights sum to {}, not 1",
                total.value()
            )));
        }
        let misses = misses.iter().map(|miss| miss.value().abs());
        let within = |miss: f64, allowed: f64| {
            if miss <= allowed {
                Ok(())
            } else {
                Err(Rejection::TooFar { miss, allowed })
            }
        };
        match self.tolerance {
            Tolerance::PerColumn(_) => misses
                .zip(&self.bounds().allowed)
                .try_for_each(|(miss, &allowed)| within(miss, share * (allowed + self.atol))),
            Tolerance::Radius(eps) => {
                let (miss, share) = (
                    length(misses),
                    eps + (query.len() + 4) as f64 * f64::EPSILON,
                );
                let distance = |row: &[f64]| {
                    length(row.iter().zip(query).map(|(value, origin)| value - origin))
                };
                // R is at least the distance to any one point, which usually spares a pass.
                if weights
                    .iter()
                    .any(|&(row, _)| miss <= share * distance(self.points.row(row)) + self.atol)
                {
                    return Ok(());
                }
                // Where these rows are only some of a set, its box may tell of a farther one.
                let Bounds { low, high, .. } = self.bounds();
                let reach = (0..query.len())
                    .map(|i| (query[i] - low[i]).max(high[i] - query[i]))
                    .fold(0.0, f64::max);
                within(
                    miss,
                    share
                        * self
                            .parallel_rows()
                            .map(distance)
                            .reduce(|| reach, f64::max)
                        + self.atol,
                )
            }
        }
    }
}

#[inline]
pub(super) fn check_left_out(query: Query, weights: &[(usize, f64)]) -> Result<(), Rejection> {
    match query
        .without
        .filter(|&row| weights.iter().any(|term| term.0 == row))
    {
        Some(row) => Err(Rejection::Malformed(format!(
            "a weight is on row {row}, which is left out"
        ))),
        None => Ok(()),
    }
}
