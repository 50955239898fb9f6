//! Runs searches, several in step so that they share their passes.

use hullbench_check::internal::Query;
use rayon::prelude::*;

use super::engine::{ActiveSet, Preconditioned};
use super::lists::Passes;
use super::passes::Request;
use super::proposal::Proposal;
use super::search::{Need, Progress, Search};
use super::shortlist::nearest_rows;
use super::working_set::WorkingSet;
use crate::Verdict;
use crate::kernel::screen::many::Listing;
use crate::meter::Meter;
use crate::plan::{self, FEWEST_TO_SHARE, MOST_ROWS_IN_STEP};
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

/// Some of the searches of one call, which run on one thread or, if the points are large, on them all.
#[derive(Clone, Copy)]
struct Batch<'e> {
    engine: &'e ActiveSet<'e>,
    copy: Option<&'e Preconditioned>,
    is_parallel: bool,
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
    /// Takes one search to its end.
    pub(crate) fn search(&self, job: Job) -> SearchEnd {
        Batch {
            engine: self,
            copy: None,
            is_parallel: true,
        }
        .search_alone(job)
    }

    /// Takes `count` searches to their ends.
    pub(crate) fn search_together<'s>(
        &'s self,
        count: usize,
        job: impl Fn(usize) -> Job<'s> + Sync,
    ) -> Vec<SearchEnd> {
        self.search_in_batches(self.copy_for_distances(count), count, job)
    }

    /// The answer of each proposal that has one. The others get theirs from a search that starts from their seeds.
    pub(super) fn complete<'s, T: Sync>(
        &'s self,
        copy: Option<&'s Preconditioned>,
        proposals: Vec<Proposal<T>>,
        job: impl Fn(usize) -> Job<'s> + Sync,
        answer: impl Fn(SearchEnd) -> T,
    ) -> Vec<T> {
        let open =
            Vec::from_iter((0..proposals.len()).filter(|&place| proposals[place].answer.is_none()));
        let seeded = |at: usize| Job {
            seeds: &proposals[open[at]].seeds,
            ..job(open[at])
        };
        let mut ends = self.search_in_batches(copy, open.len(), seeded).into_iter();
        (proposals.into_iter())
            .filter_map(|proposal| proposal.answer.or_else(|| ends.next().map(&answer)))
            .collect()
    }

    fn search_in_batches<'s>(
        &'s self,
        copy: Option<&'s Preconditioned>,
        count: usize,
        job: impl Fn(usize) -> Job<'s> + Sync,
    ) -> Vec<SearchEnd> {
        let own_size =
            copy.and_then(|copy| plan::searches_on_one_thread(copy.screen.bytes(), count));
        let size = own_size.unwrap_or(plan::largest_slice(self.points.dim()));
        let batch = Batch {
            engine: self,
            copy,
            is_parallel: own_size.is_none(),
        };
        let run = |number: usize| {
            batch.search(
                size.min(count - number * size),
                |at| job(number * size + at),
            )
        };
        match own_size {
            Some(_) => (0..count.div_ceil(size))
                .into_par_iter()
                .with_max_len(1)
                .flat_map_iter(run)
                .collect(),
            None => (0..count.div_ceil(size)).flat_map(run).collect(),
        }
    }
}

impl<'e> Batch<'e> {
    /// The fewest items in a parallel job.
    fn grain(self, fewest: usize) -> usize {
        if self.is_parallel { fewest } else { usize::MAX }
    }

