//! Some of the rows, as points of their own.

use std::borrow::Cow;

use crate::{Points, Verdict};

pub(super) struct Subset<'a> {
    /// Ascending.
    pub(super) rows: Vec<usize>,
    pub(super) values: Cow<'a, [f64]>,
}

impl<'a> Subset<'a> {
    pub(super) fn of(points: Points<'a>, mut rows: Vec<usize>) -> Self {
        rows.sort_unstable();
        rows.dedup();
        Self {
            values: points.picked(&rows),
            rows,
        }
    }

    pub(super) fn place(&self, row: usize) -> Option<usize> {
        self.rows.binary_search(&row).ok()
    }

    pub(super) fn rows_at(&self, places: &[usize]) -> Vec<usize> {
        places.iter().map(|&place| self.rows[place]).collect()
    }

    /// `verdict`, whose weights are on places in this subset, with its weights on rows.
    pub(super) fn renumbered(&self, mut verdict: Verdict) -> Verdict {
        if let Verdict::Inside { weights } = &mut verdict {
            weights
                .iter_mut()
                .for_each(|(place, _)| *place = self.rows[*place]);
        }
        verdict
    }
}
