//! Ax = b, x ≥ 0: every answer is checked against its definition.

use hullbench_solvers::{Feasibility, InputError, Points, feasibility};

use crate::common::{dot, normals, stream};

#[test]
fn random_bounded_systems_get_a_solution_or_a_farkas_certificate() {
    let mut stream = stream(5);
    let mut feasible = 0;
    for round in 0..200 {
        let (rows, columns) = (1 + round % 7, 1 + round % 19);
        let mut a = normals(&mut stream, rows * columns);
        // One positive row bounds the solutions.
        a[..columns]
            .iter_mut()
            .for_each(|entry| *entry = entry.abs() + 0.1);
        let mut b = normals(&mut stream, rows);
        b[0] += 3.0;
        for (row, (equation, side)) in a.chunks_mut(columns).zip(&mut b).enumerate() {
            equation
                .iter_mut()
                .chain([side])
                .for_each(|entry| *entry *= 1e6_f64.powi(row as i32 - 3));
        }
        match feasibility(Points::new(&a, columns).unwrap(), &b).unwrap() {
            Feasibility::Feasible { x } => {
                feasible += 1;
                assert!(x.iter().all(|&value| value >= 0.0));
                assert!(
                    a.chunks(columns)
                        .zip(&b)
                        .all(|(row, side)| (dot(row, &x) - side).abs()
                            <= 1e-9 * (dot(row, row).sqrt() + side.abs()))
                );
            }
            Feasibility::Infeasible { y } => {
                assert!(dot(&y, &b) < 0.0);
                assert!(
                    (0..columns)
                        .all(|j| (0..rows).map(|i| a[i * columns + j] * y[i]).sum::<f64>() >= 0.0)
                );
            }
            other => panic!("round {round}: {other:?}"),
        }
    }
    assert!((40..160).contains(&feasible));
}

#[test]
fn a_direction_of_recession_is_reported() {
    let Feasibility::NotBounded { direction } =
        feasibility(Points::new(&[1.0, -2.0], 2).unwrap(), &[1.0]).unwrap()
    else {
        panic!()
    };
    assert!(direction[1] > 0.0 && (direction[0] - 2.0 * direction[1]).abs() < 1e-12);
    assert_eq!(
        feasibility(Points::new(&[1.0, 0.0], 2).unwrap(), &[1.0]),
        Ok(Feasibility::NotBounded {
            direction: vec![0.0, 1.0]
        })
    );
}

#[test]
fn zero_and_misshapen_right_hand_sides() {
    let a = Points::new(&[1.0, 2.0], 2).unwrap();
    assert_eq!(
        feasibility(a, &[0.0]),
        Ok(Feasibility::Feasible { x: vec![0.0, 0.0] })
    );
    assert_eq!(
        feasibility(a, &[1.0, 2.0]),
        Err(InputError::RightHandSide {
            equations: 1,
            found: 2
        })
    );
}
