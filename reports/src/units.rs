//! Numbers as people read them.

/// `value` to this many significant digits; whole numbers keep all of theirs.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    // The exponent after rounding, so that 9.996 becomes 10.0 and not 10.00.
    let exponent = scientific
        .rsplit('e')
        .next()
        .and_then(|exponent| exponent.parse::<i32>().ok())
        .unwrap_or(0);
    if !(-3..9).contains(&exponent) {
        return scientific;
    }
    let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
    format!("{value:.decimals$}")
}

/// A time to three digits, in the unit that suits it.
pub fn seconds(value: f64) -> String {
    let (scale, unit) = time_unit(value);
    format!("{} {unit}", significant(value * scale, 3))
}

/// The unit that suits this many seconds, and how many of it make a second.
pub(crate) fn time_unit(value: f64) -> (f64, &'static str) {
    match value.abs() {
        size if size >= 0.9995 || size == 0.0 => (1.0, "s"),
        size if size >= 0.9995e-3 => (1e3, "ms"),
        size if size >= 0.9995e-6 => (1e6, "µs"),
        _ => (1e9, "ns"),
    }
}

/// A count or a mean of counts: whole where it is whole, else three digits or more.
pub fn count(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e9 {
        format!("{value:.0}")
    } else {
        significant(value, 3)
    }
}

/// Such as "1 thread" or "2 threads".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A ratio, with enough decimals to tell it from 1.
pub(crate) fn near_one(value: f64) -> String {
    let decimals = (1.0 - (1.0 - value).abs().log10().floor()).clamp(3.0, 12.0) as usize;
    format!("{value:.decimals$}")
}

/// Such as "a, b and c".
pub(crate) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
