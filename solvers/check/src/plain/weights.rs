//! Inside certificates.

use rayon::prelude::*;

use super::arithmetic::{Sum, length, vectorised};
use super::bounds::Bounds;
use crate::Tolerance;
use crate::certificate::query::Query;
use crate::checker::Checker;
use crate::rejection::Rejection;

impl Checker<'_> {
    pub(crate) fn verify_weights(
        &self,
        query: Query,
        weights: &[(usize, f64)],
    ) -> Result<(), Rejection> {
        check_left_out(query, weights)?;
        self.verify_weights_within(query.point, weights, 1.0)
    }

    /// A tolerance by column is cut down to this `share`.
    pub(crate) fn verify_weights_within(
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
pub(crate) fn check_left_out(query: Query, weights: &[(usize, f64)]) -> Result<(), Rejection> {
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
