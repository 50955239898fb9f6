//! Users' files: text, workbooks, .npy, Parquet and meshes.
//!
//! Each of the `formats` opens as a `table` that describes its columns. Then `columns` chooses the coordinates
//! among them, pairs them with another file's, and has them decoded.

mod chunks;
mod columns;
mod dataset;
mod encoding;
mod error;
mod formats;
mod grid;
mod label;
mod names;
mod options;
mod rounding;
mod source;
mod table;

use std::io;
use std::path::Path;

pub use chunks::Chunks;
pub use dataset::Dataset;
pub use error::FileError;
pub use formats::write_npy;
pub use hullbench_matrix::Matrix;
pub use label::Label;
pub use options::{Decimal, ReadOptions};
pub use rounding::Rounding;

use self::columns::{choice, pairing, take::take, transpose};
use self::error::{TRANSPOSED, display_name, is_standard_input, refusal};
use self::options::{Request, Role};
use self::source::{Source, Stream};
use self::table::{Naming, Opened};

/// Points and queries with the same columns in the same order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pair {
    /// The points.
    pub points: Matrix,
    /// The queries.
    pub queries: Matrix,
    /// What was taken, left out and assumed, for the user to see.
    pub notes: Vec<String>,
}

/// Reads the coordinates in one file; `-` is standard input.
pub fn read_matrix(path: &Path, options: &ReadOptions) -> Result<Matrix, FileError> {
    read_with_notes(path, options).map(|(matrix, _)| matrix)
}

/// As [`read_matrix`], with notes on what was taken, left out and assumed.
pub fn read_with_notes(
    path: &Path,
    options: &ReadOptions,
) -> Result<(Matrix, Vec<String>), FileError> {
    read_dataset(path, &options.whole()).map(|dataset| (dataset.matrix, dataset.notes))
}

/// As [`read_matrix`], with the names, labels and row numbers.
pub fn read_dataset(path: &Path, options: &ReadOptions) -> Result<Dataset, FileError> {
    let opened = open(path, options, Role::Alone, &[])?;
    let chosen = choice::choose(&opened.0, options)?;
    take(opened, chosen, Role::Alone, options)
}

/// Reads points and queries. When both files name their columns, the queries' are matched by name.
pub fn read_pair(points: &Path, queries: &Path, options: &ReadOptions) -> Result<Pair, FileError> {
    let (points, found) = read_datasets(points, queries, &options.whole())?;
    if found.matrix.rows() == 0 {
        return Err(FileError::new(queries, "every row is incomplete"));
    }
    Ok(Pair {
        points: points.matrix,
        queries: found.matrix,
        notes: [points.notes, found.notes].concat(),
    })
}

/// As [`read_pair`], with the names, labels and row numbers of the points and of the queries.
pub fn read_datasets(
    points_path: &Path,
    queries_path: &Path,
    options: &ReadOptions,
) -> Result<(Dataset, Dataset), FileError> {
    if is_standard_input(points_path) && is_standard_input(queries_path) {
        let reason = "it can hold the points or the queries, not both";
        return Err(FileError::new(points_path, reason));
    }
    let points = open(points_path, options, Role::Points, &[])?;
    let chosen = choice::choose(&points.0, options)?;
    let held = Some(8 * points.0.rows as u64 * chosen.len() as u64)
        .filter(|&bytes| bytes <= options.room_for(Role::Points));
    let options = &ReadOptions {
        room_with_queries: (options.room_with_queries)
            .map(|room| room.saturating_sub(held.unwrap_or(0))),
        ..options.clone()
    };
    let names: Vec<&str> = match points.0.naming {
        Naming::Certain => points.0.names().collect(),
        _ => Vec::new(),
    };
    let queries = open(queries_path, options, Role::Queries, &names).and_then(|mut queries| {
        if queries.0.is_flat && queries.0.rows == chosen.len() && chosen.len() > 1 {
            queries = transpose::transposed(
                queries,
                Request {
                    options,
                    role: Role::Queries,
                    known_names: &[],
                },
            )?;
            queries.0.remarks = vec!["a flat array, taken as one query".into()];
        }
        let found = pairing::pair(&points.0, &chosen, &mut queries.0, options)?;
        let in_percent = pairing::percent_on_one_side(&points.0, &chosen, &queries.0, &found);
        Ok((queries, found, in_percent))
    });
    // A fault in the points is reported first, since it may be why the queries do not pair.
    let points = take(points, chosen, Role::Points, options)?;
    let (queries, found, in_percent) = queries?;
    let queries = take(queries, found, Role::Queries, options)?;
    for (at, name, points_have_it) in in_percent {
        let (bare, path, other) = match points_have_it {
            true => (&queries.matrix, queries_path, points_path),
            false => (&points.matrix, points_path, queries_path),
        };
        if (0..bare.rows()).any(|row| bare.row(row)[at].abs() > 1.0) {
            return Err(FileError::new(
                path,
                format!(
                    "{name} has no % sign, but in {} it has, and 12% is read as 0.12; write both alike",
                    display_name(other)
                ),
            ));
        }
    }
    Ok((points, queries))
}

/// As [`std::fs::read_to_string`], for UTF-16 and UTF-32 too. The error for a legacy code page says what to do.
pub fn read_text(path: &Path) -> io::Result<String> {
    Stream::new(Source::Memory(std::fs::read(path)?))
        .and_then(encoding::strict)
        .map_err(|reason| io::Error::new(io::ErrorKind::InvalidData, reason))
}

fn open(
    path: &Path,
    options: &ReadOptions,
    role: Role,
    known_names: &[&str],
) -> Result<Opened, FileError> {
    let request = Request {
        options,
        role,
        known_names,
    };
    let mut opened = formats::open(path, request).map_err(|reason| FileError::new(path, reason))?;
    opened.0.path = path.to_owned();
    if options.transpose && !opened.0.is_transposed {
        let need = 16 * opened.0.rows as u64 * opened.0.columns.len() as u64;
        if need > options.room_for(role) {
            return Err(FileError::new(path, refusal(need, TRANSPOSED)));
        }
        transpose::transposed(opened, request)
    } else {
        Ok(opened)
    }
}
