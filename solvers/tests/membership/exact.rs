//! Certificates checked in rational arithmetic, and verdicts under changes that must not matter.

use hullbench_solvers::{Hull, Options, Points, Solver, Verdict};
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::common::{brief_limits, mean, normals, stream};

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

/// Panics unless `verdict` is undecided or proved under the default tolerance.
pub fn assert_proved(points: Points, query: &[f64], verdict: &Verdict) {
    match verdict {
        Verdict::Inside { weights } => {
            assert!(weights.iter().all(|&(_, weight)| weight > 0.0));
            let total: BigRational = weights.iter().map(|&(_, weight)| exact(weight)).sum();
            assert!((&total - exact(1.0)).abs() <= exact(f64::EPSILON));
            for (i, &target) in query.iter().enumerate() {
                let column = || (0..points.len()).map(|row| points.row(row)[i]);
                let (low, high) = (
                    column().fold(f64::MAX, f64::min),
                    column().fold(f64::MIN, f64::max),
                );
                let allowed = exact(1e-9) * (exact(high) - exact(low))
                    + exact(4.0 * f64::EPSILON) * exact(low.abs().max(high.abs()));
                let mix: BigRational = weights
                    .iter()
                    .map(|&(row, weight)| exact(weight) * exact(points.row(row)[i]))
                    .sum();
                assert!(
                    (mix / &total - exact(target)).abs() <= allowed,
                    "column {i} misses"
                );
            }
        }
        Verdict::Outside { normal } => {
            for row in 0..points.len() {
                let terms = points
                    .row(row)
                    .iter()
                    .zip(query)
                    .zip(normal)
                    .map(|((&v, &p), &h)| exact(h) * (exact(v) - exact(p)));
                assert!(
                    terms.sum::<BigRational>() > BigRational::zero(),
                    "row {row} is not separated"
                );
            }
        }
        Verdict::Undecided(_) => {}
    }
}

/// Points on a small lattice, and a query on a finer one: rich in ties, flats and faces.
fn lattice_case() -> impl Strategy<Value = (Vec<f64>, Vec<f64>)> {
    (1..5_usize, 1..14_usize).prop_flat_map(|(dim, n)| {
        let coordinates = |count, reach: i32, unit: f64| {
            prop::collection::vec(
                (-reach..=reach).prop_map(move |step| f64::from(step) * unit),
                count,
            )
        };
        (coordinates(n * dim, 2, 1.0), coordinates(dim, 3, 0.5))
    })
}

fn inside_by_linear_program(points: Points, query: &[f64]) -> bool {
    let mut program = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
    let weights: Vec<_> = (0..points.len())
        .map(|_| program.add_var(0.0, (0.0, 1.0)))
        .collect();
    for (i, &target) in query.iter().enumerate() {
        program.add_constraint(
            weights
                .iter()
                .enumerate()
                .map(|(row, &weight)| (weight, points.row(row)[i])),
            microlp::ComparisonOp::Eq,
            target,
        );
    }
    program.add_constraint(
        weights.iter().map(|&weight| (weight, 1.0)),
        microlp::ComparisonOp::Eq,
        1.0,
    );
    program.solve().is_ok()
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn auto_agrees_with_a_linear_program_after_permuting_shifting_and_rescaling((values, query) in lattice_case(), seed: u64) {
        let dim = query.len();
        let truth = inside_by_linear_program(Points::new(&values, dim).unwrap(), &query);
        let mut stream = stream(seed);
        let mut rows: Vec<&[f64]> = values.chunks(dim).collect();
        rows.shuffle(&mut stream);
        let mut change = || (stream.random_range(-1e7..1e7), 10f64.powf(stream.random_range(-140.0..140.0)));
        let changes: Vec<(f64, f64)> = (0..dim).map(|_| change()).collect();
        let changed = |row: &[f64]| -> Vec<f64> { row.iter().zip(&changes).map(|(value, (shift, scale))| (value + shift) * scale).rev().collect() };
        for (values, query) in [(values.clone(), query.clone()), (rows.into_iter().flat_map(changed).collect(), changed(&query))] {
            let points = Points::new(&values, dim).unwrap();
            let verdict = Hull::new(points).query(&query).unwrap();
            assert_proved(points, &query, &verdict);
            prop_assert_eq!((verdict.is_inside(), verdict.is_outside()), (truth, !truth));
        }
    }

    #[test]
    fn auto_decides_queries_a_hair_either_side_of_a_face(dim in 2..9_usize, extra in 1..20_usize, exponent in -17.0..-5.0, seed: u64) {
        let mut stream = stream(seed);
        let values = normals(&mut stream, (dim + extra) * dim);
        let points = Points::new(&values, dim).unwrap();
        let hull = Hull::new(points);
        let far: Vec<f64> = normals(&mut stream, dim).iter().map(|value| value * 3.0 + 9.0).collect();
        let nearest = hull.project(&far).unwrap().nearest.unwrap().point;
        let face = mean(points, &[0, 1]);
        for (base, side) in [(&nearest, 1.0), (&nearest, -1.0), (&face, 1.0)] {
            let query: Vec<f64> = base.iter().zip(&far).map(|(base, far)| base + side * 10f64.powf(exponent) * (far - base)).collect();
            let verdict = hull.query(&query).unwrap();
            prop_assert!(verdict.is_inside() || verdict.is_outside());
            assert_proved(points, &query, &verdict);
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn no_solver_gives_a_wrong_verdict((values, query) in lattice_case()) {
        let points = Points::new(&values, query.len()).unwrap();
        let truth = inside_by_linear_program(points, &query);
        for solver in Solver::all() {
            let mut options = Options::default();
            (options.solver, options.limits) = (solver, brief_limits());
            let verdict = Hull::with_options(points, options).unwrap().query(&query).unwrap();
            assert_proved(points, &query, &verdict);
            prop_assert!(!if truth { verdict.is_outside() } else { verdict.is_inside() }, "{}", solver.name());
        }
    }
}
