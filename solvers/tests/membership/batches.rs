//! Batches in many dimensions: their answers, their checker, and the absolute tolerance.

use hullbench_solvers::check::{Checker, Rejection};
use hullbench_solvers::{Hull, Options, Points, Solver, Tolerance, Verdict};

use crate::clouds::{Cloud, KINDS};
use crate::common::{dot, instance, mean, minus, normals, on_threads, settings, solve, stream};

const TOLERANCE: Tolerance = Tolerance::PerColumn(1e-9);

#[test]
fn batches_agree_with_single_queries_on_awkward_points_and_any_threads() {
    for (seed, kind) in (0..).zip(KINDS) {
        for (n, dim) in [(3000, 13), (1200, 40), (700, 100)] {
            let cloud = Cloud::new(kind, n, dim, 48, seed);
            let (points, queries) = (cloud.points(), cloud.queries());
            let (hull, checker) = (Hull::new(points), Checker::new(points, TOLERANCE));
            let cold: Vec<Verdict> = (0..48)
                .map(|row| Hull::new(points).query(queries.row(row)).unwrap())
                .collect();
            let batch = on_threads(3, || hull.query_batch(queries).unwrap());
            assert_eq!(
                batch,
                on_threads(1, || hull.query_batch(queries).unwrap()),
                "{kind}"
            );
            assert!(
                checker
                    .verify_batch(queries, &batch)
                    .iter()
                    .all(Result::is_ok),
                "{kind}"
            );
            let contained = hull.contains_batch(queries).unwrap();
            for row in 0..48 {
                assert_eq!(
                    checker.verify(queries.row(row), &batch[row]),
                    Ok(()),
                    "{kind} {row}"
                );
                assert_eq!(contained[row], Some(cold[row].is_inside()), "{kind} {row}");
                assert_eq!(
                    batch[row].is_inside(),
                    cold[row].is_inside(),
                    "{kind} {row}"
                );
                assert_eq!(
                    hull.query(queries.row(row)).unwrap(),
                    cold[row],
                    "the copy changes nothing"
                );
            }
        }
    }
}

/// Some queries are a little off their ties: within the tolerance, beyond it, or beside rows that nearly tie.
#[test]
fn queries_that_tie_with_the_ends_of_columns_agree_with_single_ones() {
    for (seed, kind) in (60..).zip(["sparse", "lattice"]) {
        for (n, dim) in [(3000, 10), (2100, 24), (900, 100)] {
            let (mut cloud, count) = (Cloud::new(kind, n, dim, 240, seed), 240);
            let nudges = [0.0, 0.0, 0.0, 1e-11, -1e-11, 1e-7, 1e-3];
            for at in 0..count {
                cloud.queries[at * dim + at % dim] += nudges[at % 7];
                cloud.values[at * dim + at * 7 % dim] += nudges[at % 7].abs();
            }
            let (points, queries) = (cloud.points(), cloud.queries());
            let answer =
                |threads| on_threads(threads, || Hull::new(points).query_batch(queries).unwrap());
            let (batch, checker) = (answer(3), Checker::new(points, TOLERANCE));
            assert_eq!(batch, answer(1), "{kind} in {dim}");
            assert_eq!(checker.verify_batch(queries, &batch), vec![Ok(()); count]);
            let hull = Hull::new(points);
            for (at, verdict) in batch.iter().enumerate() {
                let single = hull.query(queries.row(at)).unwrap();
                assert_eq!(
                    verdict.is_inside(),
                    single.is_inside(),
                    "{kind} in {dim}, query {at}"
                );
            }
        }
    }
}

#[test]
fn sparse_queries_take_less_than_a_pass_each() {
    let (n, dim, count) = (8000, 40, 400);
    let mut values = normals(&mut stream(3), (n + count) * dim);
    values
        .iter_mut()
        .for_each(|value| *value = (*value - 1.3).max(0.0));
    let (values, queries) = values.split_at(n * dim);
    let hull = Hull::new(Points::new(values, dim).unwrap());
    let verdicts = hull
        .ask(Points::new(queries, dim).unwrap())
        .query()
        .unwrap()
        .all()
        .unwrap();
    assert!(verdicts.iter().any(Verdict::is_inside) && verdicts.iter().any(Verdict::is_outside));
    assert!(
        hull.work().dot_products < (n * count) as u64,
        "{:?}",
        hull.work()
    );
}

