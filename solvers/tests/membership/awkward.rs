//! Geometry that users bring, and that has broken other libraries.

use hullbench_solvers::check::Checker;
use hullbench_solvers::{Hull, Options, Points, Settings, Solver, Tolerance, Verdict};
use rand::RngExt;

use crate::common::{brief_limits, mean, normals, stream};
use crate::exact::assert_proved;

/// `auto` gives `is_inside` and no solver gives the opposite, at three scales.
fn expect(values: &[f64], query: &[f64], is_inside: bool) {
    for scale in [1.0, 1e150, 1e-150] {
        let scaled = |values: &[f64]| values.iter().map(|value| value * scale).collect::<Vec<_>>();
        let (values, query) = (scaled(values), scaled(query));
        let points = Points::new(&values, query.len()).unwrap();
        let verdict = Hull::new(points).query(&query).unwrap();
        assert_eq!(
            (verdict.is_inside(), verdict.is_outside()),
            (is_inside, !is_inside),
            "{query:?}"
        );
        assert_proved(points, &query, &verdict);
        for solver in Solver::all() {
            let mut options = Options::default();
            (options.solver, options.limits) = (solver, brief_limits());
            let verdict = Hull::with_options(points, options)
                .unwrap()
                .query(&query)
                .unwrap();
            assert!(
                !if is_inside {
                    verdict.is_outside()
                } else {
                    verdict.is_inside()
                },
                "{} on {query:?}",
                solver.name()
            );
            assert_proved(points, &query, &verdict);

            let mut settings = Settings::default();
            settings.limits = brief_limits();
            match solver.solve(points, &query, &settings).unwrap().verdict {
                Verdict::Undecided(_) => {}
                verdict => assert_eq!(
                    Checker::new(points, Tolerance::Radius(1e-9)).verify(&query, &verdict),
                    Ok(()),
                    "{}",
                    solver.name()
                ),
            }
        }
    }
}

#[test]
fn a_point_in_line_with_a_segment() {
    expect(&[0.0, 1.0, 0.0, 2.0], &[0.0, 0.5], false);
    expect(&[0.0, 1.0, 0.0, 2.0], &[0.0, 1.5], true);
    expect(&[1.0, 1.0, 2.0, 2.0], &[1.5, 1.4], false);
}

#[test]
fn a_millimetre_either_side_of_a_plot_in_map_coordinates() {
    let on_map = |x: f64, y: f64| {
        [
            500_000.0 + 0.8 * x - 0.6 * y,
            5_000_000.0 + 0.6 * x + 0.8 * y,
        ]
    };
    let plot = [
        on_map(0.0, 0.0),
        on_map(10.0, 0.0),
        on_map(10.0, 10.0),
        on_map(0.0, 10.0),
    ]
    .concat();
    expect(&plot, &on_map(9.999, 3.0), true);
    expect(&plot, &on_map(10.001, 3.0), false);
}

#[test]
fn columns_of_very_different_spans() {
    let diamond = [-1.0, 0.0, 0.0, 5e7, 1.0, 0.0, 0.0, -5e7];
    expect(&diamond, &[1.01, 0.0], false);
    expect(&diamond, &[0.51, 2.5e7], false);
    expect(&diamond, &[0.49, 2.5e7], true);
}

#[test]
fn constant_columns_equal_points_and_one_dimension() {
    let flat = [0.0, 0.1, 1.0, 0.1, 2.0, 0.1];
    expect(&flat, &[1.0, (0.1 + 0.1 + 0.1) / 3.0], true);
    expect(&flat, &[1.0, 0.1 + 1e-12], false);
    expect(&[0.0, 0.0, 1.0, 0.0], &[0.5, 1e-100], false);
    for values in [vec![3.0, -4.0], [3.0, -4.0].repeat(50)] {
        expect(&values, &[3.0, -4.0], true);
        expect(&values, &[3.0, -4.000001], false);
    }
    expect(&[2.0, -1.0, 5.0, 5.0], &[5.0], true);
    expect(&[2.0, -1.0, 5.0, 5.0], &[0.3], true);
    expect(&[2.0, -1.0, 5.0, 5.0], &[5.0001], false);
}

#[test]
fn the_mean_of_two_corners_of_a_tiny_shape() {
    let diamond = [
        1.0 + 1e-10,
        1.0,
        1.0,
        1.0 + 1.3e-10,
        1.0 - 1e-10,
        1.0,
        1.0,
        1.0 - 1.7e-10,
    ];
    for corner in 0..4 {
        expect(
            &diamond,
            &mean(
                Points::new(&diamond, 2).unwrap(),
                &[corner, (corner + 1) % 4],
            ),
            true,
        );
    }
    expect(&diamond, &[1.0 + 0.6e-10, 1.0 + 0.7e-10], false);
}

