//! What was taken from a file.

use super::rounding::{self, Rounding, StoredPrecision};
use crate::Matrix;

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
    pub(super) written: Vec<StoredPrecision>,
}

impl Dataset {
    /// The rows in the file, whether kept or skipped.
    pub fn file_rows(&self) -> usize {
        self.matrix.rows() + self.skipped.len()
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

/// A column that is no coordinate, as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// Its name, which is made up if the file has none, and differs from the other labels'.
    pub name: String,
    /// Its place in the file, from 0.
    pub position: usize,
    /// Whether it holds measurements that were not picked, and so does not name its row.
    pub is_spare: bool,
    pub(super) texts: Texts,
}

impl Label {
    /// The cell in the file's row `row_number`; empty where there is none.
    pub fn get(&self, row_number: usize) -> &str {
        self.texts.get(row_number)
    }
}

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Texts {
    letters: String,
    ends: Vec<usize>,
}

impl Texts {
    pub(super) fn push(&mut self, text: &str) {
        self.letters += text;
        self.ends.push(self.letters.len());
    }

    pub(super) fn append(&mut self, more: &Self) {
        let base = self.letters.len();
        self.letters += &more.letters;
        self.ends.extend(more.ends.iter().map(|end| base + end));
    }

    pub(super) fn get(&self, index: usize) -> &str {
        self.ends.get(index).map_or("", |&end| {
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
            &self.letters[start..end]
        })
    }
}

impl<T: AsRef<str>> FromIterator<T> for Texts {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Self {
        let mut all = Self::default();
        texts.into_iter().for_each(|text| all.push(text.as_ref()));
        all
    }
}