#[test]
fn a_copy_too_large_for_the_cache_is_shared_out_by_rows_to_the_same_answers() {
    let cloud = Cloud::new("clusters", 40_000, 110, 20, 1);
    let answer = |threads| {
        on_threads(threads, || {
            let hull = Hull::new(cloud.points());
            (hull.query_batch(cloud.queries()).unwrap(), hull.work())
        })
    };
    let (verdicts, work) = answer(3);
    let results = Checker::new(cloud.points(), TOLERANCE).verify_batch(cloud.queries(), &verdicts);
    assert!(results.iter().all(Result::is_ok));
    assert_eq!((verdicts, work), answer(1));
}

#[test]
fn combinations_of_near_rows_take_about_one_pass_each_on_any_threads() {
    let (n, dim, count) = (6000, 48, 64);
    // Running sums correlate the columns, and rows 2k and 2k + 1 are neighbours.
    let mut values = normals(&mut stream(5), n * dim);
    for at in 0..n * dim {
        if at / dim % 2 == 1 {
            values[at] = values[at - dim] + 0.1 * values[at];
        } else if at % dim > 0 {
            values[at] += values[at - 1];
        }
    }
    let points = Points::new(&values, dim).unwrap();
    let between = |at: usize| {
        0.3 * points.row(at / dim * 2)[at % dim] + 0.7 * points.row(at / dim * 2 + 1)[at % dim]
    };
    let queries: Vec<f64> = (0..count * dim).map(between).collect();
    let queries = Points::new(&queries, dim).unwrap();
    let answer = |threads| {
        on_threads(threads, || {
            let hull = Hull::new(points);
            (hull.query_batch(queries).unwrap(), hull.work())
        })
    };
    let (verdicts, work) = answer(3);
    let results = Checker::new(points, TOLERANCE).verify_batch(queries, &verdicts);
    assert!(verdicts.iter().all(Verdict::is_inside) && results.iter().all(Result::is_ok));
    assert!(work.dot_products < (5 * n * count / 4) as u64, "{work:?}");
    assert_eq!((verdicts, work), answer(1));
}

#[test]
fn screening_changes_no_iterate_and_no_count() {
    let screened = [
        "first",
        "cyclic",
        "random",
        "strict",
        "angle",
        "greedy",
        "spherical",
        "auxiliary",
        "adaptive",
        "frank-wolfe",
        "away-step",
        "pairwise",
        "wolfe",
        "auto",
    ];
    for (scenario, eps) in [
        ("a", 1e-3),
        ("c", 1e-3),
        ("paper-d", 1e-4),
        ("edge-out", 1e-9),
    ] {
        let instance = instance(scenario, 12_000, 24, 0);
        for name in screened {
            let outcome = |screening| {
                let mut settings = settings(eps, 150);
                (settings.screening, settings.trace) = (screening, true);
                let outcome = solve(name, &instance, &settings);
                (
                    outcome.verdict,
                    outcome.dot_products,
                    outcome.distance_bounds,
                    outcome.trace,
                )
            };
            assert!(outcome(true) == outcome(false), "{name} on {scenario}");
        }
    }
}

