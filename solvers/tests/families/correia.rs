use hullbench_scenarios::Polytope;
use hullbench_solvers::companion::correia::{self, Settings, Solution, StopRule};
use hullbench_solvers::companion::{ProblemError, Status};
use hullbench_solvers::{Limits, Stop};

use crate::reference::*;

struct Case(Rows, Vec<f64>, Vec<f64>);

impl Case {
    fn try_with(&self, change: impl FnOnce(&mut Settings)) -> Result<Solution, ProblemError> {
        let mut settings = Settings::default();
        change(&mut settings);
        correia::project(matrix(&self.0).as_ref(), &self.1, &self.2, &settings)
    }

    fn solve(&self) -> Solution {
        self.try_with(|_| ()).unwrap()
    }

    fn as_source(&self, lambda: f64, start: &[[f64; 2]]) -> Solution {
        let start =
            (!start.is_empty()).then(|| matrix(&start.iter().map(|row| row.to_vec()).collect()));
        self.try_with(|s| {
            (s.lambda, s.start, s.stop_rule) = (Some(lambda), start, StopRule::Source)
        })
        .unwrap()
    }

    fn brute_force(&self) -> Option<Vec<f64>> {
        brute_force(
            &diagonal(self.2.len(), 1.0),
            &scaled(&self.2, -1.0),
            &self.0,
            &self.1,
            0,
        )
    }
}

fn triangle() -> Case {
    let root = 3_f64.sqrt();
    Case(
        vec![vec![-root, 1.0], vec![root, 1.0], vec![0.0, -1.0]],
        vec![0.0, root, 0.0],
        vec![2.0, 0.0],
    )
}

fn quadrilateral() -> Case {
    Case(
        vec![
            vec![7.0, 9.0],
            vec![1.0, -6.0],
            vec![-1.0, -1.0],
            vec![-5.0, 7.0],
        ],
        vec![50.0, 29.0, 6.0, 18.0],
        vec![11.0, 0.0],
    )
}

#[test]
fn the_source_rule_gives_the_source_counts() {
    let start = [[1.0, 0.0], [0.5, 0.5], [0.0, 1.0]];
    for (lambda, passes) in [(1.0, 31), (1.5, 46), (2.0, 62), (10.0, 291), (100.0, 2466)] {
        let found = triangle().as_source(lambda, &start);
        assert_eq!((found.iterations, found.status), (passes, Status::Solved));
    }
    assert_eq!(triangle().as_source(2.0, &[]).iterations, 61);
    assert_eq!(triangle().as_source(0.5, &start).status, Status::Diverged);
    let start = [[2.0, 1.0], [4.0, 11.0], [7.0, -1.0], [1.0, 1.0]];
    for (lambda, passes) in [(1.0, 7), (2.1, 32), (3.0, 48), (100.0, 1287)] {
        let found = quadrilateral().as_source(lambda, &start);
        assert_eq!((found.iterations, found.status), (passes, Status::Solved));
    }
    assert_eq!(
        quadrilateral().as_source(0.5, &start).status,
        Status::Diverged
    );
}

#[test]
fn the_defaults_find_both_projections() {
    let (t, q) = (triangle().solve(), quadrilateral().solve());
    assert_eq!((t.iterations, q.iterations), (98, 68));
    assert_near(&t.x, &[1.0, 0.0], 1e-7);
    assert_near(&q.x, &[1241.0 / 130.0, -243.0 / 130.0], 1e-7);
}

#[test]
fn a_resting_x_is_not_taken_for_the_answer() {
    let nested = Case(vec![vec![1.0], vec![1.0]], vec![0.0, 1.0], vec![10.0]);
    let early = nested.as_source(2.0, &[]);
    assert_eq!(
        (early.status, early.iterations, early.x),
        (Stop::Stalled.into(), 3, vec![0.5])
    );
    assert_eq!(nested.solve().iterations, 46);
    assert_near(&nested.solve().x, &[0.0], 1e-7);
}

#[test]
fn answers_and_emptiness_do_not_depend_on_the_scale() {
    for scale in [1e-30, 1.0, 1e30] {
        let empty = Case(
            vec![vec![1.0], vec![1.0], vec![-1.0]],
            scaled(&[0.0, 9.0, -1.0], scale),
            vec![3.0 * scale],
        );
        for found in [empty.solve(), empty.as_source(2.0, &[])] {
            assert_eq!(
                (found.status, found.conflict),
                (Status::Infeasible, vec![0, 2]),
                "{scale}"
            );
        }
        let Case(a, b, z) = triangle();
        let found = Case(a, scaled(&b, scale), scaled(&z, scale)).solve();
        assert_eq!(found.status, Status::Solved);
        assert_near(&found.x, &[scale, 0.0], 1e-7 * scale);
    }
}

#[test]
fn random_polytopes_agree_with_brute_force() {
    for seed in 0..200 {
        let (faces, dim) = (3 + seed as usize % 7, 1 + seed as usize % 4);
        let polytope = Polytope::random(faces, dim, seed);
        let case = Case(
            polytope.normals.chunks(dim).map(<[f64]>::to_vec).collect(),
            polytope.sides,
            polytope.point,
        );
        let found = case.solve();
        assert_eq!(found.status, Status::Solved, "seed {seed}");
        assert_near(&found.x, &case.brute_force().unwrap(), 1e-5);
        assert_near(
            &combined(&found.x, &case.0, &found.multipliers),
            &case.2,
            1e-10,
        );
        if faces > dim {
            assert!(
                simplex(&case.2, &case.0, &case.1, 0).is_ok(),
                "seed {seed} is unbounded"
            );
        }
    }
}

#[test]
fn degenerate_sets_are_solved_or_shown_empty() {
    let mut empty = 0;
    for seed in 0..400 {
        let mut draw = Draw::new(seed);
        let (rows, dim) = (draw.count(0..=8), draw.count(1..=3));
        let case = Case(
            (0..rows).map(|_| draw.whole(dim)).collect(),
            draw.whole(rows),
            draw.vector(dim),
        );
        let found = case.solve();
        if let Some(x) = case.brute_force() {
            assert_eq!(found.status, Status::Solved, "seed {seed}");
            assert_near(&found.x, &x, 1e-5);
            continue;
        }
        assert_eq!(found.status, Status::Infeasible, "seed {seed}");
        let (a, b) = found
            .conflict
            .iter()
            .map(|&row| (case.0[row].clone(), case.1[row]))
            .unzip();
        assert_eq!(Case(a, b, case.2).brute_force(), None, "seed {seed}");
        empty += 1;
    }
    assert!((50..350).contains(&empty));
}

#[test]
fn limits_and_bad_input_are_reported() {
    let stopped = triangle()
        .try_with(|s| s.limits = Limits::new(None, Some(5)))
        .unwrap();
    assert_eq!(
        (stopped.status, stopped.iterations),
        (Stop::IterationLimit.into(), 5)
    );
    assert!(matches!(
        triangle().try_with(|s| s.lambda = Some(0.0)),
        Err(ProblemError::Setting { name: "lambda", .. })
    ));
    let Case(a, b, z) = triangle();
    assert!(matches!(
        Case(a.clone(), vec![1.0], z).try_with(|_| ()),
        Err(ProblemError::Shape { name: "b", .. })
    ));
    assert!(matches!(
        Case(a, b, vec![0.0, f64::NAN]).try_with(|_| ()),
        Err(ProblemError::BadValue { name: "z", .. })
    ));
}
