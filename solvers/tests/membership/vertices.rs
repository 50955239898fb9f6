//! Extreme points, against independent answers.

use std::ops::ControlFlow;

use hullbench_solvers::check::Checker;
use hullbench_solvers::{Hull, Points, Tolerance, Verdict, Vertices};
use rand::RngExt;

use crate::common::{normals, on_threads, stream};
use crate::solids::{hull, seeds, solids};

const DEFAULT: Tolerance = Tolerance::PerColumn(1e-9);

fn vertices(values: &[f64], dim: usize) -> Vec<usize> {
    Hull::new(Points::new(values, dim).unwrap())
        .vertices()
        .unwrap()
}

/// Andrew's monotone chain, which is exact on small integers.
fn planar_vertices(values: &[f64]) -> Vec<usize> {
    let point = |row: usize| (values[2 * row], values[2 * row + 1]);
    let mut order: Vec<usize> = (0..values.len() / 2).collect();
    order.sort_by(|&a, &b| point(a).partial_cmp(&point(b)).unwrap());
    order.dedup_by_key(|row| point(*row));
    let mut found = Vec::new();
    for side in [1.0, -1.0] {
        let mut chain: Vec<usize> = Vec::new();
        for &row in &order {
            while let [.., a, b] = chain[..] {
                let (a, b, c) = (point(a), point(b), point(row));
                if side * ((b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0)) > 0.0 {
                    break;
                }
                chain.pop();
            }
            chain.push(row);
        }
        found.extend(chain);
    }
    found.sort_unstable();
    found.dedup();
    found
}

#[test]
fn agrees_with_the_monotone_chain_in_the_plane() {
    let mut stream = stream(3);
    for round in 0..200 {
        let (n, side) = (1 + round * 3, 1 + round % 25);
        let values: Vec<f64> = (0..2 * n)
            .map(|_| stream.random_range(0..side) as f64)
            .collect();
        assert_eq!(
            vertices(&values, 2),
            planar_vertices(&values),
            "round {round}"
        );
    }
    let cloud = normals(&mut stream, 20_000);
    assert_eq!(vertices(&cloud, 2), planar_vertices(&cloud));
}

#[test]
fn a_grid_has_only_its_corners_and_the_first_of_equal_rows_counts() {
    for dim in 1..=6 {
        let digit = |row: usize, i: usize| row / 3_usize.pow(i as u32) % 3;
        let n = 3_usize.pow(dim as u32);
        let grid: Vec<f64> = (0..n * dim)
            .map(|at| digit(at / dim, at % dim) as f64 * 0.1)
            .collect();
        let corners: Vec<usize> = (0..n)
            .filter(|&row| (0..dim).all(|i| digit(row, i) != 1))
            .collect();
        assert_eq!(vertices(&grid.repeat(2), dim), corners);
    }
}

#[test]
fn every_point_of_a_sphere_is_a_vertex() {
    let mut values = normals(&mut stream(4), 1500 * 5);
    for row in values.chunks_mut(5) {
        let length = row.iter().map(|value| value * value).sum::<f64>().sqrt();
        row.iter_mut().for_each(|value| *value /= length);
    }
    assert_eq!(vertices(&values, 5).len(), 1500);
}

#[test]
fn a_tiny_square_has_four_vertices_at_any_scale() {
    for scale in [1.0, 1e150, 1e-150] {
        let square = [
            0.0, 0.0, -1.0, -1.0, 1.0, 0.0, 1.0, -1.0, 1.0, 1.0, -1.0, 1.0,
        ]
        .map(|side| (1.0 + side * 1e-10) * scale);
        assert_eq!(vertices(&square, 2), [1, 3, 4, 5]);
    }
}

fn find(points: Points, tolerance: Tolerance) -> Vertices {
    hull(points, tolerance, 0.0)
        .find_vertices(|_| ControlFlow::Continue(()))
        .unwrap()
}

