//! `Hull::ask`: its failures, its routes, and leaving rows out.

use hullbench_solvers::{
    Crossing, Failure, Hull, InputError, Limits, Options, Points, Route, Solver, Stop, Verdict,
};

use crate::common::{normals, stream};

#[test]
fn a_limit_makes_a_query_undecided_and_names_it() {
    let values = normals(&mut stream(1), 500 * 12);
    let mut options = Options::default();
    options.limits = Limits::new(None, Some(1));
    let hull = Hull::with_options(Points::new(&values, 12).unwrap(), options).unwrap();
    let queries = [[99.0; 12], [0.0; 12]].concat();
    let answers = hull
        .ask(Points::new(&queries, 12).unwrap())
        .contains()
        .unwrap();
    assert_eq!(answers.values, [Some(false), None]);
    assert_eq!(
        answers.failures,
        [(1, Failure::Undecided(Stop::IterationLimit))]
    );
    assert_eq!(
        answers.all().unwrap_err().to_string(),
        "query 1 has no answer (iteration-limit)"
    );
}

#[test]
fn the_explanation_accounts_for_every_answer_and_the_facets_count_their_work() {
    let (values, queries) = (
        normals(&mut stream(2), 3000),
        normals(&mut stream(3), 30_000),
    );
    let [points, queries] = [&values, &queries].map(|values| Points::new(values, 3).unwrap());
    let hull = Hull::new(points);
    hull.query(&[0.0; 3]).unwrap();
    hull.query(&[9.0; 3]).unwrap();
    assert_eq!(hull.explain().facets, None);
    hull.ask(queries).contains().unwrap();
    hull.ask(queries).depth().unwrap();
    let before = hull.work().dot_products;
    hull.ask(queries).query().unwrap();
    let explanation = hull.explain();
    let routes = [
        Route::ActiveSet,
        Route::BoundingBox,
        Route::ProvedPolytope,
        Route::Facets,
    ];
    assert_eq!(
        routes.map(|route| explanation.answered(route)),
        [1, 1, 20_000, 10_000]
    );
    assert!(
        explanation
            .facets
            .is_some_and(|facets| facets.is_complete && facets.is_proved)
    );
    assert!(before > 20_000 && hull.work().dot_products > before + 10_000);
}

#[test]
fn single_queries_add_up_to_facets_and_keep_their_verdicts() {
    let (values, queries) = (normals(&mut stream(4), 3000), normals(&mut stream(5), 9000));
    let points = Points::new(&values, 3).unwrap();
    let hull = Hull::new(points);
    for query in queries.chunks(3) {
        let inside = hull
            .ask(Points::new(query, 3).unwrap())
            .contains()
            .unwrap()
            .all()
            .unwrap();
        assert_eq!(
            inside,
            [Hull::new(points).query(query).unwrap().is_inside()]
        );
    }
    assert!(hull.explain().answered(Route::ActiveSet) < 300);
}

#[test]
fn depth_is_zero_on_the_boundary_by_every_route() {
    let sites = (0..81).map(|site| [f64::from(site % 9 - 4), f64::from(site / 9 - 4)]);
    let diamond: Vec<[f64; 2]> = sites
        .filter(|site| site[0].abs() + site[1].abs() <= 4.0)
        .collect();
    for (unit, offset) in [(1.0, 0.0), (0.1, 0.7), (0.3, 5e6)] {
        let values: Vec<f64> = diamond
            .as_flattened()
            .iter()
            .map(|value| value * unit + offset)
            .collect();
        let points = Points::new(&values, 2).unwrap();
        let by_polytope = Hull::new(points)
            .ask(points)
            .depth()
            .unwrap()
            .all()
            .unwrap();
        let by_facets = Hull::new(points).depth_batch(points).unwrap();
        for (row, site) in diamond.iter().enumerate() {
            let alone = Hull::new(points)
                .ask(Points::new(points.row(row), 2).unwrap())
                .depth()
                .unwrap();
            let truth = 1.0 - (site[0].abs() + site[1].abs()) / 4.0;
            for depth in [
                by_polytope[row],
                by_facets[row].value.unwrap(),
                alone.values[0].unwrap(),
            ] {
                assert!(
                    if truth == 0.0 {
                        depth == 0.0
                    } else {
                        (depth - truth).abs() < 1e-8
                    },
                    "{site:?}: {depth}"
                );
            }
        }
    }
}

