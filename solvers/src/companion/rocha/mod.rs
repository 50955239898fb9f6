//! A smooth function under linear constraints, by the best feasible direction (Rocha 1979).
//!
//! ```
//! use hullbench_solvers::companion::{Quadratic, faer::mat, rocha};
//!
//! let f = Quadratic::new(mat![[2.0, 0.0], [0.0, 2.0]].as_ref(), &[-4.0, -4.0])?;
//! let below_line = rocha::Constraints::new(2)?.inequalities(mat![[1.0, 1.0]].as_ref(), &[2.0])?;
//! let found = rocha::minimise(&f, &below_line, &Default::default())?;
//! assert!(found.status.is_solved() && (found.x[0] - 1.0).abs() < 1e-8);
//! # Ok::<(), hullbench_solvers::companion::ProblemError>(())
//! ```

pub(super) mod cone;
mod descent;
mod guard;
mod lemke;
mod line;
pub(crate) mod membership;
pub(super) mod start;
pub(super) mod subspace;

use faer::MatRef;

use self::descent::Descent;
pub use self::lemke::{Lemke, lemke};
use self::start::Search;
use self::subspace::Subspace;
use super::objective::evaluate_start;
use super::rows::Rows;
use super::scale::default_limits;
use super::{Objective, ProblemError, Status, validate};
use crate::meter::Meter;
use crate::{Limits, Stop};

/// Ex = e and Ax ≤ b. Rows may repeat or depend on each other.
#[derive(Clone, Debug)]
pub struct Constraints {
    equalities: Rows,
    inequalities: Rows,
}

impl Constraints {
    /// No constraints on so many `unknowns`.
    pub fn new(unknowns: usize) -> Result<Self, ProblemError> {
        validate::unknowns("x", unknowns)?;
        Ok(Self {
            equalities: Rows::new(unknowns),
            inequalities: Rows::new(unknowns),
        })
    }

    /// Sets the equalities, `a_eq`·x = `b_eq`.
    pub fn equalities(mut self, a_eq: MatRef<f64>, b_eq: &[f64]) -> Result<Self, ProblemError> {
        self.equalities = Rows::checked(["a_eq", "b_eq"], a_eq, b_eq, self.equalities.dim())?;
        Ok(self)
    }

    /// Sets the inequalities, `a`·x ≤ `b`.
    pub fn inequalities(mut self, a: MatRef<f64>, b: &[f64]) -> Result<Self, ProblemError> {
        self.inequalities = Rows::checked(["a", "b"], a, b, self.equalities.dim())?;
        Ok(self)
    }
}

/// The settings of [`minimise`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// A feasible point. By default one is found.
    pub start: Option<Vec<f64>>,
    /// Stop when the best feasible direction is shorter than this. Default 1e-8.
    pub tolerance: f64,
    /// A row counts as active within this distance. Default 1e-9.
    pub activity: f64,
    /// Whether to guard against zig-zag, by also heeding rows that are nearly active. Default true.
    pub guard: bool,
    /// Default 20 s and 10⁷ steps, the search for a start included.
    pub limits: Limits,
    /// Whether to keep every iterate. Default false.
    pub trace: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            start: None,
            tolerance: 1e-8,
            activity: 1e-9,
            guard: true,
            limits: default_limits(),
            trace: false,
        }
    }
}

/// What [`minimise`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How it ended. Solved means a KKT point, which is a global minimum if f is convex.
    pub status: Status,
    /// The last iterate. Empty if no feasible point was found.
    pub x: Vec<f64>,
    /// f(x), or NaN without an x.
    pub value: f64,
    /// y ≥ 0 in ∇f + Aᵀy + Eᵀν = 0, if solved.
    pub multipliers: Vec<f64>,
    /// ν in the same equation.
    pub equality_multipliers: Vec<f64>,
    /// The length of the best feasible direction at x, which is 0 at a KKT point.
    pub residual: f64,
    /// If unbounded, a feasible direction from x along which f falls without limit, where one was seen.
    pub ray: Option<Vec<f64>>,
    /// If infeasible, inequalities that cannot hold together with the equalities.
    /// Empty if the equalities contradict each other.
    pub conflict: Vec<usize>,
    /// Steps taken, the search for a start included.
    pub iterations: u64,
    /// The start and every iterate, if [`Settings::trace`] asked for them.
    pub trace: Vec<Vec<f64>>,
}

impl Solution {
    fn without_point(status: Status, conflict: Vec<usize>, iterations: u64) -> Self {
        Self {
            status,
            x: Vec::new(),
            value: f64::NAN,
            multipliers: Vec::new(),
            equality_multipliers: Vec::new(),
            residual: f64::NAN,
            ray: None,
            conflict,
            iterations,
            trace: Vec::new(),
        }
    }
}

/// Finds a KKT point of `objective` under `constraints`.
pub fn minimise(
    objective: &dyn Objective,
    constraints: &Constraints,
    settings: &Settings,
) -> Result<Solution, ProblemError> {
    let (rows, n) = (&constraints.inequalities, objective.unknowns());
    validate::size("constraints", "columns", rows.dim(), n, "unknown")?;
    validate::positive("tolerance", settings.tolerance)?;
    validate::setting(
        "activity",
        settings.activity,
        settings.activity >= 0.0,
        "a finite number, 0 or more",
    )?;
    let mut meter = Meter::new(settings.limits);
    let subspace = Subspace::new(constraints.equalities.clone());
    let search = match &settings.start {
        Some(start) => Ok(Search::Found(start::checked(start, constraints)?)),
        None => start::find_feasible(rows, &subspace, vec![0.0; n], &mut meter),
    };
    let x = match search {
        Ok(Search::Found(x)) => x,
        Ok(Search::Conflict(rows)) => {
            return Ok(Solution::without_point(
                Status::Infeasible,
                rows,
                meter.iterations(),
            ));
        }
        Err(stop) => {
            return Ok(Solution::without_point(
                stop.into(),
                Vec::new(),
                meter.iterations(),
            ));
        }
    };
    evaluate_start(objective, &x, &mut vec![0.0; n])?;
    let mut solution = Descent::new(objective, rows, &subspace, settings, x).run(&mut meter);
    if solution.status.is_solved() && start::has_drifted(&solution.x, constraints) {
        solution.status = Stop::Stalled.into();
    }
    Ok(solution)
}
