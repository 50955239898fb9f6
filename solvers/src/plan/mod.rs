//! Which engine serves which call, and every threshold that decides it.
//!
//! Each query takes the first route in its row that proves an answer. A route that cannot declines.
//!
//! | Call | Routes, in order |
//! |---|---|
//! | `contains` | proved polytope, facets, bounding box, proposal in a few columns and then in all, active set |
//! | `query` | the same, without the proved polytope |
//! | `project` | facets, proposal of the verdict and of the nearest point, active set |
//! | `depth` | proved polytope, facets, Newton's method on the active set |
//! | `ray`, `along` | facets, Newton's method on the active set |
//! | `vertices` | classification by facets, or each row against the others on the active set; then Clarkson's scheme for rows in doubt, or for all if few are vertices |
//! | `facets` | `vertices`, then Quickhull on those |
//!
//! The first two routes exist in up to [`MOST_FACET_COLUMNS`] columns. A hull with another solver than `auto` sends
//! `contains` and `query` to that solver. Decisions rest on sizes and counted work, never on the clock or the threads.
//! Only a shortage of [`memory`] overrides them.
//!
//! Costs are nanoseconds of one thread. `cargo bench --workspace --bench costs` measures them afresh.

pub(crate) mod chunks;
pub(crate) mod footprint;
pub(crate) mod shortcuts;

pub(crate) use hullbench_check::internal::QUERIES_IN_A_POLYTOPE_JOB;
use hullbench_check::internal::{
    FEWEST_CHECKS_FOR_A_SUPPORT_CACHE, MOST_PLANE_ENTRIES_TO_SORT, MOST_SUPPORT_CACHE_COLUMNS,
};

use crate::memory;

// ---- Facets, for queries

/// Columns. Beyond this a hull has too many facets to be worth building.
pub(crate) const MOST_FACET_COLUMNS: usize = 8;

/// Nanoseconds to build the facet index of a few rows.
const BUILD_COST: u64 = 23_000;

/// Nanoseconds that each row adds to that, by the number of columns.
const BUILD_COST_PER_ROW: [u64; MOST_FACET_COLUMNS + 1] = [0, 1, 2, 11, 50, 200, 450, 740, 1200];

/// Nanoseconds for an active-set search that needs no pass, by the number of columns.
const SEARCH_COST: [u64; MOST_FACET_COLUMNS + 1] =
    [0, 3200, 2500, 2800, 3400, 3600, 4400, 4500, 5300];

/// The counted products that a pass makes in a nanosecond.
const PRODUCTS_PER_NANOSECOND: u64 = 1;

/// Queries that are tried on the active set, to learn whether a batch will need passes.
pub(crate) const TRIAL_QUERIES: usize = 8;

/// Searches. A smaller batch is not worth a trial.
const FEWEST_FOR_A_TRIAL: usize = 12 * TRIAL_QUERIES;

/// The facets are built anew when the searches asked of them have grown by this factor.
const REBUILD_FACTOR: usize = 8;

/// Facets made for each search expected. A query that has to pivot costs about this many, and only some have to.
const FACETS_PER_SEARCH: usize = 2;

/// Bytes that the facets of an index may take.
const MOST_INDEX_BYTES: usize = 1 << 28;

/// Columns. In fewer, the support tree is quick whatever it holds, so redundant rows stay in it.
pub(crate) const FEWEST_COLUMNS_TO_REMOVE_REDUNDANCY: usize = 5;

/// Waiting rows. Fewer are sooner read than removed.
pub(crate) const FEWEST_ROWS_TO_REMOVE_REDUNDANCY: usize = 512;

/// What a caller asks of each query.
#[derive(Clone, Copy)]
pub(crate) enum Call {
    /// A verdict or a projection.
    Point,
    /// One end of a line.
    Line,
}

impl Call {
    /// The active-set searches that `count` such queries would take. Newton's method needs about ten for a line.
    pub(crate) fn searches(self, count: usize) -> usize {
        match self {
            Self::Point => count,
            Self::Line => count.saturating_mul(10),
        }
    }
}

