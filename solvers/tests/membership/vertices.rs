//! Extreme points, against independent answers.

use hullbench_solvers::{Hull, Points};
use rand::RngExt;

use crate::common::{normals, stream};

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
