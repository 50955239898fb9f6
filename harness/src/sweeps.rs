//! Sweeps over a file whose points are read in chunks, each with its progress.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, anyhow};
use hullbench_reports::units;
use hullbench_scenarios::files::Chunks;
use hullbench_solvers::chunks::{ChunkError, ChunkOptions, ChunkedHull, Findings, Step};
use hullbench_solvers::{Failure, Options};

use crate::long_job::Progress;
use crate::memory::Memory;
use crate::output;

/// What a command has in place of the points.
pub struct Sweeper<'a> {
    path: &'a Path,
    chunks: &'a Chunks,
    memory: Memory,
    progress: &'a Progress,
    sweeps: usize,
    chunk_rows: usize,
}

impl<'a> Sweeper<'a> {
    pub fn new(path: &'a Path, chunks: &'a Chunks, memory: Memory, progress: &'a Progress) -> Self {
        Self {
            path,
            chunks,
            memory,
            progress,
            sweeps: 0,
            chunk_rows: 0,
        }
    }

    pub fn explain(&self) -> String {
        let (sweeps, rows) = (self.sweeps, units::counted(self.chunk_rows, "row"));
        format!(
            "built: the bounding box\nanswered by sweeps: {sweeps} of them, in chunks of {rows}"
        )
    }

    /// Makes the first sweep.
    pub fn survey(&mut self, options: Options, skip_incomplete: bool) -> Result<ChunkedHull> {
        let mut options = ChunkOptions::from(options);
        (options.memory, options.skip_incomplete) = (self.memory.for_chunks()?, skip_incomplete);
        let (rows, dim) = (self.chunks.rows(), self.chunks.cols());
        let hull = self.call(|sweep| ChunkedHull::new(rows, dim, options, sweep))?;
        if let skipped @ 1.. = rows - hull.complete_rows() {
            let (path, skipped) = (
                self.path.display(),
                units::counted(skipped, "incomplete row"),
            );
            (self.progress)
                .suspend(|| output::note(format_args!("note: {path}: skipped {skipped}")));
        }
        Ok(hull)
    }

    /// For answers that the first sweep's sample has settled: it is the next sweep that shows a change in the file.
    pub fn confirm(&mut self, hull: &ChunkedHull) -> Result<()> {
        match self.sweeps {
            1 => self.call(|sweep| hull.check_unchanged(sweep)),
            _ => Ok(()),
        }
    }

    /// What `call` gives with sweeps over the file.
    pub fn call<T>(
        &mut self,
        call: impl FnOnce(
            &mut dyn FnMut(&Step) -> Result<Findings, ChunkError>,
        ) -> Result<T, ChunkError>,
    ) -> Result<T> {
        call(&mut |step| self.sweep(step)).map_err(|error| match error {
            ChunkError::Memory { what, needed } => (self.memory).refuse(
                &format!("{}: {what} need about", self.path.display()),
                needed,
            ),
            ChunkError::Unproved(Failure::Refused(reason)) => {
                anyhow!("{}: {reason}", self.path.display())
            }
            ChunkError::Unproved(_) => anyhow!("{error}; try a larger --eps"),
            ChunkError::Input(_) | ChunkError::Source(_) => error.into(),
            _ => anyhow!("{}: {error}", self.path.display()),
        })
    }

    fn sweep(&mut self, step: &Step) -> Result<Findings, ChunkError> {
        (self.sweeps, self.chunk_rows) = (self.sweeps + 1, step.chunk_rows());
        let (title, start) = (format!("sweep {}, {step}", self.sweeps), Instant::now());
        self.progress
            .restart(self.chunks.rows(), format!("rows in {title}"));
        let found = step.sweep(|first_row, values| {
            self.progress.advance(first_row);
            (self.chunks.read(first_row, values)).map_err(|error| ChunkError::Source(error.into()))
        })?;
        let time = units::seconds(start.elapsed().as_secs_f64());
        (self.progress).suspend(|| output::note(format_args!("{title}: {time}")));
        Ok(found)
    }
}
