//! Answers queries by the routes of the [plan](crate::plan), and has the checker verify each answer.

use hullbench_check::internal::{ProvedPolytope, Queries, Query, Rejections, lines_along};
use rayon::prelude::*;

use super::near_misses::{self, moved};
use super::prepared::Hull;
use crate::engines::BuiltFacets;
use crate::facets::products;
use crate::kernel::get_or_make;
use crate::plan::{self, Call};
use crate::{Answers, Crossing, InputError, Points, Projection, Route, Stop, Verdict, rays};

/// Some queries to a [`Hull`], which [`Hull::ask`] makes. Each of its calls answers them all, and checks every answer.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Ask<'h> {
    hull: &'h Hull<'h>,
    queries: Queries<'h>,
    /// For each column, or empty.
    slack: &'h [f64],
    is_checked: bool,
}

impl Hull<'_> {
    /// Asks about `queries`: `hull.ask(queries).contains()` gives their verified verdicts.
    pub fn ask<'h>(&'h self, queries: Points<'h>) -> Ask<'h> {
        Ask {
            hull: self,
            queries: queries.into(),
            slack: &[],
            is_checked: true,
        }
    }
}

impl<'h> Ask<'h> {
    /// Leaves one row of the points out of each query's hull. The tolerance stays that of all the rows.
    pub fn without(mut self, rows: &'h [usize]) -> Self {
        self.queries.without = Some(rows);
        self
    }

    /// Has [`Answers::near_misses`] list each outside query whose proof would fail if it moved by `slack`, which has
    /// a length for each column. Every query that so much rounding could have put outside is among them.
    pub fn near_misses(self, slack: &'h [f64]) -> Self {
        Self { slack, ..self }
    }

    /// Skips the checker. Each answer then rests only on the test that its engine makes of its certificate.
    pub fn unchecked(self) -> Self {
        Self {
            is_checked: false,
            ..self
        }
    }

    /// Whether each query is inside. This is the fastest call, since it keeps no certificates.
    pub fn contains(self) -> Result<Answers<bool>, InputError> {
        self.validate()?;
        let mut answers = Answers::open(self.queries.len());
        let facets = (self.hull.uses_auto())
            .then(|| self.hull.engines.facets(Call::Point, self.queries.points));
        let settled = facets
            .flatten()
            .map_or(0, |facets| self.contains_by(&facets, &mut answers.values));
        if settled < self.queries.len() {
            self.fill(
                &mut answers,
                |ask| ask.query(),
                |verdict| verdict.is_inside(),
            )?;
        }
        Ok(answers)
    }

    /// Each query's verdict, with its certificate. `auto` gives at most m + 1 weights, or a unit normal.
    ///
    /// Up to 512 queries advance together, and a time limit runs for them all at once.
    pub fn query(self) -> Result<Answers<Verdict>, InputError> {
        self.validate()?;
        let verdicts = self.hull.verdicts(self.queries)?;
        let (rejections, near_misses) = match self.is_checked {
            true => near_misses::verify(&self.hull.checker, self.queries, &verdicts, self.slack),
            false => Default::default(),
        };
        Ok(Answers {
            near_misses,
            ..Answers::of(verdicts, stop_of, rejections)
        })
    }

    /// Each query's verdict, and the point of the hull nearest it, with proved bounds on the distance.
    pub fn project(self) -> Result<Answers<Projection>, InputError> {
        self.validate()?;
        let projections = self.hull.projections(self.queries)?;
        let rejections = self.checked(|| {
            self.hull
                .checker
                .rejected_projections(self.queries, &projections)
        });
        let near_misses = near_misses::among(&projections, self.slack);
        Ok(Answers {
            near_misses,
            ..Answers::of(
                projections,
                |projection| stop_of(&projection.verdict),
                rejections,
            )
        })
    }

