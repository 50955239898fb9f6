//! Where the mesh is unfinished, the simplex method follows the ray from the centre outwards.

use std::array::from_fn;

use super::algebra::{Matrix, NONE, Vector, add, combine, dot, invert, least, plane, times};
use super::frame::Slack;
use super::polytope::{Enclosure, Polytope};
use super::products;
use super::tree::{SupportQuery, Tree};

pub(super) struct Ray<'a, const K: usize> {
    pub(super) position: Vector<K>,
    /// A point that may not be used.
    pub(super) skip: u32,
    pub(super) slack: &'a Slack<K>,
    /// The lead along a normal that settles the question.
    pub(super) clearance: &'a dyn Fn(&Vector<K>) -> f64,
}

pub(super) enum Shot<const K: usize> {
    Inside(Enclosure<K>),
    /// The position leads every point along this normal by the clearance.
    Clear(Vector<K>),
    /// It leads them only by this much, which may be less than nothing.
    Near(Vector<K>, f64),
    Lost,
}

/// A stand-in corner is this near the centre, so that a real point soon replaces it.
const SMALL: f64 = 1.0 / 1024.0;

/// The best point of a few leaves makes nearly as good a step as the best of all.
const PATIENCE: usize = 6;

/// Starts from the mesh's cone that holds the position, whose `corners` the caller may know.
/// Each step takes a point from the first tree that has one.
pub(super) fn shoot<const K: usize>(
    polytope: &Polytope<K>,
    trees: &[&Tree<K>],
    ray: &Ray<K>,
    corners: Option<[u32; K]>,
) -> Shot<K> {
    let (position, fan) = (&ray.position, &polytope.fan);
    let mut corners = corners.unwrap_or_else(|| fan.cones[fan.locate(position).0].facet.corners);
    let mut edges: Matrix<K> = corners.map(|corner| polytope.positions[corner as usize]);
    if let Some(side) = corners.iter().position(|&corner| corner == ray.skip) {
        (corners[side], edges[side]) = (NONE, times(SMALL, &edges[side]));
    }
    let mut inverse = invert(edges);
    if !combine(position, &inverse)
        .iter()
        .all(|weight| (-1e-9..1e9).contains(weight))
    {
        corners = [NONE; K];
        edges = from_fn(|i| from_fn(|j| f64::from(i == j) * SMALL.copysign(position[i])));
        inverse = invert(edges);
    }
    let mut is_fresh = true;
    for _ in 0..40 + 30 * K {
        let (mut weights, normal) = (combine(position, &inverse), plane(&inverse));
        products::add(3 * K);
        let height = dot(&normal, position);
        if height <= 1.0 + (K * K) as f64 * dot(&normal.map(f64::abs), &ray.slack.cube) {
            let real = from_fn(|i| if corners[i] == NONE { 0.0 } else { weights[i] });
            let enclosure = polytope.enclosure((&corners, &inverse), real, position, ray.slack);
            if let Some(enclosure) = enclosure.filter(|enclosure| {
                (0..K).all(|i| corners[i] != NONE || enclosure.weights[i] == 0.0)
            }) {
                return Shot::Inside(enclosure);
            }
        }
        let flush = edges
            .iter()
            .fold(1.0, |most, edge| dot(&normal, edge).max(most))
            + 1e-15 * K as f64;
        let clear = height - (ray.clearance)(&normal);
        let floor = clear.max(flush);
        let query = SupportQuery {
            normal,
            floor,
            skip: ray.skip,
            patience: PATIENCE,
        };
        let entering = match trees.iter().find_map(|tree| tree.above(&query)) {
            None if clear >= flush => return Shot::Clear(normal),
            None if is_fresh => return Shot::Near(normal, height - floor),
            None => {
                (inverse, is_fresh) = (invert(edges), true);
                continue;
            }
            Some((point, product)) if product.is_finite() && !corners.contains(&point) => point,
            Some(_) => break,
        };

        let edge = polytope.positions[entering as usize];
        let rates = combine(&edge, &inverse);
        weights = weights.map(|weight| weight.max(0.0));
        // The small addition settles ties for the largest pivot.
        let (side, _) = least::<K>(&from_fn(|i| {
            if rates[i] > 1e-9 {
                (weights[i] + 1e-13) / rates[i]
            } else {
                f64::INFINITY
            }
        }));
        let was_real = corners[side] != NONE;
        (corners[side], edges[side]) = (entering, edge);
        is_fresh = !was_real || rates[side] < 1e-3;
        if is_fresh {
            inverse = invert(edges);
        } else {
            let scale = rates[side].recip();
            for row in &mut inverse {
                let factor = row[side] * scale;
                add(row, -factor, &rates);
                row[side] = factor;
            }
        }
    }
    Shot::Lost
}
