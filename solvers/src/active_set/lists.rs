//! What a search asks of its passes, and how many rows it takes up at a time.

use crate::Points;

/// What a pass costs a search.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Passes {
    /// Each may be a whole read of the points, so they are worth saving.
    Own,
    /// They are shared with other searches, and read the quantised copy.
    Shared,
}

/// What a search wants of its next pass.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    /// The rows nearest the query, roughly.
    NearestRows,
    /// The rows whose lower bounds on normal·(v_j − p) are least.
    Bounds,
    /// The rows for which normal·(v_j − p) is least.
    Values,
}

/// The size of the very first working set.
pub(super) const HANDFUL: usize = 32;

/// A sample with more values than this leaves the cache, and is slow to price.
const CACHED_VALUES: usize = 1 << 20;

/// The size of the spread sample. A little over 2m points surround a central query; this many also save
/// a pass near the boundary.
pub(super) fn sample_size(dim: usize) -> usize {
    8 * dim + 32
}

/// Whether the spread sample holds half the points or more, and is still cheap to take up.
pub(super) fn sample_is_most(points: Points) -> bool {
    let size = sample_size(points.dim());
    points.len() <= 2 * size && 4 * size * points.dim() <= CACHED_VALUES
}

pub(super) fn largest_shortlist(n: usize, dim: usize) -> usize {
    sample_size(dim).max(n / 64)
}

/// The rows wanted of a pass along a guessed normal: enough to hold a whole facet, though the guess be some way off.
pub(super) fn trial_list(points: Points) -> usize {
    let dim = points.dim();
    sample_size(dim).max((points.len() / 32).min(dim * dim * 3 / 4))
}

impl Passes {
    /// What a search asks for, until it has reason to ask for more.
    pub(super) fn need(self) -> Need {
        match self {
            Self::Own => Need::Values,
            Self::Shared => Need::Bounds,
        }
    }

    /// The rows on which the handful's plane is tried before it earns a pass.
    pub(super) fn trial_size(self, points: Points) -> usize {
        let size = sample_size(points.dim());
        match self {
            Self::Own => size,
            Self::Shared => size.min(points.len() / 256).max(2 * HANDFUL),
        }
    }

    /// The rows wanted of the next pass, given those of the last and those in use.
    pub(super) fn next_list(self, points: Points, last: usize, in_use: usize) -> usize {
        let wanted = match self {
            Self::Own => (4 * last).max(8 * in_use),
            // An answer on so many of the rows would take many more passes to find a few at a time.
            Self::Shared if 24 * in_use > points.len() => points.len(),
            Self::Shared => (last + last / 5).max(3 * in_use),
        };
        wanted.min(largest_shortlist(points.len(), points.dim()))
    }

    /// Whether a pass for the nearest rows costs less than solving for a spread sample, which takes about m³.
    pub(super) fn prefers_nearest_rows(self, points: Points) -> bool {
        let (n, dim) = (points.len(), points.dim());
        match self {
            Self::Own => sample_size(dim) * dim > CACHED_VALUES && n < 24 * sample_size(dim),
            Self::Shared => n < 50 * dim * (dim + 30),
        }
    }
}
