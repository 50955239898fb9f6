//! The checker accepts true certificates and rejects forged ones.

use hullbench_check::{Checker, Points, Rejection, Stop, Tolerance, Verdict};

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

#[test]
fn weights_may_miss_by_the_tolerance_and_no_more() {
    // From the first row, the ranges are 3 and 4, and the farthest row is 5 away, which no range tells.
    let rows = [10.0, -20.0, 13.0, -16.0];
    let cases = [
        (Tolerance::PerColumn(1e-6), [3e-6, 4e-6]),
        (Tolerance::Radius(1e-6), [5e-6, 5e-6]),
        (
            Tolerance::PerColumn(0.0),
            [52.0, 80.0].map(|size| size * f64::EPSILON),
        ),
    ];
    for (tolerance, allowed) in cases {
        for atol in [0.0, 1e-5] {
            let checker = Checker::new(Points::new(&rows, 2).unwrap(), tolerance).with_atol(atol);
            for (column, sign) in [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)] {
                let is_accepted = |share: f64| {
                    let mut query = [rows[0], rows[1]];
                    query[column] += sign * share * (allowed[column] + atol);
                    checker
                        .verify(
                            &query,
                            &Verdict::Inside {
                                weights: vec![(0, 1.0)],
                            },
                        )
                        .is_ok()
                };
                let gap = if allowed[0] + atol < 1e-9 { 0.2 } else { 1e-3 };
                assert!(
                    is_accepted(1.0 - gap) && !is_accepted(1.0 + gap),
                    "{tolerance:?}, {atol}"
                );
            }
        }
    }
}

#[test]
fn weights_must_sum_to_one_and_none_may_be_negative() {
    let check = |weights: [f64; 3]| {
        let weights = weights.into_iter().enumerate().collect();
        verify(
            &[-1.0, 1.0, 0.0],
            Tolerance::PerColumn(1e-9),
            &[0.0],
            Verdict::Inside { weights },
        )
        .is_ok()
    };
    assert!(check([0.25, 0.25, 0.5 + 9e-11]) && check([0.5, 0.5, 0.0]));
    assert!(!check([0.25, 0.25, 0.5 + 2e-10]) && !check([0.25, 0.25, 0.5 - 2e-10]));
    assert!(!check([0.5, 0.5, -1e-300]));
}

#[test]
fn a_plane_must_clear_each_row_by_twice_the_rounding_of_its_terms() {
    for dim in 2..=9 {
        for (first, second) in (0..dim).flat_map(|i| (0..i).map(move |j| (i, j))) {
            // Two terms of size 1/2 cancel but for `places` times the machine's ε, so their rounding is bounded by (m + 2)ε/2.
            let is_accepted = |places: usize| {
                let (mut row, query) = (vec![0.25; dim], vec![0.25; dim]);
                (row[first], row[second]) = (0.75 + places as f64 * f64::EPSILON, -0.25);
                let verdict = Verdict::Outside {
                    normal: vec![8.0; dim],
                };
                verify(&row, Tolerance::PerColumn(1e-9), &query, verdict).is_ok()
            };
            assert!(
                is_accepted(dim + 3) && !is_accepted(dim + 2),
                "{dim} columns"
            );
        }
    }
}
