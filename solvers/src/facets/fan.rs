//! The cones from the origin over a mesh's facets, and the walk to the one that holds a point.

use super::algebra::{Matrix, Vector, combine, dot, invert, least, minus, times};
use super::jobs::{flat_map, map};
use super::mesh::{Facet, Mesh};
use super::products;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cone<const K: usize> {
    /// Of the matrix whose rows are the corners: it turns a point into weights on them.
    pub(super) inverse: Matrix<K>,
    /// With its plane about the centre.
    pub(super) facet: Facet<K>,
}

#[derive(Debug)]
pub(super) struct Fan<const K: usize> {
    pub(super) cones: Vec<Cone<K>>,
    /// For each cell of a grid on the faces of a cube, the cone that holds its middle.
    starts: Vec<u32>,
    side: usize,
    most_steps: usize,
}

impl<const K: usize> Fan<K> {
    /// `points` are those of `mesh` less `centre`, which is inside it. The grid is as fine as `walks` walks repay.
    pub(super) fn new(
        mesh: &Mesh<K>,
        points: &[Vector<K>],
        centre: &Vector<K>,
        walks: usize,
    ) -> Self {
        let shift = minus(centre, &mesh.origin);
        let cones = map(mesh.facets.len(), 512, &|index| {
            let mut facet = mesh.facets[index];
            facet.plane = times((1.0 - dot(&facet.plane, &shift)).recip(), &facet.plane);
            Cone {
                inverse: invert(facet.corners.map(|corner| points[corner as usize])),
                facet,
            }
        });
        products::add(K * K * cones.len());
        let cells = (walks / 12)
            .min(4096 + 8 * cones.len())
            .min(16 * cones.len())
            / (2 * K);
        let mut side: usize = 1;
        while K > 1 && (side + 1).pow(K as u32 - 1) <= cells {
            side += 1;
        }
        let mut fan = Self {
            most_steps: 100 + 4 * cones.len().isqrt(),
            cones,
            starts: Vec::new(),
            side,
        };
        let per_face = side.pow(K as u32 - 1);
        let starts_of = |face| {
            let mut starts = vec![0; per_face];
            for cell in 0..per_face {
                // The cell one step back along the last axis that has a step to take.
                let mut stride = 1;
                while cell > 0 && cell % (stride * side) == 0 {
                    stride *= side;
                }
                let near = starts[cell.saturating_sub(stride)];
                starts[cell] = fan.walk(near as usize, &fan.middle(face, cell)).0 as u32;
            }
            starts
        };
        fan.starts = match per_face {
            ..256 => (0..2 * K).flat_map(starts_of).collect(),
            _ => flat_map(2 * K, &starts_of),
        };
        fan
    }

    fn middle(&self, face: usize, mut cell: usize) -> Vector<K> {
        let mut position = [if face.is_multiple_of(2) { 1.0 } else { -1.0 }; K];
        for turn in (1..K).rev() {
            position[(face / 2 + turn) % K] =
                (2 * (cell % self.side) + 1) as f64 / self.side as f64 - 1.0;
            cell /= self.side;
        }
        position
    }

    #[inline(always)]
    fn cell(&self, position: &Vector<K>) -> usize {
        let (axis, size) = least(&position.map(|value| -value.abs()));
        let half = 0.499_999 * self.side as f64;
        let scale = half / (1e-200 - size);
        let mut cell = 2 * axis + usize::from(position[axis] < 0.0);
        for turn in 1..K {
            let other = axis + turn - K * usize::from(axis + turn >= K);
            cell = cell * self.side + (position[other] * scale + half) as u32 as usize;
        }
        cell
    }

    /// The cone that holds `position`, and the weights of its corners. They are negative if the walk got lost.
    #[inline(always)]
    pub(super) fn locate(&self, position: &Vector<K>) -> (usize, Vector<K>) {
        let start = self.starts.get(self.cell(position)).map_or(0, |&cone| cone);
        self.walk(start as usize, position)
    }

    /// As [`Self::locate`], from the cone `at`.
    #[inline(always)]
    pub(super) fn walk(&self, mut at: usize, position: &Vector<K>) -> (usize, Vector<K>) {
        // Growing, so that rounding cannot keep a point on a wall going round the cones that share it.
        let mut noise: f64 = 2e-15;
        let mut steps = 0;
        loop {
            let cone = &self.cones[at];
            let weights = combine(position, &cone.inverse);
            let (side, weight) = least(&weights);
            if weight >= -noise || steps == self.most_steps {
                products::add(K * (steps + 1));
                return (at, weights);
            }
            at = cone.facet.neighbours[side] as usize;
            steps += 1;
            noise = if noise < 1e-11 { 1.4 * noise } else { noise };
        }
    }
}