/// Each plane is moved to within a few roundings of its nearest row, on either side. The larger sets are checked in bytes.
#[test]
fn the_batch_checker_says_what_the_plain_one_does_of_planes_that_fail_on_one_row() {
    for (seed, kind) in (20..).zip(KINDS) {
        for (n, dim, count) in [
            (900, 21, 90),
            (2601, 9, 180),
            (2101, 37, 270),
            (2050, 70, 90),
        ] {
            let cloud = Cloud::new(kind, n, dim, count, seed);
            let points = cloud.points();
            // A search's normals follow the thin directions of the points, which random ones miss.
            let found = Hull::new(points).query_batch(cloud.queries()).unwrap();
            let random = normals(&mut stream(seed), count * dim);
            let (mut queries, mut verdicts) = (Vec::new(), Vec::new());
            for (index, (found, random)) in found.iter().zip(random.chunks(dim)).enumerate() {
                let normal = match found {
                    Verdict::Outside { normal } => normal,
                    _ => random,
                };
                let height = |row: usize| dot(normal, &minus(points.row(row), points.row(0)));
                let heights = (0..n).map(|row| (height(row), row));
                let lowest = heights.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1;
                let nudge =
                    [0.0, 2e-16, -2e-16, 1e-14, -1e-14, 1e-8, -1e-8, 1e-3, -1e-3][index % 9];
                let moved = points.row(lowest).iter().zip(normal);
                queries.extend(
                    moved.map(|(value, entry)| {
                        value - nudge * (value.abs() + 1e-9) * entry.signum()
                    }),
                );
                verdicts.push(Verdict::Outside {
                    normal: normal.to_vec(),
                });
            }
            let (queries, checker) = (
                Points::new(&queries, dim).unwrap(),
                Checker::new(points, TOLERANCE),
            );
            let results = checker.verify_batch(queries, &verdicts);
            for (row, result) in results.iter().enumerate() {
                let case = format!("{kind}, {n} × {dim}, plane {row}");
                assert_eq!(
                    *result,
                    checker.verify(queries.row(row), &verdicts[row]),
                    "{case}"
                );
                match row % 9 {
                    0 | 2 | 4 | 6 | 8 => assert!(
                        matches!(result, Err(Rejection::NotSeparated { .. })),
                        "{case}"
                    ),
                    7 => assert_eq!(*result, Ok(()), "{case}"),
                    _ => {}
                }
            }
        }
    }
}

#[test]
fn a_malformed_batch_is_rejected_without_a_panic() {
    let cloud = Cloud::new("normal", 300, 12, 5, 3);
    let checker = Checker::new(cloud.points(), TOLERANCE);
    let forged = [
        vec![f64::NAN; 12],
        vec![0.0; 12],
        vec![1.0; 11],
        vec![1e308; 12],
        vec![5e-324; 12],
    ];
    let verdicts = forged.map(|normal| Verdict::Outside { normal });
    let inside = cloud.points().row(0).repeat(5);
    let inside = Points::new(&inside, 12).unwrap();
    assert!(
        checker
            .verify_batch(inside, &verdicts)
            .iter()
            .all(Result::is_err)
    );
    let too_few = checker.verify_batch(inside, &verdicts[..4]);
    assert!(too_few.len() == 5 && too_few.iter().all(Result::is_err));
}

/// Beyond the face x·a = 1 of a simplex by `excess`, a query is within atol in every column just when excess ≤ atol·Σa.
#[test]
fn atol_widens_each_column_by_just_that_much() {
    let slopes = [9.0, 1.0, 1.0, 1.0, 1.0, 1.0];
    let mut values = vec![0.0; 7 * 6];
    (0..6).for_each(|i| values[i * 6 + i] = 1.0 / slopes[i]);
    let points = Points::new(&values, 6).unwrap();
    let atol = 1e-4;
    for (share, is_inside) in [(0.3, true), (0.9, true), (1.02, false)] {
        let query = slopes.map(|slope| 1.0 / (6.0 * slope) + share * atol);
        let mut options = Options::default();
        options.atol = atol;
        let verdict = Hull::with_options(points, options)
            .unwrap()
            .query(&query)
            .unwrap();
        assert_eq!(verdict.is_inside(), is_inside, "{share}");
        let checker = Checker::new(points, TOLERANCE);
        assert_eq!(checker.verify(&query, &verdict).is_ok(), !is_inside);
        assert_eq!(checker.with_atol(atol).verify(&query, &verdict), Ok(()));
    }
}

