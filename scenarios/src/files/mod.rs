//! Users' files: delimited text, .npy and Parquet.
//!
//! Each format yields a table with every column it holds. Choosing the coordinates among them is done
//! once, in `columns`.

mod columns;
mod error;
mod npy;
mod options;
mod parquet;
mod table;
mod text;
mod write;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use error::FileError;
pub use options::{Decimal, ReadOptions};
pub use write::write_npy;

use self::error::{display_name, is_standard_input, unreadable};
use self::table::Table;
use crate::Matrix;

/// Points and queries with the same columns in the same order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pair {
    /// The points.
    pub points: Matrix,
    /// The queries.
    pub queries: Matrix,
    /// What was left out or assumed, for the user to see.
    pub notes: Vec<String>,
}

/// Reads the coordinates in one file; `-` is standard input.
pub fn read_matrix(path: &Path, options: &ReadOptions) -> Result<Matrix, FileError> {
    read_with_notes(path, options).map(|(matrix, _)| matrix)
}

/// As [`read_matrix`], with notes on what was left out or assumed.
pub fn read_with_notes(
    path: &Path,
    options: &ReadOptions,
) -> Result<(Matrix, Vec<String>), FileError> {
    let mut table = read_table(path, options)?;
    let chosen = columns::choose(&mut table, options)?;
    let notes = std::mem::take(&mut table.notes);
    Ok((table.into_matrix(&chosen)?, notes))
}

/// Reads points and queries. When both files name their columns, the queries' are matched by name.
pub fn read_pair(points: &Path, queries: &Path, options: &ReadOptions) -> Result<Pair, FileError> {
    if is_standard_input(points) && is_standard_input(queries) {
        return Err(FileError::new(
            points,
            "it can hold the points or the queries, not both",
        ));
    }
    let (mut points, mut queries) = (read_table(points, options)?, read_table(queries, options)?);
    let point_columns = columns::choose(&mut points, options)?;
    points.check(&point_columns)?;
    let query_columns = columns::matching(&points, &point_columns, &mut queries, options)?;
    let notes = [
        std::mem::take(&mut points.notes),
        std::mem::take(&mut queries.notes),
    ]
    .concat();
    Ok(Pair {
        points: points.into_matrix(&point_columns)?,
        queries: queries.into_matrix(&query_columns)?,
        notes,
    })
}

fn read_table(path: &Path, options: &ReadOptions) -> Result<Table, FileError> {
    let read = || -> Result<Table, String> {
        let file = (!is_standard_input(path))
            .then(|| File::open(path))
            .transpose()
            .map_err(unreadable)?;
        let size = file
            .as_ref()
            .and_then(|file| file.metadata().ok())
            .filter(|metadata| metadata.is_file())
            .map(|metadata| metadata.len());
        let mut source: Box<dyn Read> = match &file {
            Some(file) => Box::new(file),
            None => Box::new(io::stdin().lock()),
        };
        let mut bytes = Vec::new();
        source
            .by_ref()
            .take(npy::MAGIC.len() as u64)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        if let (true, Some(file), Some(size)) = (bytes == npy::MAGIC, &file, size) {
            return npy::read(file, size);
        }
        bytes
            .try_reserve(size.unwrap_or(0) as usize)
            .map_err(|_| "it does not fit in memory")?;
        source.read_to_end(&mut bytes).map_err(unreadable)?;
        let extension = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        match &bytes[..] {
            [] => Err("the file is empty".into()),
            all if all.starts_with(npy::MAGIC) => npy::read(io::Cursor::new(all), all.len() as u64),
            [b'P', b'A', b'R', b'1', ..] if extension == "parquet" || bytes.contains(&0) => {
                parquet::read(bytes)
            }
            [b'P', b'K', 3, 4, ..] => Err(
                "this is a zip archive, such as .xlsx or .npz; save it as CSV, .npy or Parquet"
                    .into(),
            ),
            [0x1f, 0x8b, ..] => Err(
                "this is compressed with gzip; pipe it through zcat, and name the file -".into(),
            ),
            _ if extension == "npy" || extension == "parquet" => {
                Err(format!("it does not begin as a .{extension} file does"))
            }
            all => text::read(all, options),
        }
    };
    let mut table = read().map_err(|reason| FileError::new(path, reason))?;
    table.path = path.to_owned();
    table
        .notes
        .iter_mut()
        .for_each(|note| *note = format!("{}: {note}", display_name(path)));
    if options.transpose {
        columns::transposed(table)
    } else {
        Ok(table)
    }
}
