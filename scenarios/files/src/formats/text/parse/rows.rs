//! The rows of one block.

use super::footer::{self, Footer};
use crate::formats::text::cell::Cell;
use crate::formats::text::layout::Layout;
use crate::formats::text::origin::LineNumbers;
use crate::formats::text::records::{
    RecordStart, Records, TOO_LONG, WHITESPACE, extent, is_rule, next_line, split, too_long,
};

use super::column_stats::{ColumnStats, LineNote};
use crate::formats::text::shape::{MAY_BE_COMMENT, MarkedLine};
use crate::label::Texts;
use crate::options::Decimal;
use crate::table::is_coordinate;

/// What to keep of the rows.
#[derive(Clone, Copy)]
pub enum Keep<'a> {
    /// Statistics of every column, and the values of those that are true here.
    Numbers(&'a [bool]),
    Texts(&'a [usize]),
}

/// What ends the reading of a file.
pub enum ParseError {
    /// A quotation runs on into the next block.
    OpenQuote,
    Ragged {
        line: usize,
        cells: usize,
    },
    At {
        line: usize,
        column: usize,
        reason: &'static str,
    },
    Other(String),
}

/// All that is known of some rows, but for their values. Lines count from the first.
#[derive(Default)]
pub struct RowStats {
    pub lines: usize,
    /// The rows that went into the statistics.
    pub rows: usize,
    /// The rows that are empty or short. Where incomplete rows are skipped, they keep a place as gaps.
    pub empty_rows: usize,
    /// The empty rows after the last other one.
    pub trailing: usize,
    /// Empty where every cell was a plain number.
    pub columns: Vec<ColumnStats>,
    pub texts: Vec<Texts>,
    pub comments: LineNumbers,
    pub repeats: LineNumbers,
    /// Rows that start as comments do.
    pub marked: LineNumbers,
    /// The first row that is labelled as a summary of others.
    pub summary: Option<LineNote>,
    pub footer: Footer,
    pub is_legacy: bool,
}

pub struct ParsedBlock<'a> {
    layout: &'a Layout,
    keep: Keep<'a>,
    pub values: Vec<f64>,
    pub stats: RowStats,
}

impl<'a> ParsedBlock<'a> {
    /// The rows of `text` from `start` on.
    pub fn parse(
        text: &str,
        start: usize,
        is_last: bool,
        layout: &'a Layout,
        keep: Keep<'a>,
    ) -> Result<Self, ParseError> {
        let mut piece = Self {
            layout,
            keep,
            values: Vec::new(),
            stats: RowStats::default(),
        };
        let mut text = text;
        if is_last {
            piece.stats.footer = footer::find(text, start, layout).map_err(ParseError::Other)?;
            text = &text[..piece.stats.footer.offset];
        }
        let mut may_be_plain = false;
        match keep {
            Keep::Texts(columns) => piece.stats.texts = vec![Texts::default(); columns.len()],
            Keep::Numbers(stored) => {
                may_be_plain = layout.decimal == Decimal::Point
                    && !stored.contains(&false)
                    && !b".+-".contains(&layout.delimiter);
                piece.values.reserve(
                    (text.len() / layout.bytes_per_row * stored.len()).min(text.len() / 2) * 9 / 8,
                );
            }
        }
        let mut records = Records::new(text, start, 0, layout.delimiter);
        let mut cells = Vec::new();
        loop {
            if may_be_plain {
                piece.add_plain_rows(text.as_bytes(), &mut records);
            }
            let Some(place) = records.next(&mut cells) else {
                piece.stats.lines = records.line;
                return Ok(piece);
            };
            if records.has_open_quote && !is_last {
                return Err(ParseError::OpenQuote);
            }
            if records.line > place.line + 1 {
                piece.check_quotes(text, place)?;
            }
            piece.add(&cells, place)?;
        }
    }

    /// Most files are nothing but rows of plain numbers, which are parsed where they lie.
    fn add_plain_rows(&mut self, bytes: &[u8], records: &mut Records) {
        let (delimiter, width) = (self.layout.delimiter, self.layout.shape.width);
        let (mut rows, mut filled) = (0, self.values.len());
        while let Some(next) =
            plain_row(bytes, records.position, delimiter, width, &mut self.values)
        {
            (records.position, rows, filled) = (next, rows + 1, self.values.len());
        }
        self.values.truncate(filled);
        records.line += rows;
        self.stats.rows += rows;
        if rows > 0 {
            self.stats.trailing = 0;
        }
    }

    /// Two stray quotes, such as ditto marks, would make one cell of the rows between them.
    fn check_quotes(&self, text: &str, place: RecordStart) -> Result<(), ParseError> {
        let shape = &self.layout.shape;
        let is_row = |offset: usize| {
            let line = text[offset..next_line(text, offset)].replace('"', "'");
            let texts = split(&line, self.layout.delimiter);
            let counts = shape.count(texts.iter().map(|text| Cell::read_either(text)));
            shape.fits(&texts) && counts.values > 0 && counts.words == 0
        };
        if is_row(place.offset) && is_row(next_line(text, place.offset)) {
            let reason = "a quotation runs on into the next line, yet both lines look like rows; close the quotation, or double its mark";
            return Err(ParseError::At {
                line: place.line,
                column: 0,
                reason,
            });
        }
        Ok(())
    }

