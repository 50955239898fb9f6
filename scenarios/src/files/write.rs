//! Writes NumPy's .npy format.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use npyz::WriterBuilder;

use super::FileError;

/// Writes `values` as an f64 array with rows of `cols`.
pub fn write_npy(path: &Path, values: &[f64], cols: usize) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        let mut file = BufWriter::with_capacity(1 << 20, File::create(path)?);
        let shape = [
            values.len().checked_div(cols).unwrap_or(0) as u64,
            cols as u64,
        ];
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&shape)
            .writer(&mut file)
            .begin_nd()?;
        writer.extend(values.iter().copied())?;
        writer.finish()?;
        file.flush()
    };
    write().map_err(|error| FileError::new(path, format!("cannot write: {error}")))
}