    fn start<'s>(self, job: Job<'s>, set: &mut WorkingSet) -> (Search<'s>, Meter, Progress)
    where
        'e: 's,
    {
        let (
            Job {
                query,
                metric,
                seeds,
            },
            mut meter,
        ) = (job, Meter::new(self.engine.limits));
        let passes = if self.copy.is_some() {
            Passes::Shared
        } else {
            Passes::Own
        };
        let (search, progress) = Search::start(
            self.engine.scan(query.point),
            metric,
            seeds,
            query.without,
            passes,
            set,
            &mut meter,
        );
        (search, meter, progress)
    }

    fn search_alone(self, job: Job) -> SearchEnd {
        let mut set = WorkingSet::new(self.engine.points.dim());
        let (search, meter, progress) = self.start(job, &mut set);
        self.finish_alone(search, progress, &mut set, meter)
    }

    fn finish_alone(
        self,
        mut search: Search,
        progress: Progress,
        set: &mut WorkingSet,
        mut meter: Meter,
    ) -> SearchEnd {
        let alone = Self {
            is_parallel: false,
            ..self
        };
        let verdict = search.finish(progress, set, &mut meter, |search| {
            alone.price(search.need(), &[search]).swap_remove(0)
        });
        self.engine
            .work
            .add(meter.iterations(), meter.dot_products());

        SearchEnd {
            verdict: verdict.unwrap_or_else(Verdict::Undecided),
            plane: search.into_plane(),
        }
    }

    fn search<'s>(self, count: usize, job: impl Fn(usize) -> Job<'s> + Sync) -> Vec<SearchEnd>
    where
        'e: 's,
    {
        let (points, grain) = (self.engine.points, self.grain(1));
        if count < FEWEST_TO_SHARE {
            return (0..count)
                .into_par_iter()
                .with_min_len(grain)
                .map(|index| self.search_alone(job(index)))
                .collect();
        }
        let (size, new_set) = (plan::searches_in_step(points.len(), points.dim()), || {
            WorkingSet::new(points.dim())
        });
        let start = |set: &mut WorkingSet, index| {
            let (search, meter, progress) = self.start(job(index), set);
            (index, self.state(Box::new((search, meter)), progress, set))
        };
        let mut ends: Vec<Option<SearchEnd>> = Vec::new();
        let mut waiting: Vec<(usize, Box<(Search, Meter)>)> = Vec::new();
        let mut moved: Vec<(usize, State)> = Vec::new();
        loop {
            // New searches take the places of those that are done, so that the products stay large.
            let in_step = waiting.len()
                + moved
                    .iter()
                    .filter(|entry| matches!(entry.1, State::Waiting(_)))
                    .count();
            let fresh = ends.len()..count.min(ends.len() + size - in_step);
            ends.resize_with(fresh.end, || None);
            moved.par_extend(
                fresh
                    .into_par_iter()
                    .with_min_len(grain)
                    .map_init(new_set, start),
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
            let need = [Need::Values, Need::Bounds, Need::NearestRows]
                .into_iter()
                .max_by_key(|&need| wanting(need))
                .unwrap_or(Need::Values);
            let served: Vec<_> = waiting
                .extract_if(.., |entry| entry.1.0.need() == need)
                .collect();
            let listings = self.price(
                need,
                &served
                    .iter()
                    .map(|(_, running)| &running.0)
                    .collect::<Vec<_>>(),
            );
            moved = (served.into_par_iter().zip(listings).with_min_len(grain))
                .map_init(new_set, |set, ((index, mut running), (met, listing))| {
                    let progress = running.0.resume(met, &listing, set, &mut running.1);
                    (index, self.state(running, progress, set))
                })
                .collect();
        }
    }

    fn state<'s>(
        self,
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

    /// About the rows nearest each search's query, by one pass over the copy if there is one.
    fn nearest_rows(self, searches: &[&Search]) -> Vec<Listing> {
        let (engine, n) = (self.engine, self.engine.points.len());
        let listings = match self.copy {
            Some(copy) => {
                let requests = searches
                    .iter()
                    .map(|search| search.nearest_request(&copy.whitening));
                copy.lowest(requests.collect(), self.is_parallel)
            }
            None => searches.iter().map(|_| None).collect(),
        };
        let filled = |(listing, search): (Option<Listing>, &&Search)| {
            listing.unwrap_or_else(|| {
                Listing::of_all(
                    nearest_rows(engine.scan(search.query()), search.wanted()).0,
                    n,
                )
            })
        };
        listings.into_par_iter().zip(searches).map(filled).collect()
    }

    /// A pass for each search, with the need that it has met: on the copy if that can give bounds, and else on the points.
    fn price(self, need: Need, searches: &[&Search]) -> Vec<(Need, Listing)> {
        let (engine, n) = (self.engine, self.engine.points.len());
        if need == Need::NearestRows {
            return (self
                .nearest_rows(searches)
                .into_iter()
                .map(|listing| (need, listing)))
            .collect();
        }
        let bounds = match self.copy.filter(|_| need == Need::Bounds) {
            Some(copy) => {
                let requests = searches
                    .par_iter()
                    .with_min_len(self.grain(16))
                    .map(|search| search.request(&copy.whitening));
                copy.lowest(requests.collect(), self.is_parallel)
            }
            None => searches.iter().map(|_| None).collect(),
        };
        let unserved = searches
            .iter()
            .zip(&bounds)
            .filter(|(_, listing)| listing.is_none());
        let mut values = engine
            .shared_pass(
                &unserved
                    .map(|(search, _)| request(search))
                    .collect::<Vec<_>>(),
            )
            .into_iter();
        let filled = |listing| match listing {
            Some(listing) => (Need::Bounds, listing),
            None => (
                Need::Values,
                Listing::of_all(values.next().expect("a list for each request"), n),
            ),
        };
        bounds.into_iter().map(filled).collect()
    }
}
