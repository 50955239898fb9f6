//! Dates, times and durations as labels. All are counted in nanoseconds.

use chrono::{DateTime, NaiveDateTime};

pub const SECOND: i128 = 1_000_000_000;
pub const DAY: i128 = 86_400 * SECOND;

/// The decimals of a second, with their point, or nothing if there are none.
fn fraction(nanoseconds: i128) -> String {
    let decimals = format!(".{:09}", nanoseconds.rem_euclid(SECOND));
    decimals.trim_end_matches('0').trim_end_matches('.').into()
}

/// A duration or a time of day: `-0:30:00`, `30:00:00`, `0:00:01.5`.
pub fn clock(nanoseconds: i128) -> String {
    let (sign, length) = (if nanoseconds < 0 { "-" } else { "" }, nanoseconds.abs());
    let seconds = length / SECOND;
    format!(
        "{sign}{}:{:02}:{:02}{}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60,
        fraction(length)
    )
}

/// The second that holds a moment counted from 1970, unless it is beyond the calendar.
pub fn second_of(nanoseconds: i128) -> Option<NaiveDateTime> {
    Some(DateTime::from_timestamp(nanoseconds.div_euclid(SECOND).try_into().ok()?, 0)?.naive_utc())
}

pub fn date(nanoseconds: i128) -> Option<String> {
    Some(second_of(nanoseconds)?.date().to_string())
}

/// `2020-01-31 23:59:59.5`
pub fn date_and_time(nanoseconds: i128) -> Option<String> {
    Some(second_of(nanoseconds)?.to_string() + &fraction(nanoseconds))
}
