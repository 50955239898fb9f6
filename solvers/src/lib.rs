//! Is this point in the convex hull of these points? Answers come with a certificate.
//!
//! [`Hull`] is the way to get answers, and [`Hull::ask`] has them checked. [`Solver`] runs one named method and counts
//! its work, for comparing them. [`extend`] is for writing a method of your own, and [`chunks`] for points that
//! outgrow the [`memory`].

mod active_set;
mod answers;
pub mod chunks;
mod combination;
#[cfg(feature = "companion")]
pub mod companion;
mod engines;
mod exit;
mod explanation;
pub mod extend;
mod facets;
mod feasibility;
mod hull;
mod kernel;
pub mod memory;
mod meter;
mod methods;
mod outcome;
mod plan;
mod problem;
mod rays;
mod registry;
mod scans;
mod settings;
mod solver;
mod tolerance;
mod triangle;
mod vertices;
mod work;

pub use answers::{Answers, Failure, Unanswered};
pub use explanation::{Explanation, FacetSummary, Route};
pub use facets::FacetProgress;
pub use feasibility::{Feasibility, feasibility};
pub use hull::{Ask, Hull, Options};
pub use hullbench_check::{
    Crossing, Depth, End, Facets, InputError, Nearest, Points, Projection, Stop, Tolerance, Verdict,
};
pub use kernel::instruction_set;
pub use outcome::{Outcome, TraceStep};
#[doc(hidden)]
pub use plan::shortcuts::shortcuts;
pub use settings::{Backtracking, Limits, Settings};
pub use solver::Solver;
pub use vertices::{VertexProgress, Vertices};
pub use work::Work;

/// Verifies certificates. The checker is a crate of its own, which shares no arithmetic with the solvers.
pub mod check {
    pub use hullbench_check::{Checker, Rejection};
}

/// One plain pass over the points: the least of n dot products. Its time is the unit "pass".
pub fn plain_pass(points: Points, query: &[f64]) -> f64 {
    let mut vector = query.to_vec();
    vector.resize(points.dim(), 0.0);
    kernel::scan::Scan {
        points,
        origin: &vector,
    }
    .least(&vector)
    .value
}
