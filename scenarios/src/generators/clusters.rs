//! Points that are stored cluster by cluster, as a file that is sorted by class has them.

use hullbench_parameters::Parameter;
use rand::RngExt;

use super::cloud::Cloud;
use super::held_out::normal;
use super::scenario::Scenario;

pub(super) const CLUSTERS: Scenario = Scenario::new(
    "clusters",
    "normal clouds, stored one after another; the query is the mean of 200 random points, so it is inside",
    1e-3,
    mean_of_random_rows,
)
.with_the_query("amid clusters")
.with_parameters(&[COUNT])
.drawn_by(normal)
.shaped_by(move_apart)
.with_many_queries();

const COUNT: Parameter = Parameter::count("clusters", 10, "the number of clouds");

/// The standard deviation of a centre's coordinates; that of a cloud is 1.
const SPREAD: f64 = 3.0;
const MIXED_ROWS: usize = 200;

fn move_apart(cloud: &mut Cloud) {
    let n = cloud.len();
    let count = (cloud.number(&COUNT) as usize).min(n);
    for cluster in 0..count {
        let centre: Vec<f64> = (0..cloud.dim).map(|_| SPREAD * cloud.normal()).collect();
        for row in cluster * n / count..(cluster + 1) * n / count {
            (cloud.row_mut(row).iter_mut().zip(&centre)).for_each(|(value, shift)| *value += shift);
        }
    }
}

fn mean_of_random_rows(cloud: &mut Cloud) -> Vec<f64> {
    let n = cloud.len();
    let mut mean = vec![0.0; cloud.dim];
    for _ in 0..MIXED_ROWS {
        let row = cloud.stream.random_range(0..n);
        (mean.iter_mut().zip(cloud.row(row)))
            .for_each(|(sum, value)| *sum += value / MIXED_ROWS as f64);
    }
    mean
}