/// Whether to build facets.
#[derive(PartialEq)]
pub(crate) enum Decision {
    Build,
    Wait,
    /// It depends on how many products the new queries need.
    Try,
}

/// What has been asked of a hull.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// Searches, or what stood in for them, in earlier calls.
    pub(crate) earlier: usize,
    /// The products that those took.
    pub(crate) products: u64,
    /// Searches that the present call would take.
    pub(crate) now: usize,
    /// The searches that the facets were built for, or zero.
    pub(crate) built_for: usize,
}

impl Demand {
    pub(crate) fn searches(self) -> usize {
        self.earlier.saturating_add(self.now)
    }

    /// Facets are built once searching has cost, or is about to cost, as much as building them.
    /// `trial` is the products that one of the new searches takes, if that is known.
    pub(crate) fn facets(self, n: usize, dim: usize, trial: Option<u64>) -> Decision {
        if dim > MOST_FACET_COLUMNS
            || n > i32::MAX as usize
            || self.searches() / REBUILD_FACTOR < self.built_for
        {
            return Decision::Wait;
        }
        let repays = |products_each: u64| {
            let products = self.products + (self.now as u64).saturating_mul(products_each);
            (self.searches() as u64).saturating_mul(SEARCH_COST[dim])
                + products / PRODUCTS_PER_NANOSECOND
                >= BUILD_COST + n as u64 * BUILD_COST_PER_ROW[dim]
        };
        match trial {
            _ if repays(trial.unwrap_or(0)) => Decision::Build,
            // A search near the boundary makes about two passes.
            None if self.now >= FEWEST_FOR_A_TRIAL && repays(2 * n as u64) => Decision::Try,
            _ => Decision::Wait,
        }
    }
}

/// The bytes that one facet of an index takes, at this rank.
const fn cone_bytes(rank: usize) -> usize {
    8 * rank * (rank + 4)
}

/// As many of the `wanted` facets of so many `candidates` as fit in `bytes`, and in a share of the memory that is left.
fn cones_within(rank: usize, candidates: usize, wanted: usize, bytes: usize) -> usize {
    let wanted = wanted.min(bytes / cone_bytes(rank));
    // The upper bound theorem spares small hulls the question.
    let likely = wanted.min(candidates.saturating_pow(rank as u32 / 2).saturating_mul(8));
    match memory::affordable(likely, cone_bytes(rank)) {
        fewer if fewer < likely => fewer,
        _ => wanted,
    }
}

/// The facets to make, those replaced on the way included, for an index that serves `searches`. A few hundred
/// cost no more than starting to build.
pub(crate) fn index_budget(rank: usize, candidates: usize, searches: usize) -> usize {
    let wanted = FACETS_PER_SEARCH.saturating_mul(searches).max(256);
    cones_within(rank, candidates, wanted, MOST_INDEX_BYTES)
}

// ---- The Akl–Toussaint filter

/// Rows. Fewer go straight to Quickhull.
pub(crate) const FEWEST_ROWS_TO_FILTER: usize = 3000;

/// Planes of the coarse polytope that every row is tried against first, by the number of columns. From 5 columns
/// on, so few planes enclose too few rows.
pub(crate) const COARSE_PLANES: [usize; MOST_FACET_COLUMNS + 1] = [0, 2, 12, 48, 128, 0, 0, 0, 0];

/// The rows sampled for that polytope. The square root balances its cost against that of the rows that it leaves.
pub(crate) fn coarse_sample(n: usize, dim: usize) -> usize {
    (n / 8).min(dim * n.isqrt())
}

/// Likewise for the finer polytope in which the `left` rows are then located.
pub(crate) fn fine_sample(left: usize, dim: usize) -> usize {
    (left / 6).min(4 * dim * left.isqrt())
}

// ---- The proved polytope

/// Queries in a call. The planes are tried on 16 at once, so fewer are sooner located one by one.
pub(crate) const FEWEST_QUERIES_FOR_THE_POLYTOPE: usize = 16;

