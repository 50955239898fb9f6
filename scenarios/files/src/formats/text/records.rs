//! Splits text into records and cells.
//!
//! The csv crate has no runs of whitespace, spaces before quotes or trailing comments, and miscounts
//! lines that end in CR.

/// The delimiter that stands for any run of spaces and tabs.
pub const WHITESPACE: u8 = b' ';

/// The delimiter of a single column: no line holds it.
pub const NONE: u8 = b'\n';

pub const LONGEST_CELL: usize = 10_000_000;

pub const TOO_LONG: &str = "the cell is longer than the limit of 10 MB";

pub struct Records<'a> {
    text: &'a str,
    delimiter: u8,
    /// The offset of the next record.
    pub position: usize,
    /// The number of the line there.
    pub line: usize,
    /// Whether a quotation was still open at the end of the text.
    pub has_open_quote: bool,
}

#[derive(Clone, Copy)]
pub struct RecordStart {
    pub offset: usize,
    pub line: usize,
    /// What it starts with, if that may begin a comment.
    pub mark: Option<&'static str>,
    /// Whether a comment followed its cells.
    pub has_remark: bool,
}

/// The offset of the line after the one at `offset`.
pub fn next_line(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    match memchr::memchr2(b'\n', b'\r', &bytes[offset..]) {
        Some(length) if bytes[offset + length..].starts_with(b"\r\n") => offset + length + 2,
        Some(length) => offset + length + 1,
        None => bytes.len(),
    }
}

pub fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => cell,
        _ => cell.trim_matches(|letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0')
        }),
    }
}

pub fn comment_mark(line: &str) -> Option<&'static str> {
    match line.trim_ascii_start().as_bytes() {
        [b'#', ..] => Some("#"),
        [b'%', ..] => Some("%"),
        [b'/', b'/', ..] => Some("//"),
        [b'`', b'`', b'`', ..] => Some("```"),
        _ => None,
    }
}

/// The first of `cells` that is over the limit.
pub fn too_long(cells: &[&str]) -> Option<usize> {
    cells.iter().position(|cell| cell.len() > LONGEST_CELL)
}

/// Whether `cell`, which is a part of `text`, stands in quotes there.
pub fn is_quoted(text: &str, cell: &str) -> bool {
    let offset = cell.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
    text.get(..offset)
        .is_some_and(|before| before.trim_end_matches(' ').ends_with('"'))
        && text[offset + cell.len()..]
            .trim_start_matches(' ')
            .starts_with('"')
        && !(text[..offset].ends_with("\" ") && text[offset + cell.len()..].starts_with(" \""))
}

