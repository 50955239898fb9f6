//! Lines: each end needs weights and a supporting plane, and a miss needs a plane along the line.

use std::borrow::Cow;

use super::arithmetic::{dot, length, weighted};
use super::plane::Claim;
use crate::certificate::query::{Queries, Query};
use crate::certificate::ray::{Line, lines_along};
use crate::checker::Checker;
use crate::fast::claims::{Rejections, results};
use crate::rejection::{Rejection, require};
use crate::{Crossing, Depth, End, Points};

type Check<'c> = Result<Option<Claim<'c>>, Rejection>;

impl Checker<'_> {
    /// For each line, whether its crossing is proved.
    pub fn verify_rays(
        &self,
        origins: Points,
        directions: Points,
        crossings: &[Crossing],
    ) -> Vec<Result<(), Rejection>> {
        let well_formed = [origins, directions]
            .into_iter()
            .try_for_each(|rows| self.check_batch(rows, crossings.len()));
        results(origins.len(), well_formed, || {
            self.rejected_crossings(origins.into(), directions, crossings)
        })
    }

    #[doc(hidden)]
    pub fn rejected_crossings(
        &self,
        origins: Queries,
        directions: Points,
        crossings: &[Crossing],
    ) -> Rejections {
        let line = |row| Line::new(origins.get(row), directions.row(row));
        let allowed = &self.column_allowances();
        let passages: Vec<_> = crossings
            .iter()
            .map(|_| std::sync::OnceLock::new())
            .collect();
        self.verify_each(crossings.len(), |row| match &crossings[row] {
            Crossing::Through { entry, exit } => {
                let first = self.check_end(line(row), entry, 1.0, allowed)?;
                require(entry.t <= exit.t, "the exit", exit.t)?;
                Ok([first, self.check_end(line(row), exit, -1.0, allowed)?])
            }
            Crossing::Miss { normal } => {
                let passage = passages[row].get_or_init(|| Box::new(self.passage(line(row))));
                Ok([Some(passage.claim_of_miss(normal, line(row).without)), None])
            }
            Crossing::Undecided(_) => Err(Rejection::Missing),
        })
    }

    /// As [`Self::verify_rays`], for the lines along `column` through the other coordinates of `queries`.
    pub fn verify_along(
        &self,
        queries: Points,
        column: usize,
        crossings: &[Crossing],
    ) -> Vec<Result<(), Rejection>> {
        let (origins, directions) = lines_along(queries, column);
        self.verify_rays(
            Points::trusted(&origins, queries.dim()),
            Points::trusted(&directions, queries.dim()),
            crossings,
        )
    }

    /// For each query, whether its depth is proved, or that it has none.
    pub fn verify_depths(&self, queries: Points, depths: &[Depth]) -> Vec<Result<(), Rejection>> {
        results(
            queries.len(),
            self.check_batch(queries, depths.len()),
            || self.rejected_depths(queries.into(), depths),
        )
    }

    #[doc(hidden)]
    pub fn rejected_depths(&self, queries: Queries, depths: &[Depth]) -> Rejections {
        let allowed = self.column_allowances();
        self.verify_each(depths.len(), |row| {
            Ok([
                self.check_depth(queries.get(row), &depths[row], &allowed)?,
                None,
            ])
        })
    }

    fn mean_without(&self, row: Option<usize>) -> Cow<'_, [f64]> {
        let (mean, others) = (&self.mean().point, (self.points.len() - 1) as f64);
        let moved = |row| {
            mean.iter()
                .zip(self.points.row(row))
                .map(|(mean, value)| mean - (value - mean) / others)
                .collect()
        };
        row.map_or(mean.into(), moved)
    }

    fn check_depth<'c>(
        &self,
        Query {
            point: query,
            without,
        }: Query,
        depth: &'c Depth,
        allowed: &[f64],
    ) -> Check<'c> {
        let mean = &self.mean_without(without);
        if depth.stop.is_some() {
            return Err(Rejection::Missing);
        }
        self.check_length(&depth.direction)?;
        let value = depth.value.unwrap_or(f64::NAN);
        let slack = 2.0 * (query.len() as f64).sqrt();
        let is_aimed = (0..query.len()).all(|i| {
            let reached = if depth.exit.is_some() {
                depth.direction[i]
            } else {
                0.0
            };
            let offset = query[i] - mean[i];
            (offset - reached).abs() <= slack * allowed[i] + 2.0 * f64::EPSILON * offset.abs()
        });
        require(is_aimed, "the depth", value)?;
        let Some(exit) = &depth.exit else {
            return require(value == 1.0, "the depth", value).map(|()| None);
        };
        let claim = self.check_end(
            Line {
                origin: mean,
                direction: &depth.direction,
                without,
            },
            exit,
            -1.0,
            allowed,
        )?;
        let slope = dot(&exit.normal, &depth.direction);
        let follows = match depth.value {
            None => -exit.t * slope <= 2.0 * weighted(&exit.normal, allowed.iter().copied()),
            // Zero stands for any depth whose query is within rounding of the plane.
            Some(0.0) => {
                let (bounds, noise) =
                    (self.bounds(), 8.0 * (query.len() + 4) as f64 * f64::EPSILON);
                let rounding =
                    (0..query.len()).map(|i| 2.0 * bounds.last_places(i) + noise * bounds.range(i));
                ((exit.t - 1.0) * slope).abs() <= weighted(&exit.normal, rounding)
            }
            Some(value) => exit.t > 0.0 && value == 1.0 - 1.0 / exit.t,
        };
        require(follows, "the depth", value).map(|()| claim)
    }

    fn check_length(&self, vector: &[f64]) -> Result<(), Rejection> {
        if vector.len() == self.points.dim() {
            return Ok(());
        }
        Err(Rejection::Malformed(format!(
            "a vector has {} coordinates, not {}",
            vector.len(),
            self.points.dim()
        )))
    }

    /// `side` is the sign that normal·direction must have.
    fn check_end<'c>(&self, line: Line, end: &'c End, side: f64, allowed: &[f64]) -> Check<'c> {
        self.check_query(&end.point)?;
        self.check_length(&end.normal)?;
        let (dim, bounds) = (end.point.len(), self.bounds());
        let noise = 4.0 * (dim + 4) as f64 * f64::EPSILON;
        let is_on_line = (0..dim).all(|i| {
            let (origin, way) = (line.origin[i], end.t * line.direction[i]);
            let size = origin.abs() + way.abs() + bounds.low[i].abs().max(bounds.high[i].abs());
            let rounding = 8.0 * f64::EPSILON * size + noise * (bounds.high[i] - bounds.low[i]);
            way.is_finite() && (origin + way - end.point[i]).abs() <= rounding + f64::MIN_POSITIVE
        });
        let pace = length(line.direction.iter().copied());
        let slope: f64 = end
            .normal
            .iter()
            .zip(line.direction)
            .map(|(entry, step)| entry * (step / pace))
            .sum();
        require(is_on_line && side * slope > 0.0, "t", end.t)?;
        let query = Query {
            point: &end.point,
            without: line.without,
        };
        self.verify_weights(query, &end.weights)?;
        let allowance = (0..dim).map(|i| allowed[i] + noise * (bounds.high[i] - bounds.low[i]));
        let margin = -weighted(&end.normal, allowance) / length(end.normal.iter().copied())
            - f64::MIN_POSITIVE;
        Ok(Some(Claim {
            query,
            normal: &end.normal,
            margin,
        }))
    }

    /// The stretch of the line that lies within the range of one column: the one that it crosses fastest.
    fn passage(&self, line: Line) -> Passage {
        let bounds = self.bounds();
        let largest = line
            .direction
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, step| step.abs().max(largest));
        // A power of two, so that the line stays the same.
        let unit = f64::from_bits(largest.to_bits() & (0x7ff << 52));
        let direction: Vec<f64> = line.direction.iter().map(|step| step / unit).collect();
        let crossings = (0..direction.len())
            .filter(|&i| direction[i] != 0.0)
            .map(|i| {
                let [a, b] = [bounds.low[i], bounds.high[i]]
                    .map(|value| (value - line.origin[i]) / direction[i]);
                (
                    a / 2.0 + b / 2.0,
                    (a - b).abs() / 2.0 + 8.0 * f64::EPSILON * (a.abs() + b.abs()),
                )
            });
        let (t, half) = crossings.fold((0.0, f64::INFINITY), |best, other| {
            if other.1 < best.1 { other } else { best }
        });
        let middle = direction
            .iter()
            .zip(line.origin)
            .map(|(step, &origin)| step.mul_add(t, origin))
            .collect();
        Passage {
            middle,
            direction,
            half,
        }
    }
}

/// The hull can meet a line only at middle + t·direction, for |t| ≤ half.
struct Passage {
    middle: Vec<f64>,
    direction: Vec<f64>,
    half: f64,
}

impl Passage {
    /// The plane must clear the whole passage, so it need be parallel to the line only roughly.
    fn claim_of_miss<'c>(&'c self, normal: &'c [f64], without: Option<usize>) -> Claim<'c> {
        let terms = || {
            normal
                .iter()
                .zip(&self.direction)
                .map(|(entry, step)| entry * step)
        };
        let rounding =
            (normal.len() + 2) as f64 * f64::EPSILON * terms().map(f64::abs).sum::<f64>();
        let drift = (terms().sum::<f64>().abs() + rounding) * self.half;
        // The middle is rounded only in the columns along which the line moves.
        let moved = self
            .middle
            .iter()
            .zip(&self.direction)
            .map(|(value, &step)| if step == 0.0 { 0.0 } else { value.abs() });
        let margin =
            (drift + f64::EPSILON * weighted(normal, moved)) / length(normal.iter().copied());
        Claim {
            query: Query {
                point: &self.middle,
                without,
            },
            normal,
            margin: margin * (1.0 + 1e-9),
        }
    }
}
