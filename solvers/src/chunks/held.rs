//! The rows that are held in memory.

use std::collections::HashMap;

use super::findings::Rows;
use crate::Points;

/// Some rows of the whole set, one after another.
#[derive(Clone, Debug)]
pub(super) struct Held {
    pub(super) numbers: Vec<usize>,
    values: Vec<f64>,
    places: HashMap<usize, usize>,
    dim: usize,
}

impl Held {
    /// In ascending order.
    pub(super) fn of(rows: Rows, dim: usize) -> Self {
        let mut held = Self {
            numbers: Vec::new(),
            values: Vec::with_capacity(rows.len() * dim),
            places: HashMap::new(),
            dim,
        };
        rows.into_iter()
            .for_each(|(number, row)| held.add(number, &row));
        held
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    pub(super) fn has(&self, number: usize) -> bool {
        self.places.contains_key(&number)
    }

    pub(super) fn add(&mut self, number: usize, row: &[f64]) {
        self.places.entry(number).or_insert_with(|| {
            self.numbers.push(number);
            self.values.extend_from_slice(row);
            self.numbers.len() - 1
        });
    }

    pub(super) fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        let dim = self.dim;
        self.places.clear();
        for (place, number) in std::mem::take(&mut self.numbers).into_iter().enumerate() {
            if is_kept(number) {
                let to = self.len();
                self.values
                    .copy_within(place * dim..(place + 1) * dim, to * dim);
                self.places.insert(number, to);
                self.numbers.push(number);
            }
        }
        self.values.truncate(self.len() * dim);
    }

    /// There must be at least one row.
    pub(super) fn points(&self) -> Points<'_> {
        Points::trusted(&self.values, self.dim)
    }

    pub(super) fn copy(&self, places: impl IntoIterator<Item = usize>) -> Rows {
        let row = |place: usize| (self.numbers[place], self.points().row(place).into());
        places.into_iter().map(row).collect()
    }

    /// Moves `weights` from places here to the rows' numbers.
    pub(super) fn renumber(&self, weights: &mut [(usize, f64)]) {
        weights
            .iter_mut()
            .for_each(|term| term.0 = self.numbers[term.0]);
        weights.sort_unstable_by_key(|term| term.0);
    }
}
