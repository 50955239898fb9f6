//! Runs `auto` for several queries in step, so that they share their passes.

use rayon::prelude::*;

use super::Hull;
use super::passes::Request;
use crate::Verdict;
use crate::exact::gauge::Gauge;
use crate::exact::pool::Pool;
use crate::exact::search::{Progress, Search};
use crate::meter::Meter;

/// A search with its own limits and its latest state.
pub(super) struct Running<'a> {
    pub(super) search: Search<'a>,
    meter: Meter,
    progress: Progress,
}

impl<'a> Running<'a> {
    fn needs_pass(&self) -> bool {
        matches!(self.progress, Ok(None))
    }

    fn request(&self) -> Request<'a> {
        Request {
            query: self.search.query(),
            normal: self.search.normal(),
            wanted: self.search.wanted(),
        }
    }

    pub(super) fn into_verdict(self) -> Verdict {
        self.progress
            .and_then(|verdict| verdict.ok_or(crate::Stop::Stalled))
            .unwrap_or_else(Verdict::Undecided)
    }
}

impl Hull<'_> {
    /// Enough queries for a matrix product to run at full speed, within about 128 MB of factorisations.
    pub(super) fn batch_size(&self) -> usize {
        let height = self.points.dim() + 1;
        (8_000_000 / (height * height.min(self.points.len()))).clamp(1, 256)
    }

    fn begin<'s>(&'s self, query: &'s [f64], gauge: Gauge<'s>, pool: &mut Pool) -> Running<'s> {
        let mut meter = Meter::new(self.options.limits);
        let (search, progress) = Search::start(self.points, query, gauge, pool, &mut meter);
        Running {
            search,
            meter,
            progress,
        }
    }

    /// Takes one search to its end.
    pub(super) fn search<'s>(&'s self, query: &'s [f64], gauge: Gauge<'s>) -> Running<'s> {
        let mut pool = Pool::new(query.len());
        let mut running = self.begin(query, gauge, &mut pool);
        while running.needs_pass() {
            running.progress = running.search.resume(
                &self.pass(&running.request()),
                &mut pool,
                &mut running.meter,
            );
        }
        running
    }

    /// The verdicts of at most [`Self::batch_size`] valid queries.
    pub(super) fn search_together(&self, queries: &[&[f64]]) -> Vec<Verdict> {
        let new_pool = || Pool::new(self.points.dim());
        let mut states: Vec<Result<Running, Verdict>> = queries
            .par_iter()
            .map_init(new_pool, |pool, query| {
                match self.extent.separating_axis(query) {
                    Some(normal) => Err(Verdict::Outside { normal }),
                    None => Ok(self.begin(query, self.extent.membership(query), pool)),
                }
            })
            .collect();
        loop {
            let mut waiting: Vec<&mut Running> = states
                .iter_mut()
                .flatten()
                .filter(|running| running.needs_pass())
                .collect();
            if waiting.is_empty() {
                return states
                    .into_iter()
                    .map(|state| state.map_or_else(|verdict| verdict, Running::into_verdict))
                    .collect();
            }
            let requests: Vec<Request> = waiting.iter().map(|running| running.request()).collect();
            waiting
                .par_iter_mut()
                .zip(self.shared_pass(&requests))
                .for_each_init(new_pool, |pool, (running, shortlist)| {
                    running.progress = running.search.resume(&shortlist, pool, &mut running.meter);
                });
        }
    }
}