/// Whether `searches` repay a proof of the polytope: a facet costs as much to check as a query saves, and so do 32 rows.
pub(crate) fn proves_polytope(n: usize, facets: usize, searches: usize) -> bool {
    searches >= 64 + 4 * facets + n / 32
}

// ---- Vertices and `facets`

/// Facets made for each candidate vertex, by rank. Up to rank 5 that is usually all; beyond, they gain little.
const FACETS_PER_CANDIDATE: [usize; MOST_FACET_COLUMNS + 1] = [0, 8, 8, 16, 48, 32, 8, 2, 2];

/// Bytes that those facets may take.
const MOST_CLASSIFICATION_BYTES: usize = 1 << 30;

/// The facets to make for classifying `candidates` rows.
pub(crate) fn classification_budget(rank: usize, candidates: usize) -> usize {
    cones_within(
        rank,
        candidates,
        FACETS_PER_CANDIDATE[rank] * candidates,
        MOST_CLASSIFICATION_BYTES,
    )
}

/// The most facets of a polytope that proves `inner` rows to be no vertices. A facet costs an eighth of the search
/// that it may save, and beyond 5 columns the facets that the rows repay enclose too few of them.
pub(crate) fn covering_facets(dim: usize, inner: usize) -> Option<usize> {
    Some((8 * inner).min(MOST_PLANE_ENTRIES_TO_SORT / dim))
        .filter(|&facets| dim <= 5 && facets >= 1 << dim)
}

/// The rows that are tried against all the others to learn whether few are vertices: at most one in 32.
pub(crate) fn rows_tried_as_vertices(n: usize) -> usize {
    (n / 32).min(256)
}

/// Whether Clarkson's scheme takes all the rows, when `extreme` of those `tried` were vertices. It searches among
/// the vertices alone, but its answer takes as long again to prove.
pub(crate) fn has_few_vertices(extreme: usize, tried: usize) -> bool {
    32 * (extreme + 1) <= tried
}

/// The rows that are each tried against all the others between two reports of progress.
pub(crate) fn rows_between_reports(dim: usize) -> usize {
    largest_slice(dim).min(2048)
}

/// The rows that Clarkson's scheme tests at once against the vertices `found` so far. More than those would only find
/// the same ones many times. In few columns, as many repay building the facets of the vertices.
pub(crate) fn rows_tested_at_once(n: usize, dim: usize, found: usize) -> usize {
    let most = if dim <= MOST_FACET_COLUMNS {
        SLICE_ON_FACETS / 2
    } else {
        searches_in_step(n, dim)
    };
    most.min(4 + found)
}

/// Listed rows that lack a plane. Fewer are sooner searched for one by one than all classified anew.
pub(crate) const FEWEST_PLANES_TO_CLASSIFY: usize = 16;

/// Bytes that `facets` may take, unless the caller says otherwise.
pub(crate) const FACETS_MEMORY: u64 = 8 << 30;

/// The most bytes that `facets` holds for each facet, from building it to returning it.
pub(crate) const fn facet_bytes(rank: usize) -> u64 {
    (64 * rank + 48) as u64
}

// ---- The active set

/// Searches. Fewer are served faster one by one than by a matrix product.
pub(crate) const FEWEST_TO_SHARE: usize = 4;

/// Rows in a search's factorisation. One that needs more leaves its batch and is finished at once, to bound the memory.
pub(crate) const MOST_ROWS_IN_STEP: usize = 120;

/// The searches that advance together: at most 512, which a matrix product needs, in at most 96 MB.
pub(crate) fn searches_in_step(n: usize, dim: usize) -> usize {
    match 96_000_000 / footprint::factorisation(n, dim) {
        size @ ..16 => size.max(1),
        size => size.min(512) / 16 * 16,
    }
}

/// The rows wanted of a first pass, or as nearest rows, while few are in use.
pub(crate) fn short_list(dim: usize) -> usize {
    24 + 4 * dim.isqrt()
}

