//! Validated, borrowed input.

use std::borrow::Cow;

use rayon::prelude::*;

/// The largest magnitude accepted, so that no difference or short sum of coordinates overflows.
const LARGEST: f64 = 1e300;

/// Why an input was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// There are no rows, or no columns.
    #[error("there are no points: at least one row and one column are needed")]
    Empty,
    /// The values do not fill whole rows.
    #[error("{values} values do not make whole rows of {dim}")]
    Ragged {
        /// How many values were given.
        values: usize,
        /// The length of a row.
        dim: usize,
    },
    /// A coordinate is NaN, infinite or too large.
    #[error(
        "row {row}, column {column} (counting from 0) is {value:e}: coordinates must be finite and within ±1e300"
    )]
    BadValue {
        /// The row, from 0.
        row: usize,
        /// The column, from 0.
        column: usize,
        /// What stands there.
        value: f64,
    },
    /// A query's length differs from the points'.
    #[error("the query has {found} coordinates, but the points have {expected}")]
    Dimension {
        /// The dimension of the points.
        expected: usize,
        /// The dimension of the query.
        found: usize,
    },
    /// A right-hand side does not have one entry for each equation.
    #[error("b has {found} entries, but A has {equations} rows")]
    RightHandSide {
        /// The number of rows of A.
        equations: usize,
        /// The length of b.
        found: usize,
    },
    /// A line has no direction.
    #[error("the direction in row {row} (counting from 0) is zero")]
    ZeroDirection {
        /// The row, from 0.
        row: usize,
    },
    /// Lines need one direction for each origin.
    #[error("there are {origins} origins, but {directions} directions")]
    Unpaired {
        /// The number of origins.
        origins: usize,
        /// The number of directions.
        directions: usize,
    },
    /// A column's number is too large.
    #[error("there is no column {column} (counting from 0): the points have {dim}")]
    NoSuchColumn {
        /// The number given.
        column: usize,
        /// The dimension of the points.
        dim: usize,
    },
    /// Leaving rows out needs one row for each query.
    #[error("there are {queries} queries, but {rows} rows to leave out")]
    RowsToLeaveOut {
        /// The number of queries.
        queries: usize,
        /// The number of rows named.
        rows: usize,
    },
    /// A row's number is too large.
    #[error("there is no row {row} (counting from 0) to leave out: the points have {count}")]
    NoSuchRow {
        /// The number given.
        row: usize,
        /// The number of points.
        count: usize,
    },
    /// Leaving out the only row would leave no hull.
    #[error("the only row cannot be left out: at least two points are needed")]
    OnlyRow,
    /// A setting is out of range.
    #[error("{name} is {value}, but must be {range}")]
    Setting {
        /// The setting's name.
        name: &'static str,
        /// Its value.
        value: f64,
        /// The values allowed.
        range: &'static str,
    },
    /// The solver has no such parameter, or its value is out of range.
    #[error("{0}")]
    Parameter(String),
}

/// Points in row-major order: at least one, every coordinate finite.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    values: &'a [f64],
    dim: usize,
}

#[allow(clippy::len_without_is_empty, reason = "never empty")]
impl<'a> Points<'a> {
    /// Borrows `values` as rows of `dim` coordinates, after checking each one.
    pub fn new(values: &'a [f64], dim: usize) -> Result<Self, InputError> {
        if values.is_empty() || dim == 0 {
            return Err(InputError::Empty);
        }
        if !values.len().is_multiple_of(dim) {
            return Err(InputError::Ragged {
                values: values.len(),
                dim,
            });
        }
        match first_bad_value(values) {
            None => Ok(Self { values, dim }),
            Some(at) => Err(InputError::BadValue {
                row: at / dim,
                column: at % dim,
                value: values[at],
            }),
        }
    }

    /// For values derived from points that were already checked.
    #[inline]
    #[doc(hidden)]
    pub fn trusted(values: &'a [f64], dim: usize) -> Self {
        Self { values, dim }
    }

    /// The number of points, n.
    #[inline]
    pub fn len(&self) -> usize {
        self.values.len() / self.dim
    }

    /// The number of coordinates of a point, m.
    #[inline]
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// Point `index`. Panics if there is no such point, as slice indexing does.
    #[inline]
    pub fn row(&self, index: usize) -> &'a [f64] {
        &self.values[index * self.dim..][..self.dim]
    }

    /// Every coordinate, row after row.
    #[inline]
    pub fn as_slice(&self) -> &'a [f64] {
        self.values
    }

    #[inline]
    #[doc(hidden)]
    pub fn rows(&self) -> std::slice::ChunksExact<'a, f64> {
        self.values.chunks_exact(self.dim)
    }

    /// A copy of these `rows`, one after another.
    #[inline]
    #[doc(hidden)]
    pub fn gather(&self, rows: &[usize]) -> Vec<f64> {
        let mut values = Vec::with_capacity(rows.len() * self.dim);
        rows.iter()
            .for_each(|&row| values.extend_from_slice(self.row(row)));
        values
    }

    /// The same without a copy, where `rows` are all the rows in order.
    #[inline]
    #[doc(hidden)]
    pub fn picked(&self, rows: &[usize]) -> Cow<'a, [f64]> {
        match rows.iter().copied().eq(0..self.len()) {
            true => self.as_slice().into(),
            false => self.gather(rows).into(),
        }
    }

    #[inline]
    #[doc(hidden)]
    pub fn check_query(&self, query: &[f64]) -> Result<(), InputError> {
        if query.len() != self.dim {
            return Err(InputError::Dimension {
                expected: self.dim,
                found: query.len(),
            });
        }
        Points::new(query, self.dim).map(drop)
    }
}

fn first_bad_value(values: &[f64]) -> Option<usize> {
    const BLOCK: usize = 1 << 17;
    let is_good = |value: &f64| value.abs() <= LARGEST;
    // Without an early exit the loop vectorises.
    let has_bad = |block: &[f64]| {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                block
                    .iter()
                    .map(|value| u64::from(!is_good(value)))
                    .sum::<u64>()
                    > 0
            },
        )
    };
    let any_bad = if values.len() > BLOCK {
        values.par_chunks(BLOCK).any(has_bad)
    } else {
        has_bad(values)
    };
    any_bad
        .then(|| values.iter().position(|value| !is_good(value)))
        .flatten()
}