    /// Each query's [depth](crate::Depth::value), which is NaN off a flat hull. It always uses `auto`.
    pub fn depth(self) -> Result<Answers<f64>, InputError> {
        self.validate()?;
        let (engines, points) = (&self.hull.engines, self.queries.points);
        let mut answers = Answers::open(points.len());
        let facets = engines.facets(Call::Line, points);
        if let Some(polytope) = facets
            .as_deref()
            .and_then(|facets| self.polytope(facets, Call::Line))
        {
            const JOB: usize = plan::QUERIES_IN_A_POLYTOPE_JOB;
            let jobs = points
                .as_slice()
                .par_chunks(JOB * points.dim())
                .zip(answers.values.par_chunks_mut(JOB));
            let products: usize = jobs
                .map(|(queries, depths)| polytope.depths(queries, depths))
                .sum();
            engines.active_set.work.add(0, products as u64);
            engines.record(
                Call::Line,
                Route::ProvedPolytope,
                answers.values.iter().flatten().count(),
            );
        }
        let by_rays = |ask: Ask| {
            let depths = rays::depths(engines, ask.queries);
            let rejections = ask.checked(|| ask.hull.checker.rejected_depths(ask.queries, &depths));
            Ok(Answers::of(depths, |depth| depth.stop.as_ref(), rejections))
        };
        self.fill(&mut answers, by_rays, |depth| {
            depth.value.unwrap_or(f64::NAN)
        })?;
        Ok(answers)
    }

    /// Where the line through each query, along the same row of `directions`, enters and leaves the hull; or a plane
    /// that proves that it misses. It always uses `auto`, and limits hold for each of the searches that a line takes.
    pub fn ray(self, directions: Points) -> Result<Answers<Crossing>, InputError> {
        self.validate()?;
        let crossings = self.hull.crossings(self.queries, directions)?;
        let rejections = self.checked(|| {
            self.hull
                .checker
                .rejected_crossings(self.queries, directions, &crossings)
        });
        let stop: fn(&Crossing) -> Option<&Stop> = |crossing| match crossing {
            Crossing::Undecided(stop) => Some(stop),
            _ => None,
        };
        Ok(Answers::of(crossings, stop, rejections))
    }

    /// For each query, the line along `column` through its other coordinates. The ends' t are the least and the
    /// greatest value that the column takes in the hull there.
    pub fn along(self, column: usize) -> Result<Answers<Crossing>, InputError> {
        let dim = self.queries.points.dim();
        self.hull.check_column(self.queries.points, column)?;
        let (origins, directions) = lines_along(self.queries.points, column);
        let queries = Queries {
            points: Points::trusted(&origins, dim),
            ..self.queries
        };
        Ask { queries, ..self }.ray(Points::trusted(&directions, dim))
    }

    fn validate(&self) -> Result<(), InputError> {
        let (points, queries) = (self.hull.points(), self.queries.len());
        points.check_query(self.queries.points.row(0))?;
        if !self.slack.is_empty() {
            points.check_query(self.slack)?;
        }
        let (Some(rows), count) = (self.queries.without, points.len()) else {
            return Ok(());
        };
        match rows.iter().find(|&&row| row >= count) {
            _ if rows.len() != queries => Err(InputError::RowsToLeaveOut {
                queries,
                rows: rows.len(),
            }),
            Some(&row) => Err(InputError::NoSuchRow { row, count }),
            None if count == 1 => Err(InputError::OnlyRow),
            None => Ok(()),
        }
    }

    fn checked(&self, check: impl FnOnce() -> Rejections) -> Rejections {
        if self.is_checked {
            check()
        } else {
            Rejections::new()
        }
    }

