//! Projections: weights prove the upper bound on the distance, and a plane the lower.

use super::arithmetic::{Sum, length, vectorised};
use super::plane::Claim;
use super::weights::check_left_out;
use crate::certificate::query::{Queries, Query};
use crate::checker::Checker;
use crate::fast::claims::{Rejections, results};
use crate::rejection::{Rejection, require};
use crate::{Nearest, Points, Projection, Verdict};

impl Checker<'_> {
    /// For each query, whether its verdict is proved, and its nearest point and both bounds if it has them.
    pub fn verify_projections(
        &self,
        queries: Points,
        projections: &[Projection],
    ) -> Vec<Result<(), Rejection>> {
        results(
            queries.len(),
            self.check_batch(queries, projections.len()),
            || self.rejected_projections(queries.into(), projections),
        )
    }

    #[doc(hidden)]
    pub fn rejected_projections(&self, queries: Queries, projections: &[Projection]) -> Rejections {
        self.verify_each(projections.len(), |place| {
            let (query, answer) = (queries.get(place), &projections[place]);
            let (verdict, nearest) = (
                self.check_verdict(query, &answer.verdict)?,
                self.check_nearest(query, answer)?,
            );
            // A positive lower bound along the same normal proves the verdict too.
            Ok([
                verdict.filter(|verdict| {
                    nearest.is_none_or(|nearest| nearest.normal != verdict.normal)
                }),
                nearest,
            ])
        })
    }

    fn check_nearest<'c>(
        &self,
        query: Query<'c>,
        answer: &'c Projection,
    ) -> Result<Option<Claim<'c>>, Rejection> {
        let Some(nearest) = &answer.nearest else {
            return Ok(None);
        };
        require(
            nearest.distance_low >= 0.0,
            "the lower bound",
            nearest.distance_low,
        )?;
        if answer.verdict.is_inside() {
            let is_the_query = nearest.distance == 0.0
                && nearest.distance_low == 0.0
                && nearest.point == query.point;
            require(is_the_query, "the distance", nearest.distance)?;
            let is_checked = matches!(&answer.verdict, Verdict::Inside { weights } if *weights == nearest.weights);
            return if is_checked {
                Ok(None)
            } else {
                self.verify_weights(query, &nearest.weights).map(|()| None)
            };
        }
        check_left_out(query, &nearest.weights)?;
        self.check_upper_bound(query.point, nearest)?;
        Ok((nearest.distance_low > 0.0).then_some(Claim {
            query,
            normal: &nearest.normal,
            margin: nearest.distance_low,
        }))
    }

    /// Combines in twice the precision, since a miss can be far smaller than its terms.
    fn check_upper_bound(&self, query: &[f64], nearest: &Nearest) -> Result<(), Rejection> {
        let mut total = Sum::default();
        for &(row, weight) in &nearest.weights {
            if row >= self.points.len() || !(0.0..=2.0).contains(&weight) {
                return Err(Rejection::Malformed(format!(
                    "the nearest point has the weight {weight} on row {row} of {}",
                    self.points.len()
                )));
            }
            total.add(weight);
        }
        let total = total.value();
        if (total - 1.0).abs() > 1e-10 || nearest.point.len() != query.len() {
            return Err(Rejection::Malformed(format!(
                "the nearest point has {} coordinates, and weights that sum to {total}",
                nearest.point.len()
            )));
        }
        let mut columns = vec![(Sum::default(), 0.0_f64); query.len()];
        vectorised(
            #[inline(always)]
            || {
                for &(row, weight) in &nearest.weights {
                    for (((miss, reach), &value), &origin) in
                        columns.iter_mut().zip(self.points.row(row)).zip(query)
                    {
                        let mut offset = Sum::from(value);
                        offset.add(-origin);
                        miss.add_multiple(weight, offset);
                        *reach = reach.max((value - origin).abs());
                    }
                }
            },
        );
        let noise = (nearest.weights.len() + 4) as f64 * f64::EPSILON;
        for ((&(miss, reach), &point), origin) in columns.iter().zip(&nearest.point).zip(query) {
            let allowed = 4.0 * noise * (origin.abs() + reach) + f64::MIN_POSITIVE;
            let is_the_mix = (origin + miss.value() / total - point).abs() <= allowed;
            require(is_the_mix, "a coordinate of the nearest point", point)?;
        }
        let distance = length(columns.iter().map(|(miss, _)| miss.value() / total));
        let lost = noise * noise * length(columns.iter().map(|&(_, reach)| reach));
        let rounding = (query.len() / 2 + 4) as f64 * f64::EPSILON * distance;
        require(
            nearest.distance >= distance + rounding + lost,
            "the distance",
            nearest.distance,
        )
    }
}
