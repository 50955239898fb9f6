//! Points that stay in their file, of which any rows can be read.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::columns::remedies::with_remedies;
use super::error::FileError;
use super::label::Label;
use super::table::{Ranges, Table};

/// The coordinates in a file that is too large for [`ReadOptions::room`](super::ReadOptions::room).
pub struct Chunks {
    table: Table,
    cells: Box<dyn Ranges>,
    chosen: Vec<usize>,
    allows_gaps: bool,
    /// The file, or the parts in its folder, as they were when they were opened.
    stamps: Vec<(PathBuf, Option<Stamp>)>,
}

type Stamp = (u64, Option<SystemTime>);

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()))
}

impl Chunks {
    pub(super) fn new(
        table: Table,
        cells: Box<dyn Ranges>,
        chosen: Vec<usize>,
        allows_gaps: bool,
    ) -> Self {
        let mut paths = cells.parts();
        paths.extend(Some(table.path.clone()).filter(|path| path.is_file()));
        Self {
            stamps: (paths.into_iter().map(|path| (path.clone(), stamp(&path)))).collect(),
            table,
            cells,
            chosen,
            allows_gaps,
        }
    }

    /// The rows in the file.
    pub fn rows(&self) -> usize {
        self.table.rows
    }

    /// The coordinates of a row.
    pub fn cols(&self) -> usize {
        self.chosen.len()
    }

    /// Fills `values` with whole rows, from `first_row` on. Reading in order is fastest. If incomplete rows are to be
    /// skipped, they come with NaN.
    ///
    /// Reading the first row or the last fails if the file's size or its time of writing has changed.
    pub fn read(&self, first_row: usize, values: &mut [f64]) -> Result<(), FileError> {
        let (width, rows) = (self.chosen.len(), self.rows());
        let end = first_row.saturating_add(values.len() / width);
        if end > rows || !values.len().is_multiple_of(width) {
            let count = values.len();
            return Err(self.table.error(format!(
                "{count} values from row {first_row} on are not whole rows of its {rows} x {width}"
            )));
        }
        let outcome = (self.cells).read(&self.chosen, first_row, values, self.allows_gaps);
        if outcome.is_err() || first_row == 0 || end == rows {
            self.check_unchanged()?;
        }
        (outcome.map(drop)).map_err(|fault| with_remedies(&self.table, &self.chosen, fault))
    }

    /// The dataset's `labels` at the ascending `rows` alone. Each is then found by its place among those.
    pub fn labels_at(&self, labels: &[Label], rows: &[usize]) -> Result<Vec<Label>, FileError> {
        let columns: Vec<usize> = labels.iter().map(|label| label.position).collect();
        let texts = self.cells.texts_at(&columns, rows);
        self.check_unchanged()?;
        let texts = texts.map_err(|reason| self.table.error(reason))?;
        let with_texts = |(label, texts): (&Label, _)| Label {
            texts,
            ..label.clone()
        };
        Ok(labels.iter().zip(texts).map(with_texts).collect())
    }

    pub(super) fn table(&self) -> &Table {
        &self.table
    }

    fn check_unchanged(&self) -> Result<(), FileError> {
        for (path, before) in &self.stamps {
            let change = match (before, &stamp(path)) {
                (before, now) if before == now => continue,
                (_, None) => "was removed".into(),
                (Some((before, _)), Some((now, _))) if now < before => {
                    format!("shrank from {before} to {now} bytes")
                }
                _ => "changed".into(),
            };
            let reason = format!("the file {change} while it was being read in chunks");
            return Err(FileError::new(path, reason));
        }
        Ok(())
    }
}

// Callers may rely on a `Dataset` having these. Reading changes nothing but which leaves are open, under a lock.
impl std::panic::UnwindSafe for Chunks {}
impl std::panic::RefUnwindSafe for Chunks {}

impl std::fmt::Debug for Chunks {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (out.debug_struct("Chunks").field("path", &self.table.path)).finish_non_exhaustive()
    }
}
