//! The four regimes of Filippozzi 2019, section 4.4.

use super::cloud::{Cloud, norm, scaled};
use super::scenario::Scenario;

pub(super) const A: Scenario = Scenario::new(
    "a",
    "the points fill a ball, and the query is its centre, deep inside their hull once n is well above 2m",
    1e-2,
    |cloud| vec![0.0; cloud.dim],
)
.with_the_query("at the centre");
pub(super) const B: Scenario = Scenario::new(
    "b",
    "the points fill a ball, and the query is far outside it, at twice its radius",
    1e-4,
    |cloud| cloud.direction(2.0),
)
.with_the_query("far outside")
.with_many_queries();
pub(super) const C: Scenario = Scenario::new(
    "c",
    "the points fill a ball, and the query is inside but on the boundary, midway between two outer points",
    1e-2,
    midpoint_with_decoy,
)
.with_the_query("on the boundary")
.needing(|_, _| 2);
pub(super) const D: Scenario = Scenario::new(
    "d",
    "the points fill a ball, and the query is just outside that ball, at 1.01 times its radius",
    1e-4,
    |cloud| cloud.direction(1.01),
)
.with_the_query("just outside the ball")
.with_many_queries();

/// The midpoint of the two points with the largest coordinate sums, and the distance between them.
pub(super) fn midpoint(cloud: &Cloud) -> (Vec<f64>, f64) {
    let top = cloud.highest(&vec![1.0; cloud.dim], 2);
    let ends = || cloud.row(top[0].0).iter().zip(cloud.row(top[1].0));
    (
        ends().map(|(a, b)| (a + b) / 2.0).collect(),
        norm(&ends().map(|(a, b)| a - b).collect::<Vec<_>>()),
    )
}

/// Appends a point nearer the midpoint than either end, so that no solver starts on the edge.
pub(super) fn midpoint_with_decoy(cloud: &mut Cloud) -> Vec<f64> {
    let (centre, length) = midpoint(cloud);
    cloud
        .values
        .extend(scaled(&centre, 1.0 - 0.45 * length / norm(&centre)));
    centre
}
