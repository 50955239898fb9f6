//! Runs searches, several in step so that they share their passes.

use rayon::prelude::*;

use super::engine::ActiveSet;
use super::lists::Passes;
use super::passes::Request;
use super::search::{Need, Progress, Search};
use super::shortlist::nearest_rows;
use super::working_set::WorkingSet;
use crate::Verdict;
use crate::kernel::scan::Least;
use crate::meter::Meter;
use crate::plan::{self, FEWEST_TO_SHARE, MOST_ROWS_IN_STEP};
use crate::query::Query;
use crate::tolerance::{Metric, SupportingPlane};

/// A search to be made.
pub(crate) struct Job<'a> {
    pub(crate) query: Query<'a>,
    pub(crate) metric: Metric<'a>,
    /// Distinct rows to start from, if any are known to be good.
    pub(crate) seeds: &'a [usize],
}

/// How a search ended. One for the nearest point calls its weights inside, however far they miss.
pub(crate) struct SearchEnd {
    pub(crate) verdict: Verdict,
    pub(crate) plane: Option<SupportingPlane>,
}

enum State<'a> {
    Waiting(Box<(Search<'a>, Meter)>),
    Done(SearchEnd),
}

fn request<'a>(search: &Search<'a>) -> Request<'a> {
    Request {
        query: search.query(),
        normal: search.normal(),
        wanted: search.wanted(),
    }
}

