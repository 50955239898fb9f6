//! Estimates of the bytes that calls hold beside the points.

use super::{
    BYTES_IN_STEP, FEWEST_CHECKS_FOR_A_SUPPORT_CACHE, MOST_ROWS_IN_STEP,
    MOST_SUPPORT_CACHE_COLUMNS, largest_slice, rows_between_reports, searches_in_step,
    uses_quantised_copy,
};
use crate::active_set::auto;

/// Few searches come near their bound, so no call is refused for needing more than this.
pub(crate) const LARGEST_REFUSED: u64 = 90_000_000;

/// The factorisation of a search that advances in step with others.
pub(crate) fn factorisation(n: usize, dim: usize) -> usize {
    let rows = MOST_ROWS_IN_STEP.min(dim + 1).min(n);
    8 * rows * (dim + 1 + rows)
}

/// An answer with its certificates, and what it takes to find and check them.
pub(crate) fn answer(dim: usize) -> usize {
    1024 + 128 * dim
}

/// `count` searches at once among `n` rows. Each thread may be finishing a long one.
pub(crate) fn searches(n: usize, dim: usize, count: usize) -> u64 {
    let long = count.min(rayon::current_num_threads()) * auto::SOLVER.extra_bytes(n, dim);
    let in_step = count.min(searches_in_step(n, dim)) * factorisation(n, dim);
    let copies = usize::from(uses_quantised_copy(n, dim, count)) * n * (dim + 16);
    (long + in_step + copies + count.min(largest_slice(dim)) * answer(dim)) as u64
}

/// The checker's tree of the rows, if so many `checks` have it built.
pub(crate) fn support_tree(n: usize, dim: usize, checks: usize) -> u64 {
    let is_built = dim <= MOST_SUPPORT_CACHE_COLUMNS && checks >= FEWEST_CHECKS_FOR_A_SUPPORT_CACHE;
    16 * n as u64 * u64::from(is_built)
}

/// The copies and the tree of `count` rows that may be corners of facets.
pub(crate) fn candidates(count: usize, dim: usize) -> u64 {
    (32 * dim as u64 + 96) * count as u64
}

/// Finding `count` vertices among `n` rows, and proving them on a copy with a certificate for each. Proposals settle
/// nearly every row, so the searches take little more than those.
pub(crate) fn vertices(n: usize, dim: usize, count: usize) -> u64 {
    let searches = searches(n, dim, n.min(rows_between_reports(dim))).min(BYTES_IN_STEP as u64);
    searches + (20 * dim as u64 + 256) * count as u64
}