#[test]
fn leaving_a_row_out_answers_as_the_hull_of_the_others_does() {
    for (n, dim) in [(2, 1), (300, 2), (400, 5), (700, 10), (40, 30)] {
        let mut values = normals(&mut stream(dim as u64), n * dim);
        // An equal row is still one of the others.
        values.copy_within(..dim * usize::from(n > 2), dim);
        let (points, rows) = (
            Points::new(&values, dim).unwrap(),
            (0..n).collect::<Vec<_>>(),
        );
        let hull = Hull::new(points);
        let ask = hull.ask(points).without(&rows);
        let inside = ask.contains().unwrap().all().unwrap();
        let projections = ask.project().unwrap().all().unwrap();
        let (depths, spans) = (
            ask.depth().unwrap().all().unwrap(),
            ask.along(0).unwrap().all().unwrap(),
        );
        assert!(n == 2 || inside[..2] == [true; 2]);
        for row in (0..n).step_by(n / 25 + 1) {
            let others = [&values[..row * dim], &values[(row + 1) * dim..]].concat();
            let (others, query) = (
                Hull::new(Points::new(&others, dim).unwrap()),
                Points::new(points.row(row), dim).unwrap(),
            );
            let truth = others.project(points.row(row)).unwrap();
            let is_near = |a: f64, b: f64| {
                (a - b).abs() <= 1e-7 * (1.0 + a.abs()) || (a.is_nan() && b.is_nan())
            };
            assert_eq!(
                inside[row],
                truth.verdict.is_inside(),
                "row {row} of {n}x{dim}"
            );
            assert!(is_near(
                projections[row].nearest.as_ref().unwrap().distance,
                truth.nearest.unwrap().distance
            ));
            assert!(
                is_near(
                    depths[row],
                    others.ask(query).depth().unwrap().values[0].unwrap()
                ),
                "row {row} of {n}x{dim}"
            );
            match (&spans[row], &others.along_batch(query, 0).unwrap()[0]) {
                (Crossing::Through { entry, .. }, Crossing::Through { entry: truth, .. }) => {
                    assert!(is_near(entry.t, truth.t))
                }
                pair => assert!(
                    matches!(pair, (Crossing::Miss { .. }, Crossing::Miss { .. })),
                    "{pair:?}"
                ),
            }
        }
    }
}

#[test]
fn any_solver_leaves_a_row_out_and_bad_rows_are_refused() {
    let points = Points::new(&[0.0, 1.0, 3.0], 1).unwrap();
    let mut options = Options::default();
    options.solver = Solver::named("wolfe").unwrap();
    let hull = Hull::with_options(points, options).unwrap();
    let verdicts = hull
        .ask(points)
        .without(&[0, 1, 2])
        .query()
        .unwrap()
        .all()
        .unwrap();
    assert!(verdicts[0].is_outside() && verdicts[2].is_outside());
    assert!(
        matches!(&verdicts[1], Verdict::Inside { weights } if weights[0].0 == 0 && weights[1].0 == 2)
    );

    let error = |hull: &Hull, rows| {
        hull.ask(hull.points())
            .without(rows)
            .contains()
            .unwrap_err()
    };
    assert_eq!(
        error(&hull, &[0, 1]),
        InputError::RowsToLeaveOut {
            queries: 3,
            rows: 2
        }
    );
    assert_eq!(
        error(&hull, &[0, 1, 3]),
        InputError::NoSuchRow { row: 3, count: 3 }
    );
    assert_eq!(
        error(&Hull::new(Points::new(&[1.0], 1).unwrap()), &[0]),
        InputError::OnlyRow
    );
}

#[test]
fn near_misses_are_the_outside_queries_within_the_slack() {
    let hull = Hull::new(Points::new(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0], 2).unwrap());
    for copies in [1, 500] {
        let values = [0.2, 0.2, 0.5001, 0.5, 0.6, 0.5].repeat(copies);
        let ask = hull
            .ask(Points::new(&values, 2).unwrap())
            .near_misses(&[1e-3, 1e-3]);
        let near: Vec<usize> = (0..copies).map(|copy| 3 * copy + 1).collect();
        let answers = ask.contains().unwrap();
        assert_eq!(
            answers.values,
            [true, false, false].map(Some).repeat(copies)
        );
        assert_eq!(
            [answers.near_misses, ask.project().unwrap().near_misses],
            [near.clone(), near]
        );
    }
}
