//! Point location: by the cone that holds a point if that proves inside or outside, and else by pivots.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

use super::algebra::{NONE, Vector, dot, minus, sum, times};
use super::frame::Slack;
use super::pivot::{Ray, Shot, shoot};
use super::polytope::{Enclosure, Polytope};
use super::products;
use super::redundancy::RedundancyRemoval;
use super::tree::{SupportQuery, Tree};
use super::units::{Columns, MOST, Units};
use crate::plan;

pub(super) struct Locator<const K: usize> {
    pub(super) units: Units,
    pub(super) polytope: Polytope<K>,
    pub(super) slack: Slack<K>,
    tree: Tree<K>,
    /// Some extreme points, if they are far quicker to search than all of `tree`.
    few: Option<Tree<K>>,
    /// For each cone, the bits of its [`Self::level`], or zero until that is first needed.
    levels: Vec<AtomicU64>,
}

pub(super) enum Location<const K: usize> {
    Inside(Enclosure<K>),
    /// With the outward normal.
    Outside(Vector<K>),
    Doubt,
}

impl<const K: usize> Locator<K> {
    pub(super) fn new(mut polytope: Polytope<K>, units: Units, queries: usize) -> Self {
        let (mut tree, mut few) = (polytope.prune(&units, false), None);
        let slack = polytope.frame.slack(&units.fine);

        if let Some(mut removal) = (K >= plan::FEWEST_COLUMNS_TO_REMOVE_REDUNDANCY)
            .then(|| RedundancyRemoval::new(&polytope, &slack, &[]))
            .flatten()
        {
            // A try costs as much as a query, and finding a point to keep, many times that.
            let flow = removal.run(&tree, &mut |removal, tries| {
                if 2 * (tries + 4 * removal.normals.len()) < queries {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
            let kept = Tree::among(&polytope.positions, removal.kept.into_iter());
            if flow.is_break() {
                few = Some(kept);
            } else {
                tree = kept;
            }
        }
        Self {
            tree,
            few,
            levels: polytope
                .fan
                .cones
                .iter()
                .map(|_| AtomicU64::new(0))
                .collect(),
            slack: polytope.frame.slack(&units.inner),
            polytope,
            units,
        }
    }

    /// Where `row` lies, or its projection on the flat.
    pub(super) fn projection(&self, row: &[f64]) -> Vector<K> {
        let (units, frame) = (&self.units, &self.polytope.frame);
        let position = if row.len() == K {
            frame.coordinates(&units.convert::<K>(row))
        } else {
            frame.coordinates(&units.convert::<MOST>(row))
        };
        minus(&position, &self.polytope.shift)
    }

    #[inline(always)]
    pub(super) fn find(&self, position: &Vector<K>) -> Location<K> {
        let (at, weights) = self.polytope.fan.locate(position);
        let cone = &self.polytope.fan.cones[at];
        if sum(&weights) <= 1.0 + 1e-12 {
            if let Ok(enclosure) =
                self.polytope
                    .test(&cone.facet.corners, weights, position, &self.slack)
            {
                return Location::Inside(enclosure);
            }
        } else {
            let normal = cone.facet.plane;
            if dot(&normal, position) > self.level(at) {
                return Location::Outside(normal);
            }
        }
        self.pivot(position, cone.facet.corners)
    }

    /// A position whose product with the cone's normal is above this is beyond the tolerance of every row.
    #[inline(always)]
    pub(super) fn level(&self, cone: usize) -> f64 {
        match self.levels[cone].load(Ordering::Relaxed) {
            0 => self.prove_level(cone),
            bits => f64::from_bits(bits),
        }
    }

    #[cold]
    fn prove_level(&self, cone: usize) -> f64 {
        let normal = self.polytope.fan.cones[cone].facet.plane;
        let (level, count) =
            products::counted(|| self.highest(normal, 1.0).1 + self.clearance(&normal));
        // Two threads may prove one level at once, and only one of them counts.
        if self.levels[cone].swap(level.to_bits(), Ordering::Relaxed) == 0 {
            products::add(count as usize);
        }
        level
    }

    /// The point highest along `normal` and its product; or `NONE` and `floor`, if none is above that.
    fn highest(&self, normal: Vector<K>, floor: f64) -> (u32, f64) {
        let query = SupportQuery {
            normal,
            floor,
            skip: NONE,
            patience: usize::MAX,
        };
        self.tree.above(&query).unwrap_or((NONE, floor))
    }

    pub(super) fn clearance(&self, normal: &Vector<K>) -> f64 {
        self.units
            .clearance(&self.polytope.frame.normal(normal), &self.units.outer)
    }

    #[inline(never)]
    fn pivot(&self, position: &Vector<K>, corners: [u32; K]) -> Location<K> {
        let ray = Ray {
            position: *position,
            skip: NONE,
            slack: &self.slack,
            clearance: &|normal| self.clearance(normal),
        };
        let trees = [self.few.as_ref().unwrap_or(&self.tree), &self.tree];
        match shoot(
            &self.polytope,
            &trees[usize::from(self.few.is_none())..],
            &ray,
            Some(corners),
        ) {
            Shot::Inside(enclosure) => Location::Inside(enclosure),
            Shot::Clear(normal) => Location::Outside(normal),
            Shot::Near(..) | Shot::Lost => Location::Doubt,
        }
    }

    /// An outward normal for a query that has no position.
    #[inline(never)]
    pub(super) fn exclude(&self, query: &[f64]) -> Option<Columns> {
        let (point, frame) = (self.units.convert::<MOST>(query), &self.polytope.frame);
        if self.units.excludes(&point) {
            return Some(self.units.excluding_axis(&point));
        }
        frame.excluding_wall(&point, &self.units).or_else(|| {
            match self.find(&self.projection(query)) {
                Location::Outside(normal) => Some(frame.normal(&normal)),
                _ => None,
            }
        })
    }

    /// A row, and how much higher than it any can be along `outward`, which is in box units. `start` may be the row.
    pub(super) fn highest_row(&self, outward: &Columns, start: u32) -> Option<(u32, f64)> {
        let Polytope {
            frame,
            rows,
            positions,
            ..
        } = &self.polytope;
        let normal: Vector<K> = frame.restrict(outward);
        // The row found may lie to one side of the flat, and another to the other.
        let doubt = self.units.clearance(outward, &times(2.0, &frame.thickness));
        let within = sum(&normal.map(f64::abs));
        // Across a flat every point is as high as any other.
        if within <= f64::EPSILON * sum(&outward.map(f64::abs)) {
            return Some((rows[start as usize], doubt));
        }
        let normal = times(within.recip(), &normal);
        let (point, product) = self.highest(normal, dot(&normal, &positions[start as usize]));
        let point = if point == NONE { start } else { point };
        product.is_finite().then_some((rows[point as usize], doubt))
    }
}
