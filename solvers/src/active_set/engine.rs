//! What all the searches on one set of points share.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::proposal::Sides;
use crate::kernel::get_or_make;
use crate::kernel::scan::Scan;
use crate::kernel::screen::Screen;
use crate::kernel::screen::many::{Listing, Request, SortedScreen};
use crate::kernel::screened::LazyScreen;
use crate::kernel::whitening::{Treatment, Whitening};
use crate::plan::Aim;
use crate::tolerance::Allowance;
use crate::work::Counters;
use crate::{Limits, Points, plan};

#[derive(Clone, Debug)]
pub(crate) struct ActiveSet<'a> {
    pub(crate) points: Points<'a>,
    pub(crate) allowance: Arc<Allowance>,
    pub(crate) limits: Limits,
    pub(crate) work: Arc<Counters>,
    pub(super) copies: Arc<Copies>,
}

/// The quantised copies, each made when first needed.
#[derive(Debug)]
pub(super) struct Copies {
    /// For a search alone, whose passes it leaves the same bit for bit.
    pub(super) screen: LazyScreen,
    /// For batches: with the columns only scaled, as the first batch liked them; decorrelated too; and a few of them.
    preconditioned: [OnceLock<Option<Preconditioned>>; 3],
    /// The most searches that a job in slices has announced.
    expected: AtomicUsize,
}

#[derive(Debug)]
pub(super) struct Preconditioned {
    pub(super) whitening: Whitening,
    pub(super) screen: SortedScreen,
    /// The rows on each side of the bounding box, once enough queries have lain on one.
    pub(super) sides: OnceLock<Sides>,
}

impl Preconditioned {
    /// One shared pass, for the requests that there are.
    pub(super) fn lowest(
        &self,
        requests: Vec<Option<Request>>,
        is_parallel: bool,
    ) -> Vec<Option<Listing>> {
        let is_made: Vec<bool> = requests.iter().map(Option::is_some).collect();
        let mut listings = self
            .screen
            .lowest(
                &self.screen.all,
                &requests.into_iter().flatten().collect::<Vec<_>>(),
                is_parallel,
            )
            .into_iter();
        is_made
            .into_iter()
            .map(|is_made| is_made.then(|| listings.next()).flatten())
            .collect()
    }
}

impl<'a> ActiveSet<'a> {
    pub(crate) fn new(
        points: Points<'a>,
        allowance: Arc<Allowance>,
        limits: Limits,
        work: Arc<Counters>,
    ) -> Self {
        let copies = Copies {
            screen: LazyScreen::new(points, true),
            preconditioned: Default::default(),
            expected: AtomicUsize::new(0),
        };
        Self {
            points,
            allowance,
            limits,
            work,
            copies: Arc::new(copies),
        }
    }

    pub(crate) fn scan<'s>(&'s self, query: &'s [f64]) -> Scan<'s> {
        Scan {
            points: self.points,
            origin: query,
        }
    }

    pub(super) fn bounds(&self) -> (&[f64], &[f64]) {
        (&self.allowance.low, &self.allowance.high)
    }

    /// What a job in slices has announced.
    pub(super) fn expected_searches(&self) -> usize {
        self.copies.expected.load(Relaxed)
    }

    pub(super) fn copy_for_distances(&self, count: usize) -> Option<&Preconditioned> {
        self.preconditioned(count, count.max(self.expected_searches()), Aim::Distances)
    }

    /// The copy for `count` searches at once, out of so many `searches` in all. It is built now if they repay it.
    pub(super) fn preconditioned(
        &self,
        count: usize,
        searches: usize,
        aim: Aim,
    ) -> Option<&Preconditioned> {
        let [scaled, decorrelated, _] = &self.copies.preconditioned;
        let (n, dim) = (self.points.len(), self.points.dim());
        plan::proposes(n, dim, count).then_some(())?;
        let is_repaid = || {
            plan::decorrelates(n, dim, searches)
                && (aim.always_decorrelates(dim)
                    || (scaled.get().is_none()
                        && Whitening::is_nearly_flat(self.points, self.bounds())))
        };
        if decorrelated.get().is_none() && !is_repaid() {
            return self.scaled_copy(aim);
        }
        self.copy(decorrelated, || {
            Some(Whitening::of(
                self.points,
                self.bounds(),
                Treatment::Decorrelate,
            ))
        })
    }

    fn scaled_copy(&self, aim: Aim) -> Option<&Preconditioned> {
        let treatment = match aim {
            Aim::Verdicts => Treatment::Standardise,
            Aim::Distances => Treatment::Scale,
        };
        self.copy(&self.copies.preconditioned[0], || {
            Some(Whitening::of(self.points, self.bounds(), treatment))
        })
    }

    pub(super) fn copy_of_few_columns(&self, searches: usize) -> Option<&Preconditioned> {
        let count = plan::few_columns(self.points.len(), self.points.dim(), searches)?;
        self.copy(&self.copies.preconditioned[2], || {
            Whitening::of_few_columns(self.points, self.bounds(), count)
        })
    }

    fn copy<'s>(
        &self,
        cell: &'s OnceLock<Option<Preconditioned>>,
        whitening: impl FnOnce() -> Option<Whitening>,
    ) -> Option<&'s Preconditioned> {
        let (points, (low, high)) = (self.points, self.bounds());
        let is_in_range =
            |(low, high): (&f64, &f64)| low == high || (1e-140..1e140).contains(&(high - low));
        let build = || {
            (Screen::fits(points) && low.iter().zip(high).all(is_in_range)).then_some(())?;
            let whitening = whitening()?;
            let each = if whitening.decorrelates() {
                whitening.dim() / 2
            } else {
                1
            };
            self.work.add(0, (each * points.len()) as u64);
            Some(Preconditioned {
                screen: SortedScreen::build(points, &whitening)?,
                whitening,
                sides: OnceLock::new(),
            })
        };
        get_or_make(cell, build).as_ref()
    }

    /// Has the first slice of a job build the copy that all of its `searches` repay.
    pub(crate) fn expect(&self, searches: usize) {
        self.copies.expected.fetch_max(searches, Relaxed);
    }

    /// Builds now the copy that this many searches would use, if they come one at a time.
    pub(crate) fn prepare_alone(&self, searches: usize) {
        if plan::uses_quantised_copy(self.points.len(), self.points.dim(), searches) {
            self.copies.screen.force(self.points, Some(self.bounds()));
        }
    }

    pub(crate) fn has_quantised_copy(&self) -> bool {
        self.copies.screen.is_built()
            || self
                .copies
                .preconditioned
                .iter()
                .any(|copy| matches!(copy.get(), Some(Some(_))))
    }
}
