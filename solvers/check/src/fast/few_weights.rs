//! Weights in up to 8 columns, by sums that need no compensation.

use crate::Tolerance;
use crate::certificate::query::Query;
use crate::checker::Checker;
use crate::plain::weights::check_left_out;
use crate::rejection::Rejection;

impl Checker<'_> {
    #[inline]
    pub(crate) fn verify_weights(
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
}
