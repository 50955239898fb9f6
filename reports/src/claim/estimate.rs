//! Statistics of a measure, each with the interval in which other instances would put it.
//!
//! Times and counts scatter by factors, so the intervals are made on a logarithmic scale.

use super::statement::Measure;
use crate::student::{TAIL, margin, mean, reach, squares};
use crate::summary::power_law_exponent;

/// Times that differ by less than this factor can change places from one run to the next,
/// on all instances at once, so that no number of instances tells them apart.
const TIMING_NOISE: f64 = 1.1;
/// Few instances make Student's interval vast; no interval reaches further than this factor beyond them all.
const PLAIN_FACTOR: f64 = 3.0;
/// The largest of ten normal values has 0.59 of their standard deviation, and of more, less.
const SCATTER_OF_EXTREMES: f64 = 0.6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Measure {
    pub(super) fn is_time(self) -> bool {
        matches!(self, Self::Seconds | Self::Passes)
    }

    fn is_count(self) -> bool {
        matches!(self, Self::Iterations | Self::DotProducts)
    }

    fn noise(self) -> f64 {
        if self.is_time() {
            TIMING_NOISE.ln()
        } else {
            0.0
        }
    }

    /// For ratios, in which a count of zero stands as a half.
    fn positive(self, value: f64) -> f64 {
        value.max(if self.is_count() { 0.5 } else { 1e-12 })
    }

    fn scaled(self, value: f64) -> f64 {
        match self {
            // What matters is how far it stays from 1.
            Self::Visibility => -(1.0 - value).max(f64::EPSILON).ln(),
            _ if self.is_count() => value.ln_1p(),
            _ => self.positive(value).ln(),
        }
    }

    fn unscaled(self, scaled: f64) -> f64 {
        match self {
            Self::Visibility => (-(-scaled).exp_m1()).max(0.0),
            _ if self.is_count() => scaled.exp_m1().max(0.0),
            _ => scaled.exp(),
        }
    }
}

fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NAN, f64::min)
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NAN, f64::max)
}

/// `centre` ± `margin`, kept near `values`.
fn bounded(centre: f64, margin: f64, values: &[f64]) -> (f64, f64) {
    (
        (centre - margin).max(least(values) - PLAIN_FACTOR.ln()),
        (centre + margin).min(largest(values) + PLAIN_FACTOR.ln()),
    )
}

/// The values of one solver, a list for each race. The races share one relative scatter.
pub(super) struct Sample {
    pub(super) measure: Measure,
    pub(super) races: Vec<Vec<f64>>,
}

impl Sample {
    fn scaled(&self, values: &[f64]) -> Vec<f64> {
        values
            .iter()
            .map(|&value| self.measure.scaled(value))
            .collect()
    }

    fn reach(&self, tail: f64) -> f64 {
        let within = self.races.iter().map(|race| squares(&self.scaled(race)));
        let freedom = self.races.iter().map(|race| race.len() - 1);
        reach(within.sum(), freedom.sum(), tail)
    }

    /// `value`, a statistic of `values`, with `margin` on either side.
    fn around(&self, value: f64, margin: f64, values: &[f64]) -> Estimate {
        let measure = self.measure;
        let (low, high) = bounded(measure.scaled(value), margin, &self.scaled(values));
        Estimate {
            value,
            low: measure.unscaled(low - measure.noise()).min(value),
            high: measure.unscaled(high + measure.noise()).max(value),
        }
    }

    fn mean_of(&self, values: &[f64], tail: f64) -> Estimate {
        let count = values.len() as f64;
        let mut estimate = self.around(mean(values), self.reach(tail) / count.sqrt(), values);
        if self.measure.is_count() {
            // Small counts may all be equal by chance: an outcome never seen may still have a share of 3 in `count`.
            estimate.low = estimate.low.min(estimate.value - 3.0 / count).max(0.0);
            estimate.high = estimate.high.max(estimate.value + 3.0 / count);
        }
        estimate
    }

    pub(super) fn mean(&self) -> Estimate {
        self.mean_of(&self.races.concat(), TAIL)
    }

    /// The largest of the races' means. Any race can raise its low end, so they share the tail.
    pub(super) fn largest_mean(&self) -> Estimate {
        let top = |tail: f64, pick: fn(Estimate) -> f64| {
            let means = self.races.iter().map(|race| pick(self.mean_of(race, tail)));
            means.fold(f64::NAN, f64::max)
        };
        Estimate {
            value: top(TAIL, |mean| mean.value),
            low: top(TAIL / self.races.len() as f64, |mean| mean.low),
            high: top(TAIL, |mean| mean.high),
        }
    }

