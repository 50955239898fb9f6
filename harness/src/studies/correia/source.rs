//! The source's two problems, and what it prints for them.

use hullbench_solvers::companion::correia::Solution;

use crate::studies::vectors::gap;

/// The source prints four or five decimals.
pub(super) const PRINTED: f64 = 5e-5;

const ROOT_3: f64 = 1.732_050_807_568_877_2;

type Start = &'static [[f64; 2]];

pub(super) struct Polygon {
    pub(super) name: &'static str,
    pub(super) a: &'static [[f64; 2]],
    pub(super) b: &'static [f64],
    pub(super) z: [f64; 2],
    pub(super) x: [f64; 2],
    corrections: &'static [[f64; 2]],
    /// The table that varies λ, from the first of `starts`, and its passes. None is divergence.
    lambda_table: u32,
    by_lambda: &'static [(f64, Option<u64>)],
    /// The λ of the tables that vary the start, and each one's table, figure, start and passes.
    lambda: f64,
    starts: &'static [(u32, u32, Start, u64)],
}

/// A row of one of the tables.
pub(super) struct Entry {
    pub(super) table: u32,
    /// The figure that draws its iterates, if one does.
    pub(super) figure: Option<u32>,
    pub(super) lambda: f64,
    pub(super) start: Start,
    pub(super) passes: Option<u64>,
}

impl Polygon {
    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        let by_lambda = self.by_lambda.iter().map(|&(lambda, passes)| Entry {
            table: self.lambda_table,
            figure: None,
            lambda,
            start: self.starts[0].2,
            passes,
        });
        let by_start = self
            .starts
            .iter()
            .map(|&(table, figure, start, passes)| Entry {
                table,
                figure: Some(figure),
                lambda: self.lambda,
                start,
                passes: Some(passes),
            });
        by_lambda.chain(by_start)
    }

    /// How far x and the p_i are from the printed ones.
    pub(super) fn error(&self, found: &Solution) -> f64 {
        let corrections: Vec<f64> = self
            .a
            .iter()
            .zip(&found.multipliers)
            .flat_map(|(row, y)| row.map(|entry| entry * y))
            .collect();
        gap(&found.x, &self.x).max(gap(&corrections, self.corrections.as_flattened()))
    }

    /// The corners, in a closed loop. The source lists the sides in order round the polygon.
    pub(super) fn outline(&self) -> impl Iterator<Item = (f64, f64)> {
        let sides = self.b.len();
        (0..=sides).map(move |corner| {
            let (i, j) = (corner % sides, (corner + 1) % sides);
            let ([a, b], [c, d]) = (self.a[i], self.a[j]);
            let determinant = a * d - b * c;
            (
                (self.b[i] * d - b * self.b[j]) / determinant,
                (a * self.b[j] - self.b[i] * c) / determinant,
            )
        })
    }
}

#[rustfmt::skip]
pub(super) const POLYGONS: &[Polygon] = &[
    Polygon {
        name: "T",
        a: &[[-ROOT_3, 1.0], [ROOT_3, 1.0], [0.0, -1.0]],
        b: &[0.0, ROOT_3, 0.0],
        z: [2.0, 0.0],
        x: [1.0, 0.0],
        corrections: &[[0.0, 0.0], [1.0, 0.57735], [0.0, -0.57735]],
        lambda_table: 1,
        by_lambda: &[
            (0.5, None), (1.0, Some(31)), (1.5, Some(46)), (1.6, Some(49)), (1.7, Some(52)),
            (1.8, Some(55)), (1.9, Some(58)), (2.0, Some(62)), (10.0, Some(291)), (100.0, Some(2466)),
        ],
        lambda: 2.0,
        starts: &[
            (2, 6, &[[1.0, 0.0], [0.5, 0.5], [0.0, 1.0]], 62),
            (3, 8, &[[0.0, 0.0], [0.0, 0.0], [0.0, 0.0]], 61),
            (4, 10, &[[2.0, 1.0], [4.0, 11.0], [7.0, -1.0]], 73),
            (5, 12, &[[12.0, 0.0], [-1.0, -3.0], [0.0, 7.0]], 62),
        ],
    },
    Polygon {
        name: "Q",
        a: &[[7.0, 9.0], [1.0, -6.0], [-1.0, -1.0], [-5.0, 7.0]],
        b: &[50.0, 29.0, 6.0, 18.0],
        z: [11.0, 0.0],
        x: [9.5462, -1.8692],
        corrections: &[[1.45385, 1.86923], [0.0, 0.0], [0.0, 0.0], [0.0, 0.0]],
        lambda_table: 6,
        by_lambda: &[
            (0.5, None), (1.0, Some(7)), (1.5, Some(20)), (2.0, Some(30)), (2.1, Some(32)), (2.2, Some(34)),
            (2.3, Some(35)), (2.4, Some(37)), (2.5, Some(39)), (10.0, Some(160)), (100.0, Some(1287)),
        ],
        lambda: 3.0,
        starts: &[
            (7, 15, &[[2.0, 1.0], [4.0, 11.0], [7.0, -1.0], [1.0, 1.0]], 48),
            (8, 17, &[[12.0, 0.0], [-1.0, -3.0], [0.0, 7.0], [2.0, 5.0]], 50),
        ],
    },
];
