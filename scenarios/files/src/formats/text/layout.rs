//! What the sniffer finds out about a text file, which is all that the parser must know.

use super::decimal::DecimalVotes;
use super::origin::{DeferredError, LineNumbers, Origin};
use super::shape::RowShape;
use crate::error::quoted;
use crate::options::{Decimal, ReadOptions};
use crate::rounding::DigitCounts;
use crate::table::{FirstRows, Naming};

#[derive(Default)]
pub struct Header {
    pub names: Vec<String>,
    pub naming: Naming,
    /// The record that holds the names.
    pub record: Option<usize>,
    /// The record that is the first row.
    pub first_row: usize,
    pub top: Option<FirstRows>,
}

pub struct Layout {
    pub options: ReadOptions,
    pub origin: Origin,
    /// The size of the first block, in which `start` is an offset.
    pub head_size: usize,
    /// Where the rows begin, and the number of the line there.
    pub start: (usize, usize),
    pub first_row_line: usize,
    pub delimiter: u8,
    pub decimal: Decimal,
    /// What the first rows say of the decimal mark, if they leave it open.
    pub open_votes: Option<DecimalVotes>,
    pub shape: RowShape,
    pub header: Header,
    pub header_line: Option<usize>,
    /// The header's cells, which recur where files were joined.
    pub header_cells: Vec<String>,
    pub titles: LineNumbers,
    pub comments: LineNumbers,
    /// Whether a last row labelled Total is set aside.
    pub has_totals: bool,
    pub bytes_per_row: usize,
    /// How finely each column is written, under a decimal point and under a decimal comma.
    pub digit_counts: Vec<[DigitCounts; 2]>,
    pub deferred: Vec<DeferredError>,
    /// Whether the first column was a transposed file's line of labels.
    pub has_label_line: bool,
    /// What was done to the file before its layout was found.
    pub remarks: Vec<String>,
}

impl Layout {
    pub fn name(&self, column: usize) -> &str {
        self.header.names.get(column).map_or("", String::as_str)
    }

    pub fn digit_counts(&self, column: usize) -> DigitCounts {
        self.digit_counts[column][usize::from(self.decimal == Decimal::Comma)]
    }

    /// A cell's place, with its column's name.
    pub fn cell(&self, line: usize, column: usize) -> String {
        let place = self.origin.cell(line, column);
        match self.name(column) {
            "" => place,
            name => format!("{place} ({})", quoted(name).trim_matches('`')),
        }
    }
}

/// Where the table lies in a file that is to be transposed.
pub struct Outline {
    /// The lines above it, which are titles or comments.
    pub titles: LineNumbers,
    /// The offset and the number of its first line.
    pub start: (usize, usize),
    pub delimiter: u8,
    pub shape: RowShape,
    /// Whether its first line labels the points, and so is no coordinate.
    pub has_label_line: bool,
    /// The cells and the number of that line, if it is a comment or lacks its first cell, and so lies above `start`.
    pub irregular_labels: Option<(Vec<String>, usize)>,
    /// Whether `--header` or `--no-header` was meant for the first line, and so not for the first column.
    pub used_header_flag: bool,
}
