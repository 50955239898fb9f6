//! What it takes to write a pivot rule or a whole solver. The built-in rules use nothing else.
//!
//! The points are v_j and the query is p. The current point of the hull, the *iterate*, is x.
//! Throughout, y = x − p, g_j = y·(v_j − p), and R is the distance from p to the farthest point.
//!
//! A rule implements [`PivotRule`], and [`walk`] runs the Triangle Algorithm with it. The scans of a
//! [`Problem`] use SIMD, threads and screening, and add their dot products to the [`Meter`].
//!
//! ```
//! use hullbench_solvers::extend::{Choice, Iterate, Meter, PivotRule, Problem, Solver, walk};
//! use hullbench_solvers::{Points, Settings};
//!
//! /// Picks the last pivot in the list.
//! struct Last;
//!
//! impl PivotRule for Last {
//!     fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
//!         (0..problem.points().len())
//!             .rfind(|&row| problem.product(&at.y, row, meter) <= at.pivot_level())
//!             .map_or(at.no_pivot(), Choice::Pivot)
//!     }
//! }
//!
//! static LAST: Solver = Solver::new("last", "the last pivot", |problem, meter| {
//!     walk(problem, problem.start(meter), Last, meter)
//! });
//!
//! let triangle = Points::new(&[0.0, 0.0, 4.0, 0.0, 0.0, 4.0], 2)?;
//! assert!(LAST.solve(triangle, &[1.0, 1.0], &Settings::default())?.verdict.is_inside());
//! assert!(LAST.solve(triangle, &[3.0, 3.0], &Settings::default())?.verdict.is_outside());
//! # Ok::<(), hullbench_solvers::InputError>(())
//! ```
//!
//! Any other method has its own loop in place of [`walk`]. It shows each iterate to [`Meter::observe`],
//! calls [`Meter::step`] before each move, and gets its verdict from [`Problem::inside`] or [`Problem::outside`].

pub use hullbench_check::{Points, Stop, Verdict};
pub use hullbench_parameters::{Parameter, ParameterError, Value, Values};

pub use crate::active_set::corral::Corral;
use crate::kernel;
pub use crate::kernel::scan::Least;
pub use crate::meter::Meter;
pub use crate::problem::{Problem, rounding_share};
pub use crate::scans::Start;
pub use crate::settings::Settings;
pub use crate::solver::Solver;
pub use crate::triangle::walk::{Choice, Iterate, PivotRule, walk};

/// a·b, for vectors of one length. Unlike a scan, it is not counted: see [`Meter::count`].
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    kernel::dot(a, b)
}

/// Adds `factor` times `x` to `y`.
#[inline]
pub fn axpy(factor: f64, x: &[f64], y: &mut [f64]) {
    kernel::axpy(factor, x, y);
}

/// The least of `values`, or infinity if there are none.
#[inline]
pub fn minimum(values: &[f64]) -> f64 {
    kernel::scan::minimum(values)
}
