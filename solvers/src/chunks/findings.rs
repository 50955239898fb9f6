//! What a step brings back from its chunks.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// Copies of some rows, by their numbers in the whole set.
pub(super) type Rows = BTreeMap<usize, Arc<[f64]>>;

/// What a [`Step`](super::Step) has found in some chunks. The default is that of no chunks.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Findings {
    pub(super) digests: Vec<Digest>,
    pub(super) complete_rows: usize,
    /// From a survey: each column's least value, and then each one's greatest, as the checker has found them.
    pub(super) corners: Vec<f64>,
    pub(super) rows: Rows,
    /// By the places of the probes.
    pub(super) replies: BTreeMap<usize, Reply>,
    /// If the extreme rows were too many to keep, how many all the chunks would have at that rate.
    pub(super) overflow: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Digest {
    pub(super) rows: Range<usize>,
    pub(super) hash: u64,
}

/// The rows that a probe has brought back.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Reply {
    /// The first row that the checker has not found beyond the probe's plane.
    pub(super) counterexample: Option<usize>,
    /// The best rows, each after its score, from the least up.
    pub(super) list: Vec<(f64, usize)>,
}

impl Reply {
    pub(super) fn rows(&self) -> impl Iterator<Item = usize> {
        (self.list.iter().map(|entry| entry.1)).chain(self.counterexample)
    }
}

impl Findings {
    /// Whether the remaining chunks can be left out, since the sweep has failed whatever they hold.
    pub fn ends_sweep(&self) -> bool {
        self.overflow.is_some()
    }
}
