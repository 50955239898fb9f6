//! The range of an axis and its ticks.

use crate::exhibit::Axis;
use crate::units;

/// Room left at each end, as a share of the data's range, so that markers are whole.
const PADDING: f64 = 0.04;
/// Larger values are not drawn: their differences could overflow.
const LARGEST: f64 = 1e300;

pub(crate) struct Tick {
    pub(crate) value: f64,
    /// How far along the axis it lies, from 0 to 1.
    pub(crate) share: f64,
    pub(crate) label: String,
}

/// An axis fitted to its data. The ends are logarithms on a logarithmic axis.
pub(crate) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
    all_whole: bool,
}

impl<'a> Scale<'a> {
    /// The axis holds all of `values`, and as much of `interval_ends` as leaves the values readable.
    pub(crate) fn fit(
        axis: &'a Axis,
        values: impl Iterator<Item = f64>,
        interval_ends: impl Iterator<Item = f64>,
    ) -> Self {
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
        let reach = if axis.log { 0.5 } else { 0.5 * high.abs() };
        let (floor, ceiling) = (low - reach, high + reach);
        for place in interval_ends.filter_map(|end| Self::place(axis, end)) {
            (low, high) = (low.min(place.max(floor)), high.max(place.min(ceiling)));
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

    /// An axis on which each name has a cell of width 1.
    pub(crate) fn of_cells(axis: &'a Axis) -> Self {
        Self {
            axis,
            low: -0.5,
            high: axis.names.len().max(1) as f64 - 0.5,
            all_whole: true,
        }
    }

    fn place(axis: &Axis, value: f64) -> Option<f64> {
        let place = if axis.log { value.log10() } else { value };
        Some(place).filter(|place| place.abs() < LARGEST)
    }

    pub(crate) fn span(&self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn widen_to(&mut self, span: f64) {
        let margin = (span - self.span()) / 2.0;
        (self.low, self.high) = (self.low - margin, self.high + margin);
        self.all_whole = false;
    }

    /// Zero; or on a logarithmic axis, far enough down that the shortest bar shows.
    pub(crate) fn start_at_base_of_bars(&mut self) {
        self.low = if self.axis.log { self.low - 0.3 } else { 0.0 };
    }

    /// The inverse of [`Self::share`].
    pub(crate) fn value(&self, share: f64) -> f64 {
        let place = self.low + share * self.span();
        if self.axis.log {
            10f64.powf(place)
        } else {
            place
        }
    }

    /// How far along the axis `value` lies, from 0 to 1, if it can be drawn.
    pub(crate) fn share(&self, value: f64) -> Option<f64> {
        Self::place(self.axis, value).map(|place| (place - self.low) / self.span())
    }

    /// As many ticks, up to about `most`, as leave their labels apart. `room` is the share of the axis that a label needs.
    pub(crate) fn ticks_apart(&self, most: usize, room: impl Fn(&str) -> f64) -> Vec<Tick> {
        let are_apart = |ticks: &Vec<Tick>| {
            let room = ticks
                .iter()
                .map(|tick| room(&tick.label))
                .fold(0.0, f64::max);
            ticks
                .windows(2)
                .all(|pair| (pair[1].share - pair[0].share).abs() >= room)
        };
        let mut choices = (1..=most).rev().map(|most| self.ticks(most));
        choices.find(are_apart).unwrap_or_default()
    }

    /// About `most` ticks or fewer.
    pub(crate) fn ticks(&self, most: usize) -> Vec<Tick> {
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
            .filter_map(|(value, label)| {
                Some(Tick {
                    value,
                    share: self.share(value)?,
                    label,
                })
            })
            .filter(|tick| (0.0..=1.0).contains(&tick.share))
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
        // One axis keeps to one notation.
        let is_wide_log = self.axis.log && !self.axis.time && (self.low < -3.5 || self.high > 7.0);
        let plain = if is_wide_log { 1.0..10.0 } else { 1e-3..1e7 };
        let number = match rounded == 0.0 || plain.contains(&rounded.abs()) {
            true => format!("{rounded}"),
            false => format!("{rounded:e}"),
        };
        format!("{number} {unit}").trim_end().to_owned()
    }
}
