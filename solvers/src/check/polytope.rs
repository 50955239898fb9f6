//! A polytope that is proved once, after which a verdict or a depth costs one test against its planes.
//!
//! The *gauge* of a point is its largest b·y over the planes. At most 1 is inside, by [`Cones`]. Above the largest
//! gauge of any row, the plane that attains it separates the point from them all.

use std::array::from_fn;

use rayon::prelude::*;

use super::arithmetic::{Row, dot};
use super::checker::Checker;
use super::cones::Cones;
use super::whitening::Whitening;
use crate::kernel::widest::widest;
use crate::surface::Surface;
use crate::{Tolerance, plan};

/// The points that are mapped at once, and that share a pass over the planes.
const BLOCK: usize = 256;
const GROUP: usize = 16;

/// The rows in one parallel job.
const JOB: usize = 32 * BLOCK;

/// The share of the tolerance by which a point may be beyond the planes.
const SHARE: f64 = 0.9;

/// Depths are given only if the surface follows the hull this closely.
const DEPTH_PRECISION: f64 = 1e-11;

#[derive(Debug)]
pub(crate) struct ProvedPolytope {
    dim: usize,
    map: Whitening,
    /// One after another; empty if there are too many to try.
    planes: Vec<f64>,
    /// A point whose squared length is at most this is below every plane.
    ball: f64,
    /// A computed gauge up to this is inside, within the tolerance.
    inner: f64,
    /// No row's gauge is above this.
    highest: f64,
    /// The error of a computed gauge, as a share of it.
    rounding: f64,
    /// For each column, the most that one unit of it changes a gauge.
    steepest: Row,
    /// The most that the tolerance, and that the last places of the values, change a gauge.
    clearance: f64,
    last_places: f64,
}

impl Checker<'_> {
    /// What `surface` proves, if it is sound and of full dimension; and the products that the proof took.
    pub(crate) fn prove_polytope(&self, surface: &Surface) -> (Option<ProvedPolytope>, usize) {
        let mut products = 2 * surface.corners.len();
        let mut polytope = self.prove_interior(surface);
        if let Some(polytope) = polytope
            .as_mut()
            .filter(|polytope| !polytope.planes.is_empty())
        {
            let highest_of = |rows: &[f64]| {
                let mut highest = 1.0;
                let products = polytope.gauges(rows, true, &mut |_, gauges| {
                    if !gauges
                        .iter()
                        .fold(true, |all, &gauge| all & (gauge <= highest))
                    {
                        highest = (gauges.iter()).fold(highest, |highest, &gauge| {
                            if gauge.is_nan() {
                                f64::INFINITY
                            } else {
                                gauge.max(highest)
                            }
                        });
                    }
                });
                (highest, products)
            };
            let jobs = self.points.as_slice().par_chunks(JOB * polytope.dim);
            let (highest, count) = jobs
                .map(highest_of)
                .reduce(|| (1.0, 0), |a, b| (a.0.max(b.0), a.1 + b.1));
            polytope.highest = highest * (1.0 + 2.0 * polytope.rounding);
            products += count;
        }
        (polytope, products)
    }

    /// The same without reading the rows, which proves only what is inside.
    pub(super) fn prove_interior(&self, surface: &Surface) -> Option<ProvedPolytope> {
        let (dim, bounds) = (self.points.dim(), self.bounds());
        let Cones {
            map,
            planes,
            rounding,
            ..
        } = (surface.rank == dim).then(|| Cones::prove(self, surface).ok())??;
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
        let is_few = planes.len() * dim <= plan::MOST_PLANE_ENTRIES;
        Some(ProvedPolytope {
            dim,
            planes: planes
                .iter()
                .filter(|_| is_few)
                .flat_map(|plane| &plane[..dim])
                .copied()
                .collect(),
            ball: (1.0 - 4.0 * rounding).powi(2) / longest,
            inner: (1.0 + SHARE * excess) * (1.0 - 3.0 * rounding),
            highest: f64::INFINITY,
            clearance: (0..dim).map(|i| reach * steepest[i] * allowed[i]).sum(),
            last_places: (0..dim).map(|i| steepest[i] * bounds.last_places(i)).sum(),
            rounding,
            steepest,
            map,
        })
    }
}

