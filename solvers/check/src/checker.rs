//! The checker, and what it learns about the points once.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use crate::fast::support::SupportCache;
use crate::fast::{plan, shortcut};
use crate::plain::arithmetic::length;
use crate::plain::bounds::{Bounds, Mean};
use crate::rejection::Rejection;
use crate::{Points, Tolerance};

/// Rows in one parallel job hold about this many values.
const JOB_VALUES: usize = 1 << 17;

/// Verifies certificates against one set of points.
#[derive(Clone, Debug)]
pub struct Checker<'a> {
    pub(crate) points: Points<'a>,
    pub(crate) tolerance: Tolerance,
    pub(crate) atol: f64,
    known: Arc<Known>,
}

#[derive(Debug, Default)]
struct Known {
    bounds: OnceLock<Bounds>,
    mean: OnceLock<Mean>,
    support: OnceLock<SupportCache>,
    checks: AtomicUsize,
}

impl<'a> Checker<'a> {
    /// A checker for `points`; `tolerance` says what inside means.
    pub fn new(points: Points<'a>, tolerance: Tolerance) -> Self {
        Self {
            points,
            tolerance,
            atol: 0.0,
            known: Arc::default(),
        }
    }

    /// Widens the tolerance as `Options::atol` does.
    #[must_use]
    pub fn with_atol(self, atol: f64) -> Self {
        Self { atol, ..self }
    }

    /// Whether `other` checks the very same rows by the same tolerance.
    #[doc(hidden)]
    pub fn is_like(&self, other: &Checker) -> bool {
        std::ptr::eq(self.points.as_slice(), other.points.as_slice())
            && (self.points.dim(), self.tolerance, self.atol)
                == (other.points.dim(), other.tolerance, other.atol)
    }

    /// A checker for a copy of some rows, which keeps the box and the tolerance of them all.
    #[doc(hidden)]
    pub fn of_some<'p>(&self, rows: Points<'p>) -> Checker<'p> {
        Checker {
            points: rows,
            tolerance: self.tolerance,
            atol: self.atol,
            known: Arc::new(Known {
                bounds: self.bounds().clone().into(),
                ..Known::default()
            }),
        }
    }

    /// Each column's least value, and then each one's greatest. As points, they have the same tolerance by column.
    #[doc(hidden)]
    pub fn corners(&self) -> Vec<f64> {
        [&self.bounds().low[..], &self.bounds().high].concat()
    }

    pub(crate) fn check_query(&self, query: &[f64]) -> Result<(), Rejection> {
        (self.points.check_query(query)).map_err(|error| Rejection::Malformed(error.to_string()))
    }

    /// A batch is well formed when its queries have the points' dimension and one answer each.
    pub(crate) fn check_batch(&self, queries: Points, answers: usize) -> Result<(), Rejection> {
        self.check_query(queries.row(0))?;
        if answers == queries.len() {
            return Ok(());
        }
        Err(Rejection::Malformed(format!(
            "there are {answers} answers to {} queries",
            queries.len()
        )))
    }

    #[inline]
    pub(crate) fn bounds(&self) -> &Bounds {
        get_or_make(&self.known.bounds, || {
            Bounds::of(self.points, self.tolerance.eps())
        })
    }

    pub(crate) fn mean(&self) -> &Mean {
        get_or_make(&self.known.mean, || Mean::of(self.points))
    }

    /// A box that holds the tolerance, or for one by radius is about as large.
    pub(crate) fn column_allowances(&self) -> Vec<f64> {
        let bounds = self.bounds();
        match self.tolerance {
            Tolerance::PerColumn(_) => bounds
                .allowed
                .iter()
                .map(|allowed| allowed + self.atol)
                .collect(),
            Tolerance::Radius(eps) => {
                let columns = 0..self.points.dim();
                let radius = eps * length(columns.clone().map(|i| bounds.range(i)));
                columns
                    .map(|i| bounds.last_places(i) + radius + self.atol)
                    .collect()
            }
        }
    }

    /// The cache of the support function, once the `checks` so far repay it.
    pub(crate) fn support(&self, checks: usize) -> Option<&SupportCache> {
        let checks = checks + self.known.checks.fetch_add(checks, Relaxed);
        if self.points.dim() > plan::MOST_SUPPORT_CACHE_COLUMNS
            || checks < plan::FEWEST_CHECKS_FOR_A_SUPPORT_CACHE
            || !shortcut::SUPPORT_TREE.is_open()
        {
            return None;
        }
        let bounds = self.bounds();
        Some(
            self.known
                .support
                .get_or_init(|| SupportCache::new(self.points, bounds)),
        )
    }

    pub(crate) fn parallel_rows(&self) -> impl IndexedParallelIterator<Item = &'a [f64]> {
        let dim = self.points.dim();
        (self.points.as_slice().par_chunks_exact(dim)).with_min_len(JOB_VALUES.div_ceil(dim))
    }
}

/// Parallel work inside `get_or_init` could steal a job that waits for the same cell. The engines have their own.
#[inline]
fn get_or_make<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}
