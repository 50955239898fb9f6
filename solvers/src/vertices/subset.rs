//! A copy of some rows.

use crate::{Points, Verdict};

pub(super) struct Subset {
    /// Ascending.
    pub(super) rows: Vec<usize>,
    pub(super) values: Vec<f64>,
}

impl Subset {
    pub(super) fn of(points: Points, mut rows: Vec<usize>) -> Self {
        rows.sort_unstable();
        rows.dedup();
        Self {
            values: points.gather(&rows),
            rows,
        }
    }

    pub(super) fn place(&self, row: usize) -> Option<usize> {
        self.rows.binary_search(&row).ok()
    }

    pub(super) fn rows_at(&self, places: &[usize]) -> Vec<usize> {
        places.iter().map(|&place| self.rows[place]).collect()
    }

    /// `verdict`, whose weights are on places in this copy, with its weights on rows.
    pub(super) fn renumbered(&self, mut verdict: Verdict) -> Verdict {
        if let Verdict::Inside { weights } = &mut verdict {
            weights
                .iter_mut()
                .for_each(|(place, _)| *place = self.rows[*place]);
        }
        verdict
    }
}
