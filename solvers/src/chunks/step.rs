//! The step for one chunk, and the merge.

use super::chunk::{Chunk, digest};
use super::error::ChunkError;
use super::findings::{Digest, Findings};
use super::held::Held;
use super::pricing::Pricing;
use super::sieve::sieve;
use crate::check::Checker;
use crate::plan::chunks::Budget;
use crate::{Failure, Hull, InputError, Options, Points, Tolerance, vertices};

/// The work of one sweep on each chunk.
///
/// Every sweep of a hull must cut the rows into the same chunks, of any sizes.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Step {
    pub(super) whole: WholeSet,
    pub(super) task: Task,
}

/// What every step knows of all the points.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct WholeSet {
    pub(super) rows: usize,
    pub(super) dim: usize,
    pub(super) skips_incomplete: bool,
    pub(super) memory: u64,
    pub(super) tolerance: Tolerance,
    pub(super) atol: f64,
    /// As in [`Findings`]; empty until the survey is done.
    pub(super) corners: Vec<f64>,
    /// Of the chunks that the survey has seen, in order.
    pub(super) digests: Vec<Digest>,
}

impl WholeSet {
    pub(super) fn budget(&self) -> Budget {
        Budget::new(self.memory, self.dim)
    }

    /// The hull of some `rows`, with the tolerance of them all.
    pub(super) fn hull_of<'r>(&self, rows: Points<'r>) -> Hull<'r> {
        Hull::of_some(rows, &self.corners, self.options())
    }

    pub(super) fn options(&self) -> Options {
        Options {
            tolerance: self.tolerance,
            atol: self.atol,
            ..Options::default()
        }
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Task {
    /// Finds the bounding box, and copies the rows of a sample.
    Survey {
        sample: Vec<usize>,
    },
    /// Only compares the digests, as every later step does.
    Reread,
    Price(Pricing),
    /// Copies the rows that the [sieve](super::sieve) leaves.
    Sieve,
    /// Copies the rows that may be extreme.
    Gather,
    /// Copies the rows that the checker does not find inside the hull of these values.
    Cover {
        vertices: Vec<f64>,
    },
}

impl Step {
    /// Runs this step on the chunk whose `values` are whole rows, from row `first_row` of the points on, and adds what
    /// it finds to `all`. Those may be the default, or come from other chunks and save some work.
    pub fn run(
        &self,
        all: &mut Findings,
        first_row: usize,
        values: &[f64],
    ) -> Result<(), ChunkError> {
        let (whole, dim) = (&self.whole, self.whole.dim);
        if values.is_empty() || !values.len().is_multiple_of(dim) {
            return Err(InputError::Ragged {
                values: values.len(),
                dim,
            }
            .into());
        }
        let (now, before) = (digest(first_row, values, dim), &self.whole.digests);
        let place = before.partition_point(|before| before.rows.start < first_row);
        if !before.is_empty() && before.get(place) != Some(&now) {
            return Err(ChunkError::Changed(now.rows));
        }
        let chunk = match (before.is_empty(), self.whole.skips_incomplete) {
            (false, false) => Some(Chunk::known(first_row, values, dim)),
            (_, skips) => Chunk::new(first_row, values, dim, skips)?,
        };
        all.digests.push(now);
        let Some(chunk) = chunk else {
            return Ok(());
        };
        let points = chunk.points();
        let copy = |places: Vec<usize>| Findings {
            rows: chunk.copy(places),
            ..Findings::default()
        };
        let found = match &self.task {
            Task::Survey { sample } => Findings {
                corners: self.corners_of(points),
                ..copy(chunk.places_of(sample))
            },
            Task::Reread => Findings::default(),
            Task::Price(pricing) => pricing.run(&chunk, &whole.hull_of(points), all),
            Task::Sieve | Task::Gather => copy(self.outer_rows(&whole.hull_of(points))?),
            Task::Cover { vertices } => {
                let hull = whole.hull_of(Points::trusted(vertices, dim));
                let inside = hull.ask(points).contains()?.values;
                copy(Vec::from_iter(
                    (0..inside.len()).filter(|&row| inside[row] != Some(true)),
                ))
            }
        };
        all.complete_rows += points.len();
        self.merge(all, found)
    }

    /// Adds `more` findings of this step, from other chunks, to `all`.
    pub fn merge(&self, all: &mut Findings, mut more: Findings) -> Result<(), ChunkError> {
        let dim = self.whole.dim;
        all.digests.append(&mut more.digests);
        all.complete_rows += more.complete_rows;
        all.overflow = all.overflow.max(more.overflow);
        all.rows.extend(more.rows);
        all.corners.append(&mut more.corners);
        if !all.corners.is_empty() {
            all.corners = self.corners_of(Points::trusted(&all.corners, dim));
        }
        let most = self.whole.budget().extreme_rows();
        match &self.task {
            Task::Survey { .. } | Task::Reread => {}
            Task::Price(pricing) => pricing.merge(all, more.replies),
            Task::Sieve | Task::Gather | Task::Cover { .. } => {
                if all.overflow.is_none() && all.rows.len() > most + most / 2 {
                    let held = Held::of(std::mem::take(&mut all.rows), dim);
                    let hull = self.whole.hull_of(held.points());
                    all.rows = held.copy(self.outer_rows(&hull)?);
                    let share = all.rows.len() as f64 / all.complete_rows as f64;
                    all.overflow = (all.rows.len() > most)
                        .then_some((share * self.whole.rows as f64) as usize);
                }
                if all.overflow.is_some() {
                    all.rows.clear();
                }
            }
        }
        Ok(())
    }

    /// A whole sweep in this process. `read` fills a chunk with whole rows, from the given row on; it is asked for
    /// the chunks in order, and for the next one while this step runs on the last.
    pub fn sweep(
        &self,
        mut read: impl FnMut(usize, &mut [f64]) -> Result<(), ChunkError> + Send,
    ) -> Result<Findings, ChunkError> {
        let (rows, size, dim) = (self.whole.rows, self.chunk_rows(), self.whole.dim);
        let mut fill = |first: usize, chunk: &mut Vec<f64>| {
            chunk.resize(size.min(rows.saturating_sub(first)) * dim, 0.0);
            match chunk.is_empty() {
                true => Ok(()),
                false => read(first, chunk),
            }
        };
        let (mut all, mut chunk, mut next) = (Findings::default(), Vec::new(), Vec::new());
        fill(0, &mut chunk)?;
        for first in (0..rows).step_by(size) {
            let (merged, filled) = rayon::join(
                || self.run(&mut all, first, &chunk),
                || fill(first + size, &mut next),
            );
            merged.and(filled)?;
            if all.ends_sweep() {
                break;
            }
            std::mem::swap(&mut chunk, &mut next);
        }
        Ok(all)
    }

    /// The rows of a chunk, of which two at a time fit in the hull's memory beside all else.
    pub fn chunk_rows(&self) -> usize {
        self.whole.budget().chunk_rows()
    }

    /// The bytes that a reader may hold beside those, so as to unpack a larger block of its store only once.
    pub fn buffer_bytes(&self) -> usize {
        self.whole.budget().buffer_bytes()
    }

    fn outer_rows(&self, hull: &Hull) -> Result<Vec<usize>, ChunkError> {
        match self.task {
            Task::Sieve => Ok(sieve(hull)),
            _ => vertices::extreme_rows(hull.engines())
                .map_err(|stop| ChunkError::Unproved(Failure::Undecided(stop))),
        }
    }

    fn corners_of(&self, points: Points) -> Vec<f64> {
        Checker::new(points, self.whole.tolerance).corners()
    }
}

/// What the sweep is for, in a few words.
impl std::fmt::Display for Step {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (verb, count, [one, many]) = match &self.task {
            Task::Survey { .. } => return out.write_str("finding the bounding box"),
            Task::Gather => return out.write_str("gathering the extreme rows"),
            Task::Sieve => return out.write_str("proving the inner rows inside"),
            Task::Reread => return out.write_str("checking that the points are unchanged"),
            Task::Price(Pricing { probes, .. }) => ("checking", probes.len(), ["plane", "planes"]),
            Task::Cover { vertices } => (
                "checking every row against",
                vertices.len() / self.whole.dim,
                ["vertex", "vertices"],
            ),
        };
        write!(
            out,
            "{verb} {count} {}",
            if count == 1 { one } else { many }
        )
    }
}
