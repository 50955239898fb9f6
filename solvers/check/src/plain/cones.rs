//! That the cones from the mean over a surface's simplices fill space.
//!
//! The surface is closed, each simplex lies on or beyond a plane b·y = 1, and one ray crosses the surface once,
//! counted with sign. So every ray crosses it, and a point with b·y ≤ 1 for every plane is in the hull of the corners.

use std::array::from_fn;

use rayon::prelude::*;

use super::arithmetic::{Row, WIDEST, determinant, dot};
use super::closed::check_closed;
use super::whitening::Whitening;
use crate::Points;
use crate::certificate::surface::Surface;
use crate::checker::Checker;
use crate::rejection::Rejection;

/// Rays that are tried, since one may pass too near a ridge.
const RAYS: usize = 8;

/// The simplices in one parallel job.
pub(crate) const JOB: usize = 512;

pub(crate) struct Cones<'c> {
    points: Points<'c>,
    pub(crate) surface: &'c Surface,
    pub(crate) map: Whitening,
    /// Each plane's b, scaled so that its lowest corner has b·y = 1.
    pub(crate) planes: Vec<Row>,
    /// A computed b·y is within this of the true one, times the point's gauge if that is above 1.
    pub(crate) rounding: f64,
}

impl<'c> Cones<'c> {
    pub(crate) fn prove(checker: &Checker<'c>, surface: &'c Surface) -> Result<Self, Rejection> {
        let (points, dim) = (checker.points, checker.points.dim());
        check_closed(surface, points.len(), dim)?;
        let map = Whitening::of(points, checker.bounds(), checker.mean(), surface);
        let planes = surface
            .normals
            .chunks_exact(dim)
            .map(|normal| map.normal(normal))
            .collect();
        let mut cones = Self {
            points,
            surface,
            map,
            planes,
            rounding: 0.0,
        };

        let lowest_corner = |simplex: usize| {
            let (plane, corners) = (cones.plane(simplex), cones.corners(simplex));
            corners[..surface.rank]
                .iter()
                .map(|corner| dot(plane, corner))
                .fold(f64::INFINITY, f64::min)
        };
        let lowest: Vec<f64> = (0..surface.len())
            .into_par_iter()
            .with_min_len(JOB)
            .map(lowest_corner)
            .collect();
        let mut levels = vec![f64::INFINITY; cones.planes.len()];
        for (&plane, lowest) in surface.planes.iter().zip(lowest) {
            levels[plane as usize] = lowest.min(levels[plane as usize]);
        }
        for (plane, level) in cones.planes.iter_mut().zip(levels) {
            *plane = plane.map(|entry| entry / level);
            let rounding =
                (2 * dim + 6) as f64 * f64::EPSILON * dot(&plane.map(f64::abs), &cones.map.sizes);
            if !(level > 1e-290 && level.is_finite() && rounding < 0.1) {
                return Err(Rejection::Malformed(
                    "a plane of the surface does not clear the mean by more than rounding".into(),
                ));
            }
            cones.rounding = cones.rounding.max(rounding);
        }
        if surface.rank > 0
            && (0..RAYS).find_map(|ray| cones.crossings(ray)).map(i64::abs) != Some(1)
        {
            return Err(Rejection::Malformed(
                "the surface does not wind once around the mean".into(),
            ));
        }
        Ok(cones)
    }

    pub(crate) fn plane(&self, simplex: usize) -> &Row {
        &self.planes[self.surface.planes[simplex] as usize]
    }

    /// A corner rounds alike in each of its simplices, and too little to cross the mean, so the winding stays the same.
    #[inline]
    pub(crate) fn corners(&self, simplex: usize) -> [Row; WIDEST] {
        let mut corners = [[0.0; WIDEST]; WIDEST];
        for (corner, &row) in corners.iter_mut().zip(self.surface.simplex(simplex)) {
            *corner = self.map.apply(self.points.row(row as usize));
        }
        corners
    }

    /// The crossings of the ray with this number, each with the sign of its simplex; `None` if one is in doubt.
    fn crossings(&self, number: usize) -> Option<i64> {
        // Multiples of square roots of primes have no rational relation, as the rows of a lattice do.
        const PRIMES: Row = [0.0, 2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0];
        let slope = |k: usize| 2.0 * ((number + 1) as f64 * PRIMES[k].sqrt()).fract() - 1.0;
        let ray: Row = from_fn(|k| {
            if k == 0 {
                1.0
            } else if k < self.surface.rank {
                slope(k)
            } else {
                0.0
            }
        });
        (0..self.surface.len())
            .into_par_iter()
            .with_min_len(JOB)
            .map(|simplex| self.crossing(simplex, &ray))
            .sum()
    }

    fn crossing(&self, simplex: usize, ray: &Row) -> Option<i64> {
        let rank = self.surface.rank;
        if dot(self.plane(simplex), ray) <= 0.0 {
            return Some(0);
        }
        // Most simplices lie wholly to one side of a plane through the ray.
        let corners = self.corners(simplex);
        let is_aside = |k: usize, sign: f64| {
            let is_clear = |y: &Row| {
                sign * (y[k] - ray[k] * y[0]) > 4.0 * f64::EPSILON * (y[k].abs() + y[0].abs())
            };
            corners[..rank].iter().all(is_clear)
        };
        if (1..rank).any(|k| is_aside(k, 1.0) || is_aside(k, -1.0)) {
            return Some(0);
        }
        // By Cramer's rule, the ray's line meets the simplex when these determinants all have one sign. Elimination
        // on entries within ±1 errs by no more than `rounding`: its backward error, through Hadamard's inequality.
        let largest = corners
            .as_flattened()
            .iter()
            .fold(0.0, |largest, entry| entry.abs().max(largest));
        let scale = f64::from_bits(largest.to_bits() & (0x7ff << 52)).recip() / 2.0;
        let rounding =
            (rank as f64).powf(3.0 + rank as f64 / 2.0) * f64::from(1 << rank) * f64::EPSILON;
        let (mut positive, mut negative) = (0, 0);
        for corner in 0..rank {
            let mut matrix = corners.map(|row| row.map(|entry| entry * scale));
            matrix[corner] = *ray;
            let determinant = determinant(matrix, rank);
            positive += usize::from(determinant > rounding);
            negative += usize::from(determinant < -rounding);
        }
        match (positive, negative) {
            (1.., 1..) => Some(0),
            _ if positive == rank => Some(1),
            _ if negative == rank => Some(-1),
            _ => None,
        }
    }
}
