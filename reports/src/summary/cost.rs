//! The three ways to count what a solve cost.

use super::estimate::{Amount, Estimate, ratio};
use super::race::Entry;
use super::trial::Trial;
use crate::student::margin;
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

    /// Nothing, if the solver does not count this, or crashed, or was wrong.
    pub(crate) fn of(self, trial: &Trial) -> Option<Amount> {
        let value = match self {
            Self::Seconds => trial.seconds,
            Self::Iterations => trial.iterations?,
            Self::DotProducts => trial.dot_products?,
        };
        trial.end.shows_effort().then_some(Amount {
            value,
            is_bound: !trial.end.is_solved(),
        })
    }

    /// Whether `entry` gives this cost with every answer. An outside solver need not count its work.
    pub(crate) fn is_reported_by(self, entry: &Entry) -> bool {
        entry.solved().all(|trial| self.of(trial).is_some())
    }

    /// The mean over the instances. One that shows no effort costs at least nothing.
    pub(crate) fn mean(self, entry: &Entry) -> Option<Amount> {
        let values = self.values(entry);
        (!values.is_empty() && self.is_reported_by(entry)).then(|| Amount {
            value: values.iter().sum::<f64>() / entry.trials.len() as f64,
            is_bound: !entry.solved_all(),
        })
    }

    /// Student's 95% interval for [`Self::mean`], made on logarithms since costs scatter by factors.
    /// A lone instance's time has the interval of its samples.
    pub(crate) fn interval(self, entry: &Entry) -> Option<(f64, f64)> {
        let centre = self.mean(entry).filter(|mean| !mean.is_bound)?.value;
        let values = match (self, &*entry.trials) {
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

    /// The first solver's cost as a multiple of the second's, from their trials on the same instances.
    /// On a lone instance, times are paired by sample. There is none if both left some instance unfinished.
    pub(crate) fn ratio(self, meetings: &[[&Trial; 2]]) -> Option<Estimate> {
        let pair = |[a, b]: &[&Trial; 2]| Some([self.of(a)?, self.of(b)?]);
        let mut pairs: Vec<[Amount; 2]> = meetings.iter().map(pair).collect::<Option<_>>()?;
        if let (Self::Seconds, [[a, b]], &[[first, second]]) = (self, meetings, &pairs[..]) {
            let samples = a.samples.iter().zip(&b.samples);
            let pair = |(&a, &b)| [Amount { value: a, ..first }, Amount { value: b, ..second }];
            pairs = samples.map(pair).collect();
        }
        let found = ratio(&pairs, self == Self::Seconds);
        (!(pairs.is_empty() || found.is_lower_bound() && found.is_upper_bound())).then_some(found)
    }

    /// As [`Self::ratio`], for two entries of one race.
    pub(crate) fn ratio_of(self, entry: &Entry, other: &Entry) -> Option<Estimate> {
        let meetings =
            (entry.trials.iter()).filter_map(|trial| Some([trial, other.trial(trial.instance)?]));
        self.ratio(&meetings.collect::<Vec<_>>())
    }

    fn values(self, entry: &Entry) -> Vec<f64> {
        let amounts = entry.trials.iter().filter_map(|trial| self.of(trial));
        amounts.map(|amount| amount.value).collect()
    }
}
