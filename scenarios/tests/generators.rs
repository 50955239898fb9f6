//! The scenarios are what their definitions say.

use hullbench_scenarios::{Instance, Scenario};

fn make(name: &str, n: usize, m: usize, instance: u64) -> Instance {
    Scenario::named(name)
        .unwrap()
        .generate(n, m, 3, instance)
        .unwrap()
}

fn norm(vector: &[f64]) -> f64 {
    vector.iter().map(|value| value * value).sum::<f64>().sqrt()
}

#[test]
fn a_seed_gives_the_same_bits_on_any_threads() {
    for scenario in Scenario::all() {
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| make(scenario.name(), 3000, 9, 0))
        };
        assert_eq!(on(1), on(3));
        assert_ne!(on(1).points, make(scenario.name(), 3000, 9, 1).points);
    }
}

#[test]
fn points_are_uniform_in_the_ball() {
    let points = make("a", 40_000, 3, 0).points;
    let share = |is_so: &dyn Fn(&[f64]) -> bool| {
        (0..points.rows())
            .filter(|&row| is_so(points.row(row)))
            .count() as f64
            / 40_000.0
    };
    assert_eq!(share(&|point| norm(point) <= 1.0), 1.0);
    assert!((share(&|point| norm(point) < 0.5) - 1.0 / 8.0).abs() < 0.01);
    // The cap of height one half holds 5/32 of the ball.
    assert!((share(&|point| point[1] > 0.5) - 5.0 / 32.0).abs() < 0.01);
}

#[test]
fn queries_lie_where_they_should() {
    for (name, length) in [
        ("a", 0.0),
        ("b", 2.0),
        ("d", 1.01),
        ("paper-a", 1.0 / 500.0),
    ] {
        assert!(
            (norm(&make(name, 500, 20, 0).query) - length).abs() < 1e-14,
            "{name}"
        );
    }
    let Instance { points, query, .. } = make("c", 500, 20, 0);
    let mut rows: Vec<&[f64]> = (0..500).map(|row| points.row(row)).collect();
    rows.sort_by(|a, b| b.iter().sum::<f64>().total_cmp(&a.iter().sum()));
    let apart =
        |a: &[f64], b: &[f64]| norm(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>());
    assert!((0..20).all(|i| query[i] == (rows[0][i] + rows[1][i]) / 2.0));
    assert!((apart(points.row(500), &query) - 0.45 * apart(rows[0], rows[1])).abs() < 1e-14);
    for (name, factor, rows) in [
        ("paper-b", 1.0, 501),
        ("paper-c", 1.5, 500),
        ("paper-d", 1.01, 501),
    ] {
        let instance = make(name, 500, 20, 0);
        assert_eq!(
            (instance.points.rows(), instance.query[0]),
            (rows, query[0] * factor)
        );
    }
}

#[test]
fn sizes_that_make_no_sense_are_refused() {
    for (name, n, m) in [
        ("a", 0, 3),
        ("a", 3, 0),
        ("c", 1, 3),
        ("edge-out", 6, 3),
        ("a", usize::MAX, 2),
        ("a", 1 << 40, 1 << 20),
    ] {
        assert!(
            Scenario::named(name).unwrap().generate(n, m, 1, 0).is_err(),
            "{name} {n} {m}"
        );
    }
    for scenario in Scenario::all() {
        assert!(
            make(
                scenario.name(),
                if scenario.name() == "face" { 21 } else { 3 },
                1,
                0
            )
            .query[0]
                .is_finite()
        );
    }
}

#[test]
fn a_workload_extends_its_instance() {
    for scenario in Scenario::all() {
        let workload = |queries| scenario.generate_workload(50, 4, queries, 3, 0);
        if !scenario.has_many_queries() {
            assert!(workload(2).unwrap_err().to_string().contains("one query"));
            continue;
        }
        let (few, many) = (workload(5).unwrap(), workload(40).unwrap());
        let instance = make(scenario.name(), 50, 4, 0);
        assert_eq!(
            (&many.points, many.queries.row(0)),
            (&instance.points, &instance.query[..])
        );
        assert_eq!(few.queries.as_slice(), &many.queries.as_slice()[..20]);
        assert_ne!(many.queries.row(1), many.queries.row(0));
    }
}

#[test]
fn workloads_follow_their_laws() {
    let draw = |name| {
        let scenario = Scenario::named(name).unwrap();
        scenario.generate_workload(8000, 3, 8000, 3, 0).unwrap()
    };
    let share = |values: &[f64], is_so: &dyn Fn(f64) -> bool| {
        values.iter().filter(|&&value| is_so(value)).count() as f64 / values.len() as f64
    };
    // Φ(1) = 0.8413
    for (name, level, below) in [
        ("normal", 1.0, 0.8413),
        ("uniform", 0.3, 0.3),
        ("skewed", 1_f64.exp(), 0.8413),
    ] {
        let workload = draw(name);
        for values in [workload.points.as_slice(), workload.queries.as_slice()] {
            assert!(
                (share(values, &|value| value < level) - below).abs() < 0.01,
                "{name}"
            );
        }
    }
    let lattice = draw("lattice");
    let is_site = |value: f64| value.fract() == 0.0 && (0.0..20.0).contains(&value);
    assert_eq!(share(lattice.points.as_slice(), &is_site), 1.0);
    assert!((share(lattice.queries.as_slice(), &is_site) - 20.0 / 41.0).abs() < 0.01);
    let sphere = draw("sphere");
    assert!((0..8000).all(|row| (norm(sphere.points.row(row)) - 1.0).abs() < 1e-15));
    let norms: Vec<f64> = (0..8000).map(|row| norm(sphere.queries.row(row))).collect();
    assert!((share(&norms, &|norm| norm > 1.0) - 0.2).abs() < 0.02);
}

