//! Tables as CSV and Parquet, with numbers at full precision.

use polars::prelude::{Column, CsvWriter, DataFrame, ParquetWriter, PolarsResult, SerWriter};

use super::escape::spreadsheet;
use super::{Cell, Table};

impl Table {
    pub(super) fn to_csv(&self) -> PolarsResult<Vec<u8>> {
        let mut bytes = Vec::new();
        CsvWriter::new(&mut bytes).finish(&mut self.to_frame(spreadsheet)?)?;
        Ok(bytes)
    }

    pub(super) fn to_parquet(&self) -> PolarsResult<Vec<u8>> {
        let mut bytes = Vec::new();
        ParquetWriter::new(&mut bytes).finish(&mut self.to_frame(str::to_owned)?)?;
        Ok(bytes)
    }

    fn to_frame(&self, protect: fn(&str) -> String) -> PolarsResult<DataFrame> {
        let mut columns: Vec<(String, Vec<Cell>)> = Vec::new();
        // A bound goes into a further column, so that no program takes it for a measurement.
        for wanted in ["", "_at_least", "_at_most"] {
            for (index, heading) in self.columns.iter().enumerate() {
                let pick = |cell: &Cell| match (cell, wanted) {
                    (&Cell::AtLeast(value, _), "_at_least")
                    | (&Cell::AtMost(value, _), "_at_most") => value.into(),
                    (Cell::AtLeast(..) | Cell::AtMost(..), _) => Cell::Empty,
                    (_, "") => cell.clone(),
                    _ => Cell::Empty,
                };
                let cells: Vec<Cell> = self.column(index).map(pick).collect();
                let mut name = protect(heading) + wanted;
                while columns.iter().any(|(other, _)| *other == name) {
                    name.push('_');
                }
                if wanted.is_empty() || cells.iter().any(|cell| *cell != Cell::Empty) {
                    columns.push((name, cells));
                }
            }
        }
        let columns = (columns.iter()).map(|(name, cells)| typed_column(name, cells, protect));
        DataFrame::new(self.rows.len(), columns.collect())
    }
}

/// The narrowest type that holds every cell: integers, floats or text.
fn typed_column(name: &str, cells: &[Cell], protect: fn(&str) -> String) -> Column {
    if cells.iter().any(|cell| matches!(cell, Cell::Text(_))) {
        let texts = cells.iter().map(|cell| match cell {
            Cell::Text(text) => Some(protect(text)),
            Cell::Integer(value) => Some(value.to_string()),
            _ => cell.value().map(|value| format!("{value:?}")),
        });
        Column::new(name.into(), texts.collect::<Vec<_>>())
    } else if !cells.iter().any(|cell| matches!(cell, Cell::Number(..)))
        && cells.iter().any(|cell| matches!(cell, Cell::Integer(_)))
    {
        let integers = cells.iter().map(|cell| match cell {
            Cell::Integer(value) => Some(*value),
            _ => None,
        });
        Column::new(name.into(), integers.collect::<Vec<_>>())
    } else {
        let values = cells.iter().map(|cell| cell.value());
        Column::new(name.into(), values.collect::<Vec<_>>())
    }
}
