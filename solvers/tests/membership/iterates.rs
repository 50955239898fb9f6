//! The pivot rules take the published steps, and keep the published bounds.

use hullbench_scenarios::Instance;
use hullbench_solvers::check::Checker;
use hullbench_solvers::{Hull, Outcome, Points, Solver, Tolerance};

use crate::common::{distance, dot, instance, minus, points, radius, settings, solve};

/// The built-in rules, compiled here, where only the public interface is in reach.
#[path = "../../src/triangle"]
mod copied {
    mod adaptive;
    mod angle;
    mod atoms;
    mod auxiliary;
    mod corrective;
    mod cyclic;
    mod first;
    mod greedy;
    mod greedy_cached;
    mod random;
    mod spherical;
    mod strict;

    pub const RULES: &[hullbench_solvers::Solver] = &[
        adaptive::SOLVER,
        angle::SOLVER,
        auxiliary::SOLVER,
        corrective::SOLVER,
        cyclic::SOLVER,
        first::SOLVER,
        greedy::SOLVER,
        greedy_cached::SOLVER,
        random::SOLVER,
        spherical::SOLVER,
        strict::SOLVER,
    ];
}

const PIVOT_RULES: [&str; 10] = [
    "first",
    "cyclic",
    "random",
    "strict",
    "angle",
    "greedy",
    "greedy-cached",
    "auxiliary",
    "adaptive",
    "corrective",
];

fn distances(name: &str, instance: &Instance, eps: f64, iterations: u64) -> Vec<f64> {
    let mut settings = settings(eps, iterations);
    settings.trace = true;
    solve(name, instance, &settings)
        .trace
        .iter()
        .map(|step| step.distance)
        .collect()
}

/// The algorithm as written on paper: every ‖y‖ on the way.
fn by_the_book(rule: &str, instance: &Instance, eps: f64, moves: usize) -> Vec<f64> {
    let (points, p) = (points(instance), &instance.query);
    let offsets: Vec<Vec<f64>> = (0..points.len())
        .map(|row| minus(points.row(row), p))
        .collect();
    let n = offsets.len();
    let mut y = offsets
        .iter()
        .min_by(|a, b| dot(a, a).total_cmp(&dot(b, b)))
        .unwrap()
        .clone();
    let (mut lengths, mut next) = (vec![dot(&y, &y).sqrt()], 0);
    let tolerance = eps * radius(points, p);
    while lengths.len() <= moves && dot(&y, &y).sqrt() > tolerance {
        let g = |j: &usize| dot(&y, &offsets[*j]);
        let is_pivot = |j: &usize| g(j) <= dot(&y, &y) / 2.0;
        let is_steep = |j: &usize| {
            offsets[*j] != y
                && g(j) - dot(&y, &y) <= -0.14 * dot(&y, &y).sqrt() * distance(&offsets[*j], &y)
        };
        let pivot = match rule {
            "first" => (0..n).find(is_pivot),
            "cyclic" => (next..n).chain(0..next).find(is_pivot),
            "strict" => (0..n).find(|j| g(j) <= 0.0),
            "angle" => (0..n).find(is_steep).or_else(|| (0..n).find(is_pivot)),
            _ => (0..n).min_by(|a, b| g(a).total_cmp(&g(b))).filter(is_pivot),
        };
        let Some(pivot) = pivot else { break };
        let edge = minus(&offsets[pivot], &y);
        let step = (-dot(&y, &edge) / dot(&edge, &edge)).clamp(0.0, 1.0);
        y.iter_mut()
            .zip(&edge)
            .for_each(|(y, edge)| *y += step * edge);
        lengths.push(dot(&y, &y).sqrt());
        next = pivot + 1;
    }
    lengths
}

#[test]
fn tuned_rules_follow_the_plain_algorithm() {
    for scenario in ["a", "c", "d", "paper-d"] {
        let instance = instance(scenario, 6000, 30, 0);
        for rule in [
            "first",
            "cyclic",
            "strict",
            "angle",
            "greedy",
            "greedy-cached",
        ] {
            let (ours, expected) = (
                distances(rule, &instance, 1e-3, 80),
                by_the_book(rule, &instance, 1e-3, 80),
            );
            assert_eq!(ours.len(), expected.len(), "{rule} on {scenario}");
            assert!(
                ours.iter()
                    .zip(&expected)
                    .all(|(a, b)| (a - b).abs() <= 1e-9 * b),
                "{rule} on {scenario}"
            );
        }
    }
}

#[test]
fn a_rule_does_the_same_work_from_outside_the_crate() {
    let (instance, mut settings) = (instance("c", 3000, 20, 0), settings(1e-2, 200));
    settings.trace = true;
    let work = |outcome: Outcome| (outcome.verdict, outcome.dot_products, outcome.trace);
    for rule in copied::RULES {
        let outside = rule.solve(points(&instance), &instance.query, &settings);
        let built_in = solve(rule.name(), &instance, &settings);
        assert_eq!(work(outside.unwrap()), work(built_in), "{}", rule.name());
    }
}

