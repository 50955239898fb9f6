//! Sorts a file's first records into titles, the header and rows.

use super::sample::Record;
use crate::formats::text::cell::Cell;
use crate::formats::text::records::is_rule;
use crate::formats::text::shape::{CellCounts, MarkedLine, RowShape};

pub struct Structure {
    pub shape: RowShape,
    /// Indices of the records, in order. Those in neither list are comments.
    pub above: Vec<usize>,
    pub rows: Vec<usize>,
    /// The record above the rows that is words across their whole width.
    pub header: Option<usize>,
}

/// A structure for each of the commonest widths among the records with numbers.
pub fn structures(records: &[Record], comments: Option<bool>) -> Vec<Structure> {
    let tests: [fn(&Record) -> bool; 3] = [
        |record| record.place.mark.is_none() && record.numbers() > 0,
        // Every label may start with a mark, and every number may have a unit.
        |record| record.numbers() > 0 && Some(record.texts[0]) != record.place.mark,
        |record| {
            record.place.mark.is_none() && record.cells.iter().any(|cell| cell.value().is_some())
        },
    ];
    let Some(is_row) = tests.into_iter().find(|&test| records.iter().any(test)) else {
        return Vec::new();
    };
    let mut widths: Vec<(usize, usize)> = Vec::new();
    for record in records.iter().filter(|record| is_row(record)) {
        match widths.iter_mut().find(|(width, _)| *width == record.len()) {
            Some((_, count)) => *count += 1,
            None => widths.push((record.len(), 1)),
        }
    }
    widths.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let structure = |&(width, _): &(usize, usize)| {
        let fits = |record: &&Record| record.len() == width && is_row(record);
        let last = records
            .iter()
            .rposition(|record| fits(&record))
            .unwrap_or(0);
        // Rows that follow a line of words are the table's, whatever those above it are.
        let is_words = |record: &Record| {
            record.place.mark.is_none()
                && record.len() == width
                && record.cells.iter().all(|cell| *cell == Cell::Word)
        };
        let from = records[..last].iter().rposition(is_words).unwrap_or(0);
        let rows: Vec<&Record> = records[from..].iter().filter(fits).collect();
        Structure::new(records, shape_of(records, &rows, width), comments)
    };
    widths
        .iter()
        .take(4)
        .map(structure)
        .filter(|structure| !structure.rows.is_empty())
        .collect()
}

/// The shape of `rows`, which have `width` cells and are among the `records`.
fn shape_of(records: &[Record], rows: &[&Record], width: usize) -> RowShape {
    // Whatever lies above the table is most likely to be among the first.
    let later = &rows[(rows.len() + 2) / 4..];
    let count = |column: usize, test: fn(Cell) -> bool| {
        later.iter().filter(|row| test(row.cells[column])).count()
    };
    let has_numbers = later.iter().any(|row| row.numbers() > 0);
    let mut shape = RowShape {
        width,
        needed: rows.iter().map(|row| row.extent()).max().unwrap_or(width),
        is_numeric: Vec::new(),
        is_text: Vec::new(),
        is_formatted: Vec::new(),
        has_key: false,
        marks_in_use: Vec::new(),
    };
    for column in 0..width {
        let values = match has_numbers {
            true => count(column, |cell| cell.is_number()),
            false => count(column, |cell| cell.value().is_some()),
        };
        let words = count(column, |cell| cell == Cell::Word);
        let plain = count(column, |cell| matches!(cell, Cell::Number(_)));
        let is_unknown = count(column, |cell| cell == Cell::Missing) == later.len();
        shape
            .is_numeric
            .push((values > 0 && values >= words) || is_unknown);
        shape.is_text.push(2 * words > later.len());
        shape.is_formatted.push(values > 2 * plain);
    }
    let comments = records
        .iter()
        .filter(|record| !shape.may_be_row(&record.texts));
    shape.marks_in_use = comments.filter_map(|record| record.place.mark).collect();
    shape.marks_in_use.sort_unstable();
    shape.marks_in_use.dedup();
    shape
}

impl Structure {
    /// A line that may be a damaged row is a row, so that its fault is reported.
    fn new(records: &[Record], shape: RowShape, comments: Option<bool>) -> Self {
        let unmarked = records
            .iter()
            .enumerate()
            .filter(|(_, record)| record.place.mark.is_none());
        let opening = unmarked
            .map(|(at, record)| (at, RecordFit::new(record, &shape)))
            .take_while(|(_, line)| !line.is_surely_a_row());
        // No row comes before the header, whatever its shape.
        let from = opening
            .filter(|(_, line)| line.may_name() && line.is_as_wide_as_the_rows())
            .last()
            .map_or(0, |(at, _)| at);
        let is_comment = |at: usize| {
            let record = &records[at];
            record.place.mark.is_some_and(|mark| {
                at < from || shape.judge(&record.texts, mark, comments) == MarkedLine::Comment
            })
        };
        let mut above: Vec<usize> = (0..records.len()).filter(|&at| !is_comment(at)).collect();
        let lines: Vec<RecordFit> = above
            .iter()
            .map(|&at| RecordFit::new(&records[at], &shape))
            .collect();
        let sure = lines.iter().position(RecordFit::is_surely_a_row);
        let sure = sure
            .or_else(|| lines.iter().rposition(|line| line.counts.values > 0))
            .unwrap_or(0);
        let may_name = |line: &RecordFit| line.may_name() && line.is_as_wide_as_the_rows();
        let header = lines[..sure]
            .iter()
            .rposition(|line| may_name(line) && line.counts.words > 0)
            .or_else(|| lines[..sure].iter().position(may_name))
            .or_else(|| {
                lines[..sure]
                    .iter()
                    .rposition(|line| line.may_name() && line.lacks_names())
            });
        let first = match header {
            Some(header) => {
                (header + 1..sure).find(|&at| !lines[at].belongs_to(&lines[header], header))
            }
            None => (0..sure).find(|&at| !lines[at].is_title()),
        };
        let rows = above.split_off(first.unwrap_or(sure));
        Self {
            header: header.map(|at| above[at]),
            shape,
            above,
            rows,
        }
    }
}

