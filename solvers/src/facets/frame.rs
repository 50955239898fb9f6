//! Local coordinates, in which some rows fill a cube: as many as the rows have dimensions, along orthogonal axes.

use std::array::from_fn;

use super::algebra::{Vector, add, dot, minus, times};
use super::units::{Columns, MOST, Units};
use crate::kernel::vectorised;
use crate::tolerance::margins::{IN_FLAT, OFF_FLAT, THICKNESS};

/// A direction across the flat, and the rows' range along it.
#[derive(Clone, Debug)]
struct Wall {
    normal: Columns,
    low: f64,
    high: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub(super) rank: usize,
    /// The numbers of `rank` + 1 points that span the flat well.
    pub(super) simplex: Vec<usize>,
    /// In box units, as all else here.
    origin: Columns,
    /// For each column, what one box unit of it adds to each coordinate.
    forward: [Columns; MOST],
    /// For each coordinate, what one unit of it adds to each column.
    back: [Columns; MOST],
    walls: Vec<Wall>,
    /// The largest offset of a row from the flat, in each column.
    pub(super) thickness: Columns,
    /// The offset from the flat that a query may have and yet be proved inside.
    near: Columns,
}

impl Frame {
    /// The frame of `points`, which are flat if they are so within `tolerance`.
    pub(super) fn of(points: &[Columns], dim: usize, tolerance: &Columns) -> Self {
        match dim {
            ..=4 => vectorised(
                #[inline(always)]
                || Self::within::<4>(points, dim, tolerance),
            ),
            _ => vectorised(
                #[inline(always)]
                || Self::within::<MOST>(points, dim, tolerance),
            ),
        }
    }

    /// The same, where only the first `N` columns are in use.
    #[inline(always)]
    fn within<const N: usize>(points: &[Columns], dim: usize, tolerance: &Columns) -> Self {
        let head = |point: &Columns| -> Vector<N> { from_fn(|i| point[i]) };
        let square = |offset: Columns| dot(&offset, &offset);
        let first = highest(points, |point| {
            dot(
                &head(&minus(point, &points[0])),
                &head(&minus(point, &points[0])),
            )
        })
        .unwrap_or(0);
        let base = points[first];
        let (mut simplex, mut axes): (_, Vec<Columns>) = (vec![first], Vec::new());
        // Each point's offset from the span of the axes so far.
        let mut offsets: Vec<Vector<N>> = points
            .iter()
            .map(|point| minus(&head(point), &head(&base)))
            .collect();
        let thick = times(THICKNESS, &head(tolerance));
        while axes.len() < dim {
            let is_off = |offset: &Vector<N>| {
                (0..N).fold(false, |any, i| any | (offset[i].abs() > thick[i]))
            };
            let Some(farthest) = highest(&offsets, |offset| {
                if is_off(offset) {
                    dot(offset, offset)
                } else {
                    0.0
                }
            }) else {
                break;
            };
            simplex.push(farthest);
            axes.push(unit(across(
                across(minus(&points[farthest], &base), &axes),
                &axes,
            )));
            let axis = head(&axes[axes.len() - 1]);
            for offset in offsets.iter_mut().filter(|_| axes.len() < dim) {
                add(offset, -dot(&axis, offset), &axis);
            }
        }

        let rank = axes.len();
        let mut thickness = [0.0; MOST];
        for offset in offsets.iter().filter(|_| rank < dim) {
            (0..N).for_each(|i| thickness[i] = offset[i].abs().max(thickness[i]));
        }
        while axes.len() < dim {
            let rests: Vec<Columns> = (0..dim)
                .map(|axis| across(from_fn(|i| f64::from(i == axis)), &axes))
                .collect();
            let longest = highest(&rests, |rest| square(*rest)).unwrap_or(0);
            axes.push(unit(across(rests[longest], &axes)));
        }
        let range = |axis: &Columns| {
            let (axis, mut low, mut high) = (head(axis), f64::INFINITY, f64::NEG_INFINITY);
            for point in points {
                let along = dot(&axis, &head(point));
                (low, high) = (
                    if along < low { along } else { low },
                    if along > high { along } else { high },
                );
            }
            (low, high)
        };
        let ranges: Vec<(f64, f64)> = axes.iter().map(range).collect();

        let mut frame = Self {
            rank,
            simplex,
            origin: base,
            forward: [[0.0; MOST]; MOST],
            back: [[0.0; MOST]; MOST],
            walls: Vec::new(),
            thickness,
            near: from_fn(|i| OFF_FLAT * tolerance[i] - thickness[i]),
        };
        for (j, (normal, (low, high))) in axes.into_iter().zip(ranges).enumerate() {
            if j < rank {
                let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
                add(&mut frame.origin, middle - dot(&normal, &base), &normal);
                frame.back[j] = times(half, &normal);
                (0..dim).for_each(|i| frame.forward[i][j] = normal[i] / half);
            } else {
                frame.walls.push(Wall { normal, low, high });
            }
        }
        frame
    }

