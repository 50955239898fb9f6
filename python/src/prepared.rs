//! A hull together with the array that it borrows, and which of its calls are too brief for another thread.

use hullbench_solvers::{Hull, InputError, Options};

use crate::rows::Rows;

/// Values that are read in about the time that it takes to wake a thread and hear from it.
pub const BRIEF_VALUES: usize = 1 << 16;

/// Queries that the facets answer in about that time.
pub const FEW_QUERIES: usize = 64;

self_cell::self_cell!(
    pub struct Prepared {
        owner: Rows,
        #[covariant]
        dependent: Hull,
    }
);

impl Prepared {
    pub fn of(rows: Rows, options: Options) -> Result<Self, InputError> {
        Self::try_new(rows, |rows| Hull::with_options(rows.points()?, options))
    }

    pub fn hull(&self) -> &Hull<'_> {
        self.borrow_dependent()
    }

    pub fn is_brief_for(&self, queries: usize) -> bool {
        queries <= FEW_QUERIES
            && (queries * self.borrow_owner().size() <= BRIEF_VALUES
                || self.hull().explain().facets.is_some())
    }

    /// The same for finding all the vertices or facets, whose number grows about fourfold with each dimension.
    pub fn is_small(&self) -> bool {
        let points = self.hull().points();
        points.dim() <= 8 && points.len() <= (2 * BRIEF_VALUES) >> (2 * points.dim())
    }
}
