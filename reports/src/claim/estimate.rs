//! Statistics of a claim's measure, each with its interval.

use super::statement::Measure;
use crate::student::{TAIL, mean, reach, squares};
use crate::summary::estimate::{PLAIN_FACTOR, TIMING_NOISE, bounded, largest, least, logarithm};
use crate::summary::{Estimate, power_law_exponent};

/// The largest of ten normal values has 0.59 of their standard deviation, and of more, less.
const SCATTER_OF_EXTREMES: f64 = 0.6;

impl Measure {
    pub(super) fn is_time(self) -> bool {
        matches!(self, Self::Seconds | Self::Passes)
    }

    fn is_count(self) -> bool {
        matches!(self, Self::Iterations | Self::DotProducts | Self::Support)
    }

    fn noise(self) -> f64 {
        if self.is_time() {
            TIMING_NOISE.ln()
        } else {
            0.0
        }
    }

    fn scaled(self, value: f64) -> f64 {
        match self {
            // What matters is how far it stays from 1.
            Self::Visibility => -(1.0 - value).max(f64::EPSILON).ln(),
            _ if self.is_count() => value.ln_1p(),
            _ => logarithm(value, true),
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

/// The exponent of the power law through the (x, value) of each instance, if x varies.
pub(super) fn exponent(
    measure: Measure,
    points: impl Iterator<Item = (f64, f64)>,
) -> Option<Estimate> {
    let points: Vec<_> = points
        .map(|(x, value)| (x, logarithm(value, measure.is_time()).exp()))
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
