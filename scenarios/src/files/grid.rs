//! Numbers in memory, row after row.

use rayon::prelude::*;

use super::dataset::Texts;
use super::table::{CellError, Cells, NO_MEMORY, Numbers, complaint, is_coordinate};
use crate::values::Values;

pub struct Grid {
    pub values: Values,
    pub width: usize,
    /// Whether every value is known to be a coordinate.
    pub is_valid: bool,
}

impl Grid {
    /// Keeps only `columns`, in that order, and in the same memory where they fit.
    pub fn select(&mut self, columns: &[usize]) {
        let (width, kept) = (self.width, columns.len());
        self.width = kept;
        if columns.iter().copied().eq(0..width) {
            return;
        }
        if kept > width {
            let rows = self.values.chunks_exact(width);
            let picked = rows.flat_map(|row| columns.iter().map(|&column| row[column]));
            self.values = picked.collect::<Vec<_>>().into();
            return;
        }
        let (values, mut picked) = (&mut *self.values, vec![0.0; kept]);
        let rows = values.len() / width;
        for row in 0..rows {
            for (value, &column) in picked.iter_mut().zip(columns) {
                *value = values[row * width + column];
            }
            values[row * kept..][..kept].copy_from_slice(&picked);
        }
        self.values.truncate(rows * kept);
    }

    /// Finds the first value that is no coordinate. `place` words its row and its column here.
    pub fn checked(
        self,
        allows_gaps: bool,
        place: impl Fn(usize, usize) -> (usize, String),
    ) -> Result<Numbers, CellError> {
        let is_fault = |value: &f64| !(is_coordinate(*value) || allows_gaps && value.is_nan());
        let unchecked = if self.is_valid { &[] } else { &*self.values };
        let Some(at) = unchecked.iter().position(is_fault) else {
            return Ok(Numbers {
                has_gaps: allows_gaps && !self.is_valid,
                values: self.values,
            });
        };
        let (value, (column, place)) = (self.values[at], place(at / self.width, at % self.width));
        Err(CellError {
            column: Some(column),
            is_gap: value.is_nan(),
            text: if value.is_nan() {
                format!("{place}: the value is missing or NaN")
            } else {
                format!("{place}: {value:e} {}", complaint(value))
            },
        })
    }

    /// With rows and columns exchanged.
    pub fn transposed(&self) -> Result<Self, String> {
        const STRIP: usize = 64;
        let height = self.values.len() / self.width;
        let mut values = Values::zeroed(self.values.len()).ok_or(NO_MEMORY)?;
        let strips = values.par_chunks_mut(STRIP * height).enumerate();
        strips.for_each(|(strip, out)| {
            for (row, values) in self.values.chunks_exact(self.width).enumerate() {
                let places = out.iter_mut().skip(row).step_by(height);
                for (place, value) in places.zip(&values[strip * STRIP..]) {
                    *place = *value;
                }
            }
        });
        Ok(Self {
            values,
            width: height,
            is_valid: self.is_valid,
        })
    }
}

impl Cells for Grid {
    fn numbers(
        mut self: Box<Self>,
        columns: &[usize],
        allows_gaps: bool,
    ) -> Result<Numbers, CellError> {
        self.select(columns);
        self.checked(allows_gaps, |row, at| {
            let column = columns[at];
            (
                column,
                format!("row {row}, column {column} (counting from 0)"),
            )
        })
    }

    fn texts(&self, columns: &[usize]) -> Result<Vec<Texts>, String> {
        let of_column = |&column: &usize| {
            let values = self.values.iter().skip(column).step_by(self.width);
            values.map(|&value| shown(value)).collect()
        };
        Ok(columns.iter().map(of_column).collect())
    }
}

/// A number as a label: as short as reads back the same, and nothing if it is missing.
pub fn shown(value: f64) -> String {
    if value.is_nan() {
        String::new()
    } else if value == 0.0 || (1e-5..1e17).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}
