//! The three ways to count what a solve cost.

use super::race::{Entry, Trial};
use crate::student::{margin, mean};
use crate::units;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cost {
    Seconds,
    Iterations,
    DotProducts,
}

impl Cost {
    pub(crate) const ALL: [Self; 3] = [Self::Seconds, Self::Iterations, Self::DotProducts];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Seconds => "time",
            Self::Iterations => "iterations",
            Self::DotProducts => "dot products",
        }
    }

    pub(crate) fn show(self, value: f64) -> String {
        match self {
            Self::Seconds => units::seconds(value),
            _ => units::count(value),
        }
    }

    /// Without an answer, this is the time limit, or the work done before stopping.
    pub(crate) fn of(self, trial: &Trial) -> Option<f64> {
        match self {
            Self::Seconds => Some(trial.charged),
            Self::Iterations => trial.iterations,
            Self::DotProducts => trial.dot_products,
        }
    }

    /// Whether `entry` gives this cost with every answer. An outside solver need not count its work.
    pub(crate) fn is_reported_by(self, entry: &Entry) -> bool {
        entry.solved().all(|trial| self.of(trial).is_some())
    }

    pub(crate) fn mean(self, entry: &Entry) -> Option<f64> {
        Some(mean(&self.values(entry))).filter(|mean| mean.is_finite())
    }

    /// Student's 95% interval for [`Self::mean`], made on logarithms since costs scatter by factors.
    /// A lone instance's time has the interval of its samples.
    pub(crate) fn interval(self, entry: &Entry) -> Option<(f64, f64)> {
        let centre = self.mean(entry).filter(|_| entry.solved_all())?;
        let values = match (self, entry.trials.as_slice()) {
            (Self::Seconds, [only]) => only.samples.clone(),
            _ => self.values(entry),
        };
        // A count may be zero.
        let shift = if self == Self::Seconds { 0.0 } else { 1.0 };
        let logs: Vec<f64> = values.iter().map(|value| (value + shift).ln()).collect();
        let factor = Some(margin(&logs).exp()).filter(|&f| f.is_finite() && f > 1.0 + 1e-9)?;
        let (low, high) = ((centre + shift) / factor, (centre + shift) * factor);
        Some(((low - shift).max(0.0), high - shift))
    }

    fn values(self, entry: &Entry) -> Vec<f64> {
        entry.trials.iter().filter_map(|t| self.of(t)).collect()
    }
}
