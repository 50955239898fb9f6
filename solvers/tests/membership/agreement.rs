//! The engines and the checker agree on awkward sets, through every call.

use std::ops::ControlFlow;

use hullbench_solvers::{Failure, Hull, Points};
use rand::RngExt;

use crate::common::{normals, stream};

/// Flat, thin, clustered or lattice points, in any units and far from the origin; and queries on and around them.
pub fn awkward(seed: u64) -> (Vec<f64>, Vec<f64>, usize) {
    let mut stream = stream(seed);
    let dim = [1, 2, 2, 3, 3, 3, 4, 5, 6, 8, 9, 12][stream.random_range(0..12)];
    let (n, rank) = (stream.random_range(2..150), stream.random_range(1..=dim));
    let (kind, small) = (
        stream.random_range(0..5),
        10f64.powf(stream.random_range(-13.0..-3.0)),
    );
    let (latent, axes) = (
        normals(&mut stream, n * dim),
        normals(&mut stream, dim * dim),
    );
    let coordinate = |row: usize, j: usize| match (kind, latent[row * dim + j]) {
        (0 | 3, _) if j >= rank => 0.0,
        (1, value) if j >= rank => small * value,
        (2, value) => latent[row % (dim + 2).min(n) * dim + j] + small * value,
        (3 | 4, value) => value.round(),
        (_, value) => value,
    };
    let offset = [0.0, 0.0, 1e3, 1e6, 1e8][stream.random_range(0..5)];
    let spread = [0.0, 0.0, 3.0][stream.random_range(0..3)];
    let units: Vec<f64> = normals(&mut stream, dim)
        .iter()
        .map(|value| 10f64.powf(spread * value))
        .collect();
    let value = |at: usize| {
        ((0..dim)
            .map(|j| coordinate(at / dim, j) * axes[j * dim + at % dim])
            .sum::<f64>()
            + offset)
            * units[at % dim]
    };
    let values: Vec<f64> = (0..n * dim).map(value).collect();
    let mut queries = Vec::new();
    for _ in 0..[6, 40, 200][stream.random_range(0..3)] {
        let [a, b] = [(); 2].map(|()| stream.random_range(0..n));
        let (share, push) = (
            [0.0, 0.5][stream.random_range(0..2)],
            10f64.powi(stream.random_range(-16..=0)),
        );
        let steps = normals(&mut stream, dim);
        queries.extend((0..dim).map(|i| {
            values[a * dim + i]
                + share * (values[b * dim + i] - values[a * dim + i])
                + push * steps[i] * units[i]
        }));
    }
    (values, queries, dim)
}

/// `HULLBENCH_TEST_SETS` asks for more sets.
#[test]
fn every_call_on_awkward_sets_gets_an_answer_that_the_checker_accepts() {
    let mut faults = Vec::new();
    for seed in 0..std::env::var("HULLBENCH_TEST_SETS").map_or(300, |sets| sets.parse().unwrap()) {
        let (values, queries, dim) = awkward(seed);
        let (points, rows) = (
            Points::new(&values, dim).unwrap(),
            (0..values.len() / dim).collect::<Vec<_>>(),
        );
        // Along chords, which lie in a flat hull, and at random.
        let mut directions = normals(&mut stream(seed), queries.len());
        for (line, direction) in directions.chunks_mut(dim).enumerate().step_by(2) {
            let [a, b] = [line, 7 * line + 1].map(|row| points.row(row % rows.len()));
            if a != b {
                (0..dim).for_each(|i| direction[i] = a[i] - b[i]);
            }
        }
        let [queries, directions] =
            [&queries, &directions].map(|values| Points::new(values, dim).unwrap());
        let hull = || Hull::new(points);
        let first = |failures: Vec<(usize, Failure)>| {
            failures
                .into_iter()
                .next()
                .map(|(place, failure)| format!("{place}: {failure}"))
        };
        let failures = [
            (
                "contains",
                first(hull().ask(queries).contains().unwrap().failures),
            ),
            (
                "project",
                first(hull().ask(queries).project().unwrap().failures),
            ),
            (
                "depth",
                first(hull().ask(queries).depth().unwrap().failures),
            ),
            (
                "ray",
                first(hull().ask(queries).ray(directions).unwrap().failures),
            ),
            (
                "along",
                first(hull().ask(queries).along(0).unwrap().failures),
            ),
            (
                "without",
                first(
                    hull()
                        .ask(points)
                        .without(&rows)
                        .project()
                        .unwrap()
                        .failures,
                ),
            ),
            (
                "vertices",
                hull()
                    .verified_vertices(|_| ControlFlow::Continue(()))
                    .err()
                    .map(|failure| failure.to_string()),
            ),
            (
                "facets",
                (dim <= 5)
                    .then(|| hull().facets().err())
                    .flatten()
                    .map(|failure| failure.to_string()),
            ),
        ];
        faults.extend(failures.into_iter().filter_map(|(call, failure)| {
            Some(format!("{call}, seed {seed}, m = {dim}: {}", failure?))
        }));
    }
    faults.sort();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
