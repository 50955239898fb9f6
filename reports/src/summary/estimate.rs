//! Statistics with the interval in which other instances would put them, and the ratio of two solvers' costs.
//!
//! Times and counts scatter by factors, so the intervals are made on a logarithmic scale.

use crate::student::{margin, mean};

/// Times that differ by less than this factor can change places from one run to the next,
/// on all instances at once, so that no number of instances tells them apart.
pub(crate) const TIMING_NOISE: f64 = 1.1;
/// Few instances make Student's interval vast; no interval reaches further than this factor beyond them all.
pub(crate) const PLAIN_FACTOR: f64 = 3.0;

/// A time or a count. That of an unfinished solve is only a lower bound, and so is any mean that includes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Amount {
    pub(crate) value: f64,
    pub(crate) is_bound: bool,
}

/// If `value` is only a lower bound, `high` is infinite. If it is only an upper bound, `low` is minus infinity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Estimate {
    pub(crate) const ONE: Self = Self {
        value: 1.0,
        low: 1.0,
        high: 1.0,
    };

    pub(crate) fn is_lower_bound(self) -> bool {
        self.high == f64::INFINITY
    }

    pub(crate) fn is_upper_bound(self) -> bool {
        self.low == f64::NEG_INFINITY
    }
}

pub(crate) fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NAN, f64::min)
}

pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NAN, f64::max)
}

/// `centre` ± `margin`, kept near `values`. All are logarithms.
pub(crate) fn bounded(centre: f64, margin: f64, values: &[f64]) -> (f64, f64) {
    (
        (centre - margin).max(least(values) - PLAIN_FACTOR.ln()),
        (centre + margin).min(largest(values) + PLAIN_FACTOR.ln()),
    )
}

/// The logarithm of a time or a count, in which a count of zero stands as a half.
pub(crate) fn logarithm(value: f64, is_time: bool) -> f64 {
    if value > 0.0 {
        value.ln()
    } else if is_time {
        1e-12_f64.ln()
    } else {
        0.5_f64.ln()
    }
}

/// The geometric mean of first over second, in `pairs` from the same instances.
pub(crate) fn ratio(pairs: &[[Amount; 2]], is_time: bool) -> Estimate {
    let log_ratio =
        |[a, b]: &[Amount; 2]| logarithm(a.value, is_time) - logarithm(b.value, is_time);
    let logs: Vec<f64> = pairs.iter().map(log_ratio).collect();
    let (low, high) = bounded(mean(&logs), margin(&logs), &logs);
    let noise = if is_time { TIMING_NOISE } else { 1.0 };
    let has_bound = |side: usize| pairs.iter().any(|pair| pair[side].is_bound);
    Estimate {
        value: mean(&logs).exp(),
        low: if has_bound(1) {
            f64::NEG_INFINITY
        } else {
            low.exp() / noise
        },
        high: if has_bound(0) {
            f64::INFINITY
        } else {
            high.exp() * noise
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measured(values: [f64; 2]) -> [Amount; 2] {
        values.map(|value| Amount {
            value,
            is_bound: false,
        })
    }

    #[test]
    fn a_ratio_has_students_interval_and_times_get_an_allowance() {
        // The logarithms are 0.1 to 0.4: t(0.975, 3) = 3.182446, and the standard error is √(5/1200).
        let pairs = [0.1_f64, 0.2, 0.3, 0.4].map(|log| measured([log.exp(), 1.0]));
        let found = ratio(&pairs, false);
        assert!(
            (found.low.ln() - 0.044_574).abs() < 1e-5 && (found.high.ln() - 0.455_426).abs() < 1e-5
        );
        assert!((ratio(&pairs, true).high / found.high - 1.1).abs() < 1e-12);
    }

    #[test]
    fn one_instance_tells_within_a_factor_of_three() {
        let found = ratio(&[measured([600.0, 100.0])], false);
        assert!((found.low - 2.0).abs() < 1e-12 && (found.high - 18.0).abs() < 1e-12);
    }
}
