//! Both engines on one set of points. Queries go to the facets when the [plan](crate::plan) says so, and otherwise,
//! or when the facets decline, to the active set.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use hullbench_check::internal::{ProvedPolytope, Queries, Query, avoids};

use crate::active_set::ActiveSet;
use crate::explanation::RouteCounts;
use crate::facets::{self, FacetIndex, Units, jobs, products};
use crate::kernel::compensated::combine_rows;
use crate::plan::{self, Call, Decision, Demand};
use crate::tolerance::Allowance;
use crate::{Explanation, FacetSummary, Limits, Points, Projection, Route, Verdict};

#[derive(Clone, Debug)]
pub(crate) struct Engines<'a> {
    pub(crate) active_set: ActiveSet<'a>,
    shared: Arc<Shared>,
}

#[derive(Debug, Default)]
struct Shared {
    facets: RwLock<Option<Arc<BuiltFacets>>>,
    /// As in [`Demand`].
    built_for: AtomicUsize,
    earlier: AtomicUsize,
    routes: RouteCounts,
    mean: OnceLock<Vec<f64>>,
}

#[derive(Debug)]
pub(crate) struct BuiltFacets {
    pub(crate) index: Box<dyn FacetIndex>,
    /// The searches that they were built for.
    pub(crate) searches: usize,
    /// What the checker has made of them, once it has been asked.
    pub(crate) proof: OnceLock<Option<ProvedPolytope>>,
}

impl<'a> Engines<'a> {
    pub(crate) fn new(points: Points<'a>, allowance: Allowance, limits: Limits) -> Self {
        Self::around(ActiveSet::new(
            points,
            Arc::new(allowance),
            limits,
            Arc::default(),
        ))
    }

    fn around(active_set: ActiveSet<'a>) -> Self {
        Self {
            active_set,
            shared: Arc::default(),
        }
    }

