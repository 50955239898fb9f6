//! The point from which the cones spread. It is a known combination of rows, so weight on it is weight on them.

use std::array::from_fn;

use super::algebra::{Vector, dot, minus, scramble, spread};
use super::combination::{Combination, Simplex};
use super::mesh::Mesh;

#[derive(Debug)]
pub(super) enum Centre<const K: usize> {
    Point(u32),
    Combination(Simplex<K>),
}

impl<const K: usize> Centre<K> {
    /// Picks one well inside `mesh`, which grew from `simplex`, and moves `positions` so that it is their origin.
    /// Also returns where it was.
    pub(super) fn of(
        mesh: &Mesh<K>,
        positions: &mut [Vector<K>],
        simplex: &[usize],
    ) -> (Self, Vector<K>) {
        let mean = mean_of_corners(mesh, positions, simplex);
        let deep = deep_point(mesh, positions, &mean.position(positions));
        let shift = deep.map_or_else(|| mean.position(positions), |point| positions[point]);
        positions
            .iter_mut()
            .for_each(|position| *position = minus(position, &shift));
        match deep {
            Some(point) => (Self::Point(point as u32), shift),
            None => (Self::Combination(Simplex::new(mean, positions)), shift),
        }
    }

    pub(super) fn points(&self) -> &[u32] {
        match self {
            Self::Point(point) => std::slice::from_ref(point),
            Self::Combination(simplex) => &simplex.combination.points[..=K],
        }
    }

    pub(super) fn points_mut(&mut self) -> &mut [u32] {
        match self {
            Self::Point(point) => std::slice::from_mut(point),
            Self::Combination(simplex) => &mut simplex.combination.points[..=K],
        }
    }
}

/// A point well inside the mesh, where its facets are thickest, as a convex combination of K + 1 points.
fn mean_of_corners<const K: usize>(
    mesh: &Mesh<K>,
    positions: &[Vector<K>],
    simplex: &[usize],
) -> Combination {
    let corners: [u32; K] = from_fn(|i| simplex[i] as u32);
    let mut mean = Combination::cone(&corners, &[1.0 / (K + 1) as f64; K], simplex[K] as u32);
    for (turn, facet) in spread(mesh.facets.len(), 24).enumerate() {
        // Irregular shares keep the mean off every plane of a symmetric set.
        let jitter = |i: usize| (scramble((turn * K + i) as u64) >> 56) as f64 / 2048.0;
        let weights = from_fn(|i| (1.0 + jitter(i)) / (K * (turn + 4)) as f64);
        mean =
            Simplex::new(mean, positions).absorb(&mesh.facets[facet].corners, &weights, positions);
    }
    mean
}

/// The point nearest `target`, if it is deep enough to stand in for it: its weight needs no reduction.
fn deep_point<const K: usize>(
    mesh: &Mesh<K>,
    positions: &[Vector<K>],
    target: &Vector<K>,
) -> Option<usize> {
    let square = |point: usize| {
        dot(
            &minus(&positions[point], target),
            &minus(&positions[point], target),
        )
    };
    let nearest = (0..positions.len())
        .map(|point| (point, square(point)))
        .min_by(|a, b| a.1.total_cmp(&b.1))?
        .0;
    let (position, target) = (
        minus(&positions[nearest], &mesh.origin),
        minus(target, &mesh.origin),
    );
    let keeps_depth =
        |plane: &Vector<K>| 1.0 - dot(plane, &position) > 0.2 * (1.0 - dot(plane, &target));
    mesh.facets
        .iter()
        .all(|facet| keeps_depth(&facet.plane))
        .then_some(nearest)
}
