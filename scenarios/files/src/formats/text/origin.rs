//! Names lines and cells as the user's own program does.

use std::sync::Arc;

use crate::error::listed;

/// Where the text that is parsed came from.
#[derive(Clone, Default)]
pub struct Origin {
    /// Whether it is a workbook's sheet, written out with a line for each row.
    pub is_sheet: bool,
    /// If the file was transposed, the file's line for each column of the text.
    pub transposed_from: Option<Arc<[usize]>>,
}

impl Origin {
    pub const SHEET: Self = Self {
        is_sheet: true,
        transposed_from: None,
    };

    pub fn is_transposed(&self) -> bool {
        self.transposed_from.is_some()
    }

    /// The line and column in the text of a cell in the file, unless its line was passed over.
    pub fn locate(&self, line: usize, column: usize) -> Option<(usize, usize)> {
        match &self.transposed_from {
            Some(lines) => Some((column + 1, lines.binary_search(&line).ok()?)),
            None => Some((line, column)),
        }
    }

    fn noun(&self) -> &'static str {
        match (self.is_sheet, self.is_transposed()) {
            (false, false) => "line",
            (false, true) => "column",
            (true, false) => "sheet row",
            (true, true) => "sheet column",
        }
    }

    fn number(&self, line: usize) -> String {
        match self.is_sheet && self.is_transposed() {
            true => column_letters(line - 1),
            false => line.to_string(),
        }
    }

    pub fn line(&self, line: usize) -> String {
        format!("{} {}", self.noun(), self.number(line))
    }

    pub fn lines(&self, lines: &LineNumbers) -> String {
        let shown = match lines.first[..] {
            [line] => return self.line(line),
            [first, ..] if lines.last + 1 == first + lines.count => {
                format!("{}-{}", self.number(first), self.number(lines.last))
            }
            _ => listed(
                lines.first.iter().map(|&line| self.number(line)),
                LineNumbers::SHOWN,
            ),
        };
        match lines.count - lines.first.len() {
            more @ 1.. if !shown.contains('-') => {
                format!("{}s {shown} and {more} more", self.noun())
            }
            _ => format!("{}s {shown}", self.noun()),
        }
    }

    /// `column` counts from 0.
    pub fn cell(&self, line: usize, column: usize) -> String {
        let (line, column) = match &self.transposed_from {
            Some(lines) => (lines[column.min(lines.len() - 1)], line - 1),
            None => (line, column),
        };
        match self.is_sheet {
            true => format!("cell {}{line}", column_letters(column)),
            false => format!("line {line}, column {}", column + 1),
        }
    }
}

/// A spreadsheet's name for a column that is counted from 0: A, B, …, AA.
pub fn column_letters(column: usize) -> String {
    let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = digits
        .map(|digit| char::from(b'A' + (digit % 26) as u8))
        .collect();
    letters.iter().rev().collect()
}

/// Any number of line numbers, in order, of which the first few are kept.
#[derive(Clone, Default)]
pub struct LineNumbers {
    first: Vec<usize>,
    last: usize,
    pub count: usize,
}

impl LineNumbers {
    const SHOWN: usize = 4;

    pub fn push(&mut self, line: usize) {
        if self.first.len() < Self::SHOWN {
            self.first.push(line);
        }
        (self.last, self.count) = (line, self.count + 1);
    }

    /// Adds `later`, whose numbers count from `base`.
    pub fn append(&mut self, later: &Self, base: usize) {
        later.first.iter().for_each(|line| self.push(base + line));
        if later.count > 0 {
            self.count += later.count - later.first.len();
            self.last = base + later.last;
        }
    }
}

impl FromIterator<usize> for LineNumbers {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Self {
        let mut lines = Self::default();
        numbers.into_iter().for_each(|line| lines.push(line));
        lines
    }
}

/// What is wrong with a cell, but matters only if the cell turns out to be a coordinate.
pub struct DeferredError {
    pub line: usize,
    pub column: usize,
    pub reason: String,
}
