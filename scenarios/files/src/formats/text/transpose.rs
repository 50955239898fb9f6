//! Rewrites text that has a point in each column as text that has a point in each row.

use std::borrow::Cow;

use rayon::prelude::*;

use super::cell::Cell;
use super::layout::Outline;
use super::origin::{LineNumbers, Origin};
use super::records::{NONE, Records, WHITESPACE, comment_mark, extent, is_quoted, is_rule};
use super::shape::{MAY_BE_COMMENT, MarkedLine};
use crate::encoding::lenient;
use crate::error::counted;
use crate::names;
use crate::options::ReadOptions;
use crate::source::Stream;

pub struct Upright {
    pub text: String,
    pub delimiter: u8,
    pub origin: Origin,
    /// What was passed over.
    pub remarks: Vec<String>,
}

/// One line of the file.
struct SplitLine<'a> {
    number: usize,
    text: &'a str,
    cells: Vec<&'a str>,
}

pub fn upright(
    stream: &Stream,
    outline: &Outline,
    options: &ReadOptions,
    origin: &Origin,
) -> Result<Upright, String> {
    let bytes = stream.start(u64::MAX)?;
    let source = &*lenient(&bytes);
    let (mut lines, skipped_lines) = table_lines(source, outline, options, origin)?;
    if let Some((labels, number)) = &outline.irregular_labels {
        let cells = labels.iter().map(String::as_str).collect();
        lines.insert(
            0,
            SplitLine {
                number: *number,
                text: "",
                cells,
            },
        );
    }
    // Between tabs, a cell can be empty.
    let delimiter = match outline.delimiter {
        WHITESPACE | NONE => b'\t',
        other => other,
    };
    let has_quotes: Vec<bool> = lines.iter().map(|line| line.text.contains('"')).collect();
    let width = lines
        .iter()
        .map(|line| extent(&line.cells))
        .max()
        .unwrap_or(0);
    let no_points = columns_that_are_no_points(&lines, width, outline.has_label_line, options);
    let write_row = |mut text: String, column: usize| {
        if no_points.binary_search(&column).is_ok() {
            return text + "\n";
        }
        for (at, line) in lines.iter().enumerate() {
            let cell = line.cells.get(column).copied().unwrap_or("");
            // A column cannot be commented out, so a first cell must not look as if it were.
            let needs_quotes = (has_quotes[at] && (is_quoted(source, cell) || cell.contains('"')))
                || (at == 0
                    && (comment_mark(cell).is_some() || cell.contains(char::from(delimiter))));
            if needs_quotes {
                text.extend(["\"", &escaped(cell), "\""]);
            } else {
                text += cell;
            }
            text.push(if at + 1 == lines.len() {
                '\n'
            } else {
                char::from(delimiter)
            });
        }
        text
    };
    let file = origin;
    let origin = Origin {
        transposed_from: Some(lines.iter().map(|line| line.number).collect()),
        ..origin.clone()
    };
    let mut remarks = vec!["transposed".to_owned()];
    if skipped_lines.count > 0 {
        remarks.push(format!("passed over {}", file.lines(&skipped_lines)));
    }
    if !no_points.is_empty() {
        let columns = no_points.iter().map(|column| column + 1).collect();
        remarks.push(format!(
            "left out {} (words or an axis) as no point",
            origin.lines(&columns)
        ));
    }
    Ok(Upright {
        text: (0..width)
            .into_par_iter()
            .fold(String::new, write_row)
            .collect(),
        delimiter,
        origin,
        remarks,
    })
}

/// Among the points there may be a column of remarks, or one of years beside an index. The columns before them are for the sniffer to judge.
fn columns_that_are_no_points(
    lines: &[SplitLine],
    width: usize,
    has_label_line: bool,
    options: &ReadOptions,
) -> Vec<usize> {
    let (labels, rest) = lines.split_at(usize::from(has_label_line));
    let cells = |column: usize| {
        rest.iter()
            .filter_map(move |line| line.cells.get(column))
            .map(|cell| Cell::read_either(cell))
    };
    let is_words = |column: usize| {
        cells(column).all(|cell| matches!(cell, Cell::Word | Cell::Blank | Cell::Missing))
            && cells(column).any(|cell| cell == Cell::Word)
    };
    let is_axis = |column: usize| {
        options.header != Some(false)
            && labels
                .iter()
                .filter_map(|line| line.cells.get(column))
                .any(|label| names::is_axis(label))
    };
    let first_filled = (0..width)
        .find(|&column| cells(column).any(|cell| cell != Cell::Blank))
        .unwrap_or(width);
    let first_numeric = (0..width)
        .find(|&column| cells(column).any(|cell| cell.value().is_some()))
        .unwrap_or(width);
    (first_filled + 1..width)
        .filter(|&column| is_axis(column) || (column > first_numeric && is_words(column)))
        .collect()
}

/// `cell` on one line, with every quote doubled, whether or not it was already.
fn escaped(cell: &str) -> Cow<'_, str> {
    if !cell.contains(['"', '\n', '\r', '\\']) {
        return cell.into();
    }
    // The space keeps a final backslash from escaping the closing quote.
    (cell
        .replace("\"\"", "\"")
        .replace('"', "\"\"")
        .replace(['\n', '\r'], " ")
        + " ")
        .into()
}

/// The lines of the table, and the numbers of those that are passed over.
fn table_lines<'a>(
    source: &'a str,
    outline: &Outline,
    options: &ReadOptions,
    origin: &Origin,
) -> Result<(Vec<SplitLine<'a>>, LineNumbers), String> {
    let (shape, (offset, number)) = (&outline.shape, outline.start);
    let mut records = Records::new(
        source,
        source.floor_char_boundary(offset),
        number,
        outline.delimiter,
    );
    let (mut all, mut cells) = (Vec::new(), Vec::new());
    while let Some(start) = records.next(&mut cells) {
        if extent(&cells) > 0 {
            let text = source[start.offset..records.position].trim();
            all.push((
                start.mark,
                SplitLine {
                    number: start.line,
                    text,
                    cells: cells.clone(),
                },
            ));
        }
    }
    let closing = options.skip_footer.unwrap_or_else(|| {
        let is_closing = |(mark, line): &&(Option<&str>, SplitLine)| {
            mark.is_none() && shape.is_closing_line(line.text, &line.cells, outline.delimiter)
        };
        all.iter().rev().take_while(is_closing).count()
    });
    let end = all.len().saturating_sub(closing);
    let (mut lines, mut skipped) = (Vec::new(), outline.titles.clone());
    for (at, (mark, line)) in all.into_iter().enumerate() {
        match mark.map(|mark| shape.judge(&line.cells, mark, options.comments)) {
            _ if at >= end || is_rule(&line.cells) => skipped.push(line.number),
            Some(MarkedLine::Comment) => skipped.push(line.number),
            Some(MarkedLine::Either) => {
                return Err(format!("{}: {MAY_BE_COMMENT}", origin.cell(line.number, 0)));
            }
            _ if shape.fits(&line.cells) => lines.push(line),
            _ => {
                return Err(format!(
                    "{} has {}, where the others have {}; --skip-rows and --skip-footer pass over lines at the top and at the end",
                    origin.line(line.number),
                    counted(line.cells.len(), "column"),
                    shape.needed
                ));
            }
        }
    }
    if lines.is_empty() {
        return Err("no lines are left to transpose".into());
    }
    Ok((lines, skipped))
}
