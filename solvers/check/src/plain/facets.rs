//! The facets of a polytope: every vertex satisfies every plane, each simplex lies on its own, and the cones over
//! the simplices fill space once. The equations, the volume and the area follow from what is checked.

use rayon::prelude::*;

use super::arithmetic::{determinant, dot, length, weighted};
use super::cones::{Cones, JOB};
use super::plane::Claim;
use crate::certificate::surface::Surface;
use crate::checker::Checker;
use crate::rejection::{Rejection, require};
use crate::{Facets, Points};

impl Checker<'_> {
    /// The facets that `surface` proves for the hull of `vertices`, a copy of some rows. Rows are numbered in that copy.
    #[doc(hidden)]
    pub fn verify_facets(&self, vertices: Points, surface: &Surface) -> Result<Facets, Rejection> {
        let (checker, dim, rank) = (self.of_some(vertices), vertices.dim(), surface.rank);
        let cones = Cones::prove(&checker, surface)?;
        let noise = 4.0 * (dim + 4) as f64 * f64::EPSILON;
        let mut allowed = self.column_allowances();
        (0..dim).for_each(|i| allowed[i] += noise * self.bounds().range(i));
        let offsets = checker.supporting_offsets(surface, &allowed)?;
        let mut equations = Vec::with_capacity((surface.len() + 2 * (dim - rank)) * (dim + 1));
        for &plane in &surface.planes {
            equations.extend(
                surface.normals[plane as usize * dim..][..dim]
                    .iter()
                    .map(|entry| entry + 0.0),
            );
            equations.push(offsets[plane as usize]);
        }
        checker.add_walls(surface, &allowed, &mut equations)?;

        // A cone's volume is its base's area times its height, over the rank.
        let measure = |simplex: usize| {
            let orientation = if rank == 1 {
                cones.plane(simplex)[0].signum()
            } else {
                1.0
            };
            let volume = orientation * determinant(cones.corners(simplex), rank);
            [
                volume,
                volume.abs(),
                volume * rank as f64 * length(cones.map.slopes(cones.plane(simplex)).into_iter()),
            ]
        };
        let add = |a: [f64; 3], b: [f64; 3]| [0, 1, 2].map(|i| a[i] + b[i]);
        let job = |job: usize| {
            (job * JOB..surface.len().min((job + 1) * JOB))
                .map(measure)
                .fold([0.0; 3], add)
        };
        let jobs: Vec<_> = (0..surface.len().div_ceil(JOB))
            .into_par_iter()
            .map(job)
            .collect();
        let [signed, unsigned, area] = jobs.into_iter().fold([f64::from(rank == 0), 0.0, 0.0], add);
        let unit = cones.map.unit_volume(dim, surface) / (1..=rank).product::<usize>() as f64;
        let volume = (signed * unit).abs();
        require(unsigned <= 1.001 * signed.abs(), "the volume", volume)?;

        let mut simplices: Vec<usize> = surface.corners.iter().map(|&row| row as usize).collect();
        if rank > 1 && (signed < 0.0) != (unit < 0.0) {
            simplices
                .chunks_exact_mut(rank)
                .for_each(|simplex| simplex.swap(0, 1));
        }
        let (volume, area) = match dim - rank {
            0 => (volume, (area * unit).abs()),
            1 => (0.0, 2.0 * volume),
            _ => (0.0, 0.0),
        };
        Ok(Facets {
            dimension: rank,
            equations,
            simplices,
            vertices: (0..vertices.len()).collect(),
            volume,
            area,
        })
    }

    /// The offset of each plane through its lowest corner, once no row is found above that by more than is `allowed`.
    fn supporting_offsets(
        &self,
        surface: &Surface,
        allowed: &[f64],
    ) -> Result<Vec<f64>, Rejection> {
        let dim = self.points.dim();
        let inward: Vec<f64> = surface.normals.iter().map(|entry| -entry).collect();
        let normal = |plane: usize| &inward[plane * dim..][..dim];
        let mut lowest = vec![(f64::NEG_INFINITY, 0); inward.len() / dim];
        for (simplex, &plane) in surface.planes.iter().enumerate() {
            for &row in surface.simplex(simplex) {
                let depth = height(
                    normal(plane as usize),
                    self.points.row(row as usize),
                    self.points.row(0),
                );
                if depth > lowest[plane as usize].0 {
                    lowest[plane as usize] = (depth, row as usize);
                }
            }
        }
        let corner = |plane: usize| self.points.row(lowest[plane].1);
        let rejections = self.verify_each(lowest.len(), |plane| {
            let size = length(normal(plane).iter().copied());
            require((size - 1.0).abs() <= 1e-12, "the length of a normal", size)?;
            let margin = -weighted(normal(plane), allowed.iter().copied()) - f64::MIN_POSITIVE;
            Ok([
                Some(Claim {
                    query: corner(plane).into(),
                    normal: normal(plane),
                    margin,
                }),
                None,
            ])
        });
        match rejections.into_iter().next() {
            Some((_, rejection)) => Err(rejection),
            None => Ok((0..lowest.len())
                .map(|plane| dot(normal(plane), corner(plane)) + 0.0)
                .collect()),
        }
    }

    /// Two equations for each wall, if the rows are no thicker across it than is `allowed`.
    fn add_walls(
        &self,
        surface: &Surface,
        allowed: &[f64],
        equations: &mut Vec<f64>,
    ) -> Result<(), Rejection> {
        let (first, walls) = (self.points.row(0), || {
            surface.walls.chunks_exact(self.points.dim())
        });
        for (number, wall) in walls().enumerate() {
            let is_orthonormal = (walls().enumerate()).all(|(other, normal)| {
                (dot(wall, normal) - f64::from(other == number)).abs() <= 1e-9
            });
            let heights = || self.points.rows().map(|row| height(wall, row, first));
            let (low, high) = (heights().fold(0.0, f64::min), heights().fold(0.0, f64::max));
            require(
                is_orthonormal && high - low <= weighted(wall, allowed.iter().copied()),
                "the thickness of a flat hull",
                high - low,
            )?;
            for (sign, level) in [(1.0, high), (-1.0, low)] {
                equations.extend(wall.iter().map(|entry| sign * entry + 0.0));
                equations.push(0.0 - sign * (dot(wall, first) + level));
            }
        }
        Ok(())
    }
}

/// normal·(row − origin)
fn height(normal: &[f64], row: &[f64], origin: &[f64]) -> f64 {
    (normal.iter().zip(row).zip(origin))
        .map(|((entry, value), origin)| entry * (value - origin))
        .sum()
}
