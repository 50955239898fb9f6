//! Passes that searches share on the quantised copy of the points.

use rayon::prelude::*;

use super::engine::ActiveSet;
use super::search::Search;
use super::shortlist::Wanted;
use crate::kernel::get_or_make;
use crate::kernel::scan::Least;
use crate::kernel::screen::many::{Ask, RowNorms};
use crate::kernel::screen::{Probe, Screen};
use crate::plan;
use crate::tolerance::Metric;

impl ActiveSet<'_> {
    /// Builds the copy now, if this many searches at once would use it.
    pub(crate) fn prepare(&self, searches: usize) {
        if plan::uses_quantised_copy(self.points.len(), self.points.dim(), searches) {
            self.screen();
        }
    }

    /// The copy, built now if need be.
    fn screen(&self) -> Option<&Screen> {
        self.quantised.screen.force(
            self.points,
            Some((&self.allowance.low, &self.allowance.high)),
        )
    }

    /// For each search, the rows of least lower bound; `None` where the copy cannot serve it.
    pub(super) fn lowest_bounds(&self, searches: &[&Search]) -> Vec<Option<Vec<Least>>> {
        self.lowest(searches, None, |screen, search| {
            screen.probe(&search.normal(), search.query())
        })
    }

    /// For each search, the rows nearest its query. Their metrics must be alike.
    pub(super) fn nearest_rows(&self, searches: &[&Search]) -> Vec<Option<Vec<Least>>> {
        let norms = searches
            .first()
            .and_then(|search| self.norms(&search.metric));
        self.lowest(searches, norms, |screen, search| {
            screen.probe_near(search.query(), norms?)
        })
    }

    fn norms(&self, metric: &Metric) -> Option<&RowNorms> {
        let (screen, [even, by_column]) = (self.screen()?, &self.quantised.norms);
        Some(
            if metric.scale.iter().all(|&scale| scale == metric.scale[0]) {
                get_or_make(even, || screen.norms(&vec![1.0; metric.scale.len()]))
            } else {
                get_or_make(by_column, || screen.norms(&self.allowance.scale))
            },
        )
    }

    fn lowest(
        &self,
        searches: &[&Search],
        norms: Option<&RowNorms>,
        probe: impl Fn(&Screen, &Search) -> Option<Probe> + Sync,
    ) -> Vec<Option<Vec<Least>>> {
        let Some(screen) = searches.first().and_then(|_| self.screen()) else {
            return vec![None; searches.len()];
        };
        let asks: Vec<_> = searches
            .par_iter()
            .with_min_len(16)
            .map(|search| {
                let Wanted {
                    count,
                    cutoff,
                    without,
                    ..
                } = search.wanted();
                let mut ask = Ask::new(probe(screen, search)?, count, cutoff);
                ask.without = without;
                Some(ask)
            })
            .collect();
        let is_asked: Vec<bool> = asks.iter().map(Option::is_some).collect();
        let asks: Vec<_> = asks.into_iter().flatten().collect();
        let mut lists = screen.lowest(&asks, norms).into_iter();
        is_asked
            .into_iter()
            .map(|is_asked| if is_asked { lists.next() } else { None })
            .collect()
    }
}
