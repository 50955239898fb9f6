//! The range of an axis and its ticks.

use crate::exhibit::Axis;
use crate::units;

/// Room left at each end, as a share of the data's range, so that markers are whole.
const PADDING: f64 = 0.04;
/// Larger values are not drawn: their differences could overflow.
const LARGEST: f64 = 1e300;

/// An axis fitted to its data. The ends are logarithms on a logarithmic axis.
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
    all_whole: bool,
}

impl<'a> Scale<'a> {
    pub(super) fn fit(axis: &'a Axis, values: impl Iterator<Item = f64>) -> Self {
        let (mut low, mut high, mut all_whole) = (f64::INFINITY, f64::NEG_INFINITY, true);
        for value in values {
            if let Some(place) = Self::place(axis, value) {
                (low, high) = (low.min(place), high.max(place));
                all_whole &= value.fract() == 0.0;
            }
        }
        if low > high {
            (low, high) = (0.0, 1.0);
        }
        let is_flat = high - low <= 1e-12 * high.abs().max(1.0 / LARGEST);
        let margin = match is_flat {
            false => PADDING * (high - low),
            true if axis.log || low.abs() < 1.0 / LARGEST => 0.5,
            true => 0.1 * low.abs(),
        };
        Self {
            axis,
            low: low - margin,
            high: high + margin,
            all_whole,
        }
    }

    fn place(axis: &Axis, value: f64) -> Option<f64> {
        let place = if axis.log { value.log10() } else { value };
        Some(place).filter(|place| place.abs() < LARGEST)
    }

    pub(super) fn span(&self) -> f64 {
        self.high - self.low
    }

    pub(super) fn widen_to(&mut self, span: f64) {
        let margin = (span - self.span()) / 2.0;
        (self.low, self.high) = (self.low - margin, self.high + margin);
        self.all_whole = false;
    }

    /// How far along the axis `value` lies, from 0 to 1, if it can be drawn.
    pub(super) fn share(&self, value: f64) -> Option<f64> {
        Self::place(self.axis, value).map(|place| (place - self.low) / self.span())
    }

    /// About `most` ticks or fewer, each a share of the axis and a label.
    pub(super) fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let names = &self.axis.names;
        let ticks: Vec<(f64, String)> = if names.is_empty() {
            let values = match self.axis.log {
                true => self.log_values(most),
                false => self.even_values(self.low, self.high, most),
            };
            values.into_iter().map(|v| (v, self.label(v))).collect()
        } else {
            let positions = names.iter().enumerate().rev();
            let shown = positions.step_by(names.len().div_ceil(most.max(1)));
            shown.map(|(i, name)| (i as f64, name.clone())).collect()
        };
        ticks
            .into_iter()
            .filter_map(|(value, label)| Some((self.share(value)?, label)))
            .filter(|(share, _)| (0.0..=1.0).contains(share))
            .collect()
    }

    fn even_values(&self, low: f64, high: f64, most: usize) -> Vec<f64> {
        let least_step = (high - low) / most as f64;
        let power = 10f64.powf(least_step.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
        let step = steps.into_iter().find(|&step| step >= least_step);
        let mut step = step.unwrap_or(10.0 * power);
        if self.all_whole {
            step = step.max(1.0);
        }
        let first = (low / step).ceil();
        (0..=most).map(|i| (first + i as f64) * step).collect()
    }

    fn log_values(&self, most: usize) -> Vec<f64> {
        let span = self.span();
        if span < 0.8 {
            return self.even_values(10f64.powf(self.low), 10f64.powf(self.high), most.min(5));
        }
        let factors: &[f64] = match most as f64 / span {
            per_decade if per_decade >= 3.0 => &[1.0, 2.0, 5.0],
            per_decade if per_decade >= 2.0 && span < 3.0 => &[1.0, 3.0],
            _ => &[1.0],
        };
        let stride = (span / most as f64).ceil().max(1.0) as i32;
        (self.low.floor() as i32..=self.high.ceil() as i32)
            .filter(|exponent| exponent % stride == 0)
            .flat_map(|exponent| factors.iter().map(move |f| f * 10f64.powi(exponent)))
            .collect()
    }

    fn label(&self, value: f64) -> String {
        let (scale, unit) = match self.axis.time {
            true => units::time_unit(value),
            false => (1.0, ""),
        };
        // Twelve digits drop the rounding error of the tick's own arithmetic.
        let rounded = format!("{:.11e}", value * scale).parse().unwrap_or(value) + 0.0;
        let is_wide_log = self.axis.log && self.span() > 6.0 && !self.axis.time;
        let plain = if is_wide_log { 1.0..10.0 } else { 1e-3..1e7 };
        let number = match rounded == 0.0 || plain.contains(&rounded.abs()) {
            true => format!("{rounded}"),
            false => format!("{rounded:e}"),
        };
        format!("{number} {unit}").trim_end().to_owned()
    }
}
