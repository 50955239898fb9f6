//! The checker accepts true certificates and rejects forged ones.

use hullbench_solvers::check::{Checker, Rejection};
use hullbench_solvers::{Points, Stop, Tolerance, Verdict};

const SQUARE: [f64; 8] = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0];

fn verify(
    values: &[f64],
    tolerance: Tolerance,
    query: &[f64],
    verdict: Verdict,
) -> Result<(), Rejection> {
    Checker::new(Points::new(values, query.len()).unwrap(), tolerance).verify(query, &verdict)
}

#[test]
fn forged_weights_are_rejected() {
    for tolerance in [Tolerance::Radius(1e-9), Tolerance::PerColumn(1e-9)] {
        let check = |query: [f64; 2], weights: &[(usize, f64)]| {
            verify(
                &SQUARE,
                tolerance,
                &query,
                Verdict::Inside {
                    weights: weights.to_vec(),
                },
            )
        };
        assert_eq!(check([0.5, 0.5], &[(0, 0.5), (2, 0.5)]), Ok(()));
        assert!(matches!(
            check([0.5, 0.5 + 1e-8], &[(0, 0.5), (2, 0.5)]),
            Err(Rejection::TooFar { .. })
        ));
        let malformed: [&[(usize, f64)]; 6] = [
            &[(0, -1.0), (2, 2.0)],
            &[(2, 2.0)],
            &[(2, 1e-20)],
            &[(4, 1.0)],
            &[(2, f64::NAN)],
            &[],
        ];
        for weights in malformed {
            assert!(
                matches!(check([2.0, 2.0], weights), Err(Rejection::Malformed(_))),
                "{weights:?}"
            );
        }
    }
}

#[test]
fn forged_normals_are_rejected() {
    let check = |query: [f64; 2], normal: &[f64]| {
        verify(
            &SQUARE,
            Tolerance::Radius(1e-9),
            &query,
            Verdict::Outside {
                normal: normal.to_vec(),
            },
        )
    };
    assert_eq!(check([2.0, 0.5], &[-1.0, 0.0]), Ok(()));
    assert_eq!(check([2.0, 0.5], &[-1e308, 0.0]), Ok(()));
    assert_eq!(
        check([2.0, 0.5], &[-1.0, -3.0]),
        Err(Rejection::NotSeparated { row: 2 })
    );
    for normal in [
        &[1.0, 0.0][..],
        &[0.0, 0.0],
        &[f64::NAN, 0.0],
        &[f64::NEG_INFINITY, 0.0],
        &[-1.0],
    ] {
        assert!(check([2.0, 0.5], normal).is_err(), "{normal:?}");
    }
    assert!(
        check([1.0, 0.5], &[-1.0, 0.0]).is_err(),
        "a plane that touches the hull"
    );
}

#[test]
fn a_margin_that_rounding_explains_is_rejected() {
    let normal = Verdict::Outside {
        normal: vec![1.0, 1.0, -1.0],
    };
    assert!(verify(&[0.1, 0.2, 0.3], Tolerance::Radius(1e-9), &[0.0; 3], normal).is_err());
}

#[test]
fn a_miss_is_seen_at_extreme_scales_and_in_a_narrow_column() {
    let on_first_row = || Verdict::Inside {
        weights: vec![(0, 1.0)],
    };
    for scale in [1e-200, 1e200] {
        assert!(
            verify(
                &[scale, 2.0 * scale],
                Tolerance::Radius(1e-9),
                &[0.0],
                on_first_row()
            )
            .is_err()
        );
    }
    let slab = [1.0, 0.0, -1.0, 1e8];
    assert_eq!(
        verify(&slab, Tolerance::Radius(1e-9), &[1.01, 0.0], on_first_row()),
        Ok(())
    );
    assert!(
        verify(
            &slab,
            Tolerance::PerColumn(1e-9),
            &[1.01, 0.0],
            on_first_row()
        )
        .is_err()
    );
}

#[test]
fn no_verdict_is_no_proof() {
    assert_eq!(
        verify(
            &SQUARE,
            Tolerance::Radius(1e-9),
            &[0.5, 0.5],
            Verdict::Undecided(Stop::Stalled)
        ),
        Err(Rejection::Missing)
    );
}
