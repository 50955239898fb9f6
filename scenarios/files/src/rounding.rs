//! How finely a file's numbers are rounded.

use std::fmt::{self, Write};

use half::f16;

/// The rounding that a column's numbers appear to have had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// Whole numbers, which are taken to be exact.
    Whole,
    /// This many digits after the decimal mark.
    Decimals(u32),
    /// This many significant digits.
    Digits(u32),
    /// Half precision.
    Half,
    /// Single precision.
    Single,
    /// Double precision.
    Double,
}

impl Rounding {
    /// The most that this rounding can have moved a number of the size of `value`.
    pub fn error(self, value: f64) -> f64 {
        let size = value.abs();
        match self {
            Self::Whole => 0.0,
            Self::Decimals(decimals) => 0.5 * 10f64.powf(-f64::from(decimals)),
            Self::Digits(digits) => 5.0 * 10f64.powf(size.log10().floor() - f64::from(digits)),
            Self::Half => 0.5 * f16::EPSILON.to_f64() * size.max(f16::MIN_POSITIVE.to_f64()),
            Self::Single => 0.5 * f64::from(f32::EPSILON) * size,
            Self::Double => 0.5 * f64::EPSILON * size,
        }
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Whole => write!(out, "whole numbers"),
            Self::Decimals(1) => write!(out, "1 decimal"),
            Self::Decimals(decimals) => write!(out, "{decimals} decimals"),
            Self::Digits(1) => write!(out, "1 significant digit"),
            Self::Digits(digits) => write!(out, "{digits} significant digits"),
            Self::Half => write!(out, "f16"),
            Self::Single => write!(out, "f32"),
            Self::Double => write!(out, "f64"),
        }
    }
}

/// What a file tells of a column's precision that its values cannot: its type, or its trailing zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum StoredPrecision {
    #[default]
    Unknown,
    Half,
    Single,
    Text(DigitCounts),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct DigitCounts {
    pub(super) decimals: u32,
    pub(super) digits: u32,
}

impl DigitCounts {
    /// Those of a number as it is written, with `mark` before its decimals.
    pub(super) fn of(number: &str, mark: char) -> Self {
        let (mantissa, exponent) = number.split_once(['e', 'E', 'D']).unwrap_or((number, "0"));
        let count = |text: &str| text.bytes().filter(u8::is_ascii_digit).count() as i32;
        let decimals = mantissa
            .split_once(mark)
            .map_or(0, |(_, after)| count(after));
        let significant = mantissa.trim_start_matches(|letter| !matches!(letter, '1'..='9'));
        Self {
            decimals: decimals
                .saturating_sub(exponent.parse().unwrap_or(0))
                .max(0) as u32,
            digits: count(significant) as u32,
        }
    }

    pub(super) fn finer(self, other: Self) -> Self {
        Self {
            decimals: self.decimals.max(other.decimals),
            digits: self.digits.max(other.digits),
        }
    }
}

/// The rounding of a column, from some of its `values`.
pub(super) fn infer(written: StoredPrecision, values: &[f64]) -> Rounding {
    let shown = match written {
        StoredPrecision::Half => return Rounding::Half,
        StoredPrecision::Single => return Rounding::Single,
        StoredPrecision::Unknown => DigitCounts::default(),
        StoredPrecision::Text(places) => places,
    };
    // pandas writes a whole float as 4.0.
    if shown.decimals < 2 && values.iter().all(|value| value.fract() == 0.0) {
        return Rounding::Whole;
    }
    let mut text = String::new();
    let mut shortest = |value: &dyn fmt::LowerExp| {
        text.clear();
        let _ = write!(text, "{value:e}");
        DigitCounts::of(&text, '.')
    };
    let places: Vec<DigitCounts> = values.iter().map(|value| shortest(value)).collect();
    let needed = places
        .iter()
        .copied()
        .fold(DigitCounts::default(), DigitCounts::finer);
    let finest = needed.finer(shown);
    let is_single = |value: &f64| f64::from(*value as f32) == *value;
    if needed.digits > 9 && values.iter().all(is_single) {
        return Rounding::Single;
    }
    if finest.digits >= 16 {
        return Rounding::Double;
    }
    // An f32 is printed with as many digits as tell it from its neighbours, which is seldom more than 8.
    let is_printed_single = |value: &f64| (*value as f32).to_string().parse() == Ok(*value);
    if (8..=9).contains(&finest.digits) && values.iter().all(is_printed_single) {
        return Rounding::Single;
    }
    // The writer fixed whichever more of the numbers use to the full.
    let count = |is_full: &dyn Fn(&&DigitCounts) -> bool| places.iter().filter(is_full).count();
    let by_digits = count(&|places| places.digits == needed.digits);
    if by_digits > count(&|places| places.decimals == needed.decimals) {
        Rounding::Digits(finest.digits)
    } else {
        Rounding::Decimals(finest.decimals)
    }
}
