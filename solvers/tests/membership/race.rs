//! What every solver owes the race.

use std::time::{Duration, Instant};

use hullbench_solvers::check::Checker;
use hullbench_solvers::{InputError, Limits, Points, Settings, Solver, Stop, Tolerance, Verdict};

use crate::common::{instance, on_threads, points, settings, solve};

#[test]
fn every_solver_proves_the_plain_regimes() {
    for (scenario, eps, is_inside) in [("a", 1e-2, true), ("b", 1e-4, false), ("d", 1e-4, false)] {
        let instance = instance(scenario, 60, 6, 0);
        let checker = Checker::new(points(&instance), Tolerance::Radius(eps));
        for solver in Solver::all() {
            let outcome = solve(solver.name(), &instance, &settings(eps, 1_000_000));
            assert_eq!(
                checker.verify(&instance.query, &outcome.verdict),
                Ok(()),
                "{} on {scenario}: {:?}",
                solver.name(),
                outcome.verdict
            );
            assert_eq!(outcome.verdict.is_inside(), is_inside);
        }
    }
}

#[test]
fn distance_bounds_hold_whether_or_not_a_solve_finishes() {
    let instance = instance("edge-out", 200, 8, 0);
    let truth = hullbench_solvers::Hull::new(points(&instance))
        .project(&instance.query)
        .unwrap()
        .nearest
        .unwrap()
        .distance;
    for solver in Solver::all() {
        for iterations in [2, 300] {
            let (low, high) =
                solve(solver.name(), &instance, &settings(1e-9, iterations)).distance_bounds;
            assert!(
                low <= truth + 1e-12 && truth <= high + 1e-12,
                "{}: {low} {truth} {high}",
                solver.name()
            );
        }
    }
}

#[test]
fn every_solver_honours_its_limits() {
    let instance = instance("edge-in", 120, 12, 0);
    for solver in Solver::all() {
        let mut settings = settings(1e-9, 0);
        for limit in [0, 1] {
            settings.limits.iterations = Some(limit);
            let outcome = solve(solver.name(), &instance, &settings);
            // One move towards an auxiliary pivot may be enough.
            let is_done = outcome.verdict.is_inside() && (1..=limit).contains(&outcome.iterations);
            assert!(
                is_done || outcome.verdict == Verdict::Undecided(Stop::IterationLimit),
                "{}",
                solver.name()
            );
        }
        settings.limits = Limits::new(Some(Duration::ZERO), None);
        assert_eq!(
            solve(solver.name(), &instance, &settings).verdict,
            Verdict::Undecided(Stop::TimeLimit),
            "{}",
            solver.name()
        );
    }
}

#[test]
fn a_trace_tells_the_time_and_work_that_each_iterate_took() {
    let mut settings = settings(1e-2, 50);
    settings.trace = true;
    let instance = instance("c", 300, 8, 0);
    for solver in Solver::all() {
        let (name, start) = (solver.name(), Instant::now());
        let outcome = solve(name, &instance, &settings);
        let end = (start.elapsed().as_secs_f64(), outcome.dot_products);
        let steps = outcome.trace.iter();
        let spent: Vec<_> = steps
            .map(|step| (step.seconds, step.dot_products))
            .chain([end])
            .collect();
        assert!(spent.is_sorted_by_key(|spent| spent.0), "{name}");
        assert!(spent.is_sorted_by_key(|spent| spent.1), "{name}");
        assert!(spent[0].0 > 0.0, "{name}");
        assert_eq!(outcome.trace, solve(name, &instance, &settings).trace);
    }
    // One pass finds the start, and one more each pivot.
    let greedy = solve("greedy", &instance, &settings).trace;
    assert!(greedy.len() > 2);
    for (passes, step) in (1..).zip(greedy) {
        assert_eq!(step.dot_products, passes * points(&instance).len() as u64);
    }
}

#[test]
fn verdicts_and_work_do_not_depend_on_the_threads() {
    for scenario in ["c", "d", "edge-out"] {
        let instance = instance(scenario, 30_001, 13, 0);
        for solver in Solver::all()
            .iter()
            .filter(|solver| !solver.name().starts_with("lp-"))
        {
            let [one, three] = [1, 3].map(|threads| {
                on_threads(threads, || {
                    solve(solver.name(), &instance, &settings(1e-3, 60))
                })
            });
            assert_eq!(
                (one.verdict, one.iterations, one.dot_products),
                (three.verdict, three.iterations, three.dot_products),
                "{} on {scenario}",
                solver.name()
            );
        }
    }
}

#[test]
fn the_exact_solvers_finish_at_the_edge() {
    for (scenario, n, m) in [
        ("edge-in", 5000, 100),
        ("edge-out", 5000, 100),
        ("edge-in", 20_000, 3),
        ("edge-out", 20_000, 3),
        ("c", 5000, 100),
    ] {
        let instance = instance(scenario, n, m, 1);
        for solver in ["auto", "wolfe"] {
            let verdict = solve(solver, &instance, &Settings::default()).verdict;
            assert_eq!(
                Checker::new(points(&instance), Tolerance::Radius(1e-9))
                    .verify(&instance.query, &verdict),
                Ok(())
            );
            assert_eq!(verdict.is_outside(), scenario == "edge-out");
        }
    }
}

#[test]
fn the_thesis_abbreviations_name_solvers() {
    for (alias, name) in [
        ("AG", "first"),
        ("aga", "angle"),
        ("AGG", "greedy"),
        ("FW", "frank-wolfe"),
        ("GP", "projected-gradient"),
        ("LP1", "lp-primal"),
        ("LP2", "lp-dual"),
    ] {
        assert_eq!(Solver::named(alias).unwrap().name(), name);
    }
}

#[test]
fn bad_input_is_named() {
    assert_eq!(Points::new(&[], 2).unwrap_err(), InputError::Empty);
    assert_eq!(
        Points::new(&[1.0; 3], 2).unwrap_err(),
        InputError::Ragged { values: 3, dim: 2 }
    );
    assert!(matches!(
        Points::new(&[0.0, 0.0, f64::NAN, 0.0], 2),
        Err(InputError::BadValue {
            row: 1,
            column: 0,
            ..
        })
    ));
    let (points, auto) = (
        Points::new(&[0.0; 4], 2).unwrap(),
        Solver::named("auto").unwrap(),
    );
    assert_eq!(
        auto.solve(points, &[0.0], &Settings::default())
            .unwrap_err(),
        InputError::Dimension {
            expected: 2,
            found: 1
        }
    );
    assert!(matches!(
        auto.solve(points, &[0.0; 2], &settings(0.0, 1)),
        Err(InputError::Setting { name: "eps", .. })
    ));
}