/// Whether `searches` at once repay the quantised copy. Under 4 columns it is hardly smaller than the points,
/// and rows that fill only a few short lists are sooner taken all at once.
pub(crate) fn uses_quantised_copy(n: usize, dim: usize, searches: usize) -> bool {
    searches >= 8 && dim >= 4 && n > 8 * short_list(dim)
}

/// Whether a batch gets proposals, and the copy that they need. Enough of them repay it however few the rows are.
pub(crate) fn proposes(n: usize, dim: usize, searches: usize) -> bool {
    (uses_quantised_copy(n, dim, searches) || (searches >= 64 && dim > MOST_FACET_COLUMNS))
        && shortcuts::PROPOSALS.is_open()
}

/// Whether they also repay decorrelating its columns, which costs as much as 2m shared passes and saves several for each.
pub(crate) fn decorrelates(n: usize, dim: usize, searches: usize) -> bool {
    searches >= dim.max(32) && n > 4 * dim && shortcuts::DECORRELATION.is_open()
}

/// The columns in which so many `searches` first look for a plane, if they repay a copy of those. Real rows are nearly
/// all extreme in 48 columns, and images in 96.
pub(crate) fn few_columns(n: usize, dim: usize, searches: usize) -> Option<usize> {
    (dim >= 96
        && searches >= FEW_COLUMNS_TRIAL
        && proposes(n, dim, searches)
        && shortcuts::FEW_COLUMNS.is_open())
    .then(|| (dim / 8).clamp(48, 96))
}

/// Queries of each batch that are tried in those columns before the others.
pub(crate) const FEW_COLUMNS_TRIAL: usize = 16;

/// Passes. A query that needs more is barely outside in those columns, and is sooner separated in all.
pub(crate) const MOST_PASSES_IN_FEW_COLUMNS: usize = 4;

/// Whether the others follow. Those that fail there have cost more than a success saves, and need a second copy.
pub(crate) fn stays_with_few_columns(decided: usize, tried: usize) -> bool {
    4 * decided >= 3 * tried
}

/// What a batch of searches is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Verdicts,
    Distances,
}

impl Aim {
    /// Whether verdicts are proposed in whitened coordinates. Before distances that pays only where many queries are inside.
    pub(crate) fn proposes_verdicts(self, dim: usize) -> bool {
        self == Self::Verdicts || !starts_from_nearest_rows(dim)
    }

    /// Decorrelating gives distances only tighter bounds. In many columns, those repay it only for nearly flat points.
    pub(crate) fn always_decorrelates(self, dim: usize) -> bool {
        self == Self::Verdicts || dim < 96
    }
}

/// The searches in a batch that one thread runs by itself, if a copy of this many `bytes` stays in its cache.
/// Eight batches or more keep the threads busy.
pub(crate) fn searches_on_one_thread(bytes: usize, searches: usize) -> Option<usize> {
    (bytes <= 1 << 20 && searches >= 64).then(|| (searches / 8).clamp(32, 256).next_multiple_of(16))
}

/// The rows behind its plane after which a pass for a list of `count` stops early.
pub(crate) fn plenty(count: usize) -> usize {
    3 * count / 10 + 1
}

/// Whether a search for a distance starts from its nearest rows. In many dimensions an answer usually combines near
/// rows, which a plane is slow to find.
pub(crate) fn starts_from_nearest_rows(dim: usize) -> bool {
    dim >= 32
}

// ---- Proposals

/// The attempts that advance together on one thread, and the bytes that those on all threads may hold.
pub(crate) const ATTEMPTS_IN_STEP: usize = 256;
pub(crate) const BYTES_IN_STEP: usize = 24 << 20;

/// The attempts with which a thread makes its own passes over a copy of this many `bytes`. Fewer would wait for the memory.
pub(crate) fn fewest_attempts_for_a_thread(bytes: usize) -> usize {
    if bytes <= 1 << 20 { 4 } else { 32 }
}

/// Rows in a corral, and rows in a list. An attempt that needs more is left to a search.
pub(crate) const MOST_ROWS_IN_A_PROPOSAL: usize = 320;
pub(crate) const LONGEST_PROPOSAL_LIST: usize = 2048;

