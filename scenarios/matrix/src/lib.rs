//! An owned table of numbers.

// Hidden, since only the readers and the generators make a matrix.
#[doc(hidden)]
mod values;

#[doc(hidden)]
pub use values::Values;

/// Rows of equal length, stored one after another. A point is a row.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    values: Values,
    cols: usize,
}

impl Matrix {
    /// `values` must fill whole rows of `cols`, which is not zero.
    #[doc(hidden)]
    pub fn new(values: impl Into<Values>, cols: usize) -> Self {
        let values = values.into();
        debug_assert!(cols > 0 && values.len().is_multiple_of(cols));
        Self { values, cols }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.values.len() / self.cols
    }

    /// The length of a row.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// Every value, row after row.
    pub fn as_slice(&self) -> &[f64] {
        &self.values
    }

    /// The matrix with `change` applied to every value.
    pub fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        Self::new(
            self.values.iter().copied().map(change).collect::<Vec<_>>(),
            self.cols,
        )
    }

    /// Row `index`. Panics if there is no such row, as slice indexing does.
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.cols..][..self.cols]
    }
}
