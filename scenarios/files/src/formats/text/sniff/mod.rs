//! Guesses a text file's layout from its first block.
//!
//! The first records are split at each possible delimiter (`sample`) and sorted into titles, header and
//! rows (`structure`). Each such `candidate` has a cost, and `delimiter` takes the cheapest if it is
//! clearly so, and no rarer separator is `overlooked`. Then `header` finds the columns' names.
//! Every cost and threshold is in `weights`.

mod axis;
mod candidate;
mod delimiter;
mod header;
mod name_lines;
mod numeric_header;
mod overlooked;
mod sample;
mod structure;
mod weights;

use self::candidate::Candidate;
use self::header::HeaderSearch;
use self::sample::Head;
use super::blocks::{BLOCK, Blocks};
use super::decimal::DecimalVotes;
use super::layout::{Layout, Outline};
use super::number::mark;
use super::origin::Origin;
use super::records::{comment_mark, next_line};
use crate::encoding::lenient;
use crate::names;
use crate::options::{Decimal, Request};
use crate::rounding::DigitCounts;
use crate::source::Stream;
use crate::table::Naming;

pub fn layout(stream: &Stream, request: Request, origin: &Origin) -> Result<Layout, String> {
    with_best(stream, request, origin, |head, best, head_size| {
        layout_of(head, best, head_size, request, origin)
    })
}

/// For a file that has a point in each column.
pub fn outline(stream: &Stream, request: Request, origin: &Origin) -> Result<Outline, String> {
    let request = Request {
        known_names: &[],
        ..request
    };
    with_best(stream, request, origin, |head, best, _| {
        HeaderSearch {
            head,
            best: &best,
            request,
            origin,
        }
        .outline()
    })
}

/// Hands `finish` the first block, the best way to split it, and the block's size.
fn with_best<T>(
    stream: &Stream,
    request: Request,
    origin: &Origin,
    finish: impl FnOnce(Head, Candidate, usize) -> Result<T, String>,
) -> Result<T, String> {
    let (options, mut head_size) = (request.options, BLOCK);
    loop {
        let block = Blocks::new(stream, head_size)
            .next()
            .ok_or("the file is empty")??;
        let text = lenient(&block.bytes);
        let (head, declared) = table_start(&text, options.skip_rows);
        if block.is_last || has_enough_lines(head) {
            let best = delimiter::best(head, options, options.delimiter.or(declared), origin)?;
            return finish(head, best, head_size);
        }
        head_size = 4 * head_size.max(block.bytes.len());
    }
}

fn layout_of(
    head: Head,
    best: Candidate,
    head_size: usize,
    request: Request,
    origin: &Origin,
) -> Result<Layout, String> {
    let search = HeaderSearch {
        head,
        best: &best,
        request,
        origin,
    };
    let header = search.find()?;
    let records = &best.records;
    let rows = || {
        best.rows()
            .filter(|row| row.place.line >= records[header.first_row].place.line)
    };
    let width = best.structure.shape.width;
    let mut votes = DecimalVotes::new(width, &header.names, &request.options.columns);
    let mut digit_counts = vec![[DigitCounts::default(); 2]; width];
    for row in rows().filter(|row| best.structure.shape.fits(&row.texts)) {
        for (column, (text, finest)) in row.texts.iter().zip(&mut digit_counts).enumerate() {
            votes.add(row.place.line, column, text);
            if best.structure.shape.is_text[column] || row.cells[column].value().is_none() {
                continue;
            }
            for (finest, decimal) in finest.iter_mut().zip([Decimal::Point, Decimal::Comma]) {
                let mut written = DigitCounts::of(text, mark(decimal));
                written.decimals += 2 * u32::from(text.ends_with('%'));
                *finest = finest.finer(written);
            }
        }
    }
    let ((decimal, deferred), open_votes) = match (request.options.decimal, votes.winner()) {
        (Some(decimal), _) => ((decimal, Vec::new()), None),
        (None, Some(_)) => (votes.result(best.delimiter, origin), None),
        (None, None) => ((Decimal::Point, Vec::new()), Some(votes)),
    };
    // The lines with a mark that follow the header are judged with the rows.
    let is_above = |at: &usize| *at < header.first_row;
    let last_above = best
        .structure
        .above
        .iter()
        .copied()
        .chain(header.record)
        .filter(is_above)
        .max();
    let start = match last_above {
        Some(last) if header.record == Some(last) => records[last].next,
        _ => {
            let place = records[last_above.map_or(0, |last| last + 1)].place;
            (place.offset, place.line)
        }
    };
    let passed = (0..header.first_row)
        .filter(|&at| records[at].place.offset < start.0 && Some(at) != header.record);
    let lines = |are_comments: bool| {
        let places = passed.clone().map(|at| records[at].place);
        places
            .filter(|place| place.mark.is_some() == are_comments)
            .map(|place| place.line)
            .collect()
    };
    let (titles, comments) = (lines(false), lines(true));
    let names = header.record.map(|at| &records[at]);
    let words =
        names.filter(|names| names.place.mark.is_none() && names.numbers() < names.filled());
    let bytes: usize = rows().map(|row| row.next.0 - row.place.offset).sum();
    let bytes_per_row = bytes.div_ceil(rows().count().max(1)).max(1);
    let mut shape = best.structure.shape;
    if header.naming == Naming::Certain {
        let first = &header.names[0];
        shape.has_key =
            names::is_index(first, 0) || names::is_label(first) || names::suggests_label(first);
    }
    Ok(Layout {
        options: request.options.clone(),
        origin: origin.clone(),
        head_size,
        start,
        first_row_line: records[header.first_row].place.line,
        delimiter: best.delimiter,
        decimal,
        open_votes,
        shape,
        header_line: names.map(|names| names.place.line),
        header_cells: words
            .iter()
            .flat_map(|names| &names.texts)
            .map(|text| text.to_string())
            .collect(),
        header,
        titles,
        comments,
        has_totals: request.options.skip_footer.is_none(),
        bytes_per_row,
        digit_counts,
        deferred,
        has_label_line: false,
        remarks: Vec::new(),
    })
}

/// Passes over a byte-order mark, `skipped` lines, and Excel's way to declare the delimiter.
fn table_start(text: &str, skipped: usize) -> (Head<'_>, Option<u8>) {
    let mut head = Head {
        text,
        start: text.len() - text.trim_start_matches('\u{feff}').len(),
        line: 1,
    };
    while head.line <= skipped && head.start < text.len() {
        (head.start, head.line) = (next_line(text, head.start), head.line + 1);
    }
    let next = next_line(text, head.start);
    let line = text[head.start..next]
        .trim_end_matches(['\n', '\r'])
        .trim_matches('"');
    match line.as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared] => {
            (head.start, head.line) = (next, head.line + 1);
            (head, Some(*declared))
        }
        _ => (head, None),
    }
}

fn has_enough_lines(head: Head) -> bool {
    let lines = head.text[head.start..].split(['\n', '\r']);
    let mut rows = lines.filter(|line| {
        comment_mark(line).is_none() && line.contains(|letter: char| letter.is_ascii_digit())
    });
    rows.nth(8).is_some()
}