/// Passes. An attempt that needs more is left to a search too. Rounding can let its distance creep down without end.
pub(crate) const MOST_PASSES_IN_A_PROPOSAL: usize = 48;

/// The rows that an attempt's first pass lists.
pub(crate) fn first_rows(dim: usize) -> usize {
    24 + 3 * dim.isqrt() / 2
}

/// The most rows that are offered to a corral with so many `members` at once. Their products cost the square of that.
pub(crate) fn most_candidates(dim: usize, members: usize) -> usize {
    (48 + members / 2).max(first_rows(dim))
}

/// How far from the mean, towards a query at this whitened `length`, a first list starts. It is 0.7 of the way to where
/// `count` of `n` normal rows would lie beyond.
pub(crate) fn first_list_depth(n: usize, count: usize, length: f64) -> f64 {
    (0.7 * (2.0 * (n as f64 / count as f64).ln()).sqrt()).min(0.5 * length)
}

/// Whether a query with plenty of rows behind its first plane starts from its nearest rows.
pub(crate) fn proposes_from_nearest_rows(dim: usize) -> bool {
    dim >= 64 && shortcuts::NEAREST_ROWS.is_open()
}

/// Whether a query is left to the search, whose spread sample finds its many rows sooner: one whose whitened `length`
/// is half a typical row's, and to which its nearest rows have not come much closer than the mean is.
pub(crate) fn is_too_deep_to_propose(dim: usize, length: f64, distance: f64) -> bool {
    proposes_from_nearest_rows(dim) && length < 0.5 * (dim as f64).sqrt() && distance > 0.5 * length
}

/// Queries on a side of the bounding box. Fewer do not repay the pass that finds the rows on each side.
pub(crate) const FEWEST_QUERIES_FOR_FACES: usize = 64;

/// Whether a face with `count` of the `n` rows is searched by itself. A pass that no other query shares is several times as
/// slow for each row.
pub(crate) fn searches_face(count: usize, n: usize) -> bool {
    3 * count < n
}

// ---- Slices of a long job

/// Queries in one parallel job on the facets: many times the cost of handing a job over.
pub(crate) const QUERIES_IN_A_JOB: usize = 512;

/// Queries in a slice on the facets: enough jobs to keep the threads busy, and few enough answers to stay in cache.
pub(crate) const SLICE_ON_FACETS: usize = 1 << 16;

/// Queries for each thread in a slice for another solver, which may spend a whole time limit on each.
pub(crate) const SLICE_FOR_OTHER_SOLVERS: usize = 2;

/// Searches in a slice. Fewer waste their shared passes.
const SMALLEST_SLICE: usize = 64;

/// The multiplications of about a second, which a slice aims at.
const SLICE_BUDGET: u64 = 300_000_000_000;

/// A move of Wolfe's method takes as long as this many products in a shared pass.
const PRODUCTS_PER_MOVE: u64 = 2000;

/// The most searches whose certificates are held at once: 8 MB of normals.
pub(crate) fn largest_slice(dim: usize) -> usize {
    ((1 << 20) / dim).clamp(SMALLEST_SLICE, 8192)
}

/// The searches in a first slice, each of which is taken to be a hard one.
pub(crate) fn first_slice(n: usize, dim: usize) -> usize {
    slice(dim, 3 * (n + 50 * dim * dim.min(30) + 2000) as u64)
}

/// The searches in the next slice, after `last` that took this work. Easy queries may be followed by hard ones,
/// so a slice is at most four times the last.
pub(crate) fn next_slice(dim: usize, last: usize, moves: u64, products: u64) -> usize {
    slice(dim, (products + PRODUCTS_PER_MOVE * moves) / last as u64).min(4 * last)
}

fn slice(dim: usize, products_each: u64) -> usize {
    let affordable = SLICE_BUDGET / (products_each.max(1) * (dim as u64 + 8));
    affordable.clamp(SMALLEST_SLICE as u64, largest_slice(dim) as u64) as usize
}