/// The cells of one line, with no regard to comments.
pub fn split(line: &str, delimiter: u8) -> Vec<&str> {
    let mut cells = Vec::new();
    Records::new(line, 0, 0, delimiter).split_quoted(line.len(), &mut cells);
    cells
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, position: usize, line: usize, delimiter: u8) -> Self {
        Self {
            text,
            delimiter,
            position,
            line,
            has_open_quote: false,
        }
    }

    /// Fills `cells` with the next record, passing over blank lines.
    pub fn next(&mut self, cells: &mut Vec<&'a str>) -> Option<RecordStart> {
        while self.position < self.text.len() {
            let (offset, end) = (self.position, next_line(self.text, self.position));
            let line = self.text[offset..end].trim_end_matches(['\n', '\r']);
            let mut place = RecordStart {
                offset,
                line: self.line,
                // Between tabs, a first one ends an empty cell.
                mark: comment_mark(line).filter(|_| {
                    self.delimiter != b'\t'
                        || !(line.starts_with('\t') && line.trim().contains('\t'))
                }),
                has_remark: false,
            };
            cells.clear();
            let special = memchr::memchr2(b'"', b'#', line.as_bytes());
            let remark = special
                .and_then(|_| self.remark(line))
                .filter(|_| place.mark.is_none());
            place.has_remark = remark.is_some();
            let line = &line[..remark.unwrap_or(line.len())];
            let mut stop = offset + line.len();
            if special.is_some() && line.contains('"') {
                // A quote in a comment must not swallow the lines after it.
                let is_one_line = place.mark.is_some() || place.has_remark;
                stop = self.split_quoted(if is_one_line { stop } else { self.text.len() }, cells);
            } else {
                self.split_plain(line, cells);
            }
            (self.position, self.line) = (end, self.line + 1);
            while self.position <= stop && self.position < self.text.len() {
                (self.position, self.line) = (next_line(self.text, self.position), self.line + 1);
            }
            if cells.len() > 1 || !trim(line).is_empty() {
                return Some(place);
            }
        }
        None
    }

    /// Where a comment follows a number, as in "1,2  # note".
    fn remark(&self, line: &str) -> Option<usize> {
        let at = memchr::memmem::find(line.as_bytes(), b"# ")?;
        let before = &line[..at];
        let is_delimiter = |letter: char| {
            letter == char::from(self.delimiter) || (self.delimiter == WHITESPACE && letter == '\t')
        };
        let last = before.trim_end().rsplit(is_delimiter).next()?.trim_start();
        let is_number = last.ends_with(|letter: char| letter.is_ascii_digit())
            && !last.contains(|letter: char| letter.is_alphabetic() && !"eED".contains(letter));
        // Between tabs, such a cell is a label.
        let is_apart = before.ends_with(' ') || (before.ends_with('\t') && self.delimiter != b'\t');
        (is_apart && is_number && before.matches('"').count().is_multiple_of(2)).then_some(at)
    }

    fn split_plain(&self, line: &'a str, cells: &mut Vec<&'a str>) {
        if self.delimiter == WHITESPACE {
            return cells.extend(line.split_ascii_whitespace().map(trim));
        }
        let mut start = 0;
        for end in memchr::memchr_iter(self.delimiter, line.as_bytes()).chain([line.len()]) {
            cells.push(trim(&line[start..end]));
            start = end + 1;
        }
    }

    /// Splits the record at the position, looking no further than `limit`. Returns where it ends.
    fn split_quoted(&mut self, limit: usize, cells: &mut Vec<&'a str>) -> usize {
        let (bytes, delimiter) = (&self.text.as_bytes()[..limit], self.delimiter);
        let is_padding = |byte: &u8| *byte == b' ' || (*byte == b'\t' && delimiter != b'\t');
        let ends_cell = |byte: &u8| {
            *byte == delimiter
                || matches!(byte, b'\n' | b'\r')
                || (delimiter == WHITESPACE && *byte == b'\t')
        };
        let padded = |from: usize| {
            from + bytes[from..]
                .iter()
                .take_while(|byte| is_padding(byte))
                .count()
        };
        let mut at = self.position;
        loop {
            at = padded(at);
            let mut cell = None;
            if bytes.get(at) == Some(&b'"') {
                let after = |close: usize| {
                    if delimiter == WHITESPACE {
                        close + 1
                    } else {
                        padded(close + 1)
                    }
                };
                let closes = |close: usize| bytes.get(after(close)).is_none_or(ends_cell);
                match closing_quote(bytes, at, closes) {
                    Some(close) if closes(close) => cell = Some((at + 1..close, after(close))),
                    // A quote that never closes, or that text follows, is only a character.
                    Some(_) => {}
                    None => self.has_open_quote |= limit == self.text.len(),
                }
            }
            let (range, end) = cell.unwrap_or_else(|| {
                let end = bytes[at..]
                    .iter()
                    .position(ends_cell)
                    .map_or(limit, |length| at + length);
                (at..end, end)
            });
            if delimiter != WHITESPACE || end > at {
                cells.push(trim(&self.text[range]));
            }
            if bytes
                .get(end)
                .is_none_or(|byte| matches!(byte, b'\n' | b'\r'))
            {
                return end;
            }
            at = end + 1;
        }
    }
}

/// The quote that answers the one at `open`. One within a cell is doubled, or from R follows a backslash.
fn closing_quote(bytes: &[u8], open: usize, closes: impl Fn(usize) -> bool) -> Option<usize> {
    let (mut at, mut has_escapes) = (open + 1, false);
    loop {
        at += memchr::memchr(b'"', &bytes[at..])?;
        let (is_doubled, is_escaped) = (bytes.get(at + 1) == Some(&b'"'), bytes[at - 1] == b'\\');
        if is_escaped && (has_escapes || !(is_doubled || closes(at))) {
            (at, has_escapes) = (at + 1, true);
        } else if is_doubled {
            at += 2;
        } else {
            return Some(at);
        }
    }
}

/// The number of cells up to the last that is filled.
pub fn extent(texts: &[&str]) -> usize {
    texts
        .iter()
        .rposition(|text| !text.is_empty())
        .map_or(0, |last| last + 1)
}

/// Whether the cells are a line drawn across a table.
pub fn is_rule(texts: &[&str]) -> bool {
    let is_drawn = |text: &&str| text.bytes().all(|byte| b"-=_+:|* ".contains(&byte));
    texts.iter().all(is_drawn) && texts.iter().any(|text| text.len() > 2)
}