/// Seeded point sets of every degenerate kind, large enough that `auto` needs passes.
pub fn degenerate_sets(n: usize, dim: usize, seed: u64) -> Vec<(&'static str, Vec<f64>)> {
    let mut stream = stream(seed);
    let cloud = normals(&mut stream, n * dim);
    let row = |index: usize| &cloud[index % n * dim..][..dim];
    let by_rows = |make: &dyn Fn(usize, usize) -> f64| {
        (0..n * dim)
            .map(|at| make(at / dim, at % dim))
            .collect::<Vec<f64>>()
    };
    let rank = dim.div_ceil(3);
    let flat = by_rows(&|j, i| (0..rank).map(|k| row(j)[k] * row(k)[i]).sum());
    let mut sorted: Vec<&[f64]> = (0..n).map(row).collect();
    sorted.sort_by(|a, b| b[0].total_cmp(&a[0]));
    vec![
        (
            "nearly flat",
            by_rows(&|j, i| flat[j * dim + i] + 1e-8 * row(j)[i]),
        ),
        ("flat", flat),
        (
            "cospherical",
            by_rows(&|j, i| {
                row(j)[i] / row(j).iter().map(|value| value * value).sum::<f64>().sqrt()
            }),
        ),
        (
            "duplicated",
            by_rows(&|j, i| row(j * 7919 % (n / 40 + 1))[i]),
        ),
        (
            "clustered",
            by_rows(&|j, i| row(j / 50)[i] + 1e-4 * row(j)[i]),
        ),
        (
            "lattice",
            (0..n * dim)
                .map(|_| f64::from(stream.random_range(0..3)))
                .collect(),
        ),
        (
            "sparse",
            by_rows(&|j, i| f64::from(u8::from(row(j)[i] > 1.5))),
        ),
        ("sorted", sorted.concat()),
        ("heavy-tailed", by_rows(&|j, i| (4.0 * row(j)[i]).exp())),
        (
            "mixed units",
            by_rows(&|j, i| (row(j)[i] + 1e5 * i as f64) * 1e7_f64.powi(i as i32 % 5 - 2)),
        ),
        (
            "moment curve",
            by_rows(&|j, i| (j as f64 / n as f64).powi(i as i32 + 1)),
        ),
    ]
}

fn auto_decides_degenerate_sets(n: usize, dim: usize, seed: u64) {
    let mut stream = stream(seed);
    for (kind, values) in degenerate_sets(n, dim, seed) {
        let points = Points::new(&values, dim).unwrap();
        let mut cases = Vec::new();
        for count in [1, 2, 3, 8, 40] {
            let rows: Vec<usize> = (0..count).map(|_| stream.random_range(0..n)).collect();
            let (mix, centre) = (mean(points, &rows), mean(points, &[0, n / 2, n - 1]));
            for push in [0.0, 1e-9, 1e-7, 1e-3, 1.0] {
                // A naive mean of many equal values can be more than a few last places off.
                cases.push((
                    mix.iter()
                        .zip(&centre)
                        .map(|(mix, centre)| mix + push * (mix - centre))
                        .collect::<Vec<_>>(),
                    push == 0.0 && count <= 8,
                ));
            }
        }
        let queries: Vec<f64> = cases.iter().flat_map(|case| case.0.clone()).collect();
        let hull = Hull::new(points);
        let by_column = Checker::new(points, Tolerance::PerColumn(1e-9));
        let by_radius = Checker::new(points, Tolerance::Radius(1e-9));
        let batch = hull
            .query_batch(Points::new(&queries, dim).unwrap())
            .unwrap();
        for (case, ((query, is_mix), batched)) in cases.iter().zip(batch).enumerate() {
            let raced = Solver::named("auto")
                .unwrap()
                .solve(points, query, &Settings::default())
                .unwrap()
                .verdict;
            let projection = hull.project(query).unwrap();
            assert!(
                projection.nearest.is_some(),
                "{kind} {n}x{dim} seed {seed} case {case}: {:?}",
                projection.verdict
            );
            for (way, verdict, checker) in [
                ("batch", batched, &by_column),
                ("single", projection.verdict, &by_column),
                ("race", raced, &by_radius),
            ] {
                let place = format!("{kind} {n}x{dim} seed {seed} case {case} {way}");
                assert_eq!(checker.verify(query, &verdict), Ok(()), "{place}");
                // The tolerance εR makes no allowance for the rounding of a mean.
                assert!(!is_mix || way == "race" || verdict.is_inside(), "{place}");
                if let Verdict::Inside { weights } = verdict {
                    assert!(weights.len() <= dim + 1, "{place}");
                }
            }
        }
    }
}

#[test]
fn auto_decides_on_and_near_the_faces_of_degenerate_sets() {
    let seeds = std::env::var("HULLBENCH_TEST_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        for (n, dim) in [
            (300, 1),
            (2000, 2),
            (2000, 3),
            (1500, 8),
            (1200, 30),
            (12, 40),
            (30, 1000),
        ] {
            auto_decides_degenerate_sets(n, dim, seed);
        }
    }
}
