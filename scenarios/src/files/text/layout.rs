//! Works out a text file's delimiter and decimal mark, and where its header and data lie.

use super::header::first_data_row;
use super::marks::{guess_decimal, guess_delimiter};
use super::records::{line_number, next_line};
use super::sample::{Record, sample, usual_width};
use crate::files::{Decimal, ReadOptions};

pub(super) struct Layout {
    pub(super) delimiter: u8,
    pub(super) decimal: Decimal,
    pub(super) width: usize,
    pub(super) names: Option<Vec<String>>,
    /// The offset of the first row of data.
    pub(super) start: usize,
    pub(super) notes: Vec<String>,
}

pub(super) fn detect(text: &str, options: &ReadOptions) -> Result<Layout, String> {
    let mut start =
        (0..options.skip_rows.min(text.len())).fold(0, |offset, _| next_line(text, offset));
    let mut delimiter = options.delimiter;
    // Excel's way to declare the delimiter.
    if let [
        b's',
        b'e',
        b'p',
        b'=',
        declared @ 0..0x80,
        b'\r' | b'\n',
        ..,
    ] = text.as_bytes()[start..]
    {
        (start, delimiter) = (next_line(text, start), delimiter.or(Some(declared)));
    }
    let delimiter = delimiter.unwrap_or_else(|| guess_delimiter(text, start, options.decimal));
    let records = sample(text, start, delimiter);
    let first = first_data_row(text, &records, options.header)?;
    let is_one_word = |record: &Record| record.cells.len() == 1 && !record.cells[0].contains(' ');
    let may_be_decimal = |record: &Record| {
        record.cells.len() == 2
            && record.cells[0].parse::<i64>().is_ok()
            && record.cells[1].bytes().all(|byte| byte.is_ascii_digit())
    };
    if delimiter == b','
        && options.delimiter.is_none()
        && options.decimal.is_none()
        && first > 0
        && is_one_word(&records[first - 1])
        && records[first..].iter().all(may_be_decimal)
    {
        let line = line_number(text, records[first].offset);
        return Err(format!(
            "line {line} may be one number under a name, or two under a title; say --decimal comma or --decimal point"
        ));
    }
    let mut layout = Layout {
        delimiter,
        decimal: Decimal::Point,
        width: usual_width(&records[first..]),
        names: None,
        start: records[first].offset,
        notes: Vec::new(),
    };
    layout.find_names(text, &records, first, options.header)?;
    layout.decimal = options
        .decimal
        .map_or_else(|| guess_decimal(text, &layout), Ok)?;
    Ok(layout)
}
