//! The first records of a file, split at one delimiter.

use crate::formats::text::cell::Cell;
use crate::formats::text::origin::Origin;
use crate::formats::text::records::{
    LONGEST_CELL, RecordStart, Records, TOO_LONG, extent, too_long,
};

/// The records with numbers that decide how a file is read.
const ENOUGH: usize = 200;

/// Very wide rows say enough in this many records.
const FEWEST: usize = 8;

const MOST_BYTES: usize = 1 << 17;

/// A file's first block, from where its table may begin.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    pub text: &'a str,
    pub start: usize,
    pub line: usize,
}

pub struct Record<'a> {
    pub place: RecordStart,
    /// The offset and the number of the next line.
    pub next: (usize, usize),
    /// Whether a blank line follows, as one does a title.
    pub stands_apart: bool,
    pub texts: Vec<&'a str>,
    pub cells: Vec<Cell<'a>>,
}

impl Record<'_> {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_number()).count()
    }

    pub fn filled(&self) -> usize {
        self.texts.iter().filter(|text| !text.is_empty()).count()
    }

    /// The number of cells up to the last that is filled.
    pub fn extent(&self) -> usize {
        extent(&self.texts)
    }
}

/// The records, without those that are empty. Comments are among them, since they may be names or rows.
pub fn sample<'a>(head: Head<'a>, delimiter: u8) -> Vec<Record<'a>> {
    let mut records = Records::new(head.text, head.start, head.line, delimiter);
    let (mut sample, mut texts) = (Vec::new(), Vec::new());
    let (mut rows, mut bytes) = (0, 0);
    while (rows < FEWEST || (rows < ENOUGH && bytes < MOST_BYTES))
        && let Some(place) = records.next(&mut texts)
    {
        let record = Record {
            place,
            next: (records.position, records.line),
            stands_apart: head.text[records.position..].starts_with(['\n', '\r']),
            cells: texts
                .iter()
                .map(|text| {
                    if text.len() > LONGEST_CELL {
                        Cell::Word
                    } else {
                        Cell::read_either(text)
                    }
                })
                .collect(),
            texts: std::mem::take(&mut texts),
        };
        if place.mark.is_none() && record.numbers() > 0 {
            rows += 1;
            bytes += records.position - place.offset;
        }
        if record.filled() > 0 {
            sample.push(record);
        }
    }
    sample
}

pub fn check_lengths(records: &[Record], origin: &Origin) -> Result<(), String> {
    records
        .iter()
        .try_for_each(|record| match too_long(&record.texts) {
            Some(column) => Err(format!(
                "{}: {TOO_LONG}",
                origin.cell(record.place.line, column)
            )),
            None => Ok(()),
        })
}
