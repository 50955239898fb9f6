//! What a hull has built, and which routes have answered.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A way in which a [`Hull`](crate::Hull) answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// A test against the planes, or the inscribed ellipsoid, of a polytope that the checker has proved once.
    ProvedPolytope,
    /// Point location among the facets, with a certificate for each query.
    Facets,
    /// One column alone puts the query outside.
    BoundingBox,
    /// Wolfe's method on a working set of rows.
    ActiveSet,
    /// The solver that [`Options::solver`](crate::Options::solver) names.
    OtherSolver,
}

const ROUTES: [(Route, &str); 5] = [
    (Route::ProvedPolytope, "the proved polytope"),
    (Route::Facets, "the facets"),
    (Route::BoundingBox, "the bounding box"),
    (Route::ActiveSet, "the active-set search"),
    (Route::OtherSolver, "the chosen solver"),
];

/// The facets that a hull has built for its queries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FacetSummary {
    /// The dimension of the points' affine hull.
    pub dimension: usize,
    /// The number of facets, each of which is a simplex.
    pub facets: usize,
    /// False if the queries repaid only a part of the hull's facets.
    pub is_complete: bool,
    /// Whether the checker has proved the polytope that they bound.
    pub is_proved: bool,
}

/// What [`Hull::explain`](crate::Hull::explain) reports. It prints as a few lines of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The facets, if any have been built.
    pub facets: Option<FacetSummary>,
    /// Whether the 8-bit quantised copy of the points has been built.
    pub has_quantised_copy: bool,
    pub(crate) answered: [u64; ROUTES.len()],
}

impl Explanation {
    /// How many answers have come by `route`. A verdict, a projection, a depth and a line count one each, and so does
    /// each row in a search for vertices.
    pub fn answered(&self, route: Route) -> u64 {
        self.answered[route as usize]
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "built: the bounding box")?;
        if let Some(FacetSummary {
            dimension,
            facets,
            is_complete,
            is_proved,
        }) = self.facets
        {
            let share = if is_complete {
                "the whole hull"
            } else {
                "a part of the hull"
            };
            let proof = if is_proved {
                ", proved as a polytope"
            } else {
                ""
            };
            write!(
                f,
                "\nbuilt: {facets} facets in dimension {dimension} ({share}{proof})"
            )?;
        }
        if self.has_quantised_copy {
            write!(f, "\nbuilt: an 8-bit quantised copy of the points")?;
        }
        let mut used = ROUTES.iter().filter(|(route, _)| self.answered(*route) > 0);
        used.try_for_each(|(route, name)| {
            write!(f, "\nanswered by {name}: {}", self.answered(*route))
        })
    }
}

#[derive(Debug, Default)]
pub(crate) struct RouteCounts([AtomicU64; ROUTES.len()]);

impl RouteCounts {
    pub(crate) fn add(&self, route: Route, answers: usize) {
        if answers > 0 {
            self.0[route as usize].fetch_add(answers as u64, Relaxed);
        }
    }

    pub(crate) fn totals(&self) -> [u64; ROUTES.len()] {
        self.0.each_ref().map(|count| count.load(Relaxed))
    }
}
