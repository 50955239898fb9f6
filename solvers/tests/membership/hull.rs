//! The prepared hull: batches, threads and projections.

use hullbench_solvers::check::Checker;
use hullbench_solvers::{Hull, Options, Points, Settings, Solver, Tolerance};

use crate::awkward::degenerate_sets;
use crate::common::{distance, dot, instance, minus, normals, on_threads, points, stream};
use crate::solids;

#[test]
fn less_memory_means_fewer_queries_at_once() {
    let values = normals(&mut stream(3), 2000 * 100);
    let hull = Hull::new(Points::new(&values, 100).unwrap());
    let [none, little, plenty] =
        [0, 20_000_000, u64::MAX].map(|bytes| hull.queries_at_once(600, true, bytes).unwrap());
    assert_eq!((none, plenty), (1, 600));
    // A search in step may hold 101 rows of 101 values, and their triangular factor.
    assert!((1..=20_000_000 / (16 * 101 * 101)).contains(&little));
}

#[test]
fn a_batch_answers_as_single_queries_do_on_any_threads() {
    let instance = instance("a", 9000, 7, 0);
    let queries: Vec<f64> = normals(&mut stream(1), 300 * 7)
        .iter()
        .map(|value| 0.3 * value)
        .collect();
    let queries = Points::new(&queries, 7).unwrap();
    for tolerance in [Tolerance::PerColumn(1e-9), Tolerance::Radius(1e-9)] {
        let mut options = Options::default();
        options.tolerance = tolerance;
        let hull = Hull::with_options(points(&instance), options).unwrap();
        let checker = Checker::new(points(&instance), tolerance);
        let batch = on_threads(3, || hull.query_batch(queries).unwrap());
        let other = Hull::with_options(points(&instance), options).unwrap();
        assert_eq!(batch, on_threads(1, || other.query_batch(queries).unwrap()));
        assert!((50..250).contains(&batch.iter().filter(|verdict| verdict.is_inside()).count()));
        std::thread::scope(|scope| {
            for half in [0..150, 150..300] {
                scope.spawn(|| {
                    for index in half {
                        assert_eq!(checker.verify(queries.row(index), &batch[index]), Ok(()));
                        assert_eq!(
                            hull.query(queries.row(index)).unwrap().is_inside(),
                            batch[index].is_inside()
                        );
                    }
                });
            }
        });
    }
}

#[test]
fn projection_on_a_box_is_clamping_in_the_users_units() {
    let sides = [1.0, 1e3, 1e-3, 7.0];
    let corners: Vec<f64> = (0..16)
        .flat_map(|corner| (0..4).map(move |i| sides[i] * f64::from(corner >> i & 1)))
        .collect();
    let hull = Hull::new(Points::new(&corners, 4).unwrap());
    for draw in normals(&mut stream(2), 400).chunks(4) {
        let query: Vec<f64> = draw
            .iter()
            .zip(sides)
            .map(|(value, side)| (value + 0.5) * side)
            .collect();
        let clamped: Vec<f64> = query
            .iter()
            .zip(sides)
            .map(|(value, side)| value.clamp(0.0, side))
            .collect();
        let nearest = hull.project(&query).unwrap().nearest.unwrap();
        assert!((nearest.distance - distance(&query, &clamped)).abs() < 1e-10);
        assert!(
            distance(&nearest.point, &clamped) < 1e-6,
            "{:?} is not {clamped:?}",
            nearest.point
        );
    }
}

#[test]
fn no_point_lies_before_the_nearest() {
    for scenario in ["b", "d", "edge-out"] {
        let instance = instance(scenario, 8000, 40, 0);
        let points = points(&instance);
        let nearest = Hull::new(points)
            .project(&instance.query)
            .unwrap()
            .nearest
            .unwrap();
        let y = minus(&nearest.point, &instance.query);
        assert!((dot(&y, &y).sqrt() - nearest.distance).abs() < 1e-13);
        assert!(
            (0..points.len()).all(|row| dot(&y, &minus(points.row(row), &nearest.point)) > -1e-13)
        );
    }
}

#[test]
fn the_order_and_repetition_of_rows_do_not_ruin_autos_work() {
    let (n, dim) = (40_000, 20);
    let instance = instance("edge-out", n, dim, 0);
    let mut rows: Vec<&[f64]> = instance.points.as_slice().chunks(dim).collect();
    let passes = |rows: &[&[f64]]| {
        let values = rows.concat();
        let outcome = Solver::named("auto")
            .unwrap()
            .solve(
                Points::new(&values, dim).unwrap(),
                &instance.query,
                &Settings::default(),
            )
            .unwrap();
        assert!(outcome.verdict.is_outside());
        outcome.dot_products as usize / n
    };
    assert!(passes(&rows) < 10);
    rows.sort_by(|a, b| dot(a, &instance.query).total_cmp(&dot(b, &instance.query)));
    assert!(passes(&rows) < 10);
    rows.reverse();
    assert!(passes(&rows) < 10);
    assert!(passes(&rows[..200].repeat(200)) < 10);
}

/// There a row's weight can be as small as the tolerance squared.
#[test]
fn queries_about_a_tolerance_off_a_crowded_face_are_decided() {
    for (n, dim, seed) in [(1000, 7, 0), (600, 12, 3), (300, 25, 0)] {
        for (kind, values) in degenerate_sets(n, dim, seed) {
            let points = Points::new(&values, dim).unwrap();
            let (hull, queries) = (Hull::new(points), solids::queries(points, 600, seed));
            let checker = Checker::new(points, Tolerance::PerColumn(1e-9));
            for query in queries.chunks(dim).skip(4).step_by(11) {
                let verdict = hull.query(query).unwrap();
                assert_eq!(checker.verify(query, &verdict), Ok(()), "{kind} {n}x{dim}");
            }
        }
    }
}
