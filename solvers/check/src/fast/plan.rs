//! Which accelerator is tried. No choice here changes what is accepted, only how soon.

use super::shortcut;

// ---- Planes against all the rows

/// Columns. In more, the boxes of the checker's support tree hide too few rows.
pub const MOST_SUPPORT_CACHE_COLUMNS: usize = 6;

/// Answers checked so far, after which that tree repays its building.
pub const FEWEST_CHECKS_FOR_A_SUPPORT_CACHE: usize = 64;

/// Whether `planes` are checked against `n` rows faster by a matrix product than one by one.
pub(crate) fn checks_by_product(n: usize, planes: usize) -> bool {
    planes >= 3 && n * planes >= 4096
}

/// Whether they repay rounding the rows to bytes, and a trial of how well that serves them.
#[cfg(target_arch = "x86_64")]
pub(crate) fn checks_in_bytes(n: usize, planes: usize) -> bool {
    planes >= 48 && n >= 2048 && shortcut::BYTES.is_open()
}

/// Whether they also repay decorrelating the columns, without which bytes are too coarse for correlated ones.
#[cfg(target_arch = "x86_64")]
pub(crate) fn decorrelates_checks(n: usize, dim: usize, planes: usize) -> bool {
    planes >= 4 * dim && n >= 32 * dim
}

/// Whether planes that use only so many of the columns get a product of their own.
pub(crate) fn checks_in_few_columns(used: usize, dim: usize) -> bool {
    (1..=dim / 2).contains(&used) && dim >= 32 && shortcut::FEW_COLUMNS.is_open()
}

/// The most planes that are held at once: about 8 MB of normals.
pub(crate) fn planes_at_once(dim: usize) -> usize {
    ((1 << 20) / dim).clamp(64, 8192)
}

// ---- The proved polytope

/// Queries in one parallel job, where each takes a few nanoseconds.
pub const QUERIES_IN_A_POLYTOPE_JOB: usize = 4096;

/// Entries of the planes that a point is tried against. With more, locating its cone and checking that is faster.
const MOST_PLANE_ENTRIES: usize = 8000;

/// Cycles to pick out one point and sort it by sector. An eighth of a cycle takes one entry of a plane in f64.
const SORTING_COST: usize = 60;

fn planes_cost(dim: usize, planes: usize) -> usize {
    planes * (dim + 1) / 8
}

/// Whether points are tried against planes at all, when each meets `tried` of them.
pub(crate) fn tries_planes(dim: usize, tried: usize) -> bool {
    tried * dim <= MOST_PLANE_ENTRIES
}

/// Whether every point meets all the `planes` in f64 at once. Where bounds would do, that is so only for a handful,
/// as of a lattice, whose many points on the boundary f32 would leave in doubt.
pub(crate) fn tries_every_plane(
    dim: usize,
    planes: usize,
    tried: usize,
    needs_values: bool,
) -> bool {
    planes_cost(dim, planes)
        <= if needs_values {
            SORTING_COST + planes_cost(dim, tried)
        } else {
            dim + 2
        }
}

/// Whether `count` points meet all the `planes` in f32, in place of sorting the ones that are `beyond` the inscribed ellipsoid.
pub(crate) fn sifts_in_f32(
    dim: usize,
    planes: usize,
    tried: usize,
    beyond: usize,
    count: usize,
) -> bool {
    count * (2 + planes_cost(dim, planes) / 2) < beyond * (SORTING_COST + planes_cost(dim, tried))
        && shortcut::SIFT.is_open()
}

/// Entries of all planes. With more, no sorting brings those of a sector down to [`MOST_PLANE_ENTRIES`].
pub const MOST_PLANE_ENTRIES_TO_SORT: usize = 10 * MOST_PLANE_ENTRIES;

/// The most sectors into which `planes` are sorted for `queries`: one for every two planes, and few enough that
/// each gets two dozen of a job's queries.
pub(crate) fn sectors(dim: usize, planes: usize, queries: usize) -> usize {
    let repays = planes_cost(dim, planes) > SORTING_COST / 2
        && planes * dim <= MOST_PLANE_ENTRIES_TO_SORT
        && queries >= 1000 * dim
        && shortcut::SECTORS.is_open();
    if repays {
        (planes / 2).min(QUERIES_IN_A_POLYTOPE_JOB / 24)
    } else {
        0
    }
}
