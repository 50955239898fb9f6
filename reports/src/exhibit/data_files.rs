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
        let mut names: Vec<String> = Vec::new();
        for heading in &self.columns {
            let mut name = protect(heading);
            while names.contains(&name) {
                name.push('_');
            }
            names.push(name);
        }
        let columns = names
            .iter()
            .enumerate()
            .map(|(index, name)| typed_column(name, self.column(index).collect(), protect));
        DataFrame::new(self.rows.len(), columns.collect())
    }
}

/// The narrowest type that holds every cell: integers, floats or text.
fn typed_column(name: &str, cells: Vec<&Cell>, protect: fn(&str) -> String) -> Column {
    if cells.iter().any(|cell| matches!(cell, Cell::Text(_))) {
        let texts = cells.iter().map(|cell| match cell {
            Cell::Empty => None,
            Cell::Text(text) => Some(protect(text)),
            Cell::Integer(value) => Some(value.to_string()),
            Cell::Number(value, _) => Some(format!("{value:?}")),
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
