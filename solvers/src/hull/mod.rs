//! A hull that is prepared once and queried many times.

mod batch;
mod delegate;
mod extent;
mod passes;
mod vertices;

use rayon::prelude::*;

use self::extent::Extent;
use crate::settings::check_eps;
use crate::{InputError, Limits, Points, Solver, Tolerance, Verdict, exact};

/// How a [`Hull`] answers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Default: by column, with ε = 1e-9.
    pub tolerance: Tolerance,
    /// For each query. Default none, since `auto` always ends; set one for any other solver.
    pub limits: Limits,
    /// Default `auto`. Others work on a scaled copy of the points, unless the tolerance is by radius.
    pub solver: &'static Solver,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: Tolerance::PerColumn(1e-9),
            limits: Limits::default(),
            solver: &exact::auto::SOLVER,
        }
    }
}

/// A verdict together with the nearest point of the hull.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Projection {
    /// As [`Hull::query`] gives it.
    pub verdict: Verdict,
    /// `None` if the verdict is undecided, or a limit was reached on the way to the nearest point.
    pub nearest: Option<Nearest>,
}

/// The point of a hull nearest a query, by Euclidean distance in the caller's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The query itself, when that is inside.
    pub point: Vec<f64>,
    /// Zero when the query is inside.
    pub distance: f64,
    /// The rows that mix to `point`.
    pub weights: Vec<(usize, f64)>,
}

/// The convex hull of borrowed points. Any number of threads may query it at once.
///
/// Preparing it takes one pass and O(m) memory.
#[derive(Clone, Debug)]
pub struct Hull<'a> {
    points: Points<'a>,
    options: Options,
    extent: Extent,
}

impl<'a> Hull<'a> {
    /// Prepares `points` with the default [`Options`].
    pub fn new(points: Points<'a>) -> Self {
        let options = Options::default();
        Self {
            points,
            options,
            extent: Extent::of(points, options.tolerance),
        }
    }

    /// Prepares `points`; fails if ε is not between 0 and 1.
    pub fn with_options(points: Points<'a>, options: Options) -> Result<Self, InputError> {
        check_eps(options.tolerance.eps())?;
        Ok(Self {
            points,
            options,
            extent: Extent::of(points, options.tolerance),
        })
    }

    fn uses_auto(&self) -> bool {
        self.options.solver.name() == exact::auto::SOLVER.name()
    }

    /// Whether `query` is in the hull. `auto` gives at most m + 1 weights, or a unit normal.
    pub fn query(&self, query: &[f64]) -> Result<Verdict, InputError> {
        self.points.check_query(query)?;
        if self.uses_auto() {
            Ok(self.decide(query))
        } else {
            self.delegate(self.options.solver, query)
        }
    }

    fn decide(&self, query: &[f64]) -> Verdict {
        match self.extent.separating_axis(query) {
            Some(normal) => Verdict::Outside { normal },
            None => self
                .search(query, self.extent.membership(query))
                .into_verdict(),
        }
    }

    /// A verdict for each of `queries`. They share their passes over the points as matrix products.
    ///
    /// Up to 256 queries advance together, and a time limit runs for them all at once.
    pub fn query_batch(&self, queries: Points) -> Result<Vec<Verdict>, InputError> {
        self.points.check_query(queries.row(0))?;
        let queries: Vec<&[f64]> = queries.rows().collect();
        if !self.uses_auto() {
            return queries.par_iter().map(|query| self.query(query)).collect();
        }
        Ok(queries
            .chunks(self.batch_size())
            .flat_map(|batch| self.search_together(batch))
            .collect())
    }

    /// The verdict on `query`, and the point of the hull nearest it.
    pub fn project(&self, query: &[f64]) -> Result<Projection, InputError> {
        let verdict = self.query(query)?;
        let nearest = match &verdict {
            Verdict::Inside { weights } => Some(Nearest {
                point: query.to_vec(),
                distance: 0.0,
                weights: weights.clone(),
            }),
            Verdict::Outside { .. } => self.nearest(query),
            Verdict::Undecided(_) => None,
        };
        Ok(Projection { verdict, nearest })
    }

    fn nearest(&self, query: &[f64]) -> Option<Nearest> {
        let running = self.search(query, self.extent.euclidean(query));
        let distance = running.search.distance() / running.search.gauge.scale[0];
        let Verdict::Inside { weights } = running.into_verdict() else {
            return None;
        };
        // Mixing differences keeps a coordinate exact where the rows agree on it.
        let base = self.points.row(weights[0].0);
        let mixed = |i: usize| {
            base[i]
                + weights
                    .iter()
                    .map(|&(row, weight)| weight * (self.points.row(row)[i] - base[i]))
                    .sum::<f64>()
        };
        Some(Nearest {
            point: (0..query.len()).map(mixed).collect(),
            distance,
            weights,
        })
    }
}