impl ActiveSet<'_> {
    /// The verdict of a valid query.
    pub(crate) fn decide(&self, query: Query) -> Verdict {
        match self.allowance.separating_axis(query.point) {
            Some(normal) => Verdict::Outside { normal },
            None => self.search(self.membership_job(query)).verdict,
        }
    }

    /// The verdicts of valid queries, and how many of them took a search.
    pub(crate) fn decide_together(&self, queries: &[Query]) -> (Vec<Verdict>, usize) {
        let axes: Vec<_> = (queries.par_iter().with_min_len(64))
            .map(|query| self.allowance.separating_axis(query.point))
            .collect();
        let open: Vec<Query> = (queries.iter().zip(&axes))
            .filter_map(|(&query, axis)| axis.is_none().then_some(query))
            .collect();
        let mut ends = self
            .search_together(open.len(), |index| self.membership_job(open[index]))
            .into_iter();
        let verdict = |axis| match axis {
            Some(normal) => Verdict::Outside { normal },
            None => ends.next().expect("a search for each open query").verdict,
        };
        (axes.into_iter().map(verdict).collect(), open.len())
    }

    fn membership_job<'s>(&'s self, query: Query<'s>) -> Job<'s> {
        Job {
            query,
            metric: self.allowance.membership(query.point),
            seeds: &[],
        }
    }

    fn start<'s>(
        &'s self,
        job: Job<'s>,
        passes: Passes,
        set: &mut WorkingSet,
    ) -> (Search<'s>, Meter, Progress) {
        let (
            Job {
                query,
                metric,
                seeds,
            },
            mut meter,
        ) = (job, Meter::new(self.limits));
        let (search, progress) = Search::start(
            self.scan(query.point),
            metric,
            seeds,
            query.without,
            passes,
            set,
            &mut meter,
        );
        (search, meter, progress)
    }

    /// Takes one search to its end.
    pub(crate) fn search(&self, job: Job) -> SearchEnd {
        let mut set = WorkingSet::new(self.points.dim());
        let (search, meter, progress) = self.start(job, Passes::Own, &mut set);
        self.finish_alone(search, progress, &mut set, meter)
    }

    fn finish_alone(
        &self,
        mut search: Search,
        progress: Progress,
        set: &mut WorkingSet,
        mut meter: Meter,
    ) -> SearchEnd {
        let verdict = search.finish(progress, set, &mut meter, |search| match search.need() {
            Need::NearestRows => nearest_rows(self.scan(search.query()), search.wanted()).0,
            _ => self.pass(&request(search)),
        });
        self.work.add(meter.iterations(), meter.dot_products());
        SearchEnd {
            verdict: verdict.unwrap_or_else(Verdict::Undecided),
            plane: search.into_plane(),
        }
    }

    /// Takes `count` searches with like metrics to their ends.
    pub(crate) fn search_together<'s>(
        &'s self,
        count: usize,
        job: impl Fn(usize) -> Job<'s> + Sync,
    ) -> Vec<SearchEnd> {
        let (n, dim) = (self.points.len(), self.points.dim());
        let passes = if plan::uses_quantised_copy(n, dim, count) {
            Passes::Shared
        } else {
            Passes::Own
        };
        if count < FEWEST_TO_SHARE {
            return (0..count)
                .into_par_iter()
                .map(|index| self.search(job(index)))
                .collect();
        }
        let size = plan::searches_in_step(n, dim);
        let start = |set: &mut WorkingSet, index| {
            let (search, meter, progress) = self.start(job(index), passes, set);
            self.state(Box::new((search, meter)), progress, set)
        };
        let new_set = || WorkingSet::new(self.points.dim());
        let mut ends: Vec<Option<SearchEnd>> = Vec::new();
        let mut waiting: Vec<(usize, Box<(Search, Meter)>)> = Vec::new();
        let mut moved: Vec<(usize, State)> = Vec::new();
        loop {
            // New searches take the places of those that are done, so that the products stay large.
            let is_waiting = |entry: &&(usize, State)| matches!(entry.1, State::Waiting(_));
            let in_step = waiting.len() + moved.iter().filter(is_waiting).count();
            let fresh = ends.len()..count.min(ends.len() + size - in_step);
            ends.resize_with(fresh.end, || None);
            moved.par_extend(
                fresh
                    .into_par_iter()
                    .map_init(new_set, |set, index| (index, start(set, index))),
            );
            for (index, state) in moved {
                match state {
                    State::Waiting(running) => waiting.push((index, running)),
                    State::Done(end) => ends[index] = Some(end),
                }
            }
            if waiting.is_empty() && ends.len() == count {
                return ends.into_iter().flatten().collect();
            }
            // A pass costs less for each search the more it serves, so only the commonest need is met.
            let wanting = |need| {
                waiting
                    .iter()
                    .filter(|entry| entry.1.0.need() == need)
                    .count()
            };
            let need = ([Need::Values, Need::Bounds, Need::NearestRows].into_iter())
                .max_by_key(|&need| wanting(need))
                .unwrap_or(Need::Values);
            let served: Vec<_> = waiting
                .extract_if(.., |entry| entry.1.0.need() == need)
                .collect();
            let searches: Vec<_> = served.iter().map(|(_, running)| &running.0).collect();
            let lists = self.price(need, &searches);
            moved = served
                .into_par_iter()
                .zip(lists)
                .map_init(new_set, |set, ((index, mut running), (need, shortlist))| {
                    let progress = running.0.resume(need, &shortlist, set, &mut running.1);
                    (index, self.state(running, progress, set))
                })
                .collect();
        }
    }

    fn state<'s>(
        &self,
        running: Box<(Search<'s>, Meter)>,
        progress: Progress,
        set: &mut WorkingSet,
    ) -> State<'s> {
        if progress == Ok(None) && running.0.rows_in_use() <= MOST_ROWS_IN_STEP {
            return State::Waiting(running);
        }
        let (search, meter) = *running;
        State::Done(self.finish_alone(search, progress, set, meter))
    }

    /// A pass for each search: on the quantised copy if that can meet their `need`, and otherwise on the points.
    fn price(&self, need: Need, searches: &[&Search]) -> Vec<(Need, Vec<Least>)> {
        let lists = match need {
            Need::NearestRows => self.nearest_rows(searches),
            Need::Bounds if searches.len() >= FEWEST_TO_SHARE => self.lowest_bounds(searches),
            _ => vec![None; searches.len()],
        };
        let requests: Vec<Request> = (searches.iter().zip(&lists))
            .filter(|(_, list)| list.is_none())
            .map(|(search, _)| request(search))
            .collect();
        let mut values = self.shared_pass(&requests).into_iter();
        let filled = |list| match list {
            Some(list) => (need, list),
            None => (
                Need::Values,
                values.next().expect("a list for each request"),
            ),
        };
        lists.into_iter().map(filled).collect()
    }
}
