//! Numbers in memory, row after row.

use rayon::prelude::*;

use super::label::Texts;
use super::table::{
    CellError, Cells, NO_MEMORY, Numbers, are_coordinates, complaint, is_coordinate,
};
use hullbench_matrix::Values;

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
        if !self.is_valid {
            check(&self.values, columns, allows_gaps, by_position)?;
        }
        Ok(Numbers {
            has_gaps: allows_gaps && !self.is_valid,
            values: self.values,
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

/// Finds the first value that is no coordinate, in rows of these `columns`. `place` words its row and its column.
pub fn check(
    values: &[f64],
    columns: &[usize],
    allows_gaps: bool,
    place: impl Fn(usize, usize) -> String,
) -> Result<(), CellError> {
    let is_fault = |value: &f64| !(is_coordinate(*value) || allows_gaps && value.is_nan());
    let faults = (!are_coordinates(values)).then(|| values.iter().position(is_fault));
    let Some(at) = faults.flatten() else {
        return Ok(());
    };
    let (value, column) = (values[at], columns[at % columns.len()]);
    let place = place(at / columns.len(), column);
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

pub fn by_position(row: usize, column: usize) -> String {
    format!("row {row}, column {column} (counting from 0)")
}

/// The numbers in the ascending `rows` as labels, for each of `width` columns. `read` fills rows from a given one on.
pub fn shown_at(
    rows: &[usize],
    width: usize,
    read: impl Fn(usize, &mut [f64]) -> Result<(), String>,
) -> Result<Vec<Texts>, String> {
    const BLOCK_VALUES: usize = 1 << 18;
    let height = BLOCK_VALUES.div_ceil(width.max(1));
    let (mut texts, mut values) = (vec![Texts::default(); width], Vec::new());
    for block in rows
        .chunk_by(|a, b| a / height == b / height)
        .filter(|_| width > 0)
    {
        values.resize((block[block.len() - 1] + 1 - block[0]) * width, 0.0);
        read(block[0], &mut values)?;
        for row in block {
            for (texts, &value) in texts.iter_mut().zip(&values[(row - block[0]) * width..]) {
                texts.push(&shown(value));
            }
        }
    }
    Ok(texts)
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
