//! Awkward sets of points, with queries in, near and far from them.

use hullbench_solvers::Points;
use rand::RngExt;

use crate::common::{mean, normals, stream};

pub const KINDS: [&str; 11] = [
    "normal",
    "clusters",
    "heavy tails",
    "outliers",
    "flat",
    "lattice",
    "copies",
    "offsets",
    "units",
    "correlated",
    "sparse",
];

pub struct Cloud {
    pub values: Vec<f64>,
    pub queries: Vec<f64>,
    pub dim: usize,
}

impl Cloud {
    pub fn new(kind: &str, n: usize, dim: usize, queries: usize, seed: u64) -> Self {
        let mut stream = stream(seed);
        let mut values = normals(&mut stream, (n + queries) * dim);
        let centres = normals(&mut stream, 5 * dim);
        for (index, row) in values.chunks_mut(dim).enumerate() {
            for i in 0..dim {
                row[i] = match kind {
                    "normal" | "copies" => row[i],
                    "clusters" => 0.1 * row[i] + centres[index % 5 * dim + i],
                    "heavy tails" => row[i] / stream.random_range(0.0001..1.0),
                    "outliers" if index % 97 == 5 => row[i] * 1e5,
                    "outliers" => row[i],
                    "flat" if i == 0 => 0.7,
                    "flat" if 2 * i > dim => 0.3 * row[i - 1] - row[i / 2],
                    "flat" => row[i],
                    "lattice" => row[i].round().clamp(-1.0, 1.0),
                    "offsets" => row[i] + 4e6,
                    "units" => row[i] * 10f64.powi(3 * (i % 5) as i32 - 6),
                    "correlated" if i < 3 => row[i],
                    "correlated" => {
                        0.01 * row[i]
                            + row[i % 3] * centres[i]
                            + row[(i + 1) % 3] * centres[dim + i]
                    }
                    "sparse" => (row[i] - 1.3).max(0.0),
                    _ => panic!("no cloud is called {kind}"),
                };
            }
        }
        let mut held_out = values.split_off(n * dim);
        if kind == "copies" {
            values = values[..n.div_ceil(40) * dim].repeat(40);
        }
        let points = Points::new(&values, dim).unwrap();
        for (index, query) in held_out.chunks_mut(dim).enumerate() {
            let count = [1, 2, 3, 50][index / 4 % 4];
            let rows: Vec<usize> = (0..count).map(|_| stream.random_range(0..n)).collect();
            let share = [0.0, 0.5, 1.0, -1.0][index % 4];
            for (value, mean) in query.iter_mut().zip(mean(points, &rows)) {
                *value = if share == 1.0 {
                    mean
                } else {
                    *value + share * (mean - *value)
                };
            }
        }
        Self {
            values,
            queries: held_out,
            dim,
        }
    }

    pub fn points(&self) -> Points<'_> {
        Points::new(&self.values, self.dim).unwrap()
    }

    pub fn queries(&self) -> Points<'_> {
        Points::new(&self.queries, self.dim).unwrap()
    }
}
