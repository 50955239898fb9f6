//! What the mesh formats share: numbered lines, and vertices made of words.

use crate::encoding::lenient;
use crate::error::quoted;
use crate::formats::text::{BLOCK, Blocks, next_line};
use crate::rounding::StoredPrecision;
use crate::source::Stream;
use crate::table::Column;

pub struct Lines<'a> {
    blocks: Blocks<'a>,
    text: String,
    position: usize,
    number: usize,
}

/// A line that is neither blank nor a comment, without any comment at its end.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Lines<'a> {
    pub fn new(stream: &'a Stream) -> Self {
        Self {
            blocks: Blocks::new(stream, BLOCK),
            text: String::new(),
            position: 0,
            number: 0,
        }
    }

    pub fn next(&mut self) -> Result<Option<Line<'_>>, String> {
        loop {
            while self.position == self.text.len() {
                let Some(block) = self.blocks.next() else {
                    return Ok(None);
                };
                self.text = lenient(&block?.bytes)
                    .trim_start_matches('\u{feff}')
                    .to_owned();
                self.position = 0;
            }
            let start = self.position;
            (self.position, self.number) = (next_line(&self.text, start), self.number + 1);
            let end = self.text[start..self.position]
                .find('#')
                .map_or(self.position, |length| start + length);
            if !self.text[start..end].trim().is_empty() {
                return Ok(Some(Line {
                    number: self.number,
                    text: self.text[start..end].trim(),
                }));
            }
        }
    }

    /// The next line, which must be there for the reason that `lack` gives.
    pub fn expect(&mut self, lack: impl FnOnce() -> String) -> Result<Line<'_>, String> {
        self.next()?
            .ok_or_else(|| format!("the file is truncated: {}", lack()))
    }
}

impl Line<'_> {
    pub fn error(self, reason: impl std::fmt::Display) -> String {
        format!("line {}: {reason}", self.number)
    }

    pub fn number(self, word: &str) -> Result<f64, String> {
        fast_float2::parse(word)
            .map_err(|_| self.error(format_args!("{} is not a number", quoted(word))))
    }

    pub fn count(self, word: Option<&str>) -> Result<usize, String> {
        let word = word.ok_or_else(|| self.error("a count is missing"))?;
        word.parse()
            .map_err(|_| self.error(format_args!("{} is not a count", quoted(word))))
    }
}

#[derive(Default)]
pub struct Vertices {
    pub values: Vec<f64>,
    pub columns: Vec<Column>,
    /// Whether more numbers followed some vertex's coordinates.
    pub has_more: bool,
}

impl Vertices {
    pub fn new(values: Vec<f64>, columns: Vec<Column>) -> Self {
        Self {
            values,
            columns,
            ..Self::default()
        }
    }

    /// Adds the first `dimension` of `words` on `line`, and gives how many there are in all.
    pub fn add<'a>(
        &mut self,
        line: Line,
        words: impl Iterator<Item = &'a str>,
        dimension: usize,
    ) -> Result<usize, String> {
        let mut count = 0;
        for word in words {
            let value = line.number(word)?;
            if count < dimension {
                self.values.push(value);
            }
            count += 1;
        }
        if count < dimension {
            return Err(line.error(format_args!(
                "the vertex has {count} of its {dimension} coordinates"
            )));
        }
        if self.columns.is_empty() {
            self.columns = axes(dimension, StoredPrecision::Unknown);
        }
        self.has_more |= count > dimension;
        Ok(count)
    }
}

/// Columns for the coordinates of a format that does not name them.
pub fn axes(dimension: usize, written: StoredPrecision) -> Vec<Column> {
    let named = |at: usize| Column {
        name: if dimension <= 3 {
            ["x", "y", "z"][at].into()
        } else {
            format!("x{at}")
        },
        written,
        ..Column::default()
    };
    (0..dimension).map(named).collect()
}
