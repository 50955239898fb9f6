//! What all the searches on one set of points share.

use std::sync::{Arc, OnceLock};

use crate::kernel::scan::Scan;
use crate::kernel::screen::many::RowNorms;
use crate::kernel::screened::LazyScreen;
use crate::tolerance::Allowance;
use crate::work::Counters;
use crate::{Limits, Points};

#[derive(Clone, Debug)]
pub(crate) struct ActiveSet<'a> {
    pub(crate) points: Points<'a>,
    pub(crate) allowance: Arc<Allowance>,
    pub(crate) limits: Limits,
    pub(crate) work: Arc<Counters>,
    pub(super) quantised: Arc<Quantised>,
}

#[derive(Debug)]
pub(super) struct Quantised {
    pub(super) screen: LazyScreen,
    /// For nearest rows in the caller's units, and in those of the tolerance.
    pub(super) norms: [OnceLock<RowNorms>; 2],
}

impl<'a> ActiveSet<'a> {
    pub(crate) fn new(
        points: Points<'a>,
        allowance: Arc<Allowance>,
        limits: Limits,
        work: Arc<Counters>,
    ) -> Self {
        let quantised = Quantised {
            screen: LazyScreen::new(points, true),
            norms: Default::default(),
        };
        Self {
            points,
            allowance,
            limits,
            work,
            quantised: Arc::new(quantised),
        }
    }

    pub(crate) fn scan<'s>(&'s self, query: &'s [f64]) -> Scan<'s> {
        Scan {
            points: self.points,
            origin: query,
        }
    }

    pub(crate) fn has_quantised_copy(&self) -> bool {
        self.quantised.screen.is_built()
    }
}
