//! From bytes in any common encoding to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, and whether its encoding was a guess.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    named: Option<&str>,
) -> Result<(Cow<'a, str>, bool), String> {
    if let Some(text) = utf_32(bytes) {
        return Ok((Cow::Owned(text), false));
    }
    let named = named.map(|name| {
        Encoding::for_label(name.as_bytes()).ok_or(format!(
            "--encoding {name} is not known; try utf-8, utf-16le, windows-1252 or shift_jis"
        ))
    });
    let (known, mark) = Encoding::for_bom(bytes).unzip();
    let known = known
        .or(named.transpose()?)
        .or_else(|| unmarked_utf_16(bytes));
    let bytes = &bytes[mark.unwrap_or(0)..];
    if let Some(text) = known
        .unwrap_or(UTF_8)
        .decode_without_bom_handling_and_without_replacement(bytes)
    {
        return Ok((text, false));
    }
    match known {
        Some(encoding) if encoding != UTF_8 => Err(format!(
            "the file is truncated, or is not {}; --encoding names another",
            encoding.name()
        )),
        // Digits and separators are the same in every legacy code page, so the guess can only garble names.
        _ => Ok((WINDOWS_1252.decode_without_bom_handling(bytes).0, true)),
    }
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |offset: usize| {
        start
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(offset, _)| zeros(offset) > start.len() / 4)
        .map(|(_, encoding)| encoding)
}

fn utf_32(bytes: &[u8]) -> Option<String> {
    let (mark, units) = bytes.as_chunks::<4>().0.split_first()?;
    let read = [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .find(|read| read(*mark) == 0xFEFF)?;
    units
        .iter()
        .map(|&unit| char::from_u32(read(unit)))
        .collect()
}