/// A record, measured against the shape of the rows.
pub struct RecordFit<'a> {
    record: &'a Record<'a>,
    shape: &'a RowShape,
    pub counts: CellCounts,
}

impl<'a> RecordFit<'a> {
    pub fn new(record: &'a Record, shape: &'a RowShape) -> Self {
        Self {
            record,
            shape,
            counts: shape.count(record.cells.iter().copied()),
        }
    }

    fn is_surely_a_row(&self) -> bool {
        let is_whole = self.shape.fits(&self.record.texts)
            && self.counts.words == 0
            && !self.is_key_and_value();
        let is_plain = |cell: &Cell| matches!(cell, Cell::Number(_) | Cell::Blank);
        (is_whole && self.counts.values > 0)
            || (self.record.cells.iter().all(is_plain) && self.counts.missing == 0)
    }

    /// "Count,150", above a wider table.
    fn is_key_and_value(&self) -> bool {
        let filled = self.record.filled();
        let lacks_cells =
            !self.shape.fits(&self.record.texts) || self.counts.words > 0 || filled == 1;
        self.record.cells[0] == Cell::Word
            && filled <= 2
            && filled < self.shape.needed
            && (lacks_cells || self.record.texts[0].ends_with([':', '=']))
    }

    pub fn may_name(&self) -> bool {
        // Weka declares its columns in lines that start with @.
        let is_declaration = self.record.texts[0].starts_with("@attribute")
            || self.record.texts[0].starts_with("@ATTRIBUTE");
        self.counts.values == 0 && !is_declaration && !is_rule(&self.record.texts) && {
            // R leaves out the name of its row names, so its names stand one place to the left.
            let is_short = self.record.len() + 1 == self.shape.needed;
            self.counts.words + self.counts.odd > 0
                || (is_short && self.record.cells.contains(&Cell::Word))
        }
    }

    pub fn is_as_wide_as_the_rows(&self) -> bool {
        let (extent, needed) = (self.record.extent(), self.shape.needed);
        (needed..=self.shape.width).contains(&extent)
            || (self.record.len() + 1 == needed
                && extent + 1 == needed
                && extent > 1
                && !self.record.stands_apart)
    }

    /// Whether it has a cell for each column but leaves the last ones empty.
    fn lacks_names(&self) -> bool {
        let (filled, needed) = (self.record.filled(), self.shape.needed);
        let is_padded = self.shape.fits(&self.record.texts) && filled > 1 && 2 * filled > needed;
        is_padded && self.record.numbers() == 0
    }

    /// Whether, standing between the `header` and the rows, it is no row. `place` is the header's among the lines.
    fn belongs_to(&self, header: &RecordFit, place: usize) -> bool {
        // Under names in several rows, pandas gives the index's name a row of its own.
        let names_the_index =
            place > 0 && header.record.texts[0].is_empty() && self.record.filled() == 1;
        let is_dashes = self
            .record
            .texts
            .iter()
            .all(|text| matches!(*text, "" | "-"));
        is_rule(&self.record.texts)
            || is_dashes
            || (names_the_index && self.record.cells[0] == Cell::Word)
            || (self.counts.words > 0 && (self.counts.values == 0 || self.is_key_and_value()))
    }

    fn is_title(&self) -> bool {
        let CellCounts {
            values,
            words,
            odd,
            missing,
        } = self.counts;
        let is_prose = words > 0 && (self.record.cells[0] == Cell::Word || words > values);
        let fits = self.shape.fits(&self.record.texts);
        is_rule(&self.record.texts)
            || self.is_key_and_value()
            || (values == 0 && (words > 0 || odd + missing == 0 || !fits))
            || (is_prose && !fits && !self.ends_as_a_row())
    }

    /// Whether it may be a row whose label was split at a space: New York 1 2.
    fn ends_as_a_row(&self) -> bool {
        let numeric = self.shape.is_numeric.iter().filter(|&&is| is).count();
        let last = self
            .record
            .cells
            .iter()
            .rev()
            .take_while(|cell| cell.is_number());
        self.shape.is_text[0] && last.count() >= numeric
    }
}
