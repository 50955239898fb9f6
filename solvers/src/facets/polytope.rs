//! Some rows, a mesh on them, and the weights that it proposes for a point.

use std::ops::ControlFlow;

use super::algebra::{Matrix, NONE, Vector, add, combine, minus, sum, times};
use super::centre::Centre;
use super::combination::Combination;
use super::fan::Fan;
use super::frame::{Frame, Slack};
use super::jobs::map;
use super::mesh::Mesh;
use super::tree::Tree;
use super::units::{Columns, MOST, Units};
use crate::Points;

/// Rows that hold the hull of all the points, before their rank is fixed in a type.
pub(super) struct Candidates {
    pub(super) rows: Vec<u32>,
    /// The rows in box units.
    pub(super) boxed: Vec<Columns>,
    pub(super) frame: Frame,
    /// What flatness was judged by, and what a mesh need not resolve.
    pub(super) tolerance: Columns,
}

impl Candidates {
    pub(super) fn new(points: Points, rows: Vec<u32>, units: &Units, tolerance: Columns) -> Self {
        let boxed = units.convert_rows(points, &rows);
        Self {
            frame: Frame::of(&boxed, units.dim, &tolerance),
            rows,
            boxed,
            tolerance,
        }
    }

    /// The coordinates of each row, and its place here.
    pub(super) fn entries<const K: usize>(&self) -> Vec<(Vector<K>, u32)> {
        let entry = |(place, point)| (self.frame.coordinates::<MOST, K>(point), place as u32);
        self.boxed.iter().enumerate().map(entry).collect()
    }

    /// The rows, their coordinates, and the places of the frame's simplex among them. For a mesh of `budget` facets
    /// that would not fit the cache, rows that are near in space are put near in order.
    pub(super) fn arranged<const K: usize>(
        &self,
        budget: usize,
    ) -> (Vec<u32>, Vec<Vector<K>>, Vec<usize>) {
        const FITS_IN_CACHE: usize = 1 << 14;
        let mut entries = self.entries::<K>();
        if entries.len().min(budget / 4) > FITS_IN_CACHE {
            Tree::arrange(&mut entries);
        }
        let is_in_simplex =
            |&index: &usize| self.frame.simplex.contains(&(entries[index].1 as usize));
        let simplex = (0..entries.len()).filter(is_in_simplex).collect();
        let rows = entries
            .iter()
            .map(|entry| self.rows[entry.1 as usize])
            .collect();
        (
            rows,
            entries.into_iter().map(|entry| entry.0).collect(),
            simplex,
        )
    }
}

/// Weights on K points that, with the rest on the centre, have been seen to combine to a position.
#[derive(Clone, Copy)]
pub(super) struct Enclosure<const K: usize> {
    pub(super) corners: [u32; K],
    pub(super) weights: Vector<K>,
    pub(super) miss: Vector<K>,
}

#[derive(Debug)]
pub(super) struct Polytope<const K: usize> {
    pub(super) frame: Frame,
    pub(super) rows: Vec<u32>,
    /// The rows' coordinates, less those of the centre.
    pub(super) positions: Vec<Vector<K>>,
    /// The coordinates of the centre.
    pub(super) shift: Vector<K>,
    pub(super) fan: Fan<K>,
    pub(super) is_whole: bool,
    centre: Centre<K>,
}

