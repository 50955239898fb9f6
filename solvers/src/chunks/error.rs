//! Why a call on points in chunks gives no answers.

use std::ops::Range;

use crate::{Failure, InputError};

/// Why a call of a [`ChunkedHull`](super::ChunkedHull) has failed as a whole.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ChunkError {
    /// Bad input. The row of a bad value counts through all the chunks.
    #[error(transparent)]
    Input(#[from] InputError),
    /// Every row has a missing value, and was skipped.
    #[error("every row is incomplete, so none is left")]
    NoCompleteRow,
    /// The chunks of a sweep, taken in order, did not hold each row once.
    #[error(
        "the chunks do not make up the {rows} rows of the points: they have a gap or an overlap at row {row} (counting from 0)"
    )]
    Uncovered {
        /// The first row that is missing, repeated or too many.
        row: usize,
        /// The number of rows that there should be.
        rows: usize,
    },
    /// These rows differ from what the first sweep saw.
    #[error(
        "the points have changed since the first sweep, in rows {} to {} (counting from 0)",
        .0.start,
        .0.end - 1
    )]
    Changed(Range<usize>),
    /// What must be held at once needs more than [`ChunkOptions::memory`](super::ChunkOptions::memory).
    #[error("{what} need about {needed} bytes of memory")]
    Memory {
        /// What does not fit.
        what: &'static str,
        /// An estimate of the memory that would do.
        needed: u64,
    },
    /// The vertices could not be proved.
    #[error("the vertices could not be proved ({0})")]
    Unproved(Failure),
    /// The caller could not read a chunk, or broke the sweep off.
    #[error(transparent)]
    Source(Box<dyn std::error::Error + Send + Sync>),
}
