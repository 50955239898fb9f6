//! Numbers as people and programs spell them.

use crate::options::Decimal;

/// A number that is longer than this must be spelled plainly.
const LONGEST: usize = 80;

pub fn mark(decimal: Decimal) -> char {
    match decimal {
        Decimal::Point => '.',
        Decimal::Comma => ',',
    }
}

pub fn other(decimal: Decimal) -> Decimal {
    match decimal {
        Decimal::Point => Decimal::Comma,
        Decimal::Comma => Decimal::Point,
    }
}

/// The value of `cell`, which may be infinite or NaN.
#[inline]
pub fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    if (decimal == Decimal::Point || !cell.contains(['.', ',']))
        && let Ok(value) = fast_float2::parse(cell)
    {
        return Some(value);
    }
    parse_spelled(cell, decimal, b"")
}

/// A hundredth of `cell`, rounded once, as if it had been written so.
pub fn parse_percent(cell: &str, decimal: Decimal) -> Option<f64> {
    parse_spelled(cell, decimal, b"e-2")
        .or_else(|| Some(parse_spelled(cell, decimal, b"")? / 100.0))
}

/// Allows groups of thousands, typographic signs, full-width digits, brackets for a negative, and Fortran's D.
fn parse_spelled(cell: &str, decimal: Decimal, exponent: &[u8]) -> Option<f64> {
    let (mut ascii, mut length) = ([0; LONGEST], 0);
    for letter in cell.chars() {
        let letter = match letter {
            '−' | '–' | '‑' => '-',
            '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' => ' ',
            'D' | 'd' | 'E' => 'e',
            '！'..='～' => char::from_u32(letter as u32 - 0xFEE0)?,
            _ => letter,
        };
        if !matches!(letter, '0'..='9' | '+'..='.' | 'e' | '(' | ')' | ' ') {
            return None;
        }
        *ascii.get_mut(length)? = letter as u8;
        length += 1;
    }
    let (is_negative, unsigned) = match &ascii[..length] {
        [b'(', rest @ .., b')'] | [rest @ .., b'-'] | [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] | rest => (false, rest),
    };
    let (mark, separator) = (mark(decimal) as u8, mark(other(decimal)) as u8);
    let separates = |byte: &u8| *byte == separator || *byte == b' ';
    let (whole, fraction) = match unsigned.iter().position(|&byte| byte == mark) {
        // "1," is a number and a delimiter.
        Some(at) if at + 1 == unsigned.len() && decimal == Decimal::Comma => return None,
        Some(at) => (&unsigned[..at], Some(&unsigned[at + 1..])),
        None => (unsigned, None),
    };
    if matches!(unsigned, [b'+' | b'-', ..])
        || (whole.iter().any(separates) && !is_grouped(whole, separates))
    {
        return None;
    }
    let (mut plain, mut length) = ([0; LONGEST + 4], 0);
    let point: &[u8] = if fraction.is_some() { b"." } else { b"" };
    for part in whole
        .split(separates)
        .chain([point, fraction.unwrap_or_default(), exponent])
    {
        plain[length..][..part.len()].copy_from_slice(part);
        length += part.len();
    }
    let value: f64 = fast_float2::parse(&plain[..length]).ok()?;
    Some(if is_negative { -value } else { value })
}

/// Whether the digits stand in threes, with one separator throughout. India writes twos before the last three.
fn is_grouped(whole: &[u8], separates: impl Fn(&u8) -> bool + Copy) -> bool {
    let mut groups = whole.split(separates);
    let (first, last) = (
        groups.next().unwrap_or_default(),
        groups.next_back().unwrap_or_default(),
    );
    let separator = whole[first.len()];
    let is_indian =
        separator == b',' && first.len() < 3 && groups.clone().all(|group| group.len() == 2);
    whole
        .iter()
        .all(|byte| byte.is_ascii_digit() || *byte == separator)
        && matches!(first, [b'1'..=b'9', rest @ ..] if rest.len() < 3)
        && last.len() == 3
        && (is_indian || groups.all(|group| group.len() == 3))
}