    fn add(&mut self, cells: &[&str], place: RecordStart) -> Result<(), ParseError> {
        let (layout, line) = (self.layout, place.line);
        let (shape, skips) = (&layout.shape, layout.options.skip_incomplete);
        if let Some(column) = too_long(cells) {
            return Err(ParseError::At {
                line,
                column,
                reason: TOO_LONG,
            });
        }
        if let Some(mark) = place.mark {
            match shape.judge(cells, mark, layout.options.comments) {
                MarkedLine::Comment => {
                    self.stats.comments.push(line);
                    return Ok(());
                }
                MarkedLine::Row => self.stats.marked.push(line),
                MarkedLine::Either => {
                    let reason = MAY_BE_COMMENT;
                    return Err(ParseError::At {
                        line,
                        column: 0,
                        reason,
                    });
                }
            }
        } else if place.has_remark {
            self.stats.comments.push(line);
        }
        if cells.iter().all(|cell| cell.is_empty()) {
            self.stats.trailing += 1;
            self.add_empty_row(cells);
        } else if cells == layout.header_cells || (is_rule(cells) && !shape.fits(cells)) {
            self.stats.repeats.push(line);
        } else if shape.fits(cells) {
            self.add_row(cells, line);
        } else if skips && cells.len() < shape.needed {
            // Which cell is missing cannot be known, unless only labels can be.
            if layout.delimiter != WHITESPACE && !shape.is_numeric[cells.len()..].contains(&true) {
                self.add_row(cells, line);
            } else {
                self.stats.trailing = 0;
                self.add_empty_row(cells);
            }
        } else {
            let cells = if cells.len() > shape.width {
                extent(cells)
            } else {
                cells.len()
            };
            return Err(ParseError::Ragged { line, cells });
        }
        Ok(())
    }

    fn add_empty_row(&mut self, cells: &[&str]) {
        self.stats.empty_rows += 1;
        match self.keep {
            _ if !self.layout.options.skip_incomplete => {}
            Keep::Numbers(stored) => self
                .values
                .extend(stored.iter().filter(|&&is| is).map(|_| f64::NAN)),
            Keep::Texts(columns) => self.add_texts(cells, columns),
        }
    }

    fn add_texts(&mut self, cells: &[&str], columns: &[usize]) {
        for (texts, &column) in self.stats.texts.iter_mut().zip(columns) {
            match cells.get(column).copied().unwrap_or("") {
                cell if cell.contains('"') => texts.push(&cell.replace("\"\"", "\"")),
                cell => texts.push(cell),
            }
        }
    }

    fn add_row(&mut self, cells: &[&str], line: usize) {
        (self.stats.rows, self.stats.trailing) = (self.stats.rows + 1, 0);
        let stored = match self.keep {
            Keep::Numbers(stored) => stored,
            Keep::Texts(columns) => return self.add_texts(cells, columns),
        };
        let stats = &mut self.stats;
        stats
            .columns
            .resize_with(stored.len(), ColumnStats::default);
        let is_open = self.layout.open_votes.is_some();
        for (column, (column_stats, &is_stored)) in stats.columns.iter_mut().zip(stored).enumerate()
        {
            let text = cells.get(column).copied().unwrap_or("");
            let cell = Cell::read(text, self.layout.decimal);
            if is_stored {
                self.values.push(cell.value().unwrap_or(f64::NAN));
                column_stats.has_commas |= is_open && cell != Cell::Word && text.contains(',');
            }
            if cell == Cell::Word && stats.summary.is_none() && footer::is_summary(text) {
                stats.summary = Some((line, text.into()));
            }
            column_stats.add(cell, text, line);
        }
    }
}

/// Appends the row at `at`, and gives the offset of the next. Gives up at anything but a plain number.
#[inline]
fn plain_row(
    bytes: &[u8],
    mut at: usize,
    delimiter: u8,
    width: usize,
    values: &mut Vec<f64>,
) -> Option<usize> {
    let tab = if delimiter == WHITESPACE { b'\t' } else { b' ' };
    let past_padding = |mut at: usize| {
        while bytes
            .get(at)
            .is_some_and(|&byte| byte == b' ' || byte == tab)
        {
            at += 1;
        }
        at
    };
    for column in 0..width {
        if column > 0 {
            let byte = *bytes.get(at)?;
            if byte != delimiter && (delimiter != WHITESPACE || byte != b'\t') {
                return None;
            }
            at += 1;
        }
        at = past_padding(at);
        let (value, length) = fast_float2::parse_partial::<f64, _>(&bytes[at..]).ok()?;
        if !is_coordinate(value) {
            return None;
        }
        values.push(value);
        at += length;
    }
    at = past_padding(at);
    match bytes[at..] {
        [b'\r', b'\n', ..] => Some(at + 2),
        [b'\n' | b'\r', ..] => Some(at + 1),
        _ => None,
    }
}
