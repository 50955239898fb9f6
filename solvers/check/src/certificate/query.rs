//! Queries, each of which may leave one row of the points out.

use crate::Points;

#[derive(Clone, Copy)]
pub struct Query<'q> {
    pub point: &'q [f64],
    /// A row that is no part of this query's hull.
    pub without: Option<usize>,
}

impl<'q> From<&'q [f64]> for Query<'q> {
    #[inline]
    fn from(point: &'q [f64]) -> Self {
        Self {
            point,
            without: None,
        }
    }
}

/// Whether `weights` leave the row `without` out.
pub fn avoids(weights: &[(usize, f64)], without: Option<usize>) -> bool {
    without.is_none_or(|row| weights.iter().all(|term| term.0 != row))
}

#[derive(Clone, Copy, Debug)]
pub struct Queries<'q> {
    pub points: Points<'q>,
    /// One row for each query.
    pub without: Option<&'q [usize]>,
}

impl<'q> From<Points<'q>> for Queries<'q> {
    #[inline]
    fn from(points: Points<'q>) -> Self {
        Self {
            points,
            without: None,
        }
    }
}

#[allow(clippy::len_without_is_empty, reason = "never empty")]
impl<'q> Queries<'q> {
    #[inline]
    pub fn len(&self) -> usize {
        self.points.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Query<'q> {
        Query {
            point: self.points.row(index),
            without: self.without.map(|rows| rows[index]),
        }
    }

    #[inline]
    pub fn pick(&self, places: &[usize]) -> Vec<Query<'q>> {
        places.iter().map(|&place| self.get(place)).collect()
    }

    /// Calls `ask` on a copy of the queries at `places`, of which there must be at least one.
    #[inline]
    pub fn with_some<T>(&self, places: &[usize], ask: impl FnOnce(Queries) -> T) -> T {
        if places.len() == self.len() {
            return ask(*self);
        }
        let values = self.points.gather(places);
        let without: Option<Vec<usize>> =
            (self.without).map(|rows| places.iter().map(|&place| rows[place]).collect());
        ask(Queries {
            points: Points::trusted(&values, self.points.dim()),
            without: without.as_deref(),
        })
    }
}