#[test]
fn moves_keep_the_bounds_of_the_theory() {
    for (scenario, eps) in [
        ("a", 5e-2),
        ("b", 1e-4),
        ("c", 5e-2),
        ("d", 1e-4),
        ("paper-c", 1e-4),
    ] {
        let instance = instance(scenario, 400, 20, 0);
        let radius = radius(points(&instance), &instance.query);
        let gap = Hull::new(points(&instance))
            .project(&instance.query)
            .unwrap()
            .nearest
            .unwrap()
            .distance;
        for rule in PIVOT_RULES {
            let lengths = distances(rule, &instance, eps, u64::MAX);
            for pair in lengths.windows(2) {
                // A point at a good angle need not be a pivot, so `angle` may gain only κ².
                let gain = (pair[0] / (2.0 * radius)).powi(2).min(if rule == "angle" {
                    0.14 * 0.14
                } else {
                    1.0
                });
                assert!(
                    pair[1] <= pair[0] * (1.0 - gain).sqrt() * (1.0 + 1e-12),
                    "{rule} on {scenario}"
                );
            }
            let most_moves = if gap == 0.0 {
                48.0 / (eps * eps)
            } else {
                48.0 * (radius / gap).powi(2)
            };
            assert!(
                (lengths.len() - 1) as f64 <= most_moves,
                "{rule} on {scenario}"
            );
            let last = lengths[lengths.len() - 1];
            assert!(
                gap == 0.0 || rule == "strict" || (last / 2.0 <= gap && gap <= last + 1e-12),
                "{rule} on {scenario}"
            );
        }
    }
}

#[test]
fn iteration_counts_are_those_to_expect() {
    let expected = [
        ("a", 1e-2, "greedy", 38..52),
        ("a", 1e-2, "frank-wolfe", 38..52),
        ("a", 1e-2, "projected-gradient", 4..12),
        ("a", 1e-2, "first", 14_000..22_000),
        ("a", 1e-2, "angle", 170..260),
        ("a", 1e-2, "cyclic", 300..460),
        ("a", 1e-2, "random", 250..600),
        ("a", 1e-2, "strict", 4500..7000),
        ("c", 1e-2, "greedy", 350..800),
        ("c", 1e-3, "projected-gradient", 12..40),
        ("d", 1e-4, "first", 0..30),
        ("d", 1e-4, "projected-gradient", 15..70),
    ];
    for (scenario, eps, solver, range) in expected {
        let iterations = solve(
            solver,
            &instance(scenario, 5000, 100, 0),
            &settings(eps, 100_000),
        )
        .iterations;
        assert!(
            range.contains(&iterations),
            "{solver} on {scenario}: {iterations}"
        );
    }
}

#[test]
fn the_cache_saves_products_and_auxiliary_pivots_save_moves() {
    let instance = instance("c", 2000, 40, 0);
    let [greedy, cached, auxiliary] = ["greedy", "greedy-cached", "auxiliary"]
        .map(|name| solve(name, &instance, &settings(3e-3, 100_000)));
    assert_eq!(
        (&cached.verdict, cached.iterations),
        (&greedy.verdict, greedy.iterations)
    );
    assert!(cached.dot_products * 20 < greedy.dot_products);
    assert!(auxiliary.verdict.is_inside() && auxiliary.iterations * 5 < greedy.iterations);
}

#[test]
fn adaptive_does_little_more_work_than_the_best_other_rule() {
    for (scenario, eps) in [("a", 1e-2), ("b", 1e-4), ("c", 1e-2), ("d", 1e-4)] {
        for m in [10, 60] {
            let instances: Vec<_> = (0..4).map(|i| instance(scenario, 10_000, m, i)).collect();
            let work = |rule| {
                let solved = |instance| solve(rule, instance, &settings(eps, 100_000)).dot_products;
                instances.iter().map(solved).sum::<u64>() as f64
            };
            // These are the best of the others, where it does not take a zig-zag to find out.
            let rivals = match scenario {
                "c" => ["greedy-cached", "auxiliary"],
                _ => ["cyclic", "strict"],
            };
            let ratio = work("adaptive") / work(rivals[0]).min(work(rivals[1]));
            assert!(ratio <= 1.25, "{scenario}, m = {m}: {ratio}");
        }
    }
}

/// A zig-zag would take about 1/ε² moves.
#[test]
fn adaptive_reaches_a_fine_tolerance_on_and_beside_an_edge() {
    for (scenario, m, index) in (0..12).map(|i| (["c", "paper-d"][i % 2], 5 + 7 * i, i as u64)) {
        let instance = instance(scenario, 1000, m, index);
        let verdict = solve("adaptive", &instance, &settings(1e-10, 2000)).verdict;
        let checker = Checker::new(points(&instance), Tolerance::Radius(1e-10));
        assert_eq!(checker.verify(&instance.query, &verdict), Ok(()), "m = {m}");
        assert_eq!(verdict.is_inside(), scenario == "c");
    }
}

#[test]
fn the_square_with_its_centre_zig_zags() {
    let square = Points::new(&[0.5, 0.5, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0], 2).unwrap();
    let mut settings = settings(1e-4, 100);
    settings.trace = true;
    let trace = Solver::named("first")
        .unwrap()
        .solve(square, &[1.0, 0.5], &settings)
        .unwrap()
        .trace;
    let path: Vec<[f64; 2]> = trace.iter().map(|step| step.position.unwrap()).collect();
    assert_eq!(path[..2], [[0.5, 0.5], [0.75, 0.25]]);
    assert!(
        path[1..]
            .windows(2)
            .all(|pair| (pair[0][1] - 0.5) * (pair[1][1] - 0.5) < 0.0)
    );
    assert!(trace[100].distance / trace[99].distance > 0.99);
}
