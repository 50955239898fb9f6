//! A polytope that is proved once, after which a verdict or a depth costs one test against its planes.
//!
//! The *gauge* of a point is its largest b·y over the planes. At most 1 is inside, by [`Cones`]. Above the largest
//! gauge of any row, the plane that attains it separates the point from them all.

use std::array::from_fn;

use rayon::prelude::*;

use super::gauge::{Gauge, Need};
use super::sectors::Sectors;
use crate::certificate::surface::Surface;
use crate::checker::Checker;
use crate::fast::plan;
use crate::fast::plan::QUERIES_IN_A_POLYTOPE_JOB as JOB;
use crate::fast::widest::widest;
use crate::plain::arithmetic::{Row, dot};
use crate::plain::cones::Cones;
use crate::{Points, Tolerance};

/// The share of the tolerance by which a point may be beyond the planes.
const SHARE: f64 = 0.9;

/// Depths are given only if the surface follows the hull this closely.
const DEPTH_PRECISION: f64 = 1e-11;

#[derive(Debug)]
#[doc(hidden)]
pub struct ProvedPolytope {
    gauge: Gauge,

    /// A computed gauge up to this is inside, within the tolerance.
    inner: f64,
    /// No row's gauge is above this.
    highest: f64,

    /// For each column, the most that one unit of it changes a gauge.
    steepest: Row,
    /// The most that the tolerance, and that the last places of the values, change a gauge.
    clearance: f64,
    last_places: f64,
}

impl Checker<'_> {
    /// What `surface` proves, if it is sound and of full dimension; and the products that the proof took.
    /// About `queries` queries are to come.
    #[doc(hidden)]
    pub fn prove_polytope(
        &self,
        surface: &Surface,
        queries: usize,
    ) -> (Option<ProvedPolytope>, usize) {
        let mut products = 2 * surface.corners.len();
        let mut polytope = self.prove_interior(surface, queries + self.points.len());
        if let Some(polytope) = polytope
            .as_mut()
            .filter(|polytope| plan::tries_planes(self.points.dim(), polytope.gauge.tried))
        {
            // A row is its gauge times a point of some simplex, so only the corners need meet every plane.
            let mut corners: Vec<usize> = surface.corners.iter().map(|&row| row as usize).collect();
            corners.sort_unstable();
            corners.dedup();

            let rows = polytope.highest_of(self.points.as_slice(), JOB, Need::ValueOutside);
            let corners = polytope.highest_of(&self.points.gather(&corners), 256, Need::EveryPlane);
            polytope.highest = rows.0 * corners.0 * (1.0 + 5.0 * polytope.gauge.rounding);
            products += rows.1 + corners.1;
        }
        (polytope, products)
    }

    /// The rows that are not proved to be convex combinations of the others, exactly, in ascending order. The corners
    /// of `surface` are places in `sample`, which is a list of rows.
    #[doc(hidden)]
    pub fn outer_rows(&self, sample: &[usize], surface: &Surface) -> Option<Vec<usize>> {
        let values = self.points.gather(sample);
        let corners = self.of_some(Points::trusted(&values, self.points.dim()));
        let mut polytope = corners.prove_interior(surface, self.points.len())?;
        polytope.inner = 1.0 - 3.0 * polytope.gauge.rounding;
        let mut rows = polytope.uncovered(self.points.as_slice());
        rows.extend(surface.corners.iter().map(|&place| sample[place as usize]));
        rows.sort_unstable();
        rows.dedup();
        Some(rows)
    }

    /// As [`Self::prove_polytope`] without reading the rows, which proves only what is inside.
    pub(crate) fn prove_interior(
        &self,
        surface: &Surface,
        queries: usize,
    ) -> Option<ProvedPolytope> {
        let (dim, bounds) = (self.points.dim(), self.bounds());
        let cones = (surface.rank == dim).then(|| Cones::prove(self, surface).ok())??;
        let sectors = Sectors::new(&cones, plan::sectors(dim, cones.planes.len(), queries));
        let Cones {
            map,
            planes,
            rounding,
            ..
        } = cones;
        // A point of gauge 1 + τ is within τ times each column's range, or τ times twice R, of one of gauge 1.
        let allowed = self.column_allowances();
        let (excess, reach) = match self.tolerance {
            Tolerance::PerColumn(_) => (
                (0..dim)
                    .map(|i| allowed[i] / bounds.range(i))
                    .fold(1.0, f64::min),
                1.0,
            ),
            Tolerance::Radius(eps) => (eps / 2.0, 2.0),
        };
        let steepest = planes.iter().fold([0.0; _], |steepest: Row, plane| {
            let slopes = map.slopes(plane);
            from_fn(|i| steepest[i].max(slopes[i].abs()))
        });
        let longest = planes
            .iter()
            .map(|plane| dot(plane, plane))
            .fold(0.0, f64::max);
        let tried = sectors.as_ref().map_or(planes.len(), |sectors| {
            sectors.planes.iter().map(Vec::len).sum::<usize>() / sectors.planes.len()
        });
        let planes: Vec<f64> = planes
            .iter()
            .flat_map(|plane| &plane[..dim])
            .copied()
            .collect();
        let ball = (1.0 - 4.0 * rounding).powi(2) / longest;
        Some(ProvedPolytope {
            inner: (1.0 + SHARE * excess) * (1.0 - 3.0 * rounding),
            highest: f64::INFINITY,
            clearance: (0..dim).map(|i| reach * steepest[i] * allowed[i]).sum(),
            last_places: (0..dim).map(|i| steepest[i] * bounds.last_places(i)).sum(),
            steepest,
            gauge: Gauge {
                dim,
                rough_planes: planes.iter().map(|&entry| entry as f32).collect(),
                planes,
                longest,
                rounding,
                tried,
                ball,
                sectors,
                map,
            },
        })
    }
}

