//! Delimited text, as spreadsheets, R, MATLAB, NumPy and instruments write it.
//!
//! `sniff` guesses the file's [`Layout`] from its first lines, and `parse` reads the rows of a known layout.
//! The other modules are what both of them use.

mod blocks;
mod cell;
mod decimal;
mod layout;
mod number;
mod origin;
mod parse;
mod records;
mod shape;
mod sniff;
mod transpose;

use std::io::{BufRead, BufReader};

pub use self::blocks::{BLOCK, Blocks};
pub use self::cell::is_error_value;
pub use self::decimal::DecimalVotes;
pub use self::layout::Layout;
pub use self::origin::{DeferredError, LineNumbers, Origin, column_letters};
pub use self::parse::table as parse;
pub use self::records::next_line;
use crate::error::{TRANSPOSED, refusal, refusal_of_queries, unreadable};
use crate::options::{Decimal, ReadOptions, Request};
use crate::source::Stream;
use crate::table::Opened;

pub fn open(stream: Stream, request: Request) -> Result<Opened, String> {
    let room = request.options.room_for(request.role);
    if let Some(size) = stream
        .size()
        .filter(|&size| request.options.transpose && size > room)
    {
        return Err(refusal(size, TRANSPOSED));
    }
    let (stream, layout) = lay_out(stream, request, &Origin::default())?;
    if let Some(need) = need_beyond(&stream, &layout, room)? {
        return Err(refusal(need, "text cannot be read in chunks"));
    }
    if let Some(need) = need_beyond(&stream, &layout, request.options.query_room(request.role))? {
        return Err(refusal_of_queries(need));
    }
    parse(stream, layout)
}

/// The least that the rows' numbers need, if that is more than `room`. The first rows only suggest how many there
/// are, so the lines are counted.
fn need_beyond(stream: &Stream, layout: &Layout, room: u64) -> Result<Option<u64>, String> {
    let row_bytes = 8 * layout
        .shape
        .is_text
        .iter()
        .filter(|is_text| !**is_text)
        .count() as u64;
    if (stream.likely_size() / layout.bytes_per_row as u64).saturating_mul(row_bytes) <= room {
        return Ok(None);
    }
    let (mut text, mut lines) = (BufReader::with_capacity(BLOCK, stream.open()), 0);
    while lines * row_bytes <= room {
        let block = text.fill_buf().map_err(unreadable)?;
        let (count, length) = (memchr::memchr_iter(b'\n', block).count(), block.len());
        if length == 0 {
            return Ok(None);
        }
        lines += count as u64;
        text.consume(length);
    }
    Ok(Some(lines * row_bytes))
}

/// The text with a point in each row, and its layout.
///
/// A transposed file is rewritten upright first, so that every rule and flag applies to it.
pub fn lay_out(
    stream: Stream,
    request: Request,
    origin: &Origin,
) -> Result<(Stream, Layout), String> {
    if !request.options.transpose {
        let layout = sniff::layout(&stream, request, origin)?;
        return Ok((stream, layout));
    }
    let outline = sniff::outline(&stream, request, origin)?;
    let upright = transpose::upright(&stream, &outline, request.options, origin)?;
    let options = &ReadOptions {
        transpose: false,
        header: request.options.header.filter(|_| !outline.used_header_flag),
        delimiter: Some(upright.delimiter),
        skip_rows: 0,
        skip_footer: request.options.skip_footer.filter(|&count| count == 0),
        ..request.options.clone()
    };
    let stream = Stream::of_text(upright.text);
    let mut layout = sniff::layout(&stream, Request { options, ..request }, &upright.origin)?;
    (layout.has_label_line, layout.remarks) = (outline.has_label_line, upright.remarks);
    Ok((stream, layout))
}

/// Whether the first row of this tab-separated text is a header; `None` if the user must say.
pub fn first_row_is_header(text: String, request: Request) -> Option<bool> {
    let options = &ReadOptions {
        delimiter: Some(b'\t'),
        decimal: Some(Decimal::Point),
        ..request.options.clone()
    };
    let layout = sniff::layout(
        &Stream::of_text(text),
        Request { options, ..request },
        &Origin::default(),
    );
    Some(layout.ok()?.header_line.is_some())
}
