//! Reads Parquet, through polars.

use std::io::Cursor;
use std::panic::catch_unwind;

use polars::prelude::{DataType, ParquetReader, PolarsResult, SerReader};

use super::table::{Table, transpose};

/// Compression can pack values far tighter than text does, but not without bound.
const MOST_VALUES_PER_BYTE: u128 = 100_000;

pub(super) fn read(bytes: Vec<u8>) -> Result<Table, String> {
    if !bytes.ends_with(b"PAR1") || bytes.len() < 12 {
        return Err("the Parquet file is truncated: its footer is missing".into());
    }
    // Polars panics on some damaged files, and on types that it was built without.
    match catch_unwind(|| decode(&bytes)) {
        Ok(Ok(table)) => table,
        Ok(Err(error)) => Err(format!("the Parquet file cannot be read: {error}")),
        Err(_) => Err("the Parquet file is damaged, or has a column of an unsupported type".into()),
    }
}

fn decode(bytes: &[u8]) -> PolarsResult<Result<Table, String>> {
    let mut reader = ParquetReader::new(Cursor::new(bytes));
    let (rows, width) = (reader.num_rows()?, reader.schema()?.len());
    if rows == 0 || width == 0 {
        return Ok(Err("the table is empty".into()));
    }
    if rows as u128 * width as u128 > MOST_VALUES_PER_BYTE * bytes.len() as u128 {
        return Ok(Err(format!(
            "the footer declares an impossible size of {rows} x {width}"
        )));
    }
    let frame = reader.finish()?;
    let is_numeric = |kind: &DataType| kind.is_numeric() || kind.is_bool();
    let mut by_column = Vec::new();
    for column in frame.columns() {
        if is_numeric(column.dtype()) {
            for chunk in column.cast(&DataType::Float64)?.f64()?.downcast_iter() {
                by_column.extend(chunk.iter().map(|value| value.copied().unwrap_or(f64::NAN)));
            }
        } else {
            by_column.resize(by_column.len() + frame.height(), 0.0);
        }
    }
    let mut table = Table::of_numbers(transpose(&by_column, frame.height()), frame.width(), false);
    for (cells, column) in table.columns.iter_mut().zip(frame.columns()) {
        if !is_numeric(column.dtype()) {
            (cells.numbers, cells.words) = (0, rows);
            cells.fault = Some((
                0,
                format!(
                    "column `{}` holds {}, not numbers",
                    column.name(),
                    column.dtype()
                ),
            ));
        } else if let Some((row, fault)) = &mut cells.fault {
            *fault = format!(
                "row {row} (counting from 0), column `{}`: the value is missing, not finite or beyond ±1e300",
                column.name()
            );
        }
    }
    table.names = Some(
        frame
            .columns()
            .iter()
            .map(|column| column.name().to_string())
            .collect(),
    );
    Ok(Ok(table))
}
