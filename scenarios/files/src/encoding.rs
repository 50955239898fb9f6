//! From bytes in any common encoding to UTF-8.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::source::Stream;

pub const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

/// `stream` in UTF-8, if it is marked as something else, or `named` so. Otherwise it is left as it is.
pub fn transcoded(stream: Stream, named: Option<&str>) -> Result<Stream, String> {
    let named = named.map(|name| {
        Encoding::for_label(name.as_bytes()).ok_or(format!(
            "--encoding {name} is not known; try utf-8, utf-16le, windows-1252 or shift_jis"
        ))
    });
    let start = stream.start(4096)?;
    if let Some(read) = utf_32_order(&start) {
        let bytes = stream.start(u64::MAX)?;
        let (units, rest) = bytes.as_chunks();
        let letters = units.iter().skip(1).map(|&unit| char::from_u32(read(unit)));
        let text: Option<String> = letters.collect();
        return text
            .filter(|_| rest.is_empty())
            .map(Stream::of_text)
            .ok_or("the file is truncated, or is not UTF-32".into());
    }
    let (marked, mark) = Encoding::for_bom(&start).unzip();
    let known = marked
        .or(named.transpose()?)
        .or_else(|| unmarked_utf_16(&start));
    let Some(encoding) = known.filter(|&encoding| encoding != UTF_8) else {
        return Ok(stream);
    };
    let bytes = stream.start(u64::MAX)?;
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark.unwrap_or(0)..])
        .map(|text| Stream::of_text(text.into_owned()))
        .ok_or(format!(
            "the file is truncated, or is not {}",
            encoding.name()
        ))
}

/// Reads what is not UTF-8 as windows-1252, and so allocates only then.
///
/// Digits and separators are the same in every legacy code page, so the guess can only garble words.
pub fn lenient(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    Cow::Owned(text)
}

/// The whole of a file in which every letter counts, so that no code page may be guessed.
pub fn strict(stream: Stream) -> Result<String, String> {
    let mut bytes = transcoded(stream, None)?.start(u64::MAX)?;
    if bytes.starts_with(UTF_8_MARK) {
        bytes.drain(..UTF_8_MARK.len());
    }
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        format!(
            "line {} is in a legacy code page, such as windows-1252; save the file as UTF-8",
            1 + memchr::memchr_iter(b'\n', valid).count()
        )
    })
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte, and few between.
fn unmarked_utf_16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset: usize| {
        let bytes = start.iter().skip(offset).step_by(2);
        bytes.filter(|&&byte| byte == 0).count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(offset, _)| {
            zeros(offset) > start.len() / 4 && zeros(1 - offset) <= start.len() / 16
        })
        .map(|(_, encoding)| encoding)
}

fn utf_32_order(start: &[u8]) -> Option<fn([u8; 4]) -> u32> {
    let mark = start.first_chunk()?;
    [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .find(|read| read(*mark) == 0xFEFF)
}
