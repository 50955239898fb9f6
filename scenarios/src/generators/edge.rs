//! Queries a thousandth either side of a facet, where first-order methods zig-zag.

use rand::RngExt;
use rand_distr::Exp1;

use super::cloud::{Cloud, scaled};
use super::scenario::Scenario;

/// With fewer points the facet lies behind the origin, and scaling a point of it outwards moves it inwards.
const FEWEST_POINTS: fn(usize) -> usize = |dim| dim.saturating_mul(2).saturating_add(1);

pub(super) const INSIDE: Scenario = Scenario::new(
    "edge-in",
    "inside: 0.999 times a point of a facet",
    1e-9,
    |cloud| scaled(&on_a_facet(cloud), 0.999),
)
.needing(FEWEST_POINTS);
pub(super) const OUTSIDE: Scenario = Scenario::new(
    "edge-out",
    "outside: 1.001 times a point of a facet",
    1e-9,
    |cloud| scaled(&on_a_facet(cloud), 1.001),
)
.needing(FEWEST_POINTS);

/// Slides the m highest points along a random direction to one level, and combines them with uniform weights.
fn on_a_facet(cloud: &mut Cloud) -> Vec<f64> {
    let dim = cloud.dim;
    let mut up = cloud.direction(1.0);
    let mut facet = cloud.highest(&up, dim);
    if facet[dim - 1].1 <= 0.0 {
        // Of more than 2m points, at least m lie on one side of the origin.
        up = scaled(&up, -1.0);
        facet = cloud.highest(&up, dim);
    }
    let lowest = facet[dim - 1].1;
    let (mut combination, mut total) = (vec![0.0; dim], 0.0);
    for (row, level) in facet {
        let weight: f64 = cloud.stream.sample(Exp1);
        total += weight;
        for ((value, up), combination) in cloud.values[row * dim..]
            .iter_mut()
            .zip(&up)
            .zip(&mut combination)
        {
            *value -= (level - lowest) * up;
            *combination += weight * *value;
        }
    }
    scaled(&combination, 1.0 / total)
}
