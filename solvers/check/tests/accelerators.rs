//! A batch, which goes through the accelerators, says of each certificate just what the plain check says.

use hullbench_check::internal::SHORTCUTS;
use hullbench_check::{Checker, Points, Tolerance, Verdict};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const EPS: f64 = 1e-9;

/// What becomes of a uniform value, given its column and the value before it in the row.
type Shape = fn(f64, usize, f64) -> f64;

const SHAPES: [(&str, Shape); 6] = [
    ("round", |value, _, _| value),
    ("far off", |value, _, _| 1e5 + value),
    ("stretched", |value, i, _| {
        value * 1e3_f64.powi(i as i32 % 5 - 2)
    }),
    ("correlated", |value, i, last| {
        if i == 0 { value } else { last + 0.01 * value }
    }),
    ("skewed", |value, _, _| (6.0 * value).exp()),
    ("rounded", |value, _, _| (3.0 * value).round()),
];

fn cloud(n: usize, dim: usize, shape: Shape, stream: &mut ChaCha8Rng) -> Vec<f64> {
    let mut last = 0.0;
    let value = |place: usize| {
        last = shape(stream.random_range(-1.0..1.0), place % dim, last);
        last
    };
    (0..n * dim).map(value).collect()
}

fn ranges(points: Points) -> Vec<f64> {
    let column = |i: usize| (0..points.len()).map(move |row| points.row(row)[i]);
    (0..points.dim())
        .map(|i| column(i).fold(f64::MIN, f64::max) - column(i).fold(f64::MAX, f64::min))
        .collect()
}

/// Planes that just clear the lowest row or just fail to. Some use few columns, and some normals come again.
fn planes(points: Points, count: usize, stream: &mut ChaCha8Rng) -> Vec<(Vec<f64>, Verdict)> {
    let (ranges, mut normal) = (ranges(points), Vec::new());
    let plane = |number: usize| {
        if number % 3 != 1 {
            let used = if number.is_multiple_of(4) {
                8
            } else {
                ranges.len()
            };
            let mut entry =
                |i: usize| f64::from(i < used) * stream.random_range(-1.0..1.0) / ranges[i];
            normal = (0..ranges.len()).map(&mut entry).collect();
        }
        let height = |row: usize| -> f64 {
            let offsets = points.row(row).iter().zip(points.row(0));
            offsets
                .zip(&normal)
                .map(|((value, first), entry)| (value - first) * entry)
                .sum()
        };
        let heights = Vec::from_iter((0..points.len()).map(height));
        let lowest = (0..points.len())
            .min_by(|&a, &b| heights[a].total_cmp(&heights[b]))
            .unwrap();
        let gap = [-1.0, 0.0, 1.0, 1.0][stream.random_range(0..4)]
            * 10_f64.powf(stream.random_range(-17.0..-1.0));
        let moved = |i: usize| points.row(lowest)[i] - gap * normal[i] * ranges[i] * ranges[i];
        (
            (0..ranges.len()).map(moved).collect(),
            Verdict::Outside {
                normal: normal.clone(),
            },
        )
    };
    (0..count).map(plane).collect()
}

/// Weights that miss by about the tolerance, or whose sum or signs are a little off.
fn weights(
    points: Points,
    is_by_radius: bool,
    count: usize,
    stream: &mut ChaCha8Rng,
) -> Vec<(Vec<f64>, Verdict)> {
    let ranges = ranges(points);
    let combination = |number: usize| {
        let (a, b) = (stream.random_range(0.0..0.5), stream.random_range(0.0..0.5));
        let shares = if number.is_multiple_of(7) {
            [-1e-12, b, 1.0 - b]
        } else {
            [a, b, 1.0 - a - b]
        };
        let mut weights = shares.map(|share| (stream.random_range(0..points.len()), share));
        let value = |i: usize| {
            weights
                .iter()
                .map(|&(row, share)| share * points.row(row)[i])
                .sum()
        };
        let mut query: Vec<f64> = (0..ranges.len()).map(value).collect();
        let (column, mut slightly) = (number % ranges.len(), || {
            1.0 + stream.random_range(-1.0..1.0) * 10_f64.powf(stream.random_range(-12.0..0.0))
        });
        let square = |row: usize| -> f64 {
            (points.row(row).iter().zip(&query))
                .map(|(a, b)| (a - b).powi(2))
                .sum()
        };
        let size = match is_by_radius {
            true => (0..points.len()).map(square).fold(0.0, f64::max).sqrt(),
            false => ranges[column],
        };
        query[column] += slightly() * EPS * size;
        if number.is_multiple_of(5) {
            weights[2].1 *= slightly();
        }
        (
            query,
            Verdict::Inside {
                weights: weights.into(),
            },
        )
    };
    (0..count).map(combination).collect()
}

#[test]
fn a_batch_accepts_and_rejects_as_the_plain_check_does() {
    let mut stream = ChaCha8Rng::seed_from_u64(1);
    // In turn: the tree of the support function, the floating product, few columns, and bytes with and without decorrelation.
    let sizes = [
        (300, 1),
        (900, 2),
        (900, 3),
        (500, 6),
        (500, 8),
        (300, 40),
        (2100, 12),
        (2100, 70),
    ];
    for (n, dim) in sizes {
        for (name, shape) in SHAPES {
            let values = cloud(n, dim, shape, &mut stream);
            let points = Points::new(&values, dim).unwrap();
            for (tolerance, claims) in [
                (Tolerance::PerColumn(EPS), planes(points, 300, &mut stream)),
                (
                    Tolerance::PerColumn(EPS),
                    weights(points, false, 200, &mut stream),
                ),
                (
                    Tolerance::Radius(EPS),
                    weights(points, true, 100, &mut stream),
                ),
            ] {
                let (queries, verdicts): (Vec<_>, Vec<_>) = claims.iter().cloned().unzip();
                let checker = Checker::new(points, tolerance);
                let plain = Vec::from_iter(
                    claims
                        .iter()
                        .map(|(query, verdict)| checker.verify(query, verdict)),
                );
                let batch =
                    checker.verify_batch(Points::new(&queries.concat(), dim).unwrap(), &verdicts);
                let case = format!("{name}, {n} × {dim}, {tolerance:?}");
                assert_eq!(batch, plain, "{case}");
                assert!(
                    plain.iter().any(Result::is_ok) && plain.iter().any(Result::is_err),
                    "{case}"
                );
            }
        }
    }
    for name in ["checker: support tree", "checker: few columns"] {
        assert!(
            SHORTCUTS
                .iter()
                .any(|shortcut| shortcut.name == name && shortcut.take_wanted()),
            "{name}"
        );
    }
}
