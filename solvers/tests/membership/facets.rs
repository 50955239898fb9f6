//! Facets, volumes and areas, against shapes whose answers are known.

use std::ops::ControlFlow;

use hullbench_solvers::{Facets, Failure, Hull, Points};

use crate::common::{dot, normals, on_threads, stream};
use crate::solids::{seeds, solids};

fn facets(values: &[f64], dim: usize) -> Facets {
    Hull::new(Points::new(values, dim).unwrap())
        .facets()
        .unwrap()
}

fn assert_near(found: f64, truth: f64, share: f64) {
    assert!(
        (found - truth).abs() <= share * truth,
        "{found} is not {truth}"
    );
}

/// Every whole point of [0, 2]^dim.
fn grid(dim: usize) -> Vec<f64> {
    let digit = |at: usize| (at / dim / 3_usize.pow((at % dim) as u32) % 3) as f64;
    (0..3_usize.pow(dim as u32) * dim).map(digit).collect()
}

/// The rows with zeros added, reflected in a random mirror and moved by `offset`.
fn placed(values: &[f64], dim: usize, into: usize, offset: f64) -> Vec<f64> {
    let mirror = normals(&mut stream(into as u64), into);
    let place = |row: &[f64]| {
        let row = [row, &vec![0.0; into - dim]].concat();
        let share = 2.0 * dot(&row, &mirror) / dot(&mirror, &mirror);
        (0..into)
            .map(|i| row[i] - share * mirror[i] + offset)
            .collect::<Vec<_>>()
    };
    values.chunks(dim).flat_map(place).collect()
}

/// The largest normal·x + offset.
fn height(facets: &Facets, point: &[f64]) -> f64 {
    let heights = facets
        .equations
        .chunks(point.len() + 1)
        .map(|plane| dot(plane, point) + plane[point.len()]);
    heights.fold(f64::MIN, f64::max)
}

#[test]
fn a_repeated_lattice_is_a_cube_however_it_is_turned_or_moved() {
    for dim in 1..=7 {
        let cube = grid(dim).repeat(2);
        for (values, share) in [
            (placed(&cube, dim, dim, 0.0), 1e-12),
            (placed(&cube, dim, dim, 5e6), 1e-8),
            (cube, 1e-12),
        ] {
            let found = facets(&values, dim);
            assert_eq!((found.dimension, found.vertices.len()), (dim, 1 << dim));
            assert_near(found.volume, 2f64.powi(dim as i32), share);
            assert_near(found.area, dim as f64 * 2f64.powi(dim as i32), 10.0 * share);
        }
    }
}

#[test]
fn a_cross_polytope_has_its_volume_and_its_planes_in_every_dimension() {
    for dim in 2..=8 {
        let mut values = vec![0.0; (2 * dim + 1) * dim];
        (0..2 * dim).for_each(|row| values[row * dim + row / 2] = [1.0, -1.0][row % 2]);
        let found = facets(&values, dim);
        assert_eq!(found.simplices.len(), dim << dim);
        assert_near(
            found.volume,
            f64::from(1 << dim) / (1..=dim).product::<usize>() as f64,
            1e-13,
        );
        (found.equations.iter())
            .for_each(|entry| assert_near(entry.abs(), (dim as f64).sqrt().recip(), 1e-13));
    }
}

#[test]
fn a_polygon_runs_anticlockwise_and_a_solid_faces_outwards() {
    for mirror in [1.0, -1.0] {
        let square = [0.0, 0.0, 3.0, 2.0, 1.0, 1.0, 0.0, 2.0, 3.0, 0.0];
        let square: Vec<f64> = square
            .chunks(2)
            .flat_map(|row| [mirror * row[0], row[1]])
            .collect();
        let found = facets(&square, 2);
        assert_eq!(
            found.vertices,
            if mirror > 0.0 {
                [0, 4, 1, 3]
            } else {
                [0, 3, 1, 4]
            }
        );
        assert_near(found.volume, 6.0, 1e-14);
        assert_near(found.area, 10.0, 1e-14);

        let cloud: Vec<f64> = normals(&mut stream(1), 600)
            .iter()
            .map(|value| mirror * value)
            .collect();
        let found = facets(&cloud, 3);
        let triple = |rows: &[usize]| {
            let [a, b, c] = [0, 1, 2].map(|corner| &cloud[3 * rows[corner]..][..3]);
            (0..3)
                .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
                .sum::<f64>()
        };
        assert_near(
            found.simplices.chunks(3).map(triple).sum::<f64>() / 6.0,
            found.volume,
            1e-12,
        );
        assert_eq!(
            found.simplices.len() / 3,
            2 * found.vertices.len() - 4,
            "Euler's formula"
        );
    }
}

