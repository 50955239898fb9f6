//! The hull of points in chunks: its survey, and the test that every later sweep has seen the same points.

use std::sync::OnceLock;

use super::error::ChunkError;
use super::findings::Findings;
use super::held::Held;
use super::step::{Step, Task, WholeSet};
use crate::kernel::spread_sample;
use crate::plan::chunks::{Budget, LEAST_OF_THE_SYSTEM, MOST_SIEVED_COLUMNS};
use crate::{InputError, Limits, Options, Tolerance, memory};

/// How a [`ChunkedHull`] answers. It always uses `auto`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ChunkOptions {
    /// As in [`Options`].
    pub tolerance: Tolerance,
    /// As in [`Options`].
    pub atol: f64,
    /// For each search among the rows that are held. A query has one between two sweeps. Default none.
    pub limits: Limits,
    /// About the most bytes that a call holds, besides its queries and their answers. Default 1 GB.
    /// No more than half of what is [available](crate::memory::available) is taken.
    pub memory: u64,
    /// Whether rows with a NaN are left out, while the others keep their numbers. Default false.
    pub skip_incomplete: bool,
}

impl Default for ChunkOptions {
    fn default() -> Self {
        Options::default().into()
    }
}

impl From<Options> for ChunkOptions {
    fn from(options: Options) -> Self {
        Self {
            tolerance: options.tolerance,
            atol: options.atol,
            limits: options.limits,
            memory: 1_000_000_000,
            skip_incomplete: false,
        }
    }
}

/// A function that runs a step on every chunk, and merges the findings.
pub trait Sweep: FnMut(&Step) -> Result<Findings, ChunkError> {}

impl<F: FnMut(&Step) -> Result<Findings, ChunkError>> Sweep for F {}

/// The convex hull of points that are seen in [chunks](super). Its answers have the tolerance, the row numbers and the
/// checks of a [`Hull`](crate::Hull) of all the points.
///
/// A sweep fails if any chunk differs from what the first one saw. A call that the rows in hand settle makes no sweep,
/// and so answers for the points as they were; [`Self::check_unchanged`] makes sure that they still are.
#[derive(Clone, Debug)]
pub struct ChunkedHull {
    pub(super) whole: WholeSet,
    pub(super) limits: Limits,
    pub(super) sample: Held,
    /// The rows that the sieve has left, if they fit.
    sieved: OnceLock<Option<Held>>,
    complete_rows: usize,
}

impl ChunkedHull {
    /// Makes the first sweep over `rows` points of `dim` coordinates. It checks every value, and finds the bounding
    /// box, on which the tolerance rests.
    pub fn new(
        rows: usize,
        dim: usize,
        options: ChunkOptions,
        mut sweep: impl Sweep,
    ) -> Result<Self, ChunkError> {
        if rows == 0 || dim == 0 {
            return Err(InputError::Empty.into());
        }
        let mut whole = WholeSet {
            rows,
            dim,
            skips_incomplete: options.skip_incomplete,
            memory: memory::affordable(options.memory.try_into().unwrap_or(usize::MAX), 1) as u64,
            tolerance: options.tolerance,
            atol: options.atol,
            corners: Vec::new(),
            digests: Vec::new(),
        };
        whole.options().validate()?;
        let least = LEAST_OF_THE_SYSTEM.min((rows as u64).saturating_mul(8 * dim as u64));
        if whole.memory < least.min(options.memory) {
            return Err(ChunkError::Memory {
                what: "the sweeps",
                needed: least,
            });
        }
        if whole.memory < Budget::least_memory(rows, dim) {
            return Err(ChunkError::Memory {
                what: "points with so many columns",
                needed: Budget::ample_memory(rows, dim),
            });
        }
        let sample = spread_sample(rows, whole.budget().sample_rows(rows));
        let found = covering(
            rows,
            sweep(&Step {
                whole: whole.clone(),
                task: Task::Survey { sample },
            })?,
        )?;
        if found.rows.is_empty() {
            return Err(ChunkError::NoCompleteRow);
        }
        (whole.corners, whole.digests) = (found.corners, found.digests);
        Ok(Self {
            whole,
            limits: options.limits,
            sample: Held::of(found.rows, dim),
            sieved: OnceLock::new(),
            complete_rows: found.complete_rows,
        })
    }

    /// The number of points, without the rows that were skipped.
    pub fn complete_rows(&self) -> usize {
        self.complete_rows
    }

    /// The queries of one call whose answers take only a small share of the memory. A longer job is best cut so.
    pub fn slice_size(&self) -> usize {
        self.whole.budget().slice_size()
    }

    /// Makes a sweep that only compares each chunk with what the first one saw.
    pub fn check_unchanged(&self, mut sweep: impl Sweep) -> Result<(), ChunkError> {
        self.run(Task::Reread, &mut sweep).map(drop)
    }

    /// A few rows that are proved to have the hull of them all, if there are such. The first call makes a sweep.
    pub(super) fn sieved(&self, sweep: &mut dyn Sweep) -> Result<Option<&Held>, ChunkError> {
        if self.whole.dim <= MOST_SIEVED_COLUMNS && self.sieved.get().is_none() {
            let found = self.run(Task::Sieve, sweep)?;
            let held = (!found.ends_sweep()).then(|| Held::of(found.rows, self.whole.dim));
            let _ = self.sieved.set(held);
        }
        Ok(self.sieved.get().and_then(Option::as_ref))
    }

    /// Has `sweep` carry out `task`, on every chunk unless the findings end it.
    pub(super) fn run(&self, task: Task, sweep: &mut dyn Sweep) -> Result<Findings, ChunkError> {
        let whole = self.whole.clone();
        let found = sweep(&Step { whole, task })?;
        if found.ends_sweep() {
            return Ok(found);
        }
        covering(self.whole.rows, found)
    }
}

/// `found` with its digests in order, if they cover each of the `rows` once.
fn covering(rows: usize, mut found: Findings) -> Result<Findings, ChunkError> {
    found.digests.sort_by_key(|digest| digest.rows.start);
    let starts = found.digests.iter().map(|digest| digest.rows.start);
    let ends = found.digests.iter().map(|digest| digest.rows.end);
    let mut seams = [0].into_iter().chain(ends).zip(starts.chain([rows]));
    match seams.find(|(end, start)| end != start) {
        Some((end, start)) => Err(ChunkError::Uncovered {
            row: end.min(start),
            rows,
        }),
        None => Ok(found),
    }
}