    pub(super) fn largest(&self) -> Estimate {
        self.extreme(largest(&self.races.concat()))
    }

    pub(super) fn least(&self) -> Estimate {
        self.extreme(least(&self.races.concat()))
    }

    fn extreme(&self, value: f64) -> Estimate {
        let mut estimate = self.around(value, SCATTER_OF_EXTREMES * self.reach(TAIL), &[value]);
        if self.measure.is_count() {
            estimate.low = estimate.low.round().min(value);
            estimate.high = estimate.high.round().max(value);
        }
        estimate
    }
}

/// The geometric mean of first over second, in `pairs` from the same instances.
pub(super) fn ratio(measure: Measure, pairs: impl Iterator<Item = (f64, f64)>) -> Estimate {
    let log_ratio = |(a, b)| (measure.positive(a) / measure.positive(b)).ln();
    let logs: Vec<f64> = pairs.map(log_ratio).collect();
    let (low, high) = bounded(mean(&logs), margin(&logs), &logs);
    Estimate {
        value: mean(&logs).exp(),
        low: (low - measure.noise()).exp(),
        high: (high + measure.noise()).exp(),
    }
}

/// The exponent of the power law through the (x, value) of each instance, if x varies.
pub(super) fn exponent(
    measure: Measure,
    points: impl Iterator<Item = (f64, f64)>,
) -> Option<Estimate> {
    let points: Vec<_> = points
        .map(|(x, value)| (x, measure.positive(value)))
        .collect();
    let value = power_law_exponent(&points)?;
    let sizes: Vec<f64> = points.iter().map(|(x, _)| x.ln()).collect();
    let residuals: Vec<f64> = points
        .iter()
        .map(|(x, y)| y.ln() - value * x.ln())
        .collect();
    let span = largest(&sizes) - least(&sizes);
    let scatter = reach(squares(&residuals), points.len() - 2, TAIL) / squares(&sizes).sqrt();
    let plain = (largest(&residuals) - least(&residuals) + PLAIN_FACTOR.ln()) / span;
    let margin = scatter.min(plain) + measure.noise() / span;
    Some(Estimate {
        value,
        low: value - margin,
        high: value + margin,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(races: &[&[f64]]) -> Sample {
        Sample {
            measure: Measure::Iterations,
            races: races.iter().map(|race| race.to_vec()).collect(),
        }
    }

    #[test]
    fn a_ratio_has_students_interval_and_times_get_an_allowance() {
        // The logarithms are 0.1 to 0.4: t(0.975, 3) = 3.182446, and the standard error is √(5/1200).
        let pairs = || {
            [0.1_f64, 0.2, 0.3, 0.4]
                .into_iter()
                .map(|log| (log.exp(), 1.0))
        };
        let found = ratio(Measure::Iterations, pairs());
        assert!(
            (found.low.ln() - 0.044_574).abs() < 1e-5 && (found.high.ln() - 0.455_426).abs() < 1e-5
        );
        assert!((ratio(Measure::Seconds, pairs()).high / found.high - 1.1).abs() < 1e-12);
    }

    #[test]
    fn one_instance_tells_within_a_factor_of_three() {
        let found = ratio(Measure::Iterations, [(600.0, 100.0)].into_iter());
        assert!((found.low - 2.0).abs() < 1e-12 && (found.high - 18.0).abs() < 1e-12);
    }

    #[test]
    fn equal_small_counts_leave_doubt_about_their_mean() {
        let found = counts(&[&[2.0; 3]]).mean();
        assert_eq!((found.low, found.high), (1.0, 3.0));
    }

    #[test]
    fn differences_between_sizes_are_not_scatter() {
        let found = counts(&[&[1000.0, 1010.0, 990.0], &[100.0, 101.0, 99.0]]).largest_mean();
        assert!(found.value == 1000.0 && found.low > 970.0 && found.high < 1030.0);
    }

    #[test]
    fn an_exact_power_law_has_no_scatter() {
        let points = [10.0_f64, 100.0, 1000.0].map(|n| (n, 7.0 * n.powf(1.5)));
        let found = exponent(Measure::DotProducts, points.into_iter()).unwrap();
        assert!((found.low - 1.5).abs() < 1e-9 && (found.high - 1.5).abs() < 1e-9);
    }
}
