//! Numbers as people and programs spell them.

use crate::files::Decimal;

/// The value of `cell`, which may be infinite or NaN.
#[inline]
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    match decimal {
        Decimal::Point => fast_float2::parse(cell)
            .ok()
            .or_else(|| parse_spelled(cell, '.', ',')),
        Decimal::Comma => parse_spelled(cell, ',', '.'),
    }
}

/// Allows groups of thousands, typographic signs, full-width digits, brackets for a negative, and Fortran's D.
fn parse_spelled(cell: &str, mark: char, other: char) -> Option<f64> {
    let ascii = |letter: char| match letter {
        '−' | '–' => '-',
        '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' => ' ',
        'D' | 'd' => 'e',
        '！'..='～' => char::from_u32(letter as u32 - 0xFEE0).unwrap_or(letter),
        _ => letter,
    };
    let text: String = cell.chars().map(ascii).collect();
    let negated = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .or(text.strip_suffix('-'))
        .or(text.strip_prefix('-'));
    let unsigned = negated.unwrap_or(&text);
    let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, ""));
    let groups: Vec<&str> = whole.split([other, ' ']).collect();
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups.iter().all(|group| is_digits(group))
        && groups[1..].iter().all(|group| group.len() == 3);
    if (groups.len() > 1 && !is_grouped) || (negated.is_some() && unsigned.starts_with(['-', '+']))
    {
        return None;
    }
    let point = if whole.len() < unsigned.len() {
        "."
    } else {
        ""
    };
    let value: f64 = fast_float2::parse(groups.concat() + point + fraction).ok()?;
    Some(if negated.is_some() { -value } else { value })
}

/// Whether `cell` is a number under either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, Decimal::Point)
        .or_else(|| parse(cell, Decimal::Comma))
        .is_some()
}

/// Whether `cell` stands where a number is missing.
pub(super) fn is_missing(cell: &str) -> bool {
    let marks = [
        "", "na", "n/a", "null", "none", "missing", "-", "--", "?", ".", "<na>",
    ];
    cell.starts_with('#') || marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether `cell` is text, and not a number with something wrong, such as a unit or a currency sign.
pub(super) fn is_word(cell: &str) -> bool {
    let core = cell
        .trim_start_matches(['$', '€', '£', '¥', '<', '>', '~', ' '])
        .trim_end_matches(|letter: char| !letter.is_ascii_digit());
    !is_missing(cell) && !is_number(core) && !core.split(' ').all(is_number)
}
