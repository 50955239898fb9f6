//! Guesses the delimiter and the decimal mark.

use super::layout::Layout;
use super::number::{self, is_number};
use super::records::{Records, WHITESPACE, line_number};
use super::sample::{Record, sample};
use crate::files::Decimal;

/// The delimiter that yields the most rows of numbers, and then the fewest cells that are none.
pub(super) fn guess_delimiter(text: &str, start: usize, decimal: Option<Decimal>) -> u8 {
    let score = |delimiter: u8| {
        let records = sample(text, start, delimiter);
        let rows = || records.iter().filter(|record| record.numbers() > 0);
        let split = rows().filter(|record| record.cells.len() > 1).count();
        // "1,5;2,5" splits at commas too, but leaves a semicolon within a cell.
        let leftovers = rows()
            .filter(|record| {
                record.cells.iter().any(|cell| {
                    cell.contains([';', '\t', '|', ' '])
                        && cell.split([';', '\t', '|', ' ']).all(is_number)
                        && !is_number(cell)
                })
            })
            .count();
        (split - leftovers.min(split), rows().count())
    };
    let candidates = [b';', b'\t', b'|', b',', WHITESPACE]
        .into_iter()
        .filter(|&delimiter| delimiter != b',' || decimal != Some(Decimal::Comma));
    // Of equal scores the last wins, so the order is reversed.
    let best = candidates
        .rev()
        .max_by_key(|&delimiter| score(delimiter))
        .unwrap_or(b';');
    // Columns aligned with tabs have runs of them, which are not empty cells.
    let is_aligned = |records: Vec<Record>| {
        records.iter().all(|record| {
            record.cells.len() > record.filled()
                && record.numbers() == record.filled()
                && record.filled() == records[0].filled()
        })
    };
    if best == b'\t' && is_aligned(sample(text, start, best)) {
        WHITESPACE
    } else {
        best
    }
}

/// The first number that only one mark can explain decides. "1,234" alone decides nothing.
pub(super) fn guess_decimal(text: &str, layout: &Layout) -> Result<Decimal, String> {
    let data = &text[layout.start..];
    if !data.contains(if layout.delimiter == b',' { '"' } else { ',' }) {
        return Ok(Decimal::Point);
    }
    let mut records = Records::new(text, layout.start, layout.delimiter);
    let (mut cells, mut doubt) = (Vec::new(), None);
    while let Some(offset) = records.next(&mut cells) {
        for (column, cell) in cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.contains([',', '.']))
        {
            match (
                number::parse(cell, Decimal::Point),
                number::parse(cell, Decimal::Comma),
            ) {
                (Some(_), None) => return Ok(Decimal::Point),
                (None, Some(_)) => return Ok(Decimal::Comma),
                (Some(_), Some(_)) if cell.contains(',') => {
                    _ = doubt.get_or_insert((offset, column, *cell))
                }
                _ => {}
            }
        }
    }
    doubt.map_or(Ok(Decimal::Point), |(offset, column, cell)| {
        Err(format!("line {}, column {}: the comma in `{cell}` may mark decimals or thousands; say --decimal comma or --decimal point", line_number(text, offset), column + 1))
    })
}
