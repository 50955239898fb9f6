//! Santos's methods against known optima and microlp.

use hullbench_solvers::companion::faer::{Mat, mat};
use hullbench_solvers::companion::santos::{
    Coupling, Decomposition, Domain, Method, Settings, decompose, follow_centres, minimise, relax,
};
use hullbench_solvers::companion::{ProblemError, Status};
use microlp::{ComparisonOp, OptimizationDirection};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random(stream: &mut ChaCha8Rng, rows: usize, cols: usize, low: f64) -> (Mat<f64>, Vec<f64>) {
    (
        Mat::from_fn(rows, cols, |_, _| stream.random_range(low..1.0)),
        (0..rows).map(|_| stream.random_range(low..1.0)).collect(),
    )
}

fn product(a: &Mat<f64>, row: usize, x: &[f64]) -> f64 {
    x.iter().enumerate().map(|(j, x)| a[(row, j)] * x).sum()
}

/// The least c·x by the simplex method, or `None` if there is no feasible point.
fn simplex(
    c: &[f64],
    bounds: impl Fn(usize) -> (f64, f64),
    systems: &[(&Mat<f64>, ComparisonOp, &[f64])],
) -> Option<f64> {
    let mut program = microlp::Problem::new(OptimizationDirection::Minimize);
    let x: Vec<_> = c
        .iter()
        .enumerate()
        .map(|(j, &cost)| program.add_var(cost, bounds(j)))
        .collect();
    for &(a, sense, b) in systems {
        (0..b.len()).for_each(|i| {
            program.add_constraint(
                x.iter().enumerate().map(|(j, &x)| (x, a[(i, j)])),
                sense,
                b[i],
            )
        });
    }
    Some(program.solve().ok()?.solution()?.objective())
}

#[test]
fn every_method_brackets_the_minimum_of_random_planes() {
    for seed in 0..30 {
        let n = 1 + seed % 6;
        let (a, b) = random(
            &mut ChaCha8Rng::seed_from_u64(seed as u64),
            1 + seed,
            n,
            -1.0,
        );
        let lifted = Mat::from_fn(b.len(), n + 1, |i, j| if j < n { a[(i, j)] } else { -1.0 });
        let cost: Vec<f64> = (0..=n).map(|j| f64::from(j == n)).collect();
        let optimum = simplex(
            &cost,
            |j| if j < n { (-3.0, 3.0) } else { (-1e3, 1e3) },
            &[(&lifted, ComparisonOp::Le, &b)],
        )
        .unwrap();
        let oracle = |x: &[f64], slope: &mut [f64]| {
            let height = |i: usize| product(&a, i, x) - b[i];
            let top = (0..b.len())
                .max_by(|&i, &k| height(i).total_cmp(&height(k)))
                .unwrap();
            slope
                .iter_mut()
                .enumerate()
                .for_each(|(j, entry)| *entry = a[(top, j)]);
            height(top)
        };
        for method in [
            Method::AnalyticCentre,
            Method::AnalyticCentreAsPublished,
            Method::Kelley,
            Method::Ellipsoid,
            Method::Dilation,
            Method::Subgradient,
        ] {
            let mut settings = Settings::default();
            settings.method = method;
            let found = minimise(
                oracle,
                &Domain::around(&vec![0.0; n], 3.0).unwrap(),
                &settings,
            )
            .unwrap();
            assert!(
                found.lower_bound <= optimum + 1e-7 && optimum <= found.value + 1e-7,
                "{method:?}, seed {seed}"
            );
            let allowed = if found.status.is_solved() {
                1.1e-6 * optimum.abs().max(1.0)
            } else {
                0.05
            };
            assert!(found.value - optimum <= allowed, "{method:?}, seed {seed}");
            assert!(
                found.status.is_solved() || method == Method::Subgradient,
                "{method:?}, seed {seed}: {}",
                found.status
            );
        }
    }
}

#[test]
fn a_concave_function_and_an_empty_box_are_refused() {
    let concave = |x: &[f64], slope: &mut [f64]| {
        slope[0] = -2.0 * x[0];
        -x[0] * x[0]
    };
    assert!(matches!(
        minimise(
            concave,
            &Domain::around(&[0.5], 3.0).unwrap(),
            &Settings::default()
        ),
        Err(ProblemError::NotConvex { .. })
    ));
    assert!(matches!(
        Domain::new(&[1.0], &[0.0], None),
        Err(ProblemError::Invalid { name: "upper", .. })
    ));
}

