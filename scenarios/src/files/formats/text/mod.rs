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

pub use self::blocks::{BLOCK, Blocks};
pub use self::cell::is_error_value;
pub use self::decimal::DecimalVotes;
pub use self::layout::Layout;
pub use self::origin::{DeferredError, LineNumbers, Origin, column_letters};
pub use self::parse::table as parse;
pub use self::records::next_line;
use crate::files::options::{Decimal, ReadOptions, Request};
use crate::files::source::Stream;
use crate::files::table::Opened;

pub fn open(stream: Stream, request: Request) -> Result<Opened, String> {
    let (stream, layout) = lay_out(stream, request, &Origin::default())?;
    parse(stream, layout)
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