impl<const K: usize> Polytope<K> {
    /// Makes about `budget` facets at most, and prepares for `walks` walks.
    pub(super) fn new(candidates: Candidates, budget: usize, walks: usize) -> Self {
        let (rows, mut positions, simplex) = candidates.arranged::<K>(budget);
        let Candidates {
            frame, tolerance, ..
        } = candidates;
        let worth = frame
            .slack::<K>(&tolerance)
            .cube
            .into_iter()
            .fold(1e-3, f64::min)
            / 4.0;
        let mesh = Mesh::build(&positions, &simplex, worth, 1.0, &mut |growth| {
            if growth.work > budget {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        let (centre, shift) = Centre::of(&mesh, &mut positions, &simplex);
        Self {
            fan: Fan::new(&mesh, &positions, &shift, walks),
            is_whole: mesh.is_whole,
            centre,
            frame,
            rows,
            positions,
            shift,
        }
    }

    /// Where `row` lies, unless a column rules it out or it is too far off the flat to be proved inside.
    #[inline(always)]
    pub(super) fn position(&self, row: &[f64], units: &Units) -> Option<Vector<K>> {
        let position = if row.len() == K {
            let point = units.convert::<K>(row);
            (!units.excludes(&point)).then(|| self.frame.coordinates(&point))?
        } else {
            let point = units.convert::<MOST>(row);
            let position = self.frame.coordinates(&point);
            (!units.excludes(&point) && self.frame.is_near(&point, &position))
                .then_some(position)?
        };
        Some(minus(&position, &self.shift))
    }

    /// Makes the proposed `weights` a convex combination, forms it afresh, and accepts it if it is within `slack` of `position`.
    #[inline(always)]
    pub(super) fn test(
        &self,
        corners: &[u32; K],
        mut weights: Vector<K>,
        position: &Vector<K>,
        slack: &Slack<K>,
    ) -> Result<Enclosure<K>, Enclosure<K>> {
        for weight in &mut weights {
            *weight = if *weight > 0.0 { *weight } else { 0.0 };
        }
        let total = sum(&weights);
        if total > 1.0 {
            weights = times(total.recip(), &weights);
        }
        let mut miss = times(-1.0, position);
        for (&corner, &weight) in corners.iter().zip(&weights) {
            if let Some(corner) = self.positions.get(corner as usize) {
                add(&mut miss, weight, corner);
            }
        }
        let enclosure = Enclosure {
            corners: *corners,
            weights,
            miss,
        };
        let is_near = (0..K).fold(true, |all, j| all & (miss[j].abs() <= slack.cube[j]));
        if is_near {
            Ok(enclosure)
        } else {
            Err(enclosure)
        }
    }

    /// As [`Self::test`], with a second try for a thin cone, whose inverse is rough.
    #[inline(always)]
    pub(super) fn enclosure(
        &self,
        (corners, inverse): (&[u32; K], &Matrix<K>),
        weights: Vector<K>,
        position: &Vector<K>,
        slack: &Slack<K>,
    ) -> Option<Enclosure<K>> {
        match self.test(corners, weights, position, slack) {
            Ok(enclosure) => Some(enclosure),
            Err(rough) => self.refine(&rough, inverse, position, slack),
        }
    }

    #[inline(never)]
    fn refine(
        &self,
        rough: &Enclosure<K>,
        inverse: &Matrix<K>,
        position: &Vector<K>,
        slack: &Slack<K>,
    ) -> Option<Enclosure<K>> {
        let weights = minus(&rough.weights, &combine(&rough.miss, inverse));
        let (Ok(enclosure) | Err(enclosure)) = self.test(&rough.corners, weights, position, slack);
        self.frame
            .allows(&enclosure.miss, slack)
            .then_some(enclosure)
    }

    /// Weights for `position` from the mesh alone.
    #[inline(always)]
    pub(super) fn enclose(&self, position: &Vector<K>, slack: &Slack<K>) -> Option<Enclosure<K>> {
        self.enclosure_in(self.fan.locate(position), position, slack)
    }

    /// The same, for a position in or near this `cone`.
    pub(super) fn enclose_from(
        &self,
        cone: usize,
        position: &Vector<K>,
        slack: &Slack<K>,
    ) -> Option<Enclosure<K>> {
        self.enclosure_in(self.fan.walk(cone, position), position, slack)
    }

    #[inline(always)]
    fn enclosure_in(
        &self,
        (at, weights): (usize, Vector<K>),
        position: &Vector<K>,
        slack: &Slack<K>,
    ) -> Option<Enclosure<K>> {
        let cone = &self.fan.cones[at];
        if sum(&weights) > 1.0 + 1e-6 {
            return None;
        }
        self.enclosure(
            (&cone.facet.corners, &cone.inverse),
            weights,
            position,
            slack,
        )
    }

    /// The certificate of a `enclosure` on `position`, unless rounding takes its K + 1 rows beyond `slack`.
    #[inline]
    pub(super) fn certificate(
        &self,
        enclosure: &Enclosure<K>,
        position: &Vector<K>,
        slack: &Slack<K>,
    ) -> Option<Vec<(usize, f64)>> {
        let combination = match &self.centre {
            Centre::Point(apex) => Combination::cone(&enclosure.corners, &enclosure.weights, *apex),
            Centre::Combination(simplex) => {
                let combination =
                    simplex.absorb(&enclosure.corners, &enclosure.weights, &self.positions);
                let miss = minus(&combination.position(&self.positions), position);
                let is_sound =
                    combination.weights[0].is_finite() && self.frame.allows(&miss, slack);
                is_sound.then_some(combination)?
            }
        };
        Some(combination.certificate::<K>(&self.rows))
    }

    /// For each point, whether the cones or the centre are made of it.
    pub(super) fn used(&self) -> Vec<bool> {
        let centre = self.centre.points();
        let mut used = vec![false; self.positions.len()];
        for &point in self
            .fan
            .cones
            .iter()
            .flat_map(|cone| &cone.facet.corners)
            .chain(centre)
        {
            used[point as usize] = true;
        }
        used
    }

    /// Drops the points that the mesh encloses, unless it `keeps_all`, and returns a tree of the others.
    pub(super) fn prune(&mut self, units: &Units, keeps_all: bool) -> Tree<K> {
        let (used, slack) = (self.used(), self.frame.slack(&units.fine));
        let is_kept = map(used.len(), 1024, &|point| {
            keeps_all || used[point] || self.enclose(&self.positions[point], &slack).is_none()
        });
        let kept = (0..used.len()).filter(|&point| is_kept[point]);
        let mut entries: Vec<_> = kept
            .map(|point| (self.positions[point], point as u32))
            .collect();
        Tree::arrange(&mut entries);
        let mut places = vec![NONE; self.positions.len()];
        for (place, entry) in entries.iter().enumerate() {
            places[entry.1 as usize] = place as u32;
        }
        let centre = self.centre.points_mut();
        for point in self
            .fan
            .cones
            .iter_mut()
            .flat_map(|cone| &mut cone.facet.corners)
            .chain(centre)
        {
            *point = places[*point as usize];
        }
        self.rows = entries
            .iter()
            .map(|entry| self.rows[entry.1 as usize])
            .collect();
        self.positions = entries.into_iter().map(|entry| entry.0).collect();
        Tree::new(&self.positions, (0..self.positions.len() as u32).collect())
    }
}