    /// Engines for some of the rows, which keep the tolerance of them all and add to the same work.
    pub(crate) fn part<'p>(&self, values: &'p [f64]) -> Engines<'p> {
        let ActiveSet {
            allowance,
            limits,
            work,
            ..
        } = &self.active_set;
        let points = Points::trusted(values, self.points().dim());
        Engines::around(ActiveSet::new(
            points,
            allowance.clone(),
            *limits,
            work.clone(),
        ))
    }

    /// These engines under another tolerance, which share the quantised copies but build facets of their own.
    pub(crate) fn under(&self, allowance: Allowance) -> Self {
        let mut active_set = self.active_set.clone();
        active_set.allowance = Arc::new(allowance);
        Self::around(active_set)
    }

    /// The active set under this kind of tolerance with another `eps`, and no absolute allowance.
    pub(crate) fn finer(&self, eps: f64) -> ActiveSet<'a> {
        self.under(self.allowance().with_eps(eps)).active_set
    }

    pub(crate) fn points(&self) -> Points<'a> {
        self.active_set.points
    }

    pub(crate) fn allowance(&self) -> &Allowance {
        &self.active_set.allowance
    }

    /// The mean of the rows, right to the last place or two however many there are.
    pub(crate) fn mean(&self) -> &[f64] {
        self.shared.mean.get_or_init(|| {
            let (points, share) = (self.points(), (self.points().len() as f64).recip());
            combine_rows(
                points,
                (0..points.len()).map(|row| (row, share)),
                points.row(0),
            )
        })
    }

    /// The tolerance as the facets take it, if they can take these points at all.
    pub(crate) fn units(&self) -> Option<Units> {
        Units::new(self.allowance()).filter(|_| self.points().len() <= i32::MAX as usize)
    }

    /// Runs `work` on the facets engine, and counts its products.
    pub(crate) fn counting<T>(&self, work: impl FnOnce() -> T) -> T {
        let (result, products) = products::counted(work);
        self.active_set.work.add(0, products);
        result
    }

    /// Notes that `route` has given `count` answers. Without the active set, each counts as one move.
    pub(crate) fn record(&self, call: Call, route: Route, count: usize) {
        if count > 0 {
            self.shared.routes.add(route, count);
            self.shared.earlier.fetch_add(call.searches(count), Relaxed);
            if matches!(route, Route::ProvedPolytope | Route::Facets) {
                self.active_set.work.add(count as u64, 0);
            }
        }
    }

    pub(crate) fn demand(&self, call: Call, count: usize) -> Demand {
        Demand {
            earlier: self.shared.earlier.load(Relaxed),
            products: self.active_set.work.total().dot_products,
            now: call.searches(count),
            built_for: self.shared.built_for.load(Relaxed),
        }
    }

    /// The facets, built now if `queries` and those before them repay it.
    pub(crate) fn facets(&self, call: Call, queries: Points) -> Option<Arc<BuiltFacets>> {
        let (points, demand) = (self.points(), self.demand(call, queries.len()));
        let mut decision = demand.facets(points.len(), points.dim(), None);
        if decision == Decision::Try {
            let products = match call {
                Call::Point => self.trial(queries),
                // A line ends on the boundary.
                Call::Line => points.len() as u64,
            };
            decision = demand.facets(points.len(), points.dim(), Some(products));
        }
        if decision == Decision::Build {
            self.shared.built_for.fetch_max(demand.searches(), Relaxed);
            // No lock is held meanwhile: parallel work could steal a job that waits for it.
            let index = self.counting(|| facets::index(points, self.units()?, demand.searches()));
            *self
                .shared
                .facets
                .write()
                .unwrap_or_else(PoisonError::into_inner) = index.map(|index| {
                Arc::new(BuiltFacets {
                    index,
                    searches: demand.searches(),
                    proof: OnceLock::new(),
                })
            });
        }
        self.built_facets()
    }

    fn built_facets(&self) -> Option<Arc<BuiltFacets>> {
        self.shared
            .facets
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// The products that a search takes for a typical one of `queries`.
    fn trial(&self, queries: Points) -> u64 {
        const COUNT: usize = plan::TRIAL_QUERIES;
        let mut trial = self.active_set.clone();
        trial.work = Arc::default();
        let row = |k: usize| Query::from(queries.row((2 * k + 1) * queries.len() / (2 * COUNT)));
        trial.decide_together(&(0..COUNT).map(row).collect::<Vec<_>>());
        let work = trial.work.total();
        self.active_set.work.add(work.iterations, work.dot_products);
        work.dot_products / COUNT as u64
    }

    /// Prepares whatever `queries` repay, and returns whether there are facets.
    pub(crate) fn prepare(&self, queries: Points) -> bool {
        let has_facets = self.facets(Call::Point, queries).is_some();
        if !has_facets {
            self.active_set.expect(queries.len());
        }
        has_facets
    }

    /// An answer for each of `count` queries: from `by_facets` if it has one, and else from `by_search`, which is
    /// given the places of the others.
    pub(crate) fn answer<T: Send>(
        &self,
        facets: Option<&BuiltFacets>,
        count: usize,
        by_facets: impl Fn(&dyn FacetIndex, usize) -> Option<T> + Sync,
        by_search: impl FnOnce(&[usize]) -> Vec<T>,
    ) -> Vec<T> {
        let Some(BuiltFacets { index, .. }) = facets else {
            return by_search(&(0..count).collect::<Vec<_>>());
        };
        let answers = self.counting(|| {
            jobs::map(count, plan::QUERIES_IN_A_JOB, &|place| {
                by_facets(&**index, place)
            })
        });
        let open: Vec<usize> = (0..count)
            .filter(|&place| answers[place].is_none())
            .collect();
        let mut searched = if open.is_empty() {
            Vec::new()
        } else {
            by_search(&open)
        }
        .into_iter();
        (answers.into_iter())
            .map(|answer| {
                answer
                    .or_else(|| searched.next())
                    .expect("an answer for each open place")
            })
            .collect()
    }

    /// The verdicts on valid queries.
    pub(crate) fn verdicts(&self, queries: Queries) -> Vec<Verdict> {
        let mut left = 0;
        let verdicts = self.answer(
            self.facets(Call::Point, queries.points).as_deref(),
            queries.len(),
            |index, place| self.verdict_by(index, queries.get(place)),
            |open| {
                let (verdicts, searched) = self.active_set.decide_together(&queries.pick(open));
                self.record(Call::Point, Route::ActiveSet, searched);
                self.record(Call::Point, Route::BoundingBox, open.len() - searched);
                left = open.len();
                verdicts
            },
        );
        self.record(Call::Point, Route::Facets, queries.len() - left);
        verdicts
    }

    /// The facets hold every row, but an answer that does not use the row left out stands without it.
    pub(crate) fn verdict_by(&self, index: &dyn FacetIndex, query: Query) -> Option<Verdict> {
        index
            .verdict(self.points(), query.point)
            .filter(|verdict| match verdict {
                Verdict::Inside { weights } => avoids(weights, query.without),
                _ => true,
            })
    }

    /// The projections of valid queries. One plane usually proves both the verdict and the lower bound.
    pub(crate) fn projections(&self, queries: Queries) -> Vec<Projection> {
        let mut left = 0;
        let projections = self.answer(
            self.facets(Call::Point, queries.points).as_deref(),
            queries.len(),
            |index, place| self.projection_by(index, queries.get(place)),
            |open| {
                left = open.len();
                self.active_set.project_together(&queries.pick(open))
            },
        );
        self.record(Call::Point, Route::ActiveSet, left);
        self.record(Call::Point, Route::Facets, queries.len() - left);
        projections
    }

    fn projection_by(&self, index: &dyn FacetIndex, query: Query) -> Option<Projection> {
        let mut projection = Projection::of_verdict(query.point, self.verdict_by(index, query)?);
        if let Verdict::Outside { normal } = &mut projection.verdict {
            let nearest = index.nearest(self.points(), query.point)?;
            avoids(&nearest.weights, query.without).then_some(())?;
            normal.clone_from(&nearest.normal);
            projection.nearest = Some(nearest);
        }
        Some(projection)
    }

    pub(crate) fn explain(&self) -> Explanation {
        Explanation {
            facets: self.built_facets().map(|built| FacetSummary {
                is_proved: matches!(built.proof.get(), Some(Some(_))),
                ..built.index.summary()
            }),
            has_quantised_copy: self.active_set.has_quantised_copy(),
            answered: self.shared.routes.totals(),
        }
    }
}