#[test]
fn atol_widens_a_radius_for_any_solver_and_must_be_a_length() {
    let points = Points::new(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0], 2).unwrap();
    let mut options = Options::default();
    (options.tolerance, options.atol) = (Tolerance::Radius(1e-9), 0.02);
    for solver in ["auto", "away-step"] {
        options.solver = Solver::named(solver).unwrap();
        let hull = Hull::with_options(points, options).unwrap();
        assert!(hull.query(&[0.505, 0.505]).unwrap().is_inside(), "{solver}");
        assert!(hull.query(&[0.55, 0.55]).unwrap().is_outside(), "{solver}");
    }
    for atol in [-1.0, f64::NAN, f64::INFINITY] {
        options.atol = atol;
        assert!(Hull::with_options(points, options).is_err());
    }
}

#[test]
fn slices_cover_the_queries_in_order_and_grow_while_they_are_cheap() {
    let (n, dim, count) = (300, 600, 3000);
    let wave = |len: usize, shift: f64| -> Vec<f64> {
        (0..len).map(|i| (i as f64).powi(2).sin() + shift).collect()
    };
    let (values, far) = (wave(n * dim, 0.0), wave(count * dim, 5.0));
    let hull = Hull::new(Points::new(&values, dim).unwrap());
    let (mut sizes, mut seen) = (Vec::new(), Vec::<f64>::new());
    for slice in hull.batches(Points::new(&far, dim).unwrap()).unwrap() {
        assert_eq!(
            hull.contains_batch(slice).unwrap(),
            vec![Some(false); slice.len()]
        );
        sizes.push(slice.len());
        seen.extend(slice.as_slice());
    }
    assert!(seen == far);
    assert!(
        sizes[0] < 256 && sizes[1] == 4 * sizes[0] && sizes[2] > 1024,
        "{sizes:?}"
    );
}

#[test]
fn planes_in_a_few_columns_settle_most_wide_queries_and_are_checked_on_every_row() {
    let (n, dim, mut stream) = (900, 130, stream(11));
    let mut values = normals(&mut stream, n * dim);
    values.iter_mut().step_by(13).for_each(|value| *value = 2.5);
    let mut queries = normals(&mut stream, 120 * dim);
    queries
        .iter_mut()
        .for_each(|value| *value = value.clamp(-2.0, 2.0));
    queries
        .iter_mut()
        .step_by(13)
        .for_each(|value| *value = 2.5);
    let points = Points::new(&values, dim).unwrap();
    // These are inside, or outside by one column alone, which may well not be among the few.
    for at in 0..30 {
        let mut mix = mean(points, &[at, 100 + at]);
        mix[1 + 13 * (at % 10)] += if at % 2 == 0 { 0.0 } else { 1e-3 };
        queries.extend(mix);
    }
    let queries = Points::new(&queries, dim).unwrap();
    let verdicts = Hull::new(points)
        .ask(queries)
        .query()
        .unwrap()
        .all()
        .unwrap();
    let mut sparse = 0;
    for (at, verdict) in verdicts.iter().enumerate() {
        assert_eq!(verdict.is_inside(), at >= 120 && at % 2 == 0, "query {at}");
        if let Verdict::Outside { normal } = verdict {
            let gap = |row| dot(normal, &minus(points.row(row), queries.row(at)));
            assert!((0..n).all(|row| gap(row) > 0.0));
            sparse += usize::from(normal.iter().filter(|&&entry| entry != 0.0).count() == 48);
        }
    }
    assert!(sparse >= 100, "{sparse}");

    // Once a row is a query, no plane separates that query from it.
    for at in 0..5 {
        values[(880 + at) * dim..][..dim].copy_from_slice(queries.row(7 * at));
    }
    let hull = Hull::new(Points::new(&values, dim).unwrap());
    let checks = hull.checker().verify_batch(queries, &verdicts);
    for (at, (check, verdict)) in checks.into_iter().zip(&verdicts).enumerate() {
        assert_eq!(check, hull.checker().verify(queries.row(at), verdict));
        assert!(check.is_err() || !(0..35).step_by(7).any(|moved| moved == at));
    }
}
