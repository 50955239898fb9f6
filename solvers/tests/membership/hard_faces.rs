//! The rules that are meant for any query, on instances unlike the thesis's.

use hullbench_scenarios::Scenario;
use hullbench_solvers::check::Checker;
use hullbench_solvers::{InputError, Outcome, Points, Solver, Tolerance};

use crate::common::{dot, instance, minus, points, settings, solve};

/// The points and the query.
fn generated(scenario: &str, parameters: &str, n: usize, m: usize, number: u64) -> [Vec<f64>; 2] {
    let scenario = Scenario::named(scenario).unwrap();
    let made = scenario.generate_with(&parameters.parse().unwrap(), n, m, 1, 11, number);
    let made = made.unwrap();
    [made.points, made.queries].map(|matrix| matrix.as_slice().to_vec())
}

fn verified(name: &str, [values, query]: &[Vec<f64>; 2], eps: f64, iterations: u64) -> Outcome {
    let points = Points::new(values, query.len()).unwrap();
    let solver = Solver::named(name).unwrap();
    let outcome = solver
        .solve(points, query, &settings(eps, iterations))
        .unwrap();
    let checked = Checker::new(points, Tolerance::Radius(eps)).verify(query, &outcome.verdict);
    assert_eq!(checked, Ok(()), "{name}: {:?}", outcome.verdict);
    outcome
}

#[test]
fn corrective_settles_every_face_in_a_few_moves() {
    let mut number = 0;
    for (m, corners) in [(2, 2), (7, 1), (7, 30), (30, 10), (60, 60)] {
        for gap in [-0.1, -1e-4, 0.0, 1e-4, 0.1] {
            for condition in [1.0, 1e3] {
                number += 1;
                let parameters = format!("corners={corners} gap={gap} condition={condition}");
                let problem = generated("face", &parameters, 3000, m, number);
                let verdict = verified("corrective", &problem, 1e-11, 30).verdict;
                assert_eq!(verdict.is_outside(), gap > 0.0, "m = {m}, {parameters}");
            }
        }
    }
}

#[test]
fn corrective_copes_with_repeated_rows_and_ties() {
    for (scenario, m) in [
        ("lattice", 3),
        ("lattice", 12),
        ("skewed", 20),
        ("sphere", 4),
    ] {
        for number in 0..10 {
            verified(
                "corrective",
                &generated(scenario, "", 1500, m, number),
                1e-9,
                30,
            );
        }
    }
}

#[test]
fn no_order_of_the_rows_costs_adaptive_twice_the_work_of_random() {
    const M: usize = 30;
    for (scenario, parameters) in [
        ("clusters", "clusters=3"),
        ("clusters", "clusters=40"),
        ("a", ""),
        ("a", "condition=5"),
    ] {
        let [values, query] = generated(scenario, parameters, 6000, M, 0);
        let rows: Vec<&[f64]> = values.chunks(M).collect();
        let by = |key: &dyn Fn(usize) -> f64| {
            let mut order: Vec<usize> = (0..rows.len()).collect();
            order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
            order
                .iter()
                .flat_map(|&row| rows[row])
                .copied()
                .collect::<Vec<f64>>()
        };
        let orders = [
            ("blocks", by(&|row| row as f64)),
            ("periodic", by(&|row| (row % 750) as f64)),
            ("sorted", by(&|row| rows[row][0])),
            ("by length", by(&|row| dot(rows[row], rows[row]))),
        ];
        for (order, values) in orders {
            let problem = [values, query.clone()];
            let [adaptive, random] = ["adaptive", "random"]
                .map(|name| verified(name, &problem, 1e-6, 1_000_000).dot_products);
            assert!(
                adaptive <= 2 * random,
                "{scenario} {parameters}, {order}: {adaptive} and {random}"
            );
        }
    }
}

#[test]
fn blended_needs_fewer_passes_and_no_more_points_than_away_steps() {
    let problem = generated("face", "corners=8 gap=-0.01", 4000, 25, 0);
    let [blended, away] =
        ["blended", "away-step"].map(|name| verified(name, &problem, 1e-7, 1_000_000));
    let support = |outcome: &Outcome| match &outcome.verdict {
        hullbench_solvers::Verdict::Inside { weights } => weights.len(),
        other => panic!("{other:?}"),
    };
    assert!(2 * blended.dot_products < away.dot_products);
    assert!(support(&blended) <= support(&away));
}

#[test]
fn a_trace_has_the_duality_gap_and_does_not_count_its_passes() {
    let (instance, mut traced) = (instance("paper-d", 200, 2, 0), settings(1e-9, 400));
    traced.trace = true;
    for name in ["greedy", "corrective", "blended", "auto", "spg"] {
        let outcome = solve(name, &instance, &traced);
        assert_eq!(
            outcome.dot_products,
            solve(name, &instance, &settings(1e-9, 400)).dot_products
        );
        for step in outcome.trace.iter().take(150).chain(outcome.trace.last()) {
            let y = minus(&step.position.unwrap(), &instance.query);
            let rows = instance.points.as_slice().chunks(2);
            let products = rows.map(|row| dot(&y, &minus(row, &instance.query)));
            let gap = dot(&y, &y) - products.fold(f64::INFINITY, f64::min);
            assert!((step.duality_gap.unwrap() - gap).abs() < 1e-12, "{name}");
        }
    }
}

#[test]
fn a_parameter_does_what_its_field_does_and_goes_only_to_its_solver() {
    let instance = instance("a", 500, 10, 0);
    let (mut by_field, mut by_name) = (settings(1e-3, 100_000), settings(1e-3, 100_000));
    by_field.kappa = 0.6;
    by_name.parameters.set("kappa", 0.6);
    let moves = |settings| solve("angle", &instance, settings).iterations;
    assert_eq!(moves(&by_field), moves(&by_name));
    assert_ne!(
        moves(&by_name),
        solve("angle", &instance, &settings(1e-3, 100_000)).iterations
    );
    let refused = Solver::named("spg")
        .unwrap()
        .solve(points(&instance), &instance.query, &by_name);
    assert!(
        matches!(refused, Err(InputError::Parameter(error)) if error.contains("memory, backtracking"))
    );
    for solver in Solver::all() {
        assert_eq!(
            solver.is_pivot_rule(),
            solver.summary().starts_with("Triangle"),
            "{}",
            solver.name()
        );
    }
}
