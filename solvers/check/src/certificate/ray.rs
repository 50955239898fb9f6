//! What a line through a hull returns.

use crate::certificate::query::Query;
use crate::{Points, Stop};

/// How the line origin + t·direction, with t of either sign, meets a hull.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Crossing {
    /// The line is in the hull from one end to the other. They coincide where it only touches.
    Through {
        /// The end of least t.
        entry: End,
        /// The end of greatest t.
        exit: End,
    },
    /// The line misses the hull.
    Miss {
        /// A unit vector h, orthogonal to the line, with h·(v − origin) > 0 for every point v.
        normal: Vec<f64>,
    },
    /// Neither was proved.
    Undecided(Stop),
}

/// Where a line enters or leaves a hull.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct End {
    /// The place along the line, in lengths of its direction.
    pub t: f64,
    /// origin + t·direction
    pub point: Vec<f64>,
    /// Rows that combine to `point`, within the tolerance.
    pub weights: Vec<(usize, f64)>,
    /// The unit normal h of a supporting plane: h·(v − point) ≥ 0 for every point v, within the tolerance.
    /// h·direction is positive at an entry and negative at an exit, so the hull holds nothing past this end.
    pub normal: Vec<f64>,
}

impl End {
    #[doc(hidden)]
    pub fn new(t: f64, point: Vec<f64>, weights: Vec<(usize, f64)>, normal: Vec<f64>) -> Self {
        Self {
            t,
            point,
            weights,
            normal,
        }
    }
}

/// How deep a query p lies, seen from the mean c of the rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Depth {
    /// 1 − ‖p − c‖/‖b − c‖, where the ray from c through p leaves the hull at b: 1 at c, 0 on the boundary,
    /// negative outside. Within rounding of the boundary it is exactly 0. `None` if p is off a flat hull, or there is a `stop`.
    pub value: Option<f64>,
    /// Why there is no answer, if there is none.
    pub stop: Option<Stop>,
    /// p − c, less any part off a flat hull that is within the tolerance.
    pub direction: Vec<f64>,
    /// b, on the line c + t·direction. `None` at c itself.
    pub exit: Option<End>,
}

impl Depth {
    /// That of the mean itself, until an exit is found along `direction`.
    #[doc(hidden)]
    pub fn at_mean(direction: Vec<f64>) -> Self {
        Self {
            value: Some(1.0),
            stop: None,
            direction,
            exit: None,
        }
    }
}

/// origin + t·direction
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Line<'l> {
    pub origin: &'l [f64],
    pub direction: &'l [f64],
    /// A row that is no part of the hull that this line meets.
    pub without: Option<usize>,
}

impl<'l> Line<'l> {
    #[doc(hidden)]
    pub fn new(origin: Query<'l>, direction: &'l [f64]) -> Self {
        Self {
            origin: origin.point,
            direction,
            without: origin.without,
        }
    }
}

/// The lines along `column` through the other coordinates of `queries`: their origins and their directions.
#[doc(hidden)]
pub fn lines_along(queries: Points, column: usize) -> (Vec<f64>, Vec<f64>) {
    let values = queries.as_slice().iter().enumerate();
    values
        .map(|(place, &value)| {
            if place % queries.dim() == column {
                (0.0, 1.0)
            } else {
                (value, 0.0)
            }
        })
        .unzip()
}
