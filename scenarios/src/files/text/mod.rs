//! Delimited text, as spreadsheets, R, MATLAB and NumPy write it.

mod decode;
mod header;
mod layout;
mod marks;
mod number;
mod records;
mod sample;

use rayon::prelude::*;

use self::layout::Layout;
use self::records::{Records, line_number, next_line};
use super::ReadOptions;
use super::table::{Column, Table, complaint, is_coordinate};
use crate::values::Values;

/// Text is parsed in parallel, in pieces of about this many bytes.
const PIECE: usize = 1 << 22;

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Table, String> {
    let (text, is_guess) = decode::decode(bytes, options.encoding.as_deref())?;
    let mut text = &*text;
    let mut layout = layout::detect(text, options)?;
    if let Some(offset) = total_row(text, &layout) {
        layout.notes.push(format!(
            "line {} is a row of totals, and is left out",
            line_number(text, offset)
        ));
        text = &text[..offset];
    }
    if is_guess && layout.names.iter().flatten().any(|name| !name.is_ascii()) {
        layout.notes.push(
            "it is not UTF-8, so names were read as windows-1252; --encoding names another".into(),
        );
    }
    // A quoted cell may hold a line break, so text with quotes is not split.
    let piece = if text[layout.start..].contains('"') {
        text.len()
    } else {
        PIECE
    };
    let mut bounds = vec![layout.start];
    while let Some(&last) = bounds.last().filter(|&&last| last < text.len()) {
        bounds.push(next_line(text, text.len().min(last + piece)));
    }
    let pieces: Vec<_> = bounds
        .par_windows(2)
        .map(|bounds| parse_piece(text, bounds[0]..bounds[1], &layout))
        .collect();
    let pieces = pieces.into_iter().collect::<Result<Vec<_>, _>>().map_err(
        |Ragged { offset, width }| {
            let column = width.min(layout.width) + 1;
            format!(
                "line {}, column {column}: the row has {width} columns, where the others have {}",
                line_number(text, offset),
                layout.width
            )
        },
    )?;

    let mut table = Table {
        columns: vec![Column::default(); layout.width],
        ..Table::default()
    };
    table.values = Values::zeroed(pieces.iter().map(|piece| piece.values.len()).sum())
        .ok_or("the numbers do not fit in memory")?;
    let mut filled = 0;
    for piece in pieces {
        table.values[filled..][..piece.values.len()].copy_from_slice(&piece.values);
        filled += piece.values.len();
        for (column, part) in table.columns.iter_mut().zip(piece.columns) {
            (column.numbers, column.words, column.blanks) = (
                column.numbers + part.numbers,
                column.words + part.words,
                column.blanks + part.blanks,
            );
            column.fault = column.fault.take().or(part.fault);
        }
    }
    place_faults(text, &layout, &mut table.columns);
    (table.names, table.notes) = (layout.names, layout.notes);
    Ok(table)
}

/// The offset of a last row that a spreadsheet's user added to sum the others.
fn total_row(text: &str, layout: &Layout) -> Option<usize> {
    const LABELS: [&str; 4] = ["total", "totals", "grand total", "sum"];
    let offset = text.trim_end().rfind(['\n', '\r'])? + 1;
    let mut cells = Vec::new();
    Records::new(text, offset, layout.delimiter).next(&mut cells)?;
    let is_label = |cell: &&str| {
        LABELS
            .iter()
            .any(|label| cell.trim_end_matches(':').eq_ignore_ascii_case(label))
    };
    (offset > layout.start && cells.iter().any(is_label)).then_some(offset)
}

struct Piece {
    values: Vec<f64>,
    columns: Vec<Column>,
}

struct Ragged {
    offset: usize,
    width: usize,
}

fn parse_piece(
    text: &str,
    range: std::ops::Range<usize>,
    layout: &Layout,
) -> Result<Piece, Ragged> {
    let mut piece = Piece {
        values: Vec::new(),
        columns: vec![Column::default(); layout.width],
    };
    let mut records = Records::new(&text[..range.end], range.start, layout.delimiter);
    let mut cells = Vec::new();
    while let Some(offset) = records.next(&mut cells) {
        // Spreadsheets add delimiters at the ends of some rows.
        if cells.len() < layout.width || cells[layout.width..].iter().any(|cell| !cell.is_empty()) {
            return Err(Ragged {
                offset,
                width: cells.len(),
            });
        }
        for (cell, column) in cells.iter().zip(&mut piece.columns) {
            let value = number::parse(cell, layout.decimal);
            piece.values.push(value.unwrap_or(f64::NAN));
            match value {
                Some(value) if is_coordinate(value) => column.numbers += 1,
                _ => note_fault(column, cell, value, offset),
            }
        }
    }
    Ok(piece)
}

#[cold]
fn note_fault(column: &mut Column, cell: &str, value: Option<f64>, offset: usize) {
    column.blanks += usize::from(cell.is_empty());
    column.words += usize::from(value.is_none() && number::is_word(cell));
    column.fault.get_or_insert_with(|| {
        let shown = cell
            .chars()
            .take(40)
            .flat_map(char::escape_debug)
            .collect::<String>();
        let fault = match value {
            _ if cell.is_empty() => "the cell is empty".into(),
            Some(value) => format!("`{shown}` {}", complaint(value)),
            None if number::is_number(cell) => {
                format!("`{shown}` has a different decimal mark from the rest; --decimal sets it")
            }
            None => format!("`{shown}` is not a number"),
        };
        (offset, fault)
    });
}

/// Puts the line and the column before each fault, in one pass over the text.
fn place_faults(text: &str, layout: &Layout, columns: &mut [Column]) {
    let mut faults: Vec<_> = columns
        .iter_mut()
        .enumerate()
        .filter_map(|(index, column)| Some((index, column.fault.as_mut()?)))
        .collect();
    faults.sort_by_key(|(_, fault)| fault.0);
    let (mut line, mut counted) = (1, 0);
    for (index, (offset, fault)) in faults {
        line += line_number(&text[counted..], *offset - counted) - 1;
        counted = *offset;
        let name = layout
            .names
            .as_ref()
            .map(|names| &names[index])
            .filter(|name| !name.is_empty());
        *fault = format!(
            "line {line}, column {}{}: {fault}",
            index + 1,
            name.map_or(String::new(), |name| format!(" ({})", name.escape_debug()))
        );
    }
}
