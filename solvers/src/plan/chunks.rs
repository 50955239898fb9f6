//! How the memory is shared out when the points come in chunks, and how many rows a sweep brings back.

use super::footprint;

/// Bytes of a chunk as f64. Larger ones are no faster.
const LARGEST_CHUNK: usize = 32 << 20;

/// Bytes. A system that can grant no more has no room for the buffers of the matrix products either.
pub(crate) const LEAST_OF_THE_SYSTEM: u64 = 8_000_000;

/// Rows of the first sample. More would cost the searches on it as much as the sweeps that they save.
const LARGEST_SAMPLE: usize = 1 << 15;

/// Rows that a sweep lists for one plane. Longer lists save few further sweeps.
const LONGEST_LIST: usize = 256;

/// With shorter lists than this, queries sooner wait their turn.
const SHORTEST_LIST: usize = 32;

/// The lists of one query that the held rows have room for.
const LISTS_HELD: usize = 4;

/// Columns. In up to so many, one sweep sieves the rows down to a few with the same hull, and no plane needs another.
/// In more, a polytope that is worth its facets encloses too few rows.
pub(crate) const MOST_SIEVED_COLUMNS: usize = 4;

/// The rows whose polytope sieves `n`. The square root balances its cost against that of the rows that it leaves.
pub(crate) fn sieve_sample(n: usize) -> usize {
    (8 * n.isqrt()).max(1024)
}

/// The part of a list that this `share` of the rows may fill, for a query with so many `failures`. Few rows travel
/// while the good ones may be anywhere; a query that keeps failing may need many from one chunk.
pub(crate) fn quota(list_length: usize, share: f64, failures: usize) -> usize {
    let twice_even = (2.0 * share * list_length as f64) as usize;
    (twice_even.max(4) << failures.min(8)).min(list_length)
}

/// The shares of a memory. A sweep has two chunks and its findings; between sweeps the searches take their place.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    memory: usize,
    dim: usize,
}

impl Budget {
    pub(crate) fn new(memory: u64, dim: usize) -> Self {
        let memory = usize::try_from(memory).unwrap_or(usize::MAX);
        Self { memory, dim }
    }

    /// Enough for the sample and a few lists. A query that needs more rows fails by itself.
    pub(crate) fn least_memory(n: usize, dim: usize) -> u64 {
        Self::new(0, dim).memory_for_held_rows((8 * SHORTEST_LIST).min(4 * n))
    }

    /// Enough for any query: its answer may combine as many rows as there are columns.
    pub(crate) fn ample_memory(n: usize, dim: usize) -> u64 {
        (Self::new(0, dim).memory_for_held_rows((4 * dim).min(n))).max(Self::least_memory(n, dim))
    }

    /// What a reader may hold during a sweep, when the searches hold nothing.
    pub(crate) fn buffer_bytes(self) -> usize {
        self.memory / 3
    }

    /// A chunk takes a twelfth, with what the engines keep for each row.
    pub(crate) fn chunk_rows(self) -> usize {
        ((self.memory / 12).min(LARGEST_CHUNK) / (8 * self.dim + 96)).max(1)
    }

    /// Held rows take a third, with their quantised copy and their numbers.
    pub(crate) fn held_rows(self) -> usize {
        self.memory / self.memory_for_held_rows(1) as usize
    }

    pub(crate) fn memory_for_held_rows(self, rows: usize) -> u64 {
        3 * (9 * self.dim as u64 + 96) * rows as u64
    }

    /// Finding and proving vertices copies them three times, and keeps a certificate and some facets for each.
    pub(crate) fn extreme_rows(self) -> usize {
        self.memory / self.memory_for_extreme_rows(1) as usize
    }

    pub(crate) fn memory_for_extreme_rows(self, rows: usize) -> u64 {
        2 * (40 * self.dim as u64 + 256) * rows as u64
    }

    /// The sample of `n` rows. It stays a small share of them, since it may have to travel.
    pub(crate) fn sample_rows(self, n: usize) -> usize {
        (n / 16)
            .clamp(SHORTEST_LIST, LARGEST_SAMPLE)
            .min(self.held_rows() / 4)
    }

    /// The queries whose planes go into one sweep, while those may fail.
    pub(crate) fn open_queries(self) -> usize {
        (self.held_rows() / (LISTS_HELD * SHORTEST_LIST)).clamp(1, self.slice_size())
    }

    /// The same after a sweep that has `tried` so many. While few fail, few need lists, and more can be tried at once.
    pub(crate) fn next_open_queries(self, tried: usize, failed: usize) -> usize {
        (self.open_queries().saturating_mul(tried) / (failed + 1))
            .clamp(self.open_queries(), self.slice_size())
    }

    /// The rows that a sweep lists for each of its `planes`, in each ranking.
    pub(crate) fn list_length(self, planes: usize) -> usize {
        (self.held_rows() / (LISTS_HELD * planes.max(1))).clamp(1, LONGEST_LIST)
    }

    /// The queries that are searched for at once. Their factorisations take a quarter.
    pub(crate) fn searches(self) -> usize {
        (self.memory / 4 / footprint::factorisation(usize::MAX, self.dim))
            .clamp(1, self.slice_size())
    }

    /// The queries whose answers and probes take an eighth.
    pub(crate) fn slice_size(self) -> usize {
        (self.memory / 8 / (72 * self.dim + 512)).max(1)
    }
}