impl ProvedPolytope {
    /// Gives each of `queries` the verdict that its gauge proves, if any, and returns the products made.
    /// Outside is by more than the tolerance and a further `slack` in each column.
    #[doc(hidden)]
    pub fn classify(&self, queries: &[f64], slack: &[f64], verdicts: &mut [Option<bool>]) -> usize {
        let slack: f64 = slack
            .iter()
            .zip(self.steepest)
            .map(|(slack, steepest)| slack * steepest)
            .sum();
        let (inner, outer) = (
            self.inner,
            (self.highest + self.clearance + slack) * (1.0 + 2.0 * self.gauge.rounding),
        );
        let (gauges, products) = self.gauge.of(queries, Need::Side);
        widest(
            #[inline(always)]
            || {
                for (verdict, &gauge) in verdicts.iter_mut().zip(&gauges) {
                    let is_inside = gauge <= inner;
                    *verdict = (is_inside | (gauge > outer)).then_some(is_inside);
                }
            },
        );
        products
    }

    /// Gives each of `queries` its depth, if the surface is the hull's own, and returns the products made.
    #[doc(hidden)]
    pub fn depths(&self, queries: &[f64], depths: &mut [Option<f64>]) -> usize {
        let error = self.highest - 1.0 + 2.0 * self.gauge.rounding;
        if error > DEPTH_PRECISION.min(self.inner - 1.0) {
            return 0;
        }
        let (gauges, products) = self.gauge.of(queries, Need::Value);
        let blur = error + self.last_places;
        for (depth, gauge) in depths.iter_mut().zip(gauges) {
            let value = if (gauge - 1.0).abs() <= blur {
                0.0
            } else if gauge <= blur {
                1.0
            } else {
                1.0 - gauge
            };
            *depth = (!gauge.is_nan()).then_some(value);
        }
        products
    }

    /// The places of the `rows` that are not proved inside.
    pub(crate) fn uncovered(&self, rows: &[f64]) -> Vec<usize> {
        const GROUP: usize = 32;
        let uncovered_in = |(job, rows): (usize, &[f64])| {
            let (gauges, mut places) = (self.gauge.of(rows, Need::ValueOutside).0, Vec::new());
            for (first, group) in (job * JOB..).step_by(GROUP).zip(gauges.chunks(GROUP)) {
                // Without an early exit the loop vectorises.
                if !group
                    .iter()
                    .fold(true, |all, &gauge| all & (gauge <= self.inner))
                {
                    places.extend(
                        (first..)
                            .zip(group)
                            .filter(|(_, gauge)| gauge.is_nan() || **gauge > self.inner)
                            .map(|entry| entry.0),
                    );
                }
            }
            places
        };
        rows.par_chunks(JOB * self.gauge.dim)
            .enumerate()
            .map(uncovered_in)
            .collect::<Vec<_>>()
            .concat()
    }

    /// The largest gauge of any of `rows`, or 1 if that is more; and the products made, in jobs of `size`.
    fn highest_of(&self, rows: &[f64], size: usize, need: Need) -> (f64, usize) {
        let highest_in = |rows: &[f64]| {
            let (gauges, products) = self.gauge.of(rows, need);
            // The bits of positive numbers order as they do, with NaN above them all.
            let highest = f64::from_bits(
                gauges
                    .iter()
                    .map(|gauge| gauge.abs().to_bits())
                    .max()
                    .unwrap_or(0),
            );
            (
                if highest.is_nan() {
                    f64::INFINITY
                } else {
                    highest
                },
                products,
            )
        };
        rows.par_chunks(size * self.gauge.dim)
            .map(highest_in)
            .reduce(|| (1.0, 0), |a, b| (a.0.max(b.0), a.1 + b.1))
    }
}