/// The list is proved, has the first of equal rows, and holds every row that was announced.
fn assert_right(points: Points, tolerance: Tolerance, place: &str) -> Vertices {
    let hull = hull(points, tolerance, 0.0);
    let (mut announced, mut done) = (Vec::<usize>::new(), 0);
    let found = hull.verified_vertices(|progress| {
        assert!((done..=progress.total).contains(&progress.done));
        done = progress.done;
        announced.extend(progress.proved);
        ControlFlow::Continue(())
    });
    let found = found.unwrap_or_else(|stop| panic!("{place}: {stop}"));
    let proofs = hull.prove_vertices(&found.rows).unwrap();
    assert_eq!(
        Checker::new(points, tolerance).verify_vertices(&found.rows, &proofs),
        Ok(()),
        "{place}"
    );
    assert!(found.is_complete && found.rows.is_sorted());
    assert!(
        announced
            .iter()
            .all(|row| found.rows.binary_search(row).is_ok()),
        "{place}"
    );
    assert!(
        found
            .hidden
            .iter()
            .all(|row| found.rows.binary_search(row).is_err()),
        "{place}"
    );
    for &row in found.rows.iter().take(50) {
        assert!(
            (0..row).all(|earlier| points.row(earlier) != points.row(row)),
            "{place}: row {row}"
        );
    }
    found
}

#[test]
fn the_vertices_of_degenerate_sets_are_proved() {
    for seed in seeds() {
        for (n, dim) in [
            (100, 1),
            (3500, 2),
            (3100, 3),
            (500, 4),
            (900, 6),
            (200, 8),
            (60, 10),
        ] {
            for (kind, values) in solids(n, dim, seed) {
                let points = Points::new(&values, dim).unwrap();
                assert_right(points, DEFAULT, &format!("{kind} {n}x{dim} seed {seed}"));
            }
        }
    }
}

/// Columns of zeros take the points beyond the reach of facets, and change nothing else.
#[test]
fn the_facets_agree_with_the_active_set_alone() {
    let plain = [
        "normal",
        "grid",
        "turned grid",
        "map",
        "shares",
        "wild units",
        "flat",
        "duplicated",
        "lattice",
        "sparse",
    ];
    for (n, dim) in [(3100, 2), (3100, 3), (3100, 5), (1200, 8)] {
        for (kind, values) in solids(n, dim, 1)
            .into_iter()
            .filter(|set| plain.contains(&set.0))
        {
            let padded: Vec<f64> = values
                .chunks(dim)
                .flat_map(|row| [row, &[0.0; 8]].concat())
                .collect();
            let found = find(Points::new(&values, dim).unwrap(), DEFAULT);
            assert_eq!(found.rows, vertices(&padded, dim + 8), "{kind} in {dim}");
            assert!(found.hidden.is_empty(), "{kind} in {dim}");
            assert_eq!(found.rows, on_threads(3, || vertices(&values, dim)));
        }
    }
}

#[test]
fn a_coarse_tolerance_thins_a_round_shape_and_still_covers_it() {
    for (dim, n) in [(2, 3000), (3, 1000)] {
        let (_, values) = solids(n, dim, 2)
            .into_iter()
            .find(|set| set.0 == "cospherical")
            .unwrap();
        let points = Points::new(&values, dim).unwrap();
        for tolerance in [Tolerance::PerColumn(1e-2), Tolerance::Radius(1e-2)] {
            let found = assert_right(points, tolerance, &format!("{tolerance:?} in {dim}"));
            assert!(found.rows.len() < n / 3 && found.hidden.len() > n / 2);
        }
    }
}

