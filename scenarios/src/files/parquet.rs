//! Reads Parquet, through polars.

use std::io::Cursor;
use std::panic::catch_unwind;

use polars::prelude::{ArrowDataType, DataType, ParquetReader, PolarsResult, SerReader};

use super::table::{Table, transpose};

/// Compression can pack values far tighter than text does, but not without bound.
const MOST_VALUES_PER_BYTE: u128 = 100_000;

pub(super) fn read(bytes: Vec<u8>) -> Result<Table, String> {
    if !bytes.ends_with(b"PAR1") || bytes.len() < 12 {
        return Err("the Parquet file is truncated: its footer is missing".into());
    }
    // Polars panics on some damaged files.
    match catch_unwind(|| decode(&bytes)) {
        Ok(Ok(table)) => table,
        Ok(Err(error)) => Err(format!("the Parquet file cannot be read: {error}")),
        Err(_) => Err("the Parquet file is damaged".into()),
    }
}

fn decode(bytes: &[u8]) -> PolarsResult<Result<Table, String>> {
    let mut reader = ParquetReader::new(Cursor::new(bytes));
    let schema = reader.schema()?;
    let (rows, width) = (reader.num_rows()?, schema.len());
    if rows == 0 || width == 0 {
        return Ok(Err("the table is empty".into()));
    }
    if rows as u128 * width as u128 > MOST_VALUES_PER_BYTE * bytes.len() as u128 {
        return Ok(Err(format!(
            "the footer declares an impossible size of {rows} x {width}"
        )));
    }
    // Other columns are never decoded, so their types need no support.
    let fields: Vec<_> = schema.iter_values().collect();
    let is_numeric = |column: &usize| {
        fields[*column].dtype().is_numeric() || *fields[*column].dtype() == ArrowDataType::Boolean
    };
    let numeric: Vec<usize> = (0..width).filter(is_numeric).collect();
    if numeric.is_empty() {
        return Ok(Err("no column holds numbers".into()));
    }
    let frame = reader.with_projection(Some(numeric.clone())).finish()?;
    let mut by_column = vec![0.0; frame.height() * width];
    for (&place, column) in numeric.iter().zip(frame.columns()) {
        let floats = column.cast(&DataType::Float64)?;
        let values = floats.f64()?.downcast_iter().flat_map(|chunk| chunk.iter());
        by_column[place * frame.height()..]
            .iter_mut()
            .zip(values)
            .for_each(|(out, value)| *out = value.copied().unwrap_or(f64::NAN));
    }
    let mut table = Table::of_numbers(transpose(&by_column, frame.height()), width, false);
    for (place, cells) in table.columns.iter_mut().enumerate() {
        let name = &fields[place].name;
        if !is_numeric(&place) {
            (cells.numbers, cells.words) = (0, rows);
            cells.fault = Some((0, format!("column `{name}` does not hold numbers")));
        } else if let Some((row, fault)) = &mut cells.fault {
            *fault = format!(
                "row {row} (counting from 0), column `{name}`: the value is missing, not finite or beyond ±1e300"
            );
        }
    }
    table.names = Some(fields.iter().map(|field| field.name.to_string()).collect());
    Ok(Ok(table))
}
