//! What a row of the table looks like, and so whether a line that starts as a comment does is one.

use super::cell::{Cell, Notation, is_error_value};
use super::records::{NONE, extent, is_rule, trim};

pub const MAY_BE_COMMENT: &str =
    "this may be a row's label or the start of a comment; say --comments or --no-comments";

#[derive(Clone)]
pub struct RowShape {
    pub width: usize,
    /// The fewest cells that a row may have: spreadsheets add delimiters at the ends of only some.
    pub needed: usize,
    pub is_numeric: Vec<bool>,
    pub is_text: Vec<bool>,
    /// Where the numbers are not plain ones. Elsewhere such cells as 25% or "true" are names.
    pub is_formatted: Vec<bool>,
    /// Whether the first column's name says that its numbers are labels.
    pub has_key: bool,
    /// The marks that begin a line which is surely a comment.
    pub marks_in_use: Vec<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MarkedLine {
    Comment,
    Row,
    /// A row whose label starts with the mark, or a row that was commented out.
    Either,
}

/// A record's cells in the numeric columns.
#[derive(Default)]
pub struct CellCounts {
    pub values: usize,
    pub words: usize,
    /// Malformed numbers, and formatted ones above plain ones.
    pub odd: usize,
    pub missing: usize,
}

impl RowShape {
    pub fn fits(&self, texts: &[&str]) -> bool {
        texts.len() >= self.needed && (texts.len() <= self.width || extent(texts) <= self.width)
    }

    pub fn count<'a>(&self, cells: impl IntoIterator<Item = Cell<'a>>) -> CellCounts {
        let mut counts = CellCounts::default();
        let columns = cells.into_iter().zip(0..self.width);
        for (cell, column) in columns.filter(|&(_, column)| self.is_numeric[column]) {
            match cell {
                Cell::Number(value) if value.is_infinite() => counts.missing += 1,
                Cell::Number(_) | Cell::Formatted(_, Notation::Fraction | Notation::Money(_)) => {
                    counts.values += 1
                }
                Cell::Formatted(..) if self.is_formatted[column] => counts.values += 1,
                Cell::Formatted(..) | Cell::Malformed | Cell::OtherMark => counts.odd += 1,
                Cell::Missing => counts.missing += 1,
                Cell::Word => counts.words += 1,
                Cell::Blank => {}
            }
        }
        counts
    }

    fn count_after_first(&self, texts: &[&str]) -> CellCounts {
        let rest = texts.iter().skip(1).map(|text| Cell::read_either(text));
        self.count([Cell::Blank].into_iter().chain(rest))
    }

    pub fn may_be_row(&self, texts: &[&str]) -> bool {
        if texts.is_empty() || !self.fits(texts) {
            return false;
        }
        let counts = self.count_after_first(texts);
        let is_number_sign = texts[0]
            .chars()
            .nth(1)
            .is_some_and(|letter| letter.is_ascii_digit());
        let is_all_gaps =
            counts.words == 0 && (counts.missing > 0 || (is_number_sign && self.width > 1));
        is_error_value(texts[0]) || counts.values > 0 || is_all_gaps
    }

    /// Whether a line at the end of a table is no row. A lone label is a row that was cut short.
    pub fn is_closing_line(&self, line: &str, cells: &[&str], delimiter: u8) -> bool {
        is_rule(cells)
            || self.is_closing_keyword(cells)
            || self.is_closing_remark(line, cells, delimiter)
    }

    /// A keyword such as `END_DATA` or `*EOF`, or any lone word where a row would begin with a number.
    fn is_closing_keyword(&self, cells: &[&str]) -> bool {
        let filled = &cells[..extent(cells)];
        let Some(first) = filled.first().filter(|_| {
            filled
                .iter()
                .all(|cell| Cell::read_either(cell) == Cell::Word)
        }) else {
            return false;
        };
        let mut words = first.split(|letter: char| !letter.is_alphabetic());
        let is_keyword = words.find(|word| !word.is_empty()).is_some_and(|word| {
            word.starts_with("END")
                || ["end", "enddata", "eof", "eod", "stop"]
                    .iter()
                    .any(|known| word.eq_ignore_ascii_case(known))
        });
        let is_bracket = first.starts_with("</") || first.starts_with([']', '}', ')']);
        is_keyword || is_bracket || (filled.len() == 1 && self.is_numeric[0] && !self.fits(cells))
    }

    /// Prose, such as "Source: census" or "(3 rows)".
    fn is_closing_remark(&self, line: &str, cells: &[&str], delimiter: u8) -> bool {
        let counts = self.count(cells.iter().map(|cell| Cell::read_either(cell)));
        let is_lone = cells.iter().skip(1).all(|cell| cell.is_empty());
        let is_misfit = !self.fits(cells) && counts.words > counts.values;
        let line = trim(line).trim_start_matches('"');
        let is_prose = line.contains(": ")
            || (line.starts_with(['(', '*', '[']) && line.contains(' '))
            || line.split_whitespace().count() > 3;
        let parts = line
            .split([' ', '\t', ',', ';', '|'])
            .map(Cell::read_either);
        let numbers = parts.clone().filter(|part| part.is_number()).count();
        let has_words = parts.filter(|part| *part == Cell::Word).count() >= numbers.max(1)
            && line.contains(char::is_alphabetic);
        is_prose
            && has_words
            && ((is_lone && counts.values == 0) || (is_misfit && delimiter != NONE))
    }

    /// What a line is that starts with `mark`. `comments` is what the user said of such lines.
    pub fn judge(&self, texts: &[&str], mark: &str, comments: Option<bool>) -> MarkedLine {
        if !self.may_be_row(texts) {
            return MarkedLine::Comment;
        }
        let after = texts[0]
            .strip_prefix(mark)
            .and_then(|rest| rest.chars().next());
        let is_in_use = self.marks_in_use.contains(&mark);
        match (comments, after) {
            _ if is_error_value(texts[0]) => MarkedLine::Row,
            (Some(true), _) => MarkedLine::Comment,
            (Some(false), _) => MarkedLine::Row,
            (None, Some('0'..='9')) if self.is_numeric[0] && self.has_key && !is_in_use => {
                MarkedLine::Either
            }
            _ if self.is_numeric[0] => MarkedLine::Comment,
            (None, Some('0'..='9')) => MarkedLine::Row,
            (None, None | Some(' ')) if self.count_after_first(texts).words > 0 => {
                MarkedLine::Comment
            }
            (None, None | Some(' ')) if mark == "#" => MarkedLine::Either,
            _ if is_in_use => MarkedLine::Either,
            _ => MarkedLine::Row,
        }
    }
}