#[test]
fn decomposition_solves_the_worked_example_and_needs_a_bounded_subproblem() {
    let (a, d) = (
        mat![[1.0, 2.0, 3.0, 1.0]],
        mat![[1.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 1.0]],
    );
    let program = Decomposition {
        c: &[-3.0, -2.0, -4.0, -1.0],
        a: a.as_ref(),
        b: &[9.0],
        coupling: Coupling::Equal,
        d: d.as_ref(),
        e: &[4.0, 3.0],
    };
    for inexact in [false, true] {
        let found = decompose(&program, inexact, &Settings::default()).unwrap();
        assert!(found.status.is_solved() && found.calls <= 15);
        assert!(
            (found.value + 56.0 / 3.0).abs() < 1e-4
                && (found.multipliers[0] + 4.0 / 3.0).abs() < 1e-4
        );
        assert!(
            found
                .x
                .iter()
                .zip([4.0, 0.0, 5.0 / 3.0, 0.0])
                .all(|(x, expected)| (x - expected).abs() < 1e-4)
        );
    }
    let unbounded = Decomposition {
        d: d.subrows(0, 1),
        e: &[4.0],
        ..program
    };
    assert!(matches!(
        decompose(&unbounded, false, &Settings::default()),
        Err(ProblemError::Invalid { name: "d", .. })
    ));
}

#[test]
fn decomposition_agrees_with_the_simplex_method() {
    let mut infeasible = 0;
    for seed in 0..80 {
        let stream = &mut ChaCha8Rng::seed_from_u64(seed);
        let (a, b) = random(stream, 1 + seed as usize % 3, 8, -1.0);
        let (mut d, mut e) = random(stream, 4, 8, -0.4);
        (0..8).for_each(|j| d[(0, j)] = 1.0);
        e[0] = 2.0;
        let c = random(stream, 8, 1, -1.0).1;
        let (coupling, sense) = if seed % 2 == 0 {
            (Coupling::Equal, ComparisonOp::Eq)
        } else {
            (Coupling::AtMost, ComparisonOp::Le)
        };
        let optimum = simplex(
            &c,
            |_| (0.0, f64::INFINITY),
            &[(&a, sense, &b), (&d, ComparisonOp::Le, &e)],
        );
        infeasible += usize::from(optimum.is_none());
        for inexact in [false, true] {
            let found = decompose(
                &Decomposition {
                    c: &c,
                    a: a.as_ref(),
                    b: &b,
                    coupling,
                    d: d.as_ref(),
                    e: &e,
                },
                inexact,
                &Settings::default(),
            )
            .unwrap();
            assert_eq!(
                found.status,
                optimum.map_or(Status::Infeasible, |_| Status::Solved),
                "seed {seed}"
            );
            assert!(
                optimum.is_none_or(|optimum| (found.value - optimum).abs() < 1e-5
                    && found.lower_bound <= optimum + 1e-8),
                "seed {seed}"
            );
        }
    }
    assert!((5..75).contains(&infeasible));
}

#[test]
fn the_linear_baselines_agree_with_the_simplex_method() {
    for seed in 0..40 {
        let stream = &mut ChaCha8Rng::seed_from_u64(seed);
        let ((a, b), c) = (random(stream, 7, 4, -1.0), random(stream, 4, 1, -1.0).1);
        let optimum = simplex(&c, |_| (-5.0, 5.0), &[(&a, ComparisonOp::Le, &b)]);
        let found = follow_centres(
            &c,
            a.as_ref(),
            &b,
            &Domain::around(&[0.0; 4], 5.0).unwrap(),
            &Settings::default(),
        )
        .unwrap();
        assert_eq!(
            found.status,
            optimum.map_or(Status::Infeasible, |_| Status::Solved),
            "seed {seed}"
        );
        if let Some(optimum) = optimum {
            assert!((found.value - optimum).abs() < 2e-5);
            let relaxed = relax(a.as_ref(), &b, &[0.0; 4], 1.5, &Settings::default()).unwrap();
            assert!(
                relaxed.status.is_solved()
                    && (0..7).all(|i| product(&a, i, &relaxed.x) <= b[i] + 1e-5)
            );
        }
    }
}
