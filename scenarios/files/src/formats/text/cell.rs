//! What one cell holds.

use super::number::{self, other};
use crate::options::Decimal;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    /// It may be infinite.
    Number(f64),
    Formatted(f64, Notation<'a>),
    Blank,
    /// A mark for a missing number, such as NA.
    Missing,
    /// A number with the other decimal mark.
    OtherMark,
    /// An attempt at a number, such as <0.1, which must be reported and not taken for a label.
    Malformed,
    Word,
}

/// How a number is written, other than plainly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation<'a> {
    Boolean,
    Percent,
    Fraction,
    Money(&'a str),
    Unit(&'a str),
}

const CURRENCIES: [char; 11] = ['$', '€', '£', '¥', '￥', '₹', '₩', '₽', '₺', '₪', '฿'];

impl<'a> Cell<'a> {
    #[inline]
    pub fn read(text: &'a str, decimal: Decimal) -> Self {
        match number::parse(text, decimal) {
            Some(value) if value.is_nan() && text != "Nan" => Self::Missing,
            Some(value) if !value.is_nan() => Self::Number(value),
            _ => Self::read_unusual(text, decimal),
        }
    }

    /// Under whichever decimal mark makes a number of it.
    pub fn read_either(text: &'a str) -> Self {
        match Self::read(text, Decimal::Point) {
            Self::OtherMark => Self::read(text, Decimal::Comma),
            cell => cell,
        }
    }

    fn read_unusual(text: &'a str, decimal: Decimal) -> Self {
        if text.len() > 100 {
            return Self::Word;
        }
        if let Some(cell) = Self::known_word(text) {
            return cell;
        }
        let is_word = text.starts_with(char::is_alphabetic) && !text.contains('$');
        if is_word || !text.contains(char::is_numeric) {
            return Self::Word;
        }
        let is_number =
            |decimal| number::parse(text, decimal).is_some() || formatted(text, decimal).is_some();
        if let Some((value, notation)) = formatted(text, decimal) {
            Self::Formatted(value, notation)
        } else if text.contains(['.', ',']) && is_number(other(decimal)) {
            Self::OtherMark
        } else if is_attempt(text) {
            Self::Malformed
        } else {
            Self::Word
        }
    }

    fn known_word(text: &str) -> Option<Self> {
        const MISSING: [&str; 8] = [
            "na", "n/a", "n.a.", "null", "none", "missing", "<na>", "nil",
        ];
        Some(match text {
            "" => Self::Blank,
            "TRUE" | "True" | "true" | "WAHR" | "VRAI" | "VERDADERO" | "VERDADEIRO" | "VERO"
            | "WAAR" | "SANT" | "PRAWDA" | "ИСТИНА" => {
                Self::Formatted(1.0, Notation::Boolean)
            }
            "FALSE" | "False" | "false" | "FALSCH" | "FAUX" | "FALSO" | "ONWAAR" | "FALSKT"
            | "FAŁSZ" | "ЛОЖЬ" => Self::Formatted(0.0, Notation::Boolean),
            // Sodium.
            "Na" => Self::Word,
            "-" | "--" | "---" | "–" | "—" | "?" | "." | ".." | "..." | "\\N" | "-nan(ind)"
            | "1.#QNAN" | "-1.#IND" => Self::Missing,
            // Below what a laboratory can detect, and an accountant's zero.
            "ND" | "nd" | "n.d." | "N.D." | "BDL" | "bdl" | "<LOD" | "<LOQ" | "$-" | "$ -" => {
                Self::Malformed
            }
            _ if is_error_value(text)
                || MISSING.iter().any(|mark| text.eq_ignore_ascii_case(mark)) =>
            {
                Self::Missing
            }
            _ => return None,
        })
    }

    pub fn value(self) -> Option<f64> {
        match self {
            Self::Number(value) | Self::Formatted(value, _) => Some(value),
            _ => None,
        }
    }

    /// Whether it has a value, and is not as likely to be a label: 10 mg, 3rd.
    pub fn is_number(self) -> bool {
        self.value().is_some() && !matches!(self, Self::Formatted(_, Notation::Unit(_)))
    }
}

/// Whether `text` is a spreadsheet's #N/A or #DIV/0!, in any language.
pub fn is_error_value(text: &str) -> bool {
    const NOT_AVAILABLE: [&str; 9] = ["N/A", "NV", "N/V", "N/D", "N/B", "Н/Д", "NA", "I/T", "NUM"];
    text.strip_prefix('#').is_some_and(|rest| {
        let is_shout =
            rest.len() > 3 && !rest.contains(|letter: char| letter.is_lowercase() || letter == ' ');
        NOT_AVAILABLE.contains(&rest) || (is_shout && rest.ends_with(['!', '?']))
    })
}

fn formatted(text: &str, decimal: Decimal) -> Option<(f64, Notation<'_>)> {
    let has_digit = |part: &str| part.contains(|letter: char| letter.is_ascii_digit());
    let finite = |part: &str| number::parse(part.trim(), decimal).filter(|value| value.is_finite());
    if let Some((before, after @ ("" | ")"))) = text.split_once(['%', '％']) {
        let bare = [before.trim_end(), after].concat();
        return Some((number::parse_percent(&bare, decimal)?, Notation::Percent));
    }
    if let Some((at, sign)) = text.match_indices(CURRENCIES).next() {
        // R$, US$
        let from = text[..at]
            .trim_end_matches(|letter: char| letter.is_ascii_uppercase())
            .len();
        let (before, after) = (
            text[..from].trim_end(),
            text[at + sign.len()..].trim_start(),
        );
        let is_apart = at - from <= 2 && has_digit(before) != has_digit(after);
        let value = finite(&[before, after].concat()).filter(|_| is_apart)?;
        return Some((value, Notation::Money(&text[from..at + sign.len()])));
    }
    if let Some(value) = fraction(text) {
        return Some((value, Notation::Fraction));
    }
    let (at, _) = text.char_indices().find(|&(at, letter)| {
        let is_exponent = matches!(
            text.as_bytes()[at..],
            [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..]
        );
        (letter.is_alphabetic() || "°‰℃℉".contains(letter)) && !is_exponent
    })?;
    let (amount, unit) = text.split_at(at);
    // "3 m2" has a unit, but "3f2" and "12 Main St" have none.
    let is_unit = unit.len() <= 12
        && !unit.contains(' ')
        && (!has_digit(unit)
            || (amount.ends_with(' ') && unit.matches(char::is_numeric).count() == 1))
        && amount.trim_end().ends_with(char::is_numeric);
    Some((finite(amount).filter(|_| is_unit)?, Notation::Unit(unit)))
}

/// 3/4 or -1 1/2, but not 01/02, 3/2024 or 2019/20, which are dates.
fn fraction(text: &str) -> Option<f64> {
    let digits = |part: &str| {
        let is_plain = part.bytes().all(|byte| byte.is_ascii_digit())
            && (part == "0" || !part.starts_with('0'));
        part.parse::<f64>().ok().filter(|_| is_plain)
    };
    let (above, below) = text.split_once('/')?;
    let unsigned = above.strip_prefix(['-', '−']);
    let above = unsigned.unwrap_or(above);
    let (whole, above) = above.split_once(' ').unwrap_or(("0", above));
    let (whole, above, below) = (digits(whole)?, digits(above)?, digits(below)?);
    let is_year = |value: f64| (1900.0..2100.0).contains(&value);
    let is_date = (is_year(below) && above <= 12.0)
        || (is_year(above) && (below < 100.0 || below == above + 1.0));
    let value = (whole * below + above) / below;
    (below > 0.0 && !is_date).then_some(if unsigned.is_some() { -value } else { value })
}

/// Whether `text` is a number with something wrong or something added: <5, 1.2±0.3, "3;", "1 2", 1+2i.
fn is_attempt(text: &str) -> bool {
    let is_number = |part: &str| {
        [Decimal::Point, Decimal::Comma]
            .iter()
            .any(|&decimal| number::parse(part, decimal).is_some())
    };
    let mut start = text
        .trim_start_matches(['<', '>', '~', '≤', '≥', '≈', '=', '\'', ' '])
        .trim_start_matches(CURRENCIES);
    if !text.ends_with([']', ')']) {
        start = start.trim_start_matches(['[', '(']);
    }
    let core = start.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let is_qualified =
        start.len() < text.len() || !start[core.len()..].contains(char::is_alphabetic);
    let is_complex = text.trim_end_matches(')').ends_with(['i', 'j'])
        && core.contains(['+', '-'])
        && core.bytes().all(|byte| b"0123456789+-.e( ".contains(&byte));
    let leads = |sign: &str| {
        start
            .split_once(sign)
            .is_some_and(|(before, _)| is_number(before.trim_end()))
    };
    (is_qualified && core.split_whitespace().all(is_number) && !core.is_empty())
        || is_complex
        || ["±", "+/-", "×10", "x10^", "*^", "*10^"]
            .into_iter()
            .any(leads)
        || (leads("(") && core.contains('.'))
}
