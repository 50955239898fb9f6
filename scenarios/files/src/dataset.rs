//! What was taken from a file.

use std::sync::Arc;

use super::chunks::Chunks;
use super::label::Label;
use super::rounding::{self, Rounding, StoredPrecision};
use hullbench_matrix::Matrix;

/// A file's coordinates, and what is needed to speak of them in the file's own terms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dataset {
    /// The coordinates of the rows that were kept. Queries have no rows if all were skipped.
    pub matrix: Matrix,
    /// The names of the matrix's columns, if the file gives any.
    pub names: Option<Vec<String>>,
    /// The place of each of the matrix's columns in the file, from 0.
    pub positions: Vec<usize>,
    /// The file's other columns, if [`ReadOptions::labels`](super::ReadOptions::labels) asked for them.
    pub labels: Vec<Label>,
    /// The numbers of the rows that were left out as incomplete, in order.
    pub skipped: Vec<usize>,
    /// What was taken, left out and assumed, for the user to see.
    pub notes: Vec<String>,
    /// The points, if they need more than [`ReadOptions::room`](super::ReadOptions::room). Then `matrix` has only
    /// the file's first rows, the labels have no cells, and no row has been skipped yet.
    pub chunks: Option<Arc<Chunks>>,
    pub(super) written: Vec<StoredPrecision>,
}

impl Dataset {
    /// The rows in the file, whether kept or skipped.
    pub fn file_rows(&self) -> usize {
        (self.chunks.as_ref()).map_or(self.matrix.rows() + self.skipped.len(), |chunks| {
            chunks.rows()
        })
    }

    /// The number in the file of row `row` of the matrix.
    pub fn row_number(&self, row: usize) -> usize {
        // The skipped row `at` has `skipped[at] - at` kept rows above it.
        let (mut low, mut high) = (0, self.skipped.len());
        while low < high {
            let at = low.midpoint(high);
            if self.skipped[at] - at <= row {
                low = at + 1;
            } else {
                high = at;
            }
        }
        row + low
    }

    /// The rounding of each column, judged from up to 100 rows.
    pub fn rounding(&self) -> Vec<Rounding> {
        let (rows, cols) = (self.matrix.rows(), self.matrix.cols());
        let step = rows.div_ceil((20_000 / cols).clamp(16, 100)).max(1);
        let of_column = |(column, &written): (usize, &StoredPrecision)| {
            let sample = (0..rows).step_by(step);
            let values: Vec<f64> = sample.map(|row| self.matrix.row(row)[column]).collect();
            rounding::infer(written, &values)
        };
        self.written.iter().enumerate().map(of_column).collect()
    }
}