impl ProvedPolytope {
    /// Gives each of `queries` the verdict that its gauge proves, if any, and returns the products made.
    /// Outside is by more than the tolerance and a further `slack` in each column.
    pub(crate) fn classify(
        &self,
        queries: &[f64],
        slack: &[f64],
        verdicts: &mut [Option<bool>],
    ) -> usize {
        let slack: f64 = slack
            .iter()
            .zip(self.steepest)
            .map(|(slack, steepest)| slack * steepest)
            .sum();
        let (inner, outer) = (
            self.inner,
            (self.highest + self.clearance + slack) * (1.0 + 2.0 * self.rounding),
        );
        self.gauges(queries, true, &mut |first, gauges| {
            widest(
                #[inline(always)]
                || {
                    for (verdict, &gauge) in verdicts[first..].iter_mut().zip(gauges) {
                        let is_inside = gauge <= inner;
                        *verdict = (is_inside | (gauge > outer)).then_some(is_inside);
                    }
                },
            );
        })
    }

    /// Gives each of `queries` its depth, if the surface is the hull's own, and returns the products made.
    pub(crate) fn depths(&self, queries: &[f64], depths: &mut [Option<f64>]) -> usize {
        let error = self.highest - 1.0 + 2.0 * self.rounding;
        if error > DEPTH_PRECISION.min(self.inner - 1.0) {
            return 0;
        }
        let blur = error + self.last_places;
        self.gauges(queries, false, &mut |first, gauges| {
            for (depth, &gauge) in depths[first..].iter_mut().zip(gauges) {
                let value = if (gauge - 1.0).abs() <= blur {
                    0.0
                } else if gauge <= blur {
                    1.0
                } else {
                    1.0 - gauge
                };
                *depth = (!gauge.is_nan()).then_some(value);
            }
        })
    }

    /// The places of the `rows` that are not proved inside.
    pub(super) fn uncovered(&self, rows: &[f64]) -> Vec<usize> {
        let uncovered_in = |(job, rows): (usize, &[f64])| {
            let mut places = Vec::new();
            self.gauges(rows, true, &mut |first, gauges| {
                let marks = widest(
                    #[inline(always)]
                    || not_within(gauges, self.inner),
                );
                for_each_mark(marks, |lane| places.push(job * JOB + first + lane));
            });
            places
        };
        rows.par_chunks(JOB * self.dim)
            .enumerate()
            .map(uncovered_in)
            .collect::<Vec<_>>()
            .concat()
    }

    /// Shows `visit` the gauges of each block of `points` after its first place, and returns the products made.
    /// A gauge that is unknown is NaN. If only `bounds_matter`, one within the ball may be given as 0.
    fn gauges(
        &self,
        points: &[f64],
        bounds_matter: bool,
        visit: &mut dyn FnMut(usize, &[f64]),
    ) -> usize {
        let uses_ball = bounds_matter
            && !(1..plan::FEWEST_PLANE_ENTRIES_FOR_A_BALL).contains(&self.planes.len());
        let run = match self.dim {
            1 => Self::gauges_in::<1>,
            2 => Self::gauges_in::<2>,
            3 => Self::gauges_in::<3>,
            4 => Self::gauges_in::<4>,
            5 => Self::gauges_in::<5>,
            6 => Self::gauges_in::<6>,
            7 => Self::gauges_in::<7>,
            _ => Self::gauges_in::<8>,
        };
        run(self, points, uses_ball, visit)
    }

