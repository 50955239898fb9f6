//! An owned table of numbers.

/// Rows of equal length, stored one after another. A point is a row.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    values: Vec<f64>,
    cols: usize,
}

impl Matrix {
    /// `values` must fill whole rows of `cols`, which is not zero.
    pub(crate) fn new(values: Vec<f64>, cols: usize) -> Self {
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

    /// Row `index`. Panics if there is no such row, as slice indexing does.
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.cols..][..self.cols]
    }
}

/// `count` zeros, or `None` if the memory is not to be had.
pub(crate) fn zeroed(count: usize) -> Option<Vec<f64>> {
    use rayon::prelude::*;
    const PAGE: usize = 512;
    let mut values: Vec<f64> = bytemuck::try_zeroed_vec(count).ok()?;
    // Page faults cost more than reading a file does, and threads can share them.
    values
        .par_chunks_mut(PAGE)
        .with_min_len(256)
        .for_each(|page| *std::hint::black_box(&mut page[0]) = 0.0);
    Some(values)
}
