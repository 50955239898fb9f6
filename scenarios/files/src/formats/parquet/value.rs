//! What a stored value means, as a number and as a label.

use chrono::{FixedOffset, Offset, TimeZone};
use chrono_tz::Tz;
use half::f16;

use crate::error::counted;
use crate::formats::time::{self, DAY, SECOND};
use crate::grid::shown;

/// A value as Parquet stores it.
#[derive(Clone, Copy)]
pub enum Stored<'a> {
    Integer(i128),
    Single(f32),
    Double(f64),
    Bytes(&'a [u8]),
}

/// The type of a column's values. Times have the nanoseconds in their unit.
#[derive(Clone, Debug, PartialEq)]
pub enum ValueType {
    Boolean,
    /// Whether it is signed. One of 128 bits is stored as bytes.
    Integer(bool),
    Half,
    Single,
    Double,
    /// With this many decimals.
    Decimal(u32),
    Date,
    /// A duration, or a time of day.
    Duration(i128),
    /// With its time zone, if it has one.
    Timestamp(i128, Option<Zone>),
    /// pandas' months, quarters and so on, with its code for the frequency.
    Period(String),
    /// Months, days and milliseconds.
    Interval,
    Text,
    Uuid,
    Binary,
    Null,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Zone {
    Named(Tz),
    Fixed(FixedOffset),
}

impl Zone {
    pub fn parse(name: &str) -> Option<Self> {
        name.parse()
            .map(Self::Named)
            .ok()
            .or_else(|| name.parse().map(Self::Fixed).ok())
    }
}

impl ValueType {
    pub fn is_number(&self) -> bool {
        self.is_whole()
            || matches!(
                self,
                Self::Half | Self::Single | Self::Double | Self::Decimal(_)
            )
    }

    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Boolean | Self::Integer(_) | Self::Decimal(0))
    }

    /// `None` for text that is no number. Empty text is a gap.
    #[inline(always)]
    pub fn number(&self, value: Stored) -> Option<f64> {
        Some(match (value, self) {
            (Stored::Double(value), _) => value,
            (Stored::Single(value), _) => value.into(),
            (Stored::Integer(digits), Self::Decimal(scale)) => scaled(digits, *scale),
            // Converting 128 bits is far slower.
            (Stored::Integer(whole), _) => {
                i64::try_from(whole).map_or_else(|_| whole as f64, |whole| whole as f64)
            }
            (Stored::Bytes(bytes), Self::Half) => {
                f16::from_le_bytes(bytes.try_into().ok()?).to_f64_const()
            }
            (Stored::Bytes(bytes), Self::Integer(true)) => {
                i128::from_le_bytes(bytes.try_into().ok()?) as f64
            }
            (Stored::Bytes(bytes), Self::Integer(false)) => {
                u128::from_le_bytes(bytes.try_into().ok()?) as f64
            }
            (Stored::Bytes(bytes), Self::Decimal(scale)) => {
                // Of a wider number, the bytes that do not fit are far below an f64's last bit.
                let (dropped, whole) = (0..bytes.len()).find_map(|dropped| {
                    Some((dropped, digits(&bytes[..bytes.len() - dropped])?))
                })?;
                scaled(whole, *scale) * 256f64.powi(dropped as i32)
            }
            (Stored::Bytes(bytes), _) => match bytes.trim_ascii() {
                [] => f64::NAN,
                text => fast_float2::parse(text).ok()?,
            },
        })
    }

    pub fn label(&self, value: Stored) -> String {
        let hexadecimal = |bytes: &[u8]| {
            bytes
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>()
        };
        match (value, self) {
            (Stored::Integer(truth), Self::Boolean) => (truth != 0).to_string(),
            (Stored::Integer(_), Self::Decimal(1..)) => {
                shown(self.number(value).unwrap_or(f64::NAN))
            }
            (Stored::Integer(count), _) => self.time(count).unwrap_or_else(|| count.to_string()),
            (Stored::Single(value), _) => shown(value.to_string().parse().unwrap_or(f64::NAN)),
            // A long key must keep every digit.
            (Stored::Bytes(bytes), Self::Decimal(0)) if let Some(whole) = digits(bytes) => {
                whole.to_string()
            }
            (Stored::Bytes(bytes), Self::Integer(is_signed))
                if let Ok(bytes) = bytes.try_into() =>
            {
                match is_signed {
                    true => i128::from_le_bytes(bytes).to_string(),
                    false => u128::from_le_bytes(bytes).to_string(),
                }
            }
            (Stored::Bytes(bytes), Self::Text) => String::from_utf8_lossy(bytes).into(),
            (Stored::Bytes(bytes), Self::Interval)
                if let ([months, days, milliseconds], []) = bytes.as_chunks() =>
            {
                let [months, days, milliseconds] =
                    [months, days, milliseconds].map(|bytes| u32::from_le_bytes(*bytes));
                let units = [(months, "month"), (days, "day")]
                    .into_iter()
                    .filter(|(count, _)| *count > 0);
                let start: String = units
                    .map(|(count, unit)| counted(count as usize, unit) + " ")
                    .collect();
                start + &time::clock(i128::from(milliseconds) * 1_000_000)
            }
            (Stored::Bytes(bytes), _) if !self.is_number() => hexadecimal(bytes),
            _ => shown(self.number(value).unwrap_or(f64::NAN)),
        }
    }

    /// `count` of this type's units as a date or a time, if it is one.
    fn time(&self, count: i128) -> Option<String> {
        match self {
            Self::Date => time::date(count * DAY),
            Self::Duration(unit) => Some(time::clock(count * unit)),
            Self::Timestamp(unit, None) => time::date_and_time(count * unit),
            Self::Timestamp(unit, Some(zone)) => {
                let offset = match zone {
                    Zone::Named(zone) => zone
                        .offset_from_utc_datetime(&time::second_of(count * unit)?)
                        .fix(),
                    Zone::Fixed(offset) => *offset,
                };
                let local = count * unit + i128::from(offset.local_minus_utc()) * SECOND;
                Some(format!("{}{offset}", time::date_and_time(local)?))
            }
            Self::Period(frequency) => period(count, frequency),
            _ => None,
        }
    }
}

