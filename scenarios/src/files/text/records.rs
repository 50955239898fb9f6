//! Splits text into records and cells.
//!
//! The csv crate has no runs of whitespace, spaces before quotes or trailing comments, and miscounts
//! lines that end in CR.

/// The delimiter that stands for any run of spaces and tabs.
pub(super) const WHITESPACE: u8 = b' ';

pub(super) struct Records<'a> {
    text: &'a str,
    delimiter: u8,
    /// The offset of the next record.
    pub(super) position: usize,
}

/// The number, from 1, of the line at `offset`.
pub(super) fn line_number(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset];
    1 + memchr::memchr2_iter(b'\n', b'\r', before)
        .filter(|&at| before[at] == b'\n' || text.as_bytes().get(at + 1) != Some(&b'\n'))
        .count()
}

/// The offset of the line after the one at `offset`.
pub(super) fn next_line(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    match memchr::memchr2(b'\n', b'\r', &bytes[offset..]) {
        Some(length) if bytes[offset + length..].starts_with(b"\r\n") => offset + length + 2,
        Some(length) => offset + length + 1,
        None => bytes.len(),
    }
}

fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim_matches(|letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
        }),
    }
}

/// Whether a line is a remark. Spreadsheets' error values, such as #N/A, are data.
pub(super) fn is_comment(line: &str) -> bool {
    const ERRORS: [&str; 7] = [
        "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
    ];
    let line = line.trim_start_matches([' ', '\t']);
    (line.starts_with(['#', '%']) || line.starts_with("//") || line.starts_with("```"))
        && !ERRORS.iter().any(|error| line.starts_with(error))
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, position: usize, delimiter: u8) -> Self {
        Self {
            text,
            delimiter,
            position,
        }
    }

    /// Fills `cells` with the next record that is neither blank nor a comment, and returns its offset.
    pub(super) fn next(&mut self, cells: &mut Vec<&'a str>) -> Option<usize> {
        while self.position < self.text.len() {
            let start = self.position;
            self.position = next_line(self.text, start);
            let line = self.text[start..self.position].trim_end_matches(['\n', '\r']);
            if is_comment(line) {
                continue;
            }
            cells.clear();
            if line.contains('"') {
                self.position = start;
                self.split_quoted(cells);
            } else {
                self.split_plain(line, cells);
            }
            if cells.iter().any(|cell| !cell.is_empty()) {
                return Some(start);
            }
        }
        None
    }

    fn split_plain(&self, line: &'a str, cells: &mut Vec<&'a str>) {
        // A remark after the data: "1,2  # note".
        let remark = memchr::memchr_iter(b'#', line.as_bytes()).find(|&at| {
            let (before, after) = line.split_at(at);
            before.ends_with([' ', '\t'])
                && after.starts_with("# ")
                && before
                    .trim_end()
                    .ends_with(|last: char| last.is_ascii_digit())
        });
        let line = &line[..remark.unwrap_or(line.len())];
        if self.delimiter == WHITESPACE {
            return cells.extend(line.split_ascii_whitespace().map(trim));
        }
        let mut start = 0;
        for end in memchr::memchr_iter(self.delimiter, line.as_bytes()).chain([line.len()]) {
            cells.push(trim(&line[start..end]));
            start = end + 1;
        }
    }

    fn split_quoted(&mut self, cells: &mut Vec<&'a str>) {
        let (bytes, delimiter) = (self.text.as_bytes(), self.delimiter);
        let is_padding = |byte: u8| byte == b' ' || (byte == b'\t' && delimiter != b'\t');
        let ends_cell = |byte: u8| {
            byte == delimiter
                || byte == b'\n'
                || byte == b'\r'
                || (delimiter == WHITESPACE && byte == b'\t')
        };
        let skip = |from: usize, is_skipped: &dyn Fn(u8) -> bool| {
            from + bytes[from..]
                .iter()
                .take_while(|&&byte| is_skipped(byte))
                .count()
        };
        let mut at = self.position;
        loop {
            at = skip(at, &is_padding);
            // A quote that never closes, or that text follows, is only a character.
            let closing = closing_quote(bytes, at).filter(|&close| {
                bytes
                    .get(close + 1)
                    .is_none_or(|&byte| ends_cell(byte) || is_padding(byte))
            });
            let end = skip(closing.unwrap_or(at), &|byte| !ends_cell(byte));
            let cell = trim(
                closing
                    .filter(|&close| self.text[close + 1..end].trim().is_empty())
                    .map_or(&self.text[at..end], |close| &self.text[at + 1..close]),
            );
            if delimiter != WHITESPACE || end > at {
                cells.push(cell);
            }
            if bytes
                .get(end)
                .is_none_or(|byte| matches!(byte, b'\n' | b'\r'))
            {
                self.position = next_line(self.text, end);
                return;
            }
            at = end + 1;
        }
    }
}

/// Where the quotation that opens at `open` closes; a doubled quote does not close it.
fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    while bytes.get(open) == Some(&b'"') {
        at += memchr::memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
    None
}
