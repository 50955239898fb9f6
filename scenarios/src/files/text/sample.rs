//! The first records of a file, from which its layout is worked out.

use super::number::is_number;
use super::records::Records;

/// The records that decide the delimiter and the header.
const SAMPLE: usize = 200;

pub(super) struct Record<'a> {
    pub(super) offset: usize,
    pub(super) cells: Vec<&'a str>,
}

impl Record<'_> {
    pub(super) fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub(super) fn sample(text: &str, start: usize, delimiter: u8) -> Vec<Record<'_>> {
    // Very wide rows say enough in a few records.
    const MOST_BYTES: usize = 1 << 18;
    let mut records = Records::new(text, start, delimiter);
    let mut sample = Vec::new();
    let mut cells = Vec::new();
    while (sample.len() < 8 || (sample.len() < SAMPLE && records.position < start + MOST_BYTES))
        && let Some(offset) = records.next(&mut cells)
    {
        sample.push(Record {
            offset,
            cells: cells.clone(),
        });
    }
    sample
}

/// The commonest width; of equally common ones, the earliest.
pub(super) fn usual_width(records: &[Record]) -> usize {
    let count = |width: usize| {
        records
            .iter()
            .filter(|record| record.cells.len() == width)
            .count()
    };
    records
        .iter()
        .rev()
        .map(|record| record.cells.len())
        .max_by_key(|&width| count(width))
        .unwrap_or(1)
}