    fn gauges_in<const M: usize>(
        &self,
        points: &[f64],
        uses_ball: bool,
        visit: &mut dyn FnMut(usize, &[f64]),
    ) -> usize {
        let (points, planes) = (points.as_chunks::<M>().0, self.planes.as_chunks::<M>().0);
        let (mut columns, mut squares, mut gauges) =
            ([[0.0; BLOCK]; M], [0.0; BLOCK], [0.0; BLOCK]);
        let mut products = M * points.len();
        for (first, block) in (0..).step_by(BLOCK).zip(points.chunks(BLOCK)) {
            let count = block.len();
            let tried = widest(
                #[inline(always)]
                || {
                    self.whiten(block, &mut columns, &mut squares);
                    if !uses_ball {
                        largest_products(planes, &columns, count, &mut gauges);
                        // An overflow would pass for a small gauge.
                        for (gauge, &square) in gauges.iter_mut().zip(&squares) {
                            *gauge = if square < 1e200 { *gauge } else { f64::NAN };
                        }
                        return count;
                    }
                    let (mut lanes, mut tried) = ([0_u8; BLOCK], 0);
                    for_each_mark(
                        not_within(&squares[..count], self.ball),
                        #[inline(always)]
                        |lane| {
                            columns
                                .iter_mut()
                                .for_each(|column| column[tried % BLOCK] = column[lane % BLOCK]);
                            lanes[tried % BLOCK] = lane as u8;
                            tried += 1;
                        },
                    );
                    let mut found = [0.0; BLOCK];
                    largest_products(planes, &columns, tried, &mut found);
                    gauges.fill(0.0);
                    for (&lane, found) in lanes[..tried].iter().zip(found) {
                        gauges[usize::from(lane)] = if squares[usize::from(lane)] < 1e200 {
                            found
                        } else {
                            f64::NAN
                        };
                    }
                    tried
                },
            );
            products += tried * planes.len();
            visit(first, &gauges[..count]);
        }
        products
    }

    #[inline(always)]
    fn whiten<const M: usize>(
        &self,
        block: &[[f64; M]],
        columns: &mut [[f64; BLOCK]; M],
        squares: &mut [f64; BLOCK],
    ) {
        let Whitening {
            centre,
            start,
            forward,
            ..
        } = self.map;
        for lane in 0..block.len().min(BLOCK) {
            let mut square = 0.0;
            for k in 0..M {
                let mut y = start[k];
                for i in 0..M {
                    y = (block[lane][i] - centre[i]).mul_add(forward[i][k], y);
                }
                columns[k][lane] = y;
                square = y.mul_add(y, square);
            }
            squares[lane] = square;
        }
    }
}

/// For the first `count` points, the largest product with any plane; NaN if there are no planes.
#[inline(always)]
fn largest_products<const M: usize>(
    planes: &[[f64; M]],
    columns: &[[f64; BLOCK]; M],
    count: usize,
    out: &mut [f64; BLOCK],
) {
    for (group, out) in out
        .as_chunks_mut::<GROUP>()
        .0
        .iter_mut()
        .enumerate()
        .take(count.div_ceil(GROUP))
    {
        let mut points = [[0.0; GROUP]; M];
        for k in 0..M {
            points[k] = columns[k].as_chunks().0[group];
        }
        let mut largest = [if planes.is_empty() { f64::NAN } else { 0.0 }; GROUP];
        for plane in planes {
            for lane in 0..GROUP {
                let mut product = plane[0] * points[0][lane];
                for k in 1..M {
                    product = plane[k].mul_add(points[k][lane], product);
                }
                largest[lane] = if largest[lane] > product {
                    largest[lane]
                } else {
                    product
                };
            }
        }
        *out = largest;
    }
}

/// A bit for each of at most [`BLOCK`] `values` that is above `limit` or NaN.
#[inline(always)]
fn not_within(values: &[f64], limit: f64) -> [u64; BLOCK / 64] {
    let mut marks = [0; BLOCK / 64];
    for (marks, values) in marks.iter_mut().zip(values.chunks(64)) {
        for (bit, &value) in values.iter().enumerate() {
            *marks |= (1 - u64::from(value <= limit)) << bit;
        }
    }
    marks
}

#[inline(always)]
fn for_each_mark(marks: [u64; BLOCK / 64], mut visit: impl FnMut(usize)) {
    for (word, mut marks) in marks.into_iter().enumerate() {
        while marks != 0 {
            visit(64 * word + marks.trailing_zeros() as usize);
            marks &= marks - 1;
        }
    }
}
