//! The counted work of a hull.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::{Outcome, Verdict};

/// Work that a [`Hull`](crate::Hull) has done, in units that no machine changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Moves made. An answer from the facets counts as one.
    pub iterations: u64,
    /// Products of length m, at any precision, in either engine and in tests against a proved polytope.
    pub dot_products: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Counters {
    iterations: AtomicU64,
    dot_products: AtomicU64,
}

impl Counters {
    pub(crate) fn add(&self, iterations: u64, dot_products: u64) {
        self.iterations.fetch_add(iterations, Relaxed);
        self.dot_products.fetch_add(dot_products, Relaxed);
    }

    /// Counts a solve's work, and keeps its verdict.
    pub(crate) fn of_outcome(&self, outcome: Outcome) -> Verdict {
        self.add(outcome.iterations, outcome.dot_products);
        outcome.verdict
    }

    pub(crate) fn total(&self) -> Work {
        Work {
            iterations: self.iterations.load(Relaxed),
            dot_products: self.dot_products.load(Relaxed),
        }
    }
}
