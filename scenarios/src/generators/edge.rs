//! Queries just either side of a face, where first-order methods zig-zag.

use hullbench_parameters::{Parameter, Values};
use rand::RngExt;
use rand_distr::Exp1;

use super::cloud::{Cloud, scaled};
use super::scenario::Scenario;

pub(super) const INSIDE: Scenario = Scenario::new(
    "edge-in",
    "the query is 0.999 times a point of a facet, so it is just inside",
    1e-9,
    |cloud| scaled(&on_a_face(cloud, cloud.dim), 0.999),
)
.with_the_query("just inside a facet")
.needing(|dim, _| fewest_points(dim));
pub(super) const OUTSIDE: Scenario = Scenario::new(
    "edge-out",
    "the query is 1.001 times a point of a facet, so it is just outside",
    1e-9,
    |cloud| scaled(&on_a_face(cloud, cloud.dim), 1.001),
)
.with_the_query("just outside a facet")
.needing(|dim, _| fewest_points(dim));
pub(super) const FACE: Scenario = Scenario::new(
    "face",
    "the query is 1 + gap times a point of a face with some number of corners, so a negative gap is inside",
    1e-6,
    |cloud| scaled(&on_a_face(cloud, cloud.number(&CORNERS) as usize), 1.0 + cloud.number(&GAP)),
)
.with_the_query("beside a face")
.with_parameters(&[CORNERS, GAP])
.needing(|_, values: &Values| fewest_points(CORNERS.of(values).number().unwrap_or(1.0) as usize));

const CORNERS: Parameter = Parameter::count("corners", 10, "how many points span the face");
const GAP: Parameter = Parameter::number(
    "gap",
    -0.01,
    "how far the query lies beyond the face, as a share of the way from the centre; negative is inside",
)
.within(-1.0, 1e6);

/// With fewer points the face lies behind the origin, and scaling a point of it outwards moves it inwards.
fn fewest_points(corners: usize) -> usize {
    corners.saturating_mul(2).saturating_add(1)
}

/// Slides the `corners` highest points along a random direction to one level, and combines them with uniform weights.
fn on_a_face(cloud: &mut Cloud, corners: usize) -> Vec<f64> {
    let dim = cloud.dim;
    let mut up = cloud.direction(1.0);
    let mut face = cloud.highest(&up, corners);
    if face[corners - 1].1 <= 0.0 {
        // Of more than twice as many points, that many lie on one side of the origin.
        up = scaled(&up, -1.0);
        face = cloud.highest(&up, corners);
    }
    let lowest = face[corners - 1].1;
    let (mut combination, mut total) = (vec![0.0; dim], 0.0);
    for (row, level) in face {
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