#[test]
fn a_flat_set_has_no_volume_and_is_held_from_both_sides() {
    for (rank, dim) in [(1, 2), (2, 3), (1, 3), (3, 4), (2, 5), (4, 8)] {
        let values = placed(&grid(rank), rank, dim, 100.0);
        let found = facets(&values, dim);
        assert_eq!(
            (found.dimension, found.volume, found.vertices.len()),
            (rank, 0.0, 1 << rank)
        );
        assert_near(
            found.area,
            if rank + 1 == dim {
                2f64.powi(dim as i32)
            } else {
                0.0
            },
            1e-11,
        );
        for axis in 0..dim {
            for step in [-1.5, 1.5] {
                let mut point: Vec<f64> = (0..dim).map(|i| f64::from(i < rank)).collect();
                point[axis] += step;
                let height = height(&found, &placed(&point, dim, dim, 100.0));
                assert!(
                    if axis < rank {
                        (height - 0.5).abs() < 1e-9
                    } else {
                        height > 0.5
                    },
                    "{rank} in {dim}: {height}"
                );
            }
        }
    }
    let point = facets(&[1.0, 0.0, 1.0, 0.0], 2);
    assert_eq!(
        (point.dimension, point.volume, &point.vertices[..]),
        (0, 0.0, &[0][..])
    );
    assert_eq!(
        [height(&point, &[1.0, 0.0]), height(&point, &[1.0, -2.0])],
        [0.0, 2.0]
    );
}

#[test]
fn the_facets_of_degenerate_sets_are_proved_and_hold_every_row() {
    for seed in seeds() {
        for (n, dim) in [(50, 1), (3500, 2), (3100, 3), (300, 4), (100, 5), (30, 7)] {
            for (kind, values) in solids(n, dim, seed) {
                let hull = Hull::new(Points::new(&values, dim).unwrap());
                let found = hull
                    .facets()
                    .unwrap_or_else(|failure| panic!("{kind} {n}x{dim} seed {seed}: {failure}"));
                let largest = |i: usize| {
                    values[i..]
                        .iter()
                        .step_by(dim)
                        .fold(0.0, |most, value| value.abs().max(most))
                };
                let sizes: Vec<f64> = (0..dim).map(largest).collect();
                for plane in found.equations.chunks(dim + 1).take(200) {
                    let allowed: f64 = plane
                        .iter()
                        .zip(&sizes)
                        .map(|(entry, size)| 5e-9 * entry.abs() * size)
                        .sum();
                    assert!(
                        values
                            .chunks(dim)
                            .all(|row| dot(plane, row) + plane[dim] <= allowed),
                        "{kind} {n}x{dim}"
                    );
                }
            }
        }
    }
}

#[test]
fn facets_are_the_same_on_any_threads() {
    let values = normals(&mut stream(2), 2000 * 5);
    assert!(on_threads(1, || facets(&values, 5)) == on_threads(3, || facets(&values, 5)));
}

#[test]
fn too_many_dimensions_or_facets_are_refused_early_and_a_search_can_be_broken_off() {
    let values = normals(&mut stream(3), 8 * 9 * 40);
    let hull = |dim| Hull::new(Points::new(&values, dim).unwrap());
    assert!(
        matches!(hull(9).facets(), Err(Failure::Refused(reason)) if reason.contains("at most 8"))
    );
    let mut most = 0;
    let refused = hull(8).find_facets(10_000_000, |progress| {
        most = progress.facets.max(most);
        ControlFlow::Continue(())
    });
    assert!(
        matches!(refused, Err(Failure::Refused(reason)) if reason.contains("10 MB"))
            && most < 10_000
    );
    let stopped = hull(4).find_facets(u64::MAX, |progress| {
        if progress.facets > 50 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    assert_eq!(stopped, Err(Failure::Interrupted));
}
