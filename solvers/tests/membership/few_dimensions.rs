//! Batches large enough for facets, against the active-set search and in rational arithmetic.

use std::panic::{RefUnwindSafe, UnwindSafe};

use hullbench_solvers::check::Checker;
use hullbench_solvers::{Hull, Points, Route, Tolerance, Verdict};
use rand::RngExt;

use crate::common::{normals, on_threads, stream};
use crate::exact::assert_proved;
use crate::solids::{hull, queries, seeds, solids};

const DEFAULT: Tolerance = Tolerance::PerColumn(1e-9);

/// Every verdict of a batch is proved, and is inside wherever the active-set search says so.
fn assert_as_exact(
    points: Points,
    queries: Points,
    tolerance: Tolerance,
    atol: f64,
    place: &str,
) -> Vec<Verdict> {
    let fast = hull(points, tolerance, atol);
    let verdicts = fast.query_batch(queries).unwrap();
    let answers = fast.contains_batch(queries).unwrap();
    let checker = Checker::new(points, tolerance).with_atol(atol);
    assert!(
        fast.ask(queries).contains().unwrap().values == answers,
        "{place}"
    );
    for (index, check) in checker
        .verify_batch(queries, &verdicts)
        .into_iter()
        .enumerate()
    {
        let (query, verdict) = (queries.row(index), &verdicts[index]);
        assert_eq!(check, Ok(()), "{place}, query {index}");
        assert_eq!(
            answers[index],
            Some(verdict.is_inside()),
            "{place}, query {index}"
        );
        if let Verdict::Inside { weights } = verdict {
            assert!(weights.len() <= points.dim() + 1, "{place}");
            assert!(
                weights.is_sorted_by(|a, b| a.0 < b.0) && weights.iter().all(|entry| entry.1 > 0.0)
            );
        }
        if index % 5 == 0 {
            assert_eq!(
                checker.verify(query, verdict),
                Ok(()),
                "{place}, query {index}"
            );
            // A fresh hull has no facets.
            let truth = hull(points, tolerance, atol).query(query).unwrap();
            assert!(
                verdict.is_inside() || !truth.is_inside(),
                "{place}, query {index}"
            );
        }
    }
    verdicts
}

#[test]
fn batches_agree_with_the_active_set_on_degenerate_sets() {
    for seed in seeds() {
        for (n, dim) in [
            (200, 1),
            (3500, 2),
            (3500, 3),
            (600, 4),
            (3100, 5),
            (40, 6),
            (1000, 7),
            (300, 8),
        ] {
            for (kind, values) in solids(n, dim, seed) {
                let points = Points::new(&values, dim).unwrap();
                let queries = queries(points, 600, seed);
                let place = format!("{kind} {n}x{dim} seed {seed}");
                assert_as_exact(
                    points,
                    Points::new(&queries, dim).unwrap(),
                    DEFAULT,
                    0.0,
                    &place,
                );
            }
        }
    }
}

