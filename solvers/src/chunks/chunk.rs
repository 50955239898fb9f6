//! Consecutive rows of the points, under their numbers in the whole set.

use std::borrow::Cow;

use rayon::prelude::*;
use twox_hash::XxHash3_64;

use super::findings::{Digest, Rows};
use crate::{InputError, Points};

/// The values that one thread hashes at a time.
const PIECE: usize = 1 << 16;

/// The complete rows of a chunk, all of whose values are valid.
pub(super) struct Chunk<'a> {
    values: Cow<'a, [f64]>,
    dim: usize,
    first_row: usize,
    /// Each row's number, if any were skipped.
    numbers: Option<Vec<usize>>,
}

impl<'a> Chunk<'a> {
    /// For rows that an earlier sweep has found valid and complete.
    pub(super) fn known(first_row: usize, values: &'a [f64], dim: usize) -> Self {
        Self {
            values: values.into(),
            dim,
            first_row,
            numbers: None,
        }
    }

    /// `None` if it `skips_incomplete` rows, and all are.
    pub(super) fn new(
        first_row: usize,
        values: &'a [f64],
        dim: usize,
        skips_incomplete: bool,
    ) -> Result<Option<Self>, InputError> {
        let mut chunk = Self::known(first_row, values, dim);
        let mut validity = Points::new(values, dim).map(drop);
        if skips_incomplete && matches!(validity, Err(InputError::BadValue { .. })) {
            let (mut numbers, mut kept) = (Vec::new(), Vec::with_capacity(values.len()));
            for (number, row) in (first_row..).zip(values.chunks_exact(dim)) {
                if !row.iter().any(|value| value.is_nan()) {
                    numbers.push(number);
                    kept.extend_from_slice(row);
                }
            }
            if kept.is_empty() {
                return Ok(None);
            }
            validity = Points::new(&kept, dim).map(drop);
            (chunk.values, chunk.numbers) = (kept.into(), Some(numbers));
        }
        if let Err(InputError::BadValue { row, .. }) = &mut validity {
            *row = chunk.number(*row);
        }
        validity.map(|()| Some(chunk))
    }

    pub(super) fn points(&self) -> Points<'_> {
        Points::trusted(&self.values, self.dim)
    }

    pub(super) fn number(&self, place: usize) -> usize {
        (self.numbers.as_ref()).map_or(self.first_row + place, |numbers| numbers[place])
    }

    /// The places of those of the ascending `rows` that are here. A chunk with gaps adds its first row, so that the
    /// sample of all the chunks is never empty.
    pub(super) fn places_of(&self, rows: &[usize]) -> Vec<usize> {
        let [from, to] = [self.first_row, self.number(self.points().len() - 1) + 1]
            .map(|end| rows.partition_point(|&row| row < end));
        let rows = rows[from..to].iter();
        match &self.numbers {
            None => rows.map(|row| row - self.first_row).collect(),
            Some(numbers) => (rows.filter_map(|row| numbers.binary_search(row).ok()))
                .chain([0])
                .collect(),
        }
    }

    pub(super) fn copy(&self, places: impl IntoIterator<Item = usize>) -> Rows {
        let mut rows = Rows::new();
        for place in places {
            (rows.entry(self.number(place))).or_insert_with(|| self.points().row(place).into());
        }
        rows
    }
}

/// What tells these `values` from any others.
pub(super) fn digest(first_row: usize, values: &[f64], dim: usize) -> Digest {
    let hash = |(place, piece): (usize, &[f64])| {
        XxHash3_64::oneshot_with_seed(place as u64, bytemuck::cast_slice(piece))
    };
    Digest {
        rows: first_row..first_row + values.len() / dim,
        hash: (values.par_chunks(PIECE).enumerate().map(hash)).reduce(|| 0, u64::wrapping_add),
    }
}
