//! What the shared tests of every solver leave out.

use hullbench_solvers::check::Checker;
use hullbench_solvers::companion::rocha::{self, Constraints};
use hullbench_solvers::{Limits, Outcome, Points, Settings, Solver, Tolerance};

use crate::reference::*;

fn race(name: &str, points: Points, query: &[f64], eps: f64) -> Outcome {
    let mut settings = Settings::default();
    (settings.eps, settings.trace, settings.limits) = (eps, true, Limits::new(None, Some(200_000)));
    Solver::named(name)
        .unwrap()
        .solve(points, query, &settings)
        .unwrap()
}

#[test]
fn random_queries_get_certificates() {
    for seed in 0..40 {
        let mut draw = Draw::new(seed);
        let (n, dim) = (draw.count(1..=25), draw.count(1..=5));
        let (values, query) = (draw.vector(n * dim), scaled(&draw.vector(dim), 0.7));
        let points = Points::new(&values, dim).unwrap();
        for name in ["llanas-moreno", "feasible-direction", "interior-proximal"] {
            let verdict = race(name, points, &query, 1e-2).verdict;
            assert_eq!(
                Checker::new(points, Tolerance::Radius(1e-2)).verify(&query, &verdict),
                Ok(()),
                "{name}, seed {seed}"
            );
        }
    }
}

#[test]
fn the_threshold_on_the_simplex_takes_the_steps_of_lemkes_method() {
    for seed in 0..10 {
        let (n, dim) = (20, 4);
        let cloud = Draw::new(seed).rows(n, dim);
        let radius = cloud
            .iter()
            .map(|row| dot(row, row).sqrt())
            .fold(0.0, f64::max);
        let cloud: Rows = cloud.iter().map(|row| scaled(row, 1.0 / radius)).collect();
        let raced = race(
            "feasible-direction",
            Points::new(&cloud.concat(), dim).unwrap(),
            &[0.0; 4],
            1e-3,
        );

        let q = gram(&cloud);
        let nearest = (0..n).min_by(|&i, &j| q[i][i].total_cmp(&q[j][j])).unwrap();
        let simplex = Constraints::new(n)
            .unwrap()
            .equalities(matrix(&vec![vec![1.0; n]]).as_ref(), &[1.0])
            .unwrap();
        let simplex = simplex
            .inequalities(matrix(&diagonal(n, -1.0)).as_ref(), &vec![0.0; n])
            .unwrap();
        let mut settings = rocha::Settings::default();
        (settings.start, settings.trace) = (Some(diagonal(n, 1.0).remove(nearest)), true);
        settings.limits = Limits::new(None, Some(raced.iterations.min(8)));
        let general = rocha::minimise(&quadratic(&q, &vec![0.0; n]), &simplex, &settings).unwrap();
        assert!(general.trace.len() > 1);
        for (weights, step) in general.trace.iter().zip(&raced.trace) {
            assert_near(
                &[dot(weights, &times(&q, weights)).sqrt()],
                &[step.distance],
                1e-8,
            );
        }
    }
}
