//! Everything a file holds, before the coordinates are chosen.

use std::path::PathBuf;

use super::FileError;
use super::error::display_name;
use crate::Matrix;
use crate::values::Values;

/// Beyond this, differences of coordinates could overflow.
const LARGEST: f64 = 1e300;

pub(super) fn is_coordinate(value: f64) -> bool {
    value.abs() <= LARGEST
}

pub(super) fn complaint(value: f64) -> &'static str {
    if value.is_finite() {
        "is beyond ±1e300"
    } else {
        "is not a finite number"
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    /// The first cell that is no coordinate: its place, and what is wrong.
    pub(super) fault: Option<(usize, String)>,
    pub(super) numbers: usize,
    /// Cells with text that is neither a number, nor an attempt at one, nor a mark for a missing one.
    pub(super) words: usize,
    pub(super) blanks: usize,
}

#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) path: PathBuf,
    /// Row after row. Cells that are no coordinate hold anything.
    pub(super) values: Values,
    pub(super) columns: Vec<Column>,
    pub(super) names: Option<Vec<String>>,
    pub(super) notes: Vec<String>,
    /// Whether it came from a one-dimensional array, which may be a column or a row.
    pub(super) is_flat: bool,
}

impl Table {
    /// A table from a binary format, whose faults are placed by row.
    pub(super) fn of_numbers(
        values: impl Into<Values>,
        width: usize,
        all_are_coordinates: bool,
    ) -> Self {
        let values = values.into();
        let mut columns = vec![
            Column {
                numbers: values.len() / width,
                ..Column::default()
            };
            width
        ];
        if !all_are_coordinates {
            for (at, &value) in values
                .iter()
                .enumerate()
                .filter(|(_, value)| !is_coordinate(**value))
            {
                let (row, column) = (at / width, at % width);
                columns[column].fault.get_or_insert_with(|| {
                    (
                        row,
                        format!(
                            "row {row}, column {column} (counting from 0): {value:e} {}",
                            complaint(value)
                        ),
                    )
                });
            }
        }
        Self {
            values,
            columns,
            ..Self::default()
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.values.len() / self.columns.len()
    }

    pub(super) fn name(&self, column: usize) -> Option<&str> {
        self.names.as_ref().map(|names| names[column].as_str())
    }

    /// A column as messages name it.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.name(column) {
            Some(name) if !name.is_empty() => format!("`{}`", name.escape_debug()),
            _ => format!("{}", column + 1),
        }
    }

    pub(super) fn error(&self, reason: impl Into<String>) -> FileError {
        FileError::new(&self.path, reason)
    }

    pub(super) fn note(&mut self, text: String) {
        self.notes
            .push(format!("{}: {text}", display_name(&self.path)));
    }

    /// Fails at the first cell of the `chosen` columns that is no coordinate.
    pub(super) fn check(&self, chosen: &[usize]) -> Result<(), FileError> {
        let faults = chosen
            .iter()
            .filter_map(|&column| self.columns[column].fault.as_ref());
        faults
            .min_by_key(|fault| fault.0)
            .map_or(Ok(()), |(_, fault)| Err(self.error(fault)))
    }

    pub(super) fn into_matrix(self, chosen: &[usize]) -> Result<Matrix, FileError> {
        self.check(chosen)?;
        if chosen.iter().copied().eq(0..self.columns.len()) {
            return Ok(Matrix::new(self.values, chosen.len()));
        }
        let rows = self.values.chunks_exact(self.columns.len());
        Ok(Matrix::new(
            rows.flat_map(|row| chosen.iter().map(|&column| row[column]))
                .collect::<Vec<_>>(),
            chosen.len(),
        ))
    }
}

/// `values`, which has rows of `width`, with rows and columns exchanged.
pub(super) fn transpose(values: &[f64], width: usize) -> Vec<f64> {
    use rayon::prelude::*;
    const STRIP: usize = 64;
    let height = values.len() / width;
    let mut out = vec![0.0; values.len()];
    out.par_chunks_mut(STRIP * height)
        .enumerate()
        .for_each(|(strip, out)| {
            for (row, values) in values.chunks_exact(width).enumerate() {
                out.iter_mut()
                    .skip(row)
                    .step_by(height)
                    .zip(&values[strip * STRIP..])
                    .for_each(|(out, value)| *out = *value);
            }
        });
    out
}
