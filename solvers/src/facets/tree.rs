//! Finds a point above a plane, or proves that there is none, without reading every point.
//!
//! Each node bounds its points by a tilted disc. On a curved surface that leaves a few nodes of each size to open,
//! where upright boxes would leave about the square root of their number.

use std::array::from_fn;

use super::algebra::{Matrix, Vector, add, combine, dot, invert, least, minus, times};
use super::jobs::map;
use crate::kernel::vectorised;

/// The children of a node, and the points in a block.
const WIDE: usize = 8;

type Lanes = [f64; WIDE];

/// The discs of a node's children. A missing child or point is NaN, which is above nothing.
#[derive(Clone, Debug)]
struct Node<const K: usize> {
    centre: [Lanes; K],
    axis: [Lanes; K],
    thickness: Lanes,
    radius: Lanes,
}

#[derive(Debug)]
pub(super) struct Tree<const K: usize> {
    blocks: Vec<[Lanes; K]>,
    /// The number by which each point is known.
    names: Vec<u32>,
    /// From the parents of the leaves up to the root.
    levels: Vec<Vec<Node<K>>>,
}

/// Asks for a point whose product with the normal is above the floor.
pub(super) struct SupportQuery<const K: usize> {
    pub(super) normal: Vector<K>,
    pub(super) floor: f64,
    /// A point to leave out.
    pub(super) skip: u32,
    /// How many more leaves are searched for a higher point, once one has been found.
    pub(super) patience: usize,
}

impl<const K: usize> Tree<K> {
    const LEAF_BLOCKS: usize = if K <= 3 { 2 } else { 4 };
    const LEAF: usize = WIDE * Self::LEAF_BLOCKS;

    /// Puts `entries` in the order that [`Self::new`] needs to be quick: by halving along the widest coordinate.
    pub(super) fn arrange(entries: &mut [(Vector<K>, u32)]) {
        if entries.len() <= Self::LEAF {
            return;
        }
        let (mut low, mut high) = (entries[0].0, entries[0].0);
        for (position, _) in entries.iter().step_by(entries.len() / 64 + 1) {
            (low, high) = (
                from_fn(|i| low[i].min(position[i])),
                from_fn(|i| high[i].max(position[i])),
            );
        }
        let (widest, _) = least(&minus(&low, &high));
        let half = entries.len().next_power_of_two() / 2;
        entries.select_nth_unstable_by(half, |a, b| a.0[widest].total_cmp(&b.0[widest]));
        let (left, right) = entries.split_at_mut(half);
        if right.len() > 1024 {
            rayon::join(|| Self::arrange(left), || Self::arrange(right));
        } else {
            Self::arrange(left);
            Self::arrange(right);
        }
    }

    /// The tree of the `named` ones among `points`, of which there must be at least one.
    pub(super) fn among(points: &[Vector<K>], named: impl Iterator<Item = u32>) -> Self {
        let mut entries: Vec<_> = named.map(|name| (points[name as usize], name)).collect();
        Self::arrange(&mut entries);
        let (points, names): (Vec<_>, _) = entries.into_iter().unzip();
        Self::new(&points, names)
    }

    pub(super) fn new(points: &[Vector<K>], names: Vec<u32>) -> Self {
        let blocks = points
            .chunks(WIDE)
            .map(|block| {
                from_fn(|i| {
                    from_fn(|lane| block.get(lane).map_or(f64::NAN, |position| position[i]))
                })
            })
            .collect();
        let mut levels: Vec<Vec<Node<K>>> = Vec::new();
        let mut span = Self::LEAF;
        while levels.last().is_none_or(|level| level.len() > 1) {
            let node = |index: usize| {
                let rest = &points[index * span * WIDE..];
                Node::new(&rest[..rest.len().min(span * WIDE)], span)
            };
            levels.push(map(
                points.len().div_ceil(span * WIDE),
                256 / span + 1,
                &node,
            ));
            span *= WIDE;
        }
        Self {
            blocks,
            names,
            levels,
        }
    }

    /// A point whose product with the normal is above the floor, and that product. `None` proves, up to the
    /// rounding of such a product, that there is none.
    pub(super) fn above(&self, query: &SupportQuery<K>) -> Option<(u32, f64)> {
        let square = dot(&query.normal, &query.normal);
        if !((1e-100..1e100).contains(&square) && query.floor.is_finite()) {
            return Some((0, f64::INFINITY));
        }
        vectorised(
            #[inline(always)]
            || self.search(query, square),
        )
    }