#[test]
fn the_proved_polytope_answers_as_the_facets_do() {
    for (dim, count) in [
        (1, 2000),
        (2, 20_000),
        (3, 60_000),
        (4, 60_000),
        (5, 200_000),
    ] {
        for (kind, values) in solids(200, dim, 5) {
            let points = Points::new(&values, dim).unwrap();
            let queries = queries(points, 1000, 5);
            let many = queries.repeat(count / 1000);
            let queries = Points::new(&queries, dim).unwrap();
            for (tolerance, atol) in [
                (DEFAULT, 0.0),
                (Tolerance::PerColumn(1e-3), 0.01),
                (Tolerance::Radius(1e-6), 0.0),
            ] {
                let hull = hull(points, tolerance, atol);
                hull.prepare(Points::new(&many, dim).unwrap()).unwrap();
                let verdicts = hull.query_batch(queries).unwrap();
                let answers: Vec<_> = verdicts
                    .iter()
                    .map(|verdict| Some(verdict.is_inside()))
                    .collect();
                assert!(
                    hull.contains_batch(queries).unwrap() == answers,
                    "{kind} in {dim}"
                );
                assert!(
                    hull.ask(queries).contains().unwrap().values == answers,
                    "{kind} in {dim}"
                );
                if matches!(kind, "normal" | "grid" | "turned grid" | "map") {
                    assert!(
                        hull.explain().answered(Route::ProvedPolytope) > 0,
                        "{kind} in {dim}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_checker_of_other_points_confirms_only_what_holds_of_its_own() {
    let values = normals(&mut stream(6), 2 * 500);
    let (halved, queries): (Vec<f64>, _) = (
        values.iter().map(|value| value / 2.0).collect(),
        normals(&mut stream(7), 2 * 20_000),
    );
    let [points, halved, queries] =
        [&values, &halved, &queries].map(|values| Points::new(values, 2).unwrap());
    let answers = Hull::new(points)
        .contains_verified(queries, &Checker::new(halved, DEFAULT))
        .unwrap();
    assert!(!answers.contains(&Some(true)) && answers.contains(&Some(false)));
    let narrow = Checker::new(Points::new(&values, 1).unwrap(), DEFAULT);
    assert!(
        Hull::new(points)
            .contains_verified(queries, &narrow)
            .unwrap()
            .iter()
            .all(Option::is_none)
    );
}

#[test]
fn facets_are_built_only_for_queries_that_repay_them() {
    let values = normals(&mut stream(8), 200_000 * 3);
    let is_built = |length: f64, count: usize| {
        let mut queries = normals(&mut stream(9), count * 3);
        for query in queries.chunks_mut(3) {
            let scale = length / query.iter().map(|value| value * value).sum::<f64>().sqrt();
            query.iter_mut().for_each(|value| *value *= scale);
        }
        let hull = Hull::new(Points::new(&values, 3).unwrap());
        hull.prepare(Points::new(&queries, 3).unwrap()).unwrap();
        hull.explain().facets.is_some()
    };
    assert!(!is_built(4.2, 20) && !is_built(0.5, 500));
    assert!(is_built(4.2, 500) && is_built(0.5, 20_000));
}

#[test]
fn every_tolerance_is_kept() {
    let tolerances = [
        (Tolerance::PerColumn(1e-3), 0.0),
        (Tolerance::PerColumn(1e-12), 0.0),
        (DEFAULT, 0.05),
        (Tolerance::Radius(1e-9), 0.0),
        (Tolerance::Radius(1e-2), 0.01),
        (Tolerance::Radius(0.6), 0.0),
    ];
    for dim in [2, 3, 5] {
        for (kind, values) in solids(300, dim, 1) {
            let points = Points::new(&values, dim).unwrap();
            let queries = queries(points, 300, 1);
            // By radius, the offsets' last places are not allowed for.
            let is_fair = |tolerance| {
                tolerance != Tolerance::Radius(1e-9) || !matches!(kind, "map" | "mixed units")
            };
            for (tolerance, atol) in tolerances.into_iter().filter(|entry| is_fair(entry.0)) {
                let place = format!("{kind} in {dim} under {tolerance:?} and {atol}");
                assert_as_exact(
                    points,
                    Points::new(&queries, dim).unwrap(),
                    tolerance,
                    atol,
                    &place,
                );
            }
        }
    }
}

#[test]
fn certificates_hold_in_rational_arithmetic() {
    for dim in [2, 3, 4] {
        for (kind, values) in solids(50, dim, 2) {
            let points = Points::new(&values, dim).unwrap();
            let queries = queries(points, 300, 2);
            let queries = Points::new(&queries, dim).unwrap();
            let verdicts = assert_as_exact(points, queries, DEFAULT, 0.0, kind);
            for index in (0..300).step_by(17) {
                assert_proved(points, queries.row(index), &verdicts[index]);
            }
        }
    }
}

/// The whole points with Σ|x| ≤ 4, and queries at half steps: on vertices, edges and faces, and between them.
#[test]
fn a_grid_of_queries_is_inside_an_octahedron_exactly_where_it_should_be() {
    for dim in 2..=6 {
        let mut stream = stream(dim as u64);
        let size = |row: &[f64]| row.iter().map(|value| value.abs()).sum::<f64>();
        let sites = (0..9_usize.pow(dim as u32)).map(|site| {
            let digit = |i: usize| (site / 9_usize.pow(i as u32) % 9) as f64 - 4.0;
            (0..dim).map(digit).collect::<Vec<f64>>()
        });
        let grid: Vec<f64> = sites.filter(|site| size(site) <= 4.0).flatten().collect();
        let reach = 16 / dim as i32;
        let steps: Vec<f64> = (0..4000 * dim)
            .map(|_| f64::from(stream.random_range(-reach..=reach)) / 2.0)
            .collect();
        let truth: Vec<_> = steps
            .chunks(dim)
            .map(|query| Some(size(query) <= 4.0))
            .collect();
        for (unit, offset) in [(1.0, 0.0), (0.1, 0.0), (0.3, 5e6), (1e-120, 0.0)] {
            let placed = |values: &[f64]| {
                values
                    .iter()
                    .map(|value| value * unit + offset)
                    .collect::<Vec<_>>()
            };
            let (grid, steps) = (placed(&grid), placed(&steps));
            let hull = Hull::new(Points::new(&grid, dim).unwrap());
            let answers = hull
                .contains_batch(Points::new(&steps, dim).unwrap())
                .unwrap();
            assert!(answers == truth, "{dim} dimensions, unit {unit}");
        }
    }
}

#[test]
fn facets_leave_next_to_nothing_to_the_active_set_however_degenerate_the_set() {
    // Any other set is about as thin as the tolerance somewhere.
    let thick = |kind: &str| {
        !matches!(
            kind,
            "rounded shares" | "nearly flat" | "outlier" | "moment curve" | "heavy-tailed"
        )
    };
    for dim in [2, 3, 5, 8] {
        for (kind, values) in solids(if dim < 8 { 3100 } else { 1500 }, dim, 3)
            .into_iter()
            .filter(|set| thick(set.0))
        {
            let points = Points::new(&values, dim).unwrap();
            let midpoint = |at: usize| {
                (values[at] + values[values.len() - dim - at / dim * dim + at % dim]) / 2.0
            };
            let queries: Vec<f64> = (0..2000 * dim)
                .map(|at| midpoint(at % values.len()))
                .collect();
            let hull = Hull::new(points);
            let verdicts = hull
                .query_batch(Points::new(&queries, dim).unwrap())
                .unwrap();
            assert!(verdicts.iter().all(Verdict::is_inside), "{kind} in {dim}");
            let explanation = hull.explain();
            assert!(
                explanation.answered(Route::ActiveSet) < 100,
                "{kind} in {dim}: {explanation}"
            );
        }
    }
}

#[test]
fn projections_are_proved_and_are_those_of_the_active_set() {
    for seed in seeds() {
        for (n, dim) in [(100, 1), (3100, 2), (3100, 3), (300, 5), (900, 8)] {
            for (kind, values) in solids(n, dim, seed) {
                let points = Points::new(&values, dim).unwrap();
                let queries = queries(points, 300, seed);
                let queries = Points::new(&queries, dim).unwrap();
                let hull = Hull::new(points);
                let projections = hull.project_batch(queries).unwrap();
                let checks =
                    Checker::new(points, DEFAULT).verify_projections(queries, &projections);
                for (index, (projection, check)) in projections.iter().zip(checks).enumerate() {
                    let place = format!("{kind} {n}x{dim} seed {seed}, query {index}");
                    assert_eq!(check, Ok(()), "{place}");
                    if projection.verdict.is_outside() && index % 3 == 0 {
                        assert!(
                            Checker::new(points, DEFAULT)
                                .verify(queries.row(index), &projection.verdict)
                                .is_ok()
                        );
                        let ours = projection.nearest.as_ref().unwrap();
                        let exact = Hull::new(points)
                            .project(queries.row(index))
                            .unwrap()
                            .nearest
                            .unwrap();
                        assert!(
                            ours.distance_low <= exact.distance
                                && exact.distance_low <= ours.distance,
                            "{place}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn answers_are_the_same_on_any_threads_and_when_asked_again() {
    for dim in [3, 7] {
        let mut stream = stream(5);
        let (values, queries) = (
            normals(&mut stream, 20_000 * dim),
            normals(&mut stream, 3000 * dim),
        );
        let queries: Vec<f64> = queries.iter().map(|value| 1.5 * value).collect();
        let (points, queries) = (
            Points::new(&values, dim).unwrap(),
            Points::new(&queries, dim).unwrap(),
        );
        let answers = |hull: &Hull| {
            (
                hull.query_batch(queries).unwrap(),
                hull.project_batch(queries).unwrap(),
            )
        };
        let (first, second) = (Hull::new(points), Hull::new(points));
        let alone = on_threads(1, || answers(&first));
        assert!(alone == on_threads(3, || answers(&second)));
        assert_eq!(first.work(), second.work());
        assert!(alone == answers(&first.clone()));
        let third = Hull::new(points);
        let slices = third.batches(queries).unwrap();
        assert!(
            alone.0
                == slices
                    .flat_map(|slice| third.query_batch(slice).unwrap())
                    .collect::<Vec<_>>()
        );
    }
}

#[test]
fn the_checker_judges_a_batch_of_false_certificates_as_it_does_each_alone() {
    for dim in [1, 2, 3, 6, 8] {
        for (kind, values) in solids(400, dim, 4) {
            let points = Points::new(&values, dim).unwrap();
            let queries = queries(points, 300, 4);
            let queries = Points::new(&queries, dim).unwrap();
            let mut verdicts = Hull::new(points).query_batch(queries).unwrap();
            let checker = Checker::new(points, DEFAULT);
            // Remembering the true planes must not make it trust them for other queries.
            assert!(
                checker
                    .verify_batch(queries, &verdicts)
                    .iter()
                    .all(Result::is_ok),
                "{kind} in {dim}"
            );
            verdicts.rotate_left(1);
            verdicts[0] = Verdict::Outside {
                normal: vec![f64::NAN; dim],
            };
            verdicts[1] = Verdict::Outside {
                normal: vec![1.0; dim + 1],
            };
            verdicts[2] = Verdict::Inside {
                weights: vec![(400, 1.0)],
            };
            let alone: Vec<_> = (0..300)
                .map(|index| checker.verify(queries.row(index), &verdicts[index]))
                .collect();
            assert!(alone[..3].iter().all(Result::is_err));
            assert!(
                checker.verify_batch(queries, &verdicts) == alone,
                "{kind} in {dim}"
            );
        }
    }
}

#[test]
fn a_hull_and_a_checker_can_be_shared_cloned_and_shortened() {
    fn is_plain<T: Clone + std::fmt::Debug + Send + Sync + UnwindSafe + RefUnwindSafe>(_: &T) {}
    fn shorten<'a>(pair: (Hull<'static>, Checker<'static>)) -> (Hull<'a>, Checker<'a>) {
        pair
    }
    let points = Points::new(&[0.0, 1.0], 1).unwrap();
    let pair = shorten((Hull::new(points), Checker::new(points, DEFAULT)));
    is_plain(&pair);
    assert_eq!(pair.0.contains_batch(points), Ok(vec![Some(true); 2]));
}
