//! How much a first row's numbers look like an axis of wavelengths, years or times, where the other rows' do not.

use super::sample::Record;
use super::weights::evidence as weight;
use crate::formats::text::shape::RowShape;
use crate::rounding::DigitCounts;

/// The numbers of a first row, and those below them.
pub struct Axis {
    names: Vec<f64>,
    /// NaN where a cell is no number.
    rows: Vec<Vec<f64>>,
    has_many_decimals: bool,
}

fn when(holds: bool, weight: f64) -> f64 {
    if holds { weight } else { 0.0 }
}

fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
}

impl Axis {
    /// `None` if the numbers are no names: if two are the same, or another row has them in another order.
    pub fn of(top: &Record, rest: &[&Record], shape: &RowShape) -> Option<Self> {
        let value = |row: &Record, column: usize| row.cells.get(column)?.value();
        let is_named = |column: &usize| shape.is_numeric[*column] && value(top, *column).is_some();
        let columns: Vec<usize> = (0..shape.width).filter(is_named).collect();
        let values = |row: &Record| -> Vec<f64> {
            let cells = columns.iter().map(|&column| value(row, column));
            cells.map(|value| value.unwrap_or(f64::NAN)).collect()
        };
        let decimals =
            |&column: &usize| DigitCounts::of(&top.texts[column].replace(',', "."), '.').decimals;
        let axis = Self {
            names: values(top),
            rows: rest.iter().map(|row| values(row)).collect(),
            has_many_decimals: columns.iter().map(decimals).all(|decimals| decimals > 2),
        };
        let in_order = sorted(&axis.names);
        let recurs = |row: &Vec<f64>| row.contains(&in_order[0]) && sorted(row) == in_order;
        let has_twins = in_order.windows(2).any(|pair| pair[0] == pair[1]);
        (!in_order.is_empty() && !has_twins && !axis.rows.iter().any(recurs)).then_some(axis)
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn evidence(&self) -> f64 {
        self.of_order() + self.of_size() + self.of_roundness()
    }

    /// The share of the rows that pass `test` as the names do, or 1 if the names do not.
    fn share(&self, test: impl Fn(&[f64]) -> bool) -> f64 {
        match test(&self.names) {
            true => {
                self.rows.iter().filter(|row| test(row)).count() as f64 / self.rows.len() as f64
            }
            false => 1.0,
        }
    }

    /// Whether every name is so related to every number below it.
    fn all(&self, relation: impl Fn(f64, f64) -> bool) -> bool {
        let mut pairs = self.rows.iter().flat_map(|row| self.names.iter().zip(row));
        pairs.all(|(name, value)| value.is_nan() || relation(*name, *value))
    }

    fn of_order(&self) -> f64 {
        let [first, second, ..] = self.names[..] else {
            return 0.0;
        };
        let step = |pair: &[f64]| pair[1] - pair[0];
        let is_monotone = |values: &[f64]| {
            values
                .windows(2)
                .all(|pair| step(pair) * (second - first) > 0.0)
        };
        let is_even = |values: &[f64]| {
            is_monotone(values)
                && values
                    .windows(2)
                    .all(|pair| (step(pair) / step(values) - 1.0).abs() < weight::STEP_TOLERANCE)
        };
        let is_year = |value: &f64| value.fract() == 0.0 && (1800.0..=2100.0).contains(value);
        if !is_monotone(&self.names) {
            return weight::NOT_MONOTONE;
        }
        let mut evidence = weight::MONOTONE;
        if self.len() > 2 && self.share(is_monotone) <= 0.5 {
            evidence += weight::ALONE_MONOTONE[usize::from(self.len() > 5)];
        }
        if self.len() > 2 && self.share(is_even) <= 0.5 {
            evidence += match self.len() {
                3 => weight::ALONE_EVEN[0],
                4..10 => weight::ALONE_EVEN[1],
                _ => weight::ALONE_EVEN[2],
            };
        }
        if self.share(|values| values.iter().all(is_year)) == 0.0 {
            evidence += weight::YEARS;
        }
        // pandas numbers its columns from 0.
        if self.rows.len() > 3
            && self
                .names
                .iter()
                .zip(0..)
                .all(|(name, at)| *name == f64::from(at))
        {
            let is_apart = self.all(|name, value| (value - name).abs() > 1.0);
            evidence += match self.len() {
                _ if self.share(is_even) > 0.5 => 0.0,
                2 => when(is_apart && self.rows.len() > 9, weight::COUNTING_PAIR),
                _ => weight::COUNTING,
            };
        }
        evidence
    }

    fn of_size(&self) -> f64 {
        let is_spectral = self
            .names
            .iter()
            .all(|name| (100.0..=20_000.0).contains(name));
        if self.all(|name, value| name.abs() > weight::SIZE_RATIO * value.abs()) {
            weight::FAR_LARGER * self.rows.len().min(2) as f64 + when(is_spectral, weight::SPECTRAL)
        } else {
            let is_far_smaller =
                self.all(|name, value| weight::SIZE_RATIO * name.abs() < value.abs());
            when(self.rows.len() > 2 && is_far_smaller, weight::FAR_SMALLER)
        }
    }

    fn of_roundness(&self) -> f64 {
        let is_only = |test: fn(&f64) -> bool| self.share(|values| values.iter().all(test)) == 0.0;
        let of_wholes = match self.rows.len() {
            _ if !is_only(|value| value.fract() == 0.0) => 0.0,
            ..3 => 0.0,
            count => weight::ALONE_WHOLE[usize::from(count > 9)],
        };
        let are_tens = self.rows.len() > 1
            && self.names.iter().all(|name| *name >= 100.0)
            && is_only(|value| value % 10.0 == 0.0);
        of_wholes
            + when(are_tens, weight::ALONE_ROUND)
            + when(self.has_many_decimals, weight::MANY_DECIMALS)
    }
}
