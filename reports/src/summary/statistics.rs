//! The few statistics that reports quote.

use hdrhistogram::Histogram;
use polars::prelude::{ChunkAgg, ChunkVar, Float64Chunked};

use crate::student::{TAIL, quantile};

/// Some values of one quantity.
pub(crate) struct Numbers(Float64Chunked);

impl FromIterator<f64> for Numbers {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let values = values.into_iter().collect();
        Self(Float64Chunked::from_vec("values".into(), values))
    }
}

impl Numbers {
    pub(crate) fn mean(&self) -> Option<f64> {
        self.0.mean()
    }

    pub(crate) fn median(&self) -> Option<f64> {
        Some(crate::median(self.0.into_no_null_iter())).filter(|median| !median.is_nan())
    }

    /// The sample standard deviation, which takes two values.
    pub(crate) fn deviation(&self) -> Option<f64> {
        self.0.std(1).filter(|_| self.0.len() > 1)
    }

    /// Student's 95% interval for the mean, cut off at zero.
    pub(crate) fn interval(&self) -> Option<(f64, f64)> {
        let (mean, count) = (self.mean()?, self.0.len() as f64);
        let margin = self.deviation()? * quantile(count - 1.0, TAIL) / count.sqrt();
        Some(((mean - margin).max(0.0), mean + margin))
    }
}

/// Quantiles of times, to three digits. Each group weighs the same, however often it was sampled.
///
/// A quantile is given only if there are enough samples for one to lie beyond it.
pub(crate) fn quantiles<'a, const K: usize>(
    groups: impl Iterator<Item = &'a [f64]>,
    levels: [f64; K],
) -> Option<[Option<f64>; K]> {
    const GROUP_WEIGHT: u64 = 1 << 32;
    let mut nanoseconds = Histogram::<u64>::new(3).ok()?;
    let mut count = 0;
    for samples in groups {
        count += samples.len();
        for seconds in samples {
            let weight = GROUP_WEIGHT / samples.len() as u64;
            let value = (seconds * 1e9).round() as u64;
            nanoseconds.record_n(value, weight).ok()?;
        }
    }
    let at = |level| nanoseconds.value_at_quantile(level) as f64 / 1e9;
    let is_reached = |level: f64| count as f64 * level.min(1.0 - level) > 0.999;
    Some(levels.map(|level| is_reached(level).then(|| at(level))))
}

pub(crate) fn shifted_geometric_mean(values: impl Iterator<Item = f64>, shift: f64) -> Option<f64> {
    let logs: Numbers = values.map(|value| (value / shift).ln_1p()).collect();
    Some(logs.mean()?.exp_m1() * shift)
}

/// The exponent of the power law that fits the points best, if x varies and all are positive.
pub(crate) fn power_law_exponent(points: &[(f64, f64)]) -> Option<f64> {
    let logs = || points.iter().map(|(x, y)| (x.ln(), y.ln()));
    let centre = logs().map(|(x, _)| x).collect::<Numbers>().mean()?;
    let covariance: f64 = logs().map(|(x, y)| (x - centre) * y).sum();
    let variance: f64 = logs().map(|(x, _)| (x - centre).powi(2)).sum();
    Some(covariance / variance).filter(|exponent| variance > 1e-12 && exponent.is_finite())
}