#[test]
fn a_vertex_hidden_by_an_outlier_is_reported_with_an_eps_that_finds_it() {
    for (inner_rows, dim) in [(0, 2), (5000, 2), (0, 3), (5000, 3), (50, 12)] {
        let corners = [
            [0.0, 1.0, 0.0],
            [0.0, -1.0, 0.0],
            [2.0, -1.0, 0.0],
            [2.0, 1e10, 0.0],
            [1.0, 0.0, 1.0],
        ];
        let count = if dim == 2 { 4 } else { 5 };
        let inner = (0..inner_rows)
            .map(|row| [0.9 + 1e-5 * f64::from(row), 0.1, 1e-4 * f64::from(row % 7)]);
        let rows = corners.into_iter().take(count).chain(inner);
        let values: Vec<f64> = rows
            .flat_map(|row| (0..dim).map(move |i| *row.get(i).unwrap_or(&0.0)))
            .collect();
        let points = Points::new(&values, dim).unwrap();
        let found = assert_right(points, DEFAULT, "outlier");
        assert!(
            matches!(found.hidden[..], [0 | 1]) && found.rows.len() == count - 1,
            "{found:?}"
        );
        let finer = find(points, Tolerance::PerColumn(found.finer_eps.unwrap()));
        assert_eq!((finer.rows, finer.hidden), ((0..count).collect(), vec![]));
    }
}

#[test]
fn a_search_that_is_broken_off_keeps_the_vertices_that_it_has_proved() {
    for dim in [2, 4, 10] {
        let values = normals(&mut stream(5), 500 * dim);
        let hull = Hull::new(Points::new(&values, dim).unwrap());
        let found = hull.find_vertices(|progress| match progress.proved {
            [] => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        let (found, all) = (found.unwrap(), hull.vertices().unwrap());
        assert!(!found.is_complete && !found.rows.is_empty());
        assert!(found.rows.iter().all(|row| all.contains(row)));
    }
}

#[test]
fn a_wrong_list_is_rejected_whatever_certificates_come_with_it() {
    for dim in [2, 3, 9] {
        let values = normals(&mut stream(6), 400 * dim);
        let points = Points::new(&values, dim).unwrap();
        let (hull, checker) = (Hull::new(points), Checker::new(points, DEFAULT));
        let right = hull.vertices().unwrap();
        let proofs = hull.prove_vertices(&right).unwrap();
        let inner = (0..400).find(|row| !right.contains(row)).unwrap();
        let (short, long) = (&right[1..], [&right[..], &[inner]].concat());
        for wrong in [short, &long] {
            assert!(
                checker
                    .verify_vertices(wrong, &hull.prove_vertices(wrong).unwrap())
                    .is_err()
            );
            assert!(checker.verify_vertices(wrong, &proofs).is_err());
        }
        let forged = |row: usize, verdict: Verdict| {
            let mut proofs = proofs.clone();
            proofs[row] = verdict;
            proofs
        };
        let itself = Verdict::Inside {
            weights: vec![(right[0], 1.0)],
        };
        assert!(
            checker
                .verify_vertices(short, &forged(right[0], itself))
                .is_err()
        );
        assert!(
            checker
                .verify_vertices(&long, &forged(inner, proofs[right[0]].clone()))
                .is_err()
        );
        for malformed in [&[][..], &[400], &[right[0], right[0]]] {
            assert!(checker.verify_vertices(malformed, &proofs).is_err());
        }
        assert!(hull.prove_vertices(&[]).is_err() && hull.prove_vertices(&[400]).is_err());
    }
}

#[test]
fn one_false_vertex_does_not_cost_a_pass_for_every_true_one() {
    let n = 4000;
    let mut values = normals(&mut stream(3), 3 * n);
    for row in values.chunks_mut(3) {
        let length = row.iter().map(|value| value * value).sum::<f64>().sqrt();
        row.iter_mut().for_each(|value| *value /= length);
    }
    values[..3].fill(0.0);
    let points = Points::new(&values, 3).unwrap();
    let hull = Hull::new(points);
    let verdicts = hull.prove_vertices(&(0..n).collect::<Vec<_>>()).unwrap();
    assert!(verdicts[0].is_inside());
    let checker = Checker::new(points, Tolerance::PerColumn(1e-9));
    assert_eq!(
        checker.verify_vertices(&(1..n).collect::<Vec<_>>(), &verdicts),
        Ok(())
    );
    assert!(
        hull.work().dot_products < (n * n / 8) as u64,
        "{:?}",
        hull.work()
    );
}