#[test]
fn a_linear_system_is_embedded_as_its_paper_says() {
    let Instance { points, query, .. } = make("lp-feasible", 300, 5, 0);
    assert_eq!(query, [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0 / 1201.0]);
    for column in (0..300).map(|row| points.row(row)) {
        let unit: Vec<f64> = column[..5].iter().map(|entry| entry - 1.0).collect();
        assert!((norm(&unit) - 1.0).abs() < 1e-14 && column[5..] == [1.0, 0.0]);
    }
    assert_eq!(points.row(300), [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    let mut last = points.row(301).to_vec();
    assert_eq!(last[5..], [-1200.0, 1.0]);
    assert!(
        last[..5]
            .iter()
            .all(|minus_b| (minus_b + 150.0).abs() < 30.0)
    );
    last[0] *= -1.0;
    assert_eq!(make("lp-infeasible", 300, 5, 0).points.row(301), last);
}

fn with(name: &str, parameters: &str, n: usize, m: usize) -> (Vec<Vec<f64>>, Vec<f64>) {
    let scenario = Scenario::named(name).unwrap();
    let made = scenario.generate_with(&parameters.parse().unwrap(), n, m, 1, 3, 0);
    let made = made.unwrap();
    let rows = made.points.as_slice().chunks(made.points.cols());
    (
        rows.map(<[f64]>::to_vec).collect(),
        made.queries.row(0).to_vec(),
    )
}

#[test]
fn a_face_with_m_corners_is_a_facet_and_moves_only_its_corners() {
    let (points, query) = with("face", "corners=12 gap=0.001", 300, 12);
    assert_eq!((points, query), with("edge-out", "", 300, 12));
    let ball = with("a", "", 300, 12).0;
    let moved = (with("face", "corners=5", 300, 12).0.iter().zip(&ball))
        .filter(|(a, b)| a != b)
        .count();
    // The lowest corner stays where it is.
    assert_eq!(moved, 4);
}

#[test]
fn shuffling_permutes_the_rows_and_clusters_are_stored_together() {
    let (mut given, query) = with("clusters", "clusters=4", 400, 50);
    let (mut shuffled, same_query) = with("clusters", "clusters=4 order=shuffled", 400, 50);
    // Within a cloud, neighbours are about √100 apart, and between clouds about √1000.
    let jumps = |rows: &[Vec<f64>]| {
        let apart = |pair: &[Vec<f64>]| {
            norm(
                &pair[0]
                    .iter()
                    .zip(&pair[1])
                    .map(|(a, b)| a - b)
                    .collect::<Vec<_>>(),
            )
        };
        rows.windows(2).filter(|pair| apart(pair) > 18.0).count()
    };
    assert!(jumps(&given) == 3 && jumps(&shuffled) > 250);
    for rows in [&mut given, &mut shuffled] {
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    }
    assert_eq!((given, query), (shuffled, same_query));
}

#[test]
fn the_condition_is_that_of_a_linear_map_which_the_query_shares() {
    let (round, query) = with("b", "condition=1", 2, 2);
    assert_eq!((round.clone(), query.clone()), with("b", "", 2, 2));
    let (stretched, stretched_query) = with("b", "condition=50", 2, 2);
    // Two rows give the map's matrix, by Cramer's rule.
    let area = round[0][0] * round[1][1] - round[0][1] * round[1][0];
    let entry = |i: usize, j: usize| {
        (stretched[0][i] * round[1][1 - j] - stretched[1][i] * round[0][1 - j]) / area
            * [1.0, -1.0][j]
    };
    let [a, b, c, d] = [entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)];
    // Its singular values are 1 and 1/50.
    assert!(((a * d - b * c).abs() - 0.02).abs() < 1e-12);
    assert!((norm(&[a, b, c, d]).powi(2) - 1.0004).abs() < 1e-12);
    assert!((a * query[0] + b * query[1] - stretched_query[0]).abs() < 1e-12);
    // In many dimensions, no column is left thin.
    let points = with("normal", "condition=1000", 500, 64).0;
    let spread = |column: usize| norm(&points.iter().map(|row| row[column]).collect::<Vec<_>>());
    assert!((0..64).all(|column| (0.2..5.0).contains(&(spread(column) / spread(0)))));
}

/// The sums are of what commit 500fe4b generated.
#[test]
fn released_scenarios_keep_their_instances() {
    for (name, expected) in [
        ("a", -127.51108600319623),
        ("c", 5611.514626357637),
        ("d", 424.63387412566215),
        ("lp-feasible", -2561203.7814663853),
        ("edge-in", 634.102218745572),
        ("edge-out", 635.7141372055745),
        ("normal", 29585.218841045516),
        ("lattice", 1629467.0),
    ] {
        let Instance { points, query, .. } = make(name, 300, 6, 0);
        let values = points.as_slice().iter().chain(&query);
        let sum: f64 = (1..)
            .zip(values)
            .map(|(place, value)| f64::from(place) * value)
            .sum();
        assert!((sum / expected - 1.0).abs() < 1e-12, "{name}");
    }
}