/// The `count`th period since 1970, as pandas prints it.
fn period(count: i128, frequency: &str) -> Option<String> {
    const WEEKDAYS: [&str; 7] = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
    // pandas stores a missing period as the least integer.
    if count == i128::from(i64::MIN) {
        return Some(String::new());
    }
    let frequency = frequency.trim_start_matches(char::is_numeric);
    let (unit, last_day) = frequency.split_once('-').unwrap_or((frequency, "SUN"));
    let in_years = |parts: i128| (1970 + count.div_euclid(parts), 1 + count.rem_euclid(parts));
    match unit {
        "Y" | "A" => Some((1970 + count).to_string()),
        "Q" => Some(format!("{}Q{}", in_years(4).0, in_years(4).1)),
        "M" => Some(format!("{}-{:02}", in_years(12).0, in_years(12).1)),
        "W" => {
            let end = 7 * count - 4 + WEEKDAYS.iter().position(|day| *day == last_day)? as i128;
            Some(format!(
                "{}/{}",
                time::date((end - 6) * DAY)?,
                time::date(end * DAY)?
            ))
        }
        "B" => time::date(((count + 3).div_euclid(5) * 7 + (count + 3).rem_euclid(5) - 3) * DAY),
        "D" => time::date(count * DAY),
        "h" | "H" => time::date_and_time(count * 3600 * SECOND),
        "min" | "T" => time::date_and_time(count * 60 * SECOND),
        "s" | "S" => time::date_and_time(count * SECOND),
        "ms" | "L" => time::date_and_time(count * 1_000_000),
        "us" | "U" => time::date_and_time(count * 1000),
        "ns" | "N" => time::date_and_time(count),
        _ => None,
    }
}

/// A decimal's digits, which are big-endian and signed, if they fit.
fn digits(bytes: &[u8]) -> Option<i128> {
    let (first, rest) = bytes.split_first()?;
    rest.iter()
        .try_fold(i128::from(*first as i8), |whole, &byte| {
            Some(whole.checked_mul(256)? + i128::from(byte))
        })
}

/// `whole` over ten to the `scale`, rounded once, as its text would be.
fn scaled(whole: i128, scale: u32) -> f64 {
    if whole.unsigned_abs() < 1 << 53 && scale <= 19 {
        whole as i64 as f64 / 10u64.pow(scale) as f64
    } else {
        fast_float2::parse(format!("{whole}e-{scale}")).unwrap_or(f64::NAN)
    }
}