    /// The `K` coordinates of a point whose first `N` columns are given.
    #[inline(always)]
    pub(super) fn coordinates<const N: usize, const K: usize>(
        &self,
        point: &Vector<N>,
    ) -> Vector<K> {
        let row = |i: usize| from_fn(|j| self.forward[i][j]);
        let mut position = times(point[0] - self.origin[0], &row(0));
        for (i, value) in point.iter().enumerate().skip(1) {
            add(&mut position, value - self.origin[i], &row(i));
        }
        position
    }

    /// What a step of `direction`, in box units, adds to the coordinates.
    pub(super) fn linear<const K: usize>(&self, direction: &Columns) -> Vector<K> {
        let mut heading = [0.0; K];
        (0..MOST).for_each(|i| add(&mut heading, direction[i], &from_fn(|j| self.forward[i][j])));
        heading
    }

    pub(super) fn wall_normals(&self) -> impl Iterator<Item = &Columns> {
        self.walls.iter().map(|wall| &wall.normal)
    }

    /// Whether `point`, which has these coordinates, is near enough the flat to be inside if they are.
    #[inline]
    pub(super) fn is_near<const K: usize>(&self, point: &Columns, position: &Vector<K>) -> bool {
        let mut offset = minus(point, &self.origin);
        (0..K).for_each(|j| add(&mut offset, -position[j], &self.back[j]));
        (0..MOST).fold(true, |all, i| all & (offset[i].abs() <= self.near[i]))
    }

    /// An outward normal across the flat, if one puts `point` beyond the tolerance.
    pub(super) fn excluding_wall(&self, point: &Columns, units: &Units) -> Option<Columns> {
        self.walls.iter().find_map(|wall| {
            let along = dot(&wall.normal, point);
            let gap = (along - wall.high).max(wall.low - along);
            (gap > units.clearance(&wall.normal, &units.outer))
                .then(|| times((along - wall.high).signum(), &wall.normal))
        })
    }

    /// The same linear function as `normal` is of the coordinates, of box units.
    #[inline]
    pub(super) fn normal<const K: usize>(&self, normal: &Vector<K>) -> Columns {
        from_fn(|i| dot(&from_fn(|j| self.forward[i][j]), normal))
    }

    /// The same linear function as `normal` is of box units, of the coordinates within the flat.
    #[inline]
    pub(super) fn restrict<const K: usize>(&self, normal: &Columns) -> Vector<K> {
        from_fn(|j| dot(&self.back[j], normal))
    }

    /// What a convex combination may miss by within the flat, to keep to its share of `tolerance`.
    pub(super) fn slack<const K: usize>(&self, tolerance: &Columns) -> Slack<K> {
        let columns = times(IN_FLAT, tolerance);
        let cube = from_fn(|j| {
            (0..MOST)
                .filter(|&i| self.back[j][i] != 0.0)
                .map(|i| columns[i] / (K as f64 * self.back[j][i].abs()))
                .fold(f64::INFINITY, f64::min)
        });
        Slack { cube, columns }
    }

    pub(super) fn allows<const K: usize>(&self, miss: &Vector<K>, slack: &Slack<K>) -> bool {
        let mut offset = [0.0; MOST];
        (0..K).for_each(|j| add(&mut offset, miss[j], &self.back[j]));
        (0..MOST).all(|i| offset[i].abs() <= slack.columns[i])
    }
}

pub(super) struct Slack<const K: usize> {
    /// A miss within this in each coordinate is surely allowed.
    pub(super) cube: Vector<K>,
    /// What is allowed, in box units.
    columns: Columns,
}

/// The first of the points that score highest, if any scores above zero.
#[inline(always)]
fn highest<P>(points: &[P], score: impl Fn(&P) -> f64) -> Option<usize> {
    let mut best = (None, 0.0);
    for (index, point) in points.iter().enumerate() {
        let score = score(point);
        if score > best.1 {
            best = (Some(index), score);
        }
    }
    best.0
}

/// The part of `offset` at right angles to the orthonormal `axes`.
#[inline(always)]
pub(super) fn across(mut offset: Columns, axes: &[Columns]) -> Columns {
    for axis in axes {
        let along = dot(axis, &offset);
        add(&mut offset, -along, axis);
    }
    offset
}

pub(super) fn unit(vector: Columns) -> Columns {
    times(dot(&vector, &vector).sqrt().recip(), &vector)
}
