//! The cases of Filippozzi, Gonçalves and Santos, "First-order methods for the convex hull membership problem".

use rand::RngExt;
use rand_distr::StandardNormal;

use super::cloud::{Cloud, norm, scaled};
use super::scenario::Scenario;
use super::thesis::{midpoint, midpoint_with_decoy};

const EPS: f64 = 1e-4;

pub(super) const A: Scenario = Scenario::new(
    "paper-a",
    "the points fill a ball, and the query is very near its centre",
    EPS,
    near_the_centre,
)
.with_the_query("near the centre");
pub(super) const B: Scenario = Scenario::new(
    "paper-b",
    "the query is inside but on the boundary, midway between two outer points of a ball, as in c",
    EPS,
    midpoint_with_decoy,
)
.with_the_query("on the boundary")
.needing(|_, _| 2);
pub(super) const C: Scenario = Scenario::new(
    "paper-c",
    "the query is outside, at 1.5 times the midpoint of two outer points of a ball",
    EPS,
    |cloud| scaled(&midpoint(cloud).0, 1.5),
)
.with_the_query("well beyond an edge")
.needing(|_, _| 2);
pub(super) const D: Scenario = Scenario::new(
    "paper-d",
    "the query is just outside, at 1.01 times the midpoint of two outer points of a ball",
    EPS,
    |cloud| scaled(&midpoint_with_decoy(cloud), 1.01),
)
.with_the_query("just beyond an edge")
.needing(|_, _| 2);

fn near_the_centre(cloud: &mut Cloud) -> Vec<f64> {
    loop {
        let draw: Vec<f64> = (0..cloud.dim)
            .map(|_| (2.0 + cloud.stream.sample::<f64, _>(StandardNormal)).max(0.0))
            .collect();
        // In few dimensions every entry can be clipped to zero.
        if norm(&draw) > 0.0 {
            return scaled(&draw, 1.0 / (cloud.len() as f64 * norm(&draw)));
        }
    }
}