    /// The polytope, proved now if the queries so far repay that. It holds every row, so none may be left out.
    fn polytope<'f>(&self, facets: &'f BuiltFacets, call: Call) -> Option<&'f ProvedPolytope> {
        let Hull {
            engines, checker, ..
        } = self.hull;
        let searches = engines
            .demand(call, self.queries.len())
            .searches()
            .max(facets.searches);
        if self.queries.without.is_some()
            || self.queries.len() < plan::FEWEST_QUERIES_FOR_THE_POLYTOPE
            || !plan::proves_polytope(
                engines.points().len(),
                facets.index.summary().facets,
                searches,
            )
            || !plan::shortcuts::PROVED_POLYTOPE.is_open()
        {
            return None;
        }
        let prove = || {
            let (polytope, products) = checker.prove_polytope(&facets.index.surface(), searches);
            engines.active_set.work.add(0, products as u64);
            polytope
        };
        get_or_make(&facets.proof, prove).as_ref()
    }

    /// Gives the verdicts that the polytope proves, or whose certificates pass a check on the spot, and counts them.
    fn contains_by(&self, facets: &BuiltFacets, verdicts: &mut [Option<bool>]) -> usize {
        let (engines, points) = (&self.hull.engines, self.queries.points);
        let polytope = self.polytope(facets, Call::Point);
        let quick_check = self
            .is_checked
            .then(|| self.hull.checker.quick_check(points.len()))
            .flatten();
        let one = |query: Query| match &quick_check {
            Some(passes) => {
                let verdict = engines.verdict_by(&*facets.index, query)?;
                let passes = match &verdict {
                    Verdict::Outside { normal } if !self.slack.is_empty() => passes(
                        Query {
                            point: &moved(query.point, normal, self.slack).collect::<Vec<_>>(),
                            ..query
                        },
                        &verdict,
                    ),
                    _ => passes(query, &verdict),
                };
                passes.then(|| verdict.is_inside())
            }
            None if self.is_checked || query.without.is_some() => None,
            None => facets.index.is_inside(engines.points(), query.point),
        };
        let size = if polytope.is_some() {
            plan::QUERIES_IN_A_POLYTOPE_JOB
        } else {
            plan::QUERIES_IN_A_JOB
        };
        let job = |(job, (queries, verdicts)): (usize, (&[f64], &mut [Option<bool>]))| {
            let by_planes = polytope.map_or(0, |polytope| {
                polytope.classify(queries, self.slack, verdicts)
            });
            let (open, mut located) = (open_places(verdicts), 0);
            let ((), by_cones) = products::counted(|| {
                for &place in &open {
                    verdicts[place] = one(self.queries.get(job * size + place));
                    located += usize::from(verdicts[place].is_some());
                }
            });
            [
                verdicts.len() - open.len(),
                located,
                by_planes + by_cones as usize,
            ]
        };
        let jobs = points
            .as_slice()
            .par_chunks(size * points.dim())
            .zip(verdicts.par_chunks_mut(size));
        let [proved, located, products] = jobs
            .enumerate()
            .map(job)
            .reduce(|| [0; 3], |a, b| [0, 1, 2].map(|i| a[i] + b[i]));
        engines.record(Call::Point, Route::ProvedPolytope, proved);
        engines.record(Call::Point, Route::Facets, located);
        engines.active_set.work.add(0, products as u64);
        proved + located
    }

    /// Has `call` give the answers that are still open, a slice at a time so that few certificates are held at once.
    fn fill<T, U>(
        &self,
        answers: &mut Answers<T>,
        call: impl Fn(Ask) -> Result<Answers<U>, InputError>,
        convert: impl Fn(U) -> T,
    ) -> Result<(), InputError> {
        for places in
            open_places(&answers.values).chunks(plan::largest_slice(self.queries.points.dim()))
        {
            let found = self
                .queries
                .with_some(places, |queries| call(Ask { queries, ..*self }))?;
            answers.fill(places, found, &convert);
        }
        Ok(())
    }
}

fn stop_of(verdict: &Verdict) -> Option<&Stop> {
    match verdict {
        Verdict::Undecided(stop) => Some(stop),
        _ => None,
    }
}

fn open_places<T>(answers: &[Option<T>]) -> Vec<usize> {
    const GROUP: usize = 64;
    let mut open = Vec::new();
    for (first, group) in (0..).step_by(GROUP).zip(answers.chunks(GROUP)) {
        // Without an early exit the loop vectorises.
        if group
            .iter()
            .fold(false, |any, answer| any | answer.is_none())
        {
            let (mut places, mut count) = ([0; GROUP], 0);
            for (place, answer) in (first..).zip(group) {
                places[count % GROUP] = place;
                count += usize::from(answer.is_none());
            }
            open.extend(&places[..count]);
        }
    }
    open
}
