//! CSV and JSON lines, formatted on all threads.

use std::io::{self, Write};

use rayon::prelude::*;

use super::rows::{Cell, Column, Rows};

/// What one thread formats at a time: small enough to stay in its cache until it is written.
const PIECE_BYTES: usize = 1 << 18;

pub fn write_json_lines(out: &mut impl Write, rows: &impl Rows) -> io::Result<()> {
    write_lines(out, rows.count(), |row, line| rows.json(row, line))
}

/// A list that may be too long to hold as text.
pub fn write_json_list<T>(
    out: &mut impl Write,
    items: impl Iterator<Item = T>,
    push: impl Fn(&mut Vec<u8>, T),
) -> io::Result<()> {
    let mut piece = vec![b'['];
    for (place, item) in items.enumerate() {
        if piece.len() >= PIECE_BYTES {
            out.write_all(&piece)?;
            piece.clear();
        }
        if place > 0 {
            piece.push(b',');
        }
        push(&mut piece, item);
    }
    piece.push(b']');
    out.write_all(&piece)
}

pub(super) fn write_csv(out: &mut impl Write, rows: &impl Rows, width: usize) -> io::Result<()> {
    write_lines(out, rows.count(), |row, line| {
        for column in 0..width {
            if column > 0 {
                line.push(b',');
            }
            match rows.cell(row, column) {
                Cell::Empty => {}
                Cell::Integer(value) => push_integer(line, value),
                Cell::Number(value) => line.extend(zmij::Buffer::new().format(value).as_bytes()),
                Cell::Text(text) => push_csv_text(line, text),
            }
        }
    })
}

pub(super) fn csv_header(columns: &[Column]) -> Vec<u8> {
    let mut line = Vec::new();
    for column in columns {
        push_csv_text(&mut line, &column.name);
        line.push(b',');
    }
    line.pop();
    line.push(b'\n');
    line
}

fn write_lines(
    out: &mut impl Write,
    count: usize,
    format: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let mut pieces = vec![Vec::new(); 4 * rayon::current_num_threads()];
    let (mut done, mut piece_rows) = (0, 16);
    while done < count {
        let end = count.min(done + piece_rows * pieces.len());
        let share = (end - done).div_ceil(pieces.len());
        pieces
            .par_iter_mut()
            .enumerate()
            .for_each(|(index, piece)| {
                // Threads that push to neighbouring vectors would fight over their lengths.
                let mut text = std::mem::take(piece);
                text.clear();
                for row in done + index * share..end.min(done + (index + 1) * share) {
                    format(row, &mut text);
                    text.push(b'\n');
                }
                *piece = text;
            });
        pieces.iter().try_for_each(|piece| out.write_all(piece))?;
        let bytes: usize = pieces.iter().map(Vec::len).sum();
        piece_rows = (PIECE_BYTES / bytes.div_ceil(end - done)).max(1);
        done = end;
    }
    out.flush()
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn push_csv_text(line: &mut Vec<u8>, text: &str) {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@'])
        && !text.parse::<f64>().is_ok_and(f64::is_finite)
        && !is_negative_duration(text);
    // Other locales split at semicolons and tabs, and readers take some openings for comments.
    let needs_quotes = matches!(text.as_bytes().first(), Some(b'#' | b'%' | b'/'))
        || (text.bytes()).any(|byte| matches!(byte, b',' | b';' | b'"' | b'\t' | b'\r' | b'\n'));
    if needs_quotes {
        line.push(b'"');
    }
    if is_formula {
        line.push(b'\'');
    }
    if needs_quotes {
        line.extend(text.replace('"', "\"\"").as_bytes());
        line.push(b'"');
    } else {
        line.extend(text.as_bytes());
    }
}

fn is_negative_duration(text: &str) -> bool {
    let parts = text
        .strip_prefix('-')
        .into_iter()
        .flat_map(|rest| rest.split(':'));
    parts
        .map(|part| {
            part.bytes()
                .all(|byte| byte.is_ascii_digit() || byte == b'.')
        })
        .eq([true; 3])
}

pub fn push_integer(line: &mut Vec<u8>, value: usize) {
    line.extend(itoa::Buffer::new().format(value).as_bytes());
}

/// The shortest digits that read back as `value`; `null` for what JSON has no number for.
pub fn push_json_number(line: &mut Vec<u8>, value: Option<f64>) {
    match value.filter(|value| value.is_finite()) {
        Some(value) => line.extend(zmij::Buffer::new().format_finite(value).as_bytes()),
        None => line.extend(b"null"),
    }
}

pub fn push_json_text(line: &mut Vec<u8>, text: &str) {
    serde_json::to_writer(line, text).expect("a vector takes any text");
}

pub fn push_json_numbers(line: &mut Vec<u8>, values: &[f64]) {
    push_json_list(line, *b"[]", values, |line, &value| {
        push_json_number(line, Some(value));
    });
}

/// An array or an object, as the `brackets` say.
pub fn push_json_list<T>(
    line: &mut Vec<u8>,
    brackets: [u8; 2],
    items: impl IntoIterator<Item = T>,
    push: impl Fn(&mut Vec<u8>, T),
) {
    line.push(brackets[0]);
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            line.push(b',');
        }
        push(line, item);
    }
    line.push(brackets[1]);
}

pub fn push_json_object<'a>(
    line: &mut Vec<u8>,
    fields: impl IntoIterator<Item = (&'a str, Cell<'a>)>,
) {
    push_json_list(line, *b"{}", fields, |line, (name, cell)| {
        push_json_text(line, name);
        line.push(b':');
        match cell {
            Cell::Empty => push_json_number(line, None),
            Cell::Integer(value) => push_integer(line, value),
            Cell::Number(value) => push_json_number(line, Some(value)),
            Cell::Text(text) => push_json_text(line, text),
        }
    });
}