    #[inline(always)]
    fn search(&self, query: &SupportQuery<K>, square: f64) -> Option<(u32, f64)> {
        // Enough for the ten levels that 2³² points make.
        let mut stack = [(0.0, 0_u32, 0_u32); 72];
        stack[0] = (f64::INFINITY, self.levels.len() as u32, 0);
        let (mut height, mut opened) = (1, 0);
        let (mut found, mut floor, mut patience) = (None, query.floor, query.patience);
        let padded = square * (1.0 + 8.0 * K as f64 * f64::EPSILON);
        while height > 0 {
            height -= 1;
            let (bound, level, index) = stack[height];
            if bound <= floor {
                continue;
            }
            opened += if level > 0 { 2 * WIDE } else { Self::LEAF };
            if level > 0 {
                let bounds =
                    self.levels[level as usize - 1][index as usize].bounds(&query.normal, padded);
                let (mut best, mut highest) = (height, floor);
                for (lane, &bound) in bounds.iter().enumerate() {
                    stack[height] = (bound, level - 1, index * WIDE as u32 + lane as u32);
                    best = std::hint::select_unpredictable(bound > highest, height, best);
                    highest = if bound > highest { bound } else { highest };
                    height += usize::from(bound > floor);
                }
                if highest > floor {
                    stack.swap(best, height - 1);
                }
                continue;
            }
            let first = index as usize * Self::LEAF_BLOCKS;
            for (place, block) in self.blocks[first..]
                .iter()
                .take(Self::LEAF_BLOCKS)
                .enumerate()
            {
                let products = products(block, &query.normal);
                if products
                    .iter()
                    .fold(false, |any, &product| any | (product > floor))
                {
                    for (lane, &product) in products.iter().enumerate() {
                        let point = (first + place) * WIDE + lane;
                        if product > floor && self.names[point] != query.skip {
                            (found, floor) = (Some(point), product);
                        }
                    }
                }
            }
            if found.is_some() {
                if patience == 0 {
                    break;
                }
                patience -= 1;
            }
        }
        super::products::add(opened);
        found.map(|point| (self.names[point], floor))
    }
}

#[inline(always)]
fn products<const K: usize>(block: &[Lanes; K], normal: &Vector<K>) -> Lanes {
    let mut products = times(normal[0], &block[0]);
    for i in 1..K {
        add(&mut products, normal[i], &block[i]);
    }
    products
}

impl<const K: usize> Node<K> {
    fn new(points: &[Vector<K>], span: usize) -> Self {
        let mut node = Self {
            centre: [[f64::NAN; WIDE]; K],
            axis: [[0.0; WIDE]; K],
            thickness: [0.0; WIDE],
            radius: [0.0; WIDE],
        };
        for (lane, points) in points.chunks(span).enumerate() {
            let (mut centre, axis) = fit(points);
            let (mut low, mut high, mut square) = (f64::INFINITY, f64::NEG_INFINITY, 0.0);
            for point in points {
                let mut offset = minus(point, &centre);
                let along = dot(&offset, &axis);
                add(&mut offset, -along, &axis);
                let across = dot(&offset, &offset);
                low = if along < low { along } else { low };
                high = if along > high { along } else { high };
                square = if across > square { across } else { square };
            }
            add(&mut centre, (low + high) / 2.0, &axis);
            for i in 0..K {
                (node.centre[i][lane], node.axis[i][lane]) = (centre[i], axis[i]);
            }
            (node.thickness[lane], node.radius[lane]) = ((high - low) / 2.0, square.sqrt());
        }
        node
    }

    /// `square` is the squared length of `normal`, rounded well up.
    #[inline(always)]
    fn bounds(&self, normal: &Vector<K>, square: f64) -> Lanes {
        let (middle, along) = (products(&self.centre, normal), products(&self.axis, normal));
        let mut bounds = [0.0; WIDE];
        for lane in 0..WIDE {
            let across = (square - along[lane] * along[lane]).sqrt();
            bounds[lane] = middle[lane]
                + along[lane].abs() * self.thickness[lane]
                + across * self.radius[lane];
        }
        bounds
    }
}

/// The mean of some of `points`, and a unit vector along which they spread little, or else zero.
fn fit<const K: usize>(points: &[Vector<K>]) -> (Vector<K>, Vector<K>) {
    let sample = points.iter().step_by(points.len().div_ceil(64));
    let share = (sample.len() as f64).recip();
    let mut mean = [0.0; K];
    sample
        .clone()
        .for_each(|point| add(&mut mean, share, point));
    let mut spread: Matrix<K> = [[0.0; K]; K];
    for point in sample {
        let offset = minus(point, &mean);
        (0..K).for_each(|i| add(&mut spread[i], offset[i], &offset));
    }
    let ridge = 1e-12 * (0..K).map(|i| spread[i][i]).sum::<f64>();
    (0..K).for_each(|i| spread[i][i] += ridge);
    // One step of inverse iteration, from the direction in which the points face away from the origin.
    let axis = combine(&mean, &invert(spread));
    let square = dot(&axis, &axis);
    if (1e-200..1e200).contains(&square) {
        (mean, times(square.sqrt().recip(), &axis))
    } else {
        (mean, [0.0; K])
    }
}
