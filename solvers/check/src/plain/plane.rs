//! One plane with every row beyond it, by a plain loop.

use rayon::prelude::*;

use super::arithmetic::{length, vectorised};
use crate::certificate::query::Query;
use crate::checker::Checker;
use crate::rejection::Rejection;

/// That every row, but one that the query leaves out, lies more than `margin` beyond `query` along `normal`. Nothing about it is trusted yet.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Claim<'c> {
    pub query: Query<'c>,
    pub normal: &'c [f64],
    /// A distance: zero for a verdict, more for a lower bound, less for a plane that touches the hull.
    pub margin: f64,
}

/// A well-formed claim: normal·(row − query) > level, with no entry of the normal above 1.
pub(crate) struct Plane<'c> {
    pub(crate) query: &'c [f64],
    pub(crate) normal: Vec<f64>,
    pub(crate) level: f64,
    without: Option<usize>,
}

impl<'c> Claim<'c> {
    /// The claim of an outside verdict.
    pub(crate) fn strict(query: Query<'c>, normal: &'c [f64]) -> Self {
        Self {
            query,
            normal,
            margin: 0.0,
        }
    }

    pub(crate) fn plane(self) -> Result<Plane<'c>, Rejection> {
        let Self {
            query: Query {
                point: query,
                without,
            },
            normal,
            margin,
        } = self;
        if normal.len() != query.len() {
            return Err(Rejection::Malformed(format!(
                "the normal has {} coordinates, not {}",
                normal.len(),
                query.len()
            )));
        }
        if let Some(value) = normal.iter().find(|value| !value.is_finite()) {
            return Err(Rejection::Malformed(format!("the normal holds {value}")));
        }
        let largest = normal
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
        let normal: Vec<f64> = normal.iter().map(|value| value / largest).collect();
        let level = if margin == 0.0 {
            0.0
        } else {
            margin * length(normal.iter().copied())
        };
        Ok(Plane {
            query,
            normal,
            level,
            without,
        })
    }
}

impl Checker<'_> {
    /// The plain loop.
    pub(crate) fn verify_plane(&self, plane: &Plane) -> Result<(), Rejection> {
        let rows = self
            .parallel_rows()
            .enumerate()
            .filter(|&(row, values)| !plane.holds_of(row, values));
        rows.find_first(|_| true)
            .map_or(Ok(()), |(row, _)| Err(Rejection::NotSeparated { row }))
    }
}

impl Plane<'_> {
    pub(crate) fn has_beyond(&self, row: &[f64]) -> bool {
        vectorised(
            #[inline(always)]
            || is_beyond(row, self.query, &self.normal, self.level),
        )
    }

    /// Whether the claim holds of the row with this number and these `values`.
    pub(crate) fn holds_of(&self, row: usize, values: &[f64]) -> bool {
        self.without == Some(row) || self.has_beyond(values)
    }
}

/// Whether normal·(row − query) exceeds `level` by twice the worst-case error of computing it.
#[inline(always)]
fn is_beyond(row: &[f64], query: &[f64], normal: &[f64], level: f64) -> bool {
    let ((row, row_rest), (query, query_rest)) = (row.as_chunks::<4>(), query.as_chunks::<4>());
    let (normal_fours, normal_rest) = normal.as_chunks::<4>();
    let (mut sums, mut sizes) = ([0.0; 4], [0.0; 4]);
    let mut add = |lane: usize, term: f64| {
        sums[lane] += term;
        sizes[lane] += term.abs();
    };
    for ((row, query), normal) in row.iter().zip(query).zip(normal_fours) {
        (0..4).for_each(|lane| add(lane, normal[lane] * (row[lane] - query[lane])));
    }
    for ((value, origin), entry) in row_rest.iter().zip(query_rest).zip(normal_rest) {
        add(0, entry * (value - origin));
    }
    // MIN_POSITIVE stands for terms that underflowed.
    let size = sizes.iter().sum::<f64>() + level.abs() + f64::MIN_POSITIVE;
    sums.iter().sum::<f64>() - level > (normal.len() + 2) as f64 * f64::EPSILON * size
}
