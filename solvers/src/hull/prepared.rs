//! A hull and its options.

use crate::check::Checker;
use crate::engines::Engines;
use crate::settings::check_eps;
use crate::tolerance::Allowance;
use crate::{Explanation, InputError, Limits, Points, Solver, Tolerance, Work, active_set};

/// How a [`Hull`] answers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Default: by column, with ε = 1e-9.
    pub tolerance: Tolerance,
    /// An absolute allowance, added to each column's, or to εR under a tolerance by radius. Default 0.
    pub atol: f64,
    /// For each query. Default none, since `auto` always ends; set one for any other solver.
    pub limits: Limits,
    /// Default `auto`. Others work on a scaled copy of the points, unless the tolerance is by radius.
    pub solver: &'static Solver,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: Tolerance::PerColumn(1e-9),
            atol: 0.0,
            limits: Limits::default(),
            solver: &active_set::auto::SOLVER,
        }
    }
}

impl Options {
    pub(crate) fn validate(&self) -> Result<(), InputError> {
        check_eps(self.tolerance.eps())?;
        if (0.0..=1e300).contains(&self.atol) {
            return Ok(());
        }
        Err(InputError::Setting {
            name: "atol",
            value: self.atol,
            range: "from 0 to 1e300",
        })
    }
}

/// The convex hull of borrowed points. Any number of threads may query it at once.
///
/// Making one takes a pass and O(m) memory. It builds facets or a quantised copy by itself, once the queries repay them.
/// [`Self::ask`] gives answers that the checker has verified.
#[derive(Clone, Debug)]
pub struct Hull<'a> {
    pub(super) options: Options,
    pub(super) engines: Engines<'a>,
    pub(super) checker: Checker<'a>,
}

impl<'a> Hull<'a> {
    /// Prepares `points` with the default [`Options`].
    pub fn new(points: Points<'a>) -> Self {
        Self::with_valid_options(points, Options::default())
    }

    /// Prepares `points`; fails if ε is not between 0 and 1, or `atol` is negative or not finite.
    pub fn with_options(points: Points<'a>, options: Options) -> Result<Self, InputError> {
        options.validate()?;
        Ok(Self::with_valid_options(points, options))
    }

    fn with_valid_options(points: Points<'a>, options: Options) -> Self {
        let Options {
            tolerance,
            atol,
            limits,
            ..
        } = options;
        Self {
            options,
            engines: Engines::new(points, Allowance::of(points, tolerance, atol), limits),
            checker: Checker::new(points, tolerance).with_atol(atol),
        }
    }

    /// The hull of some rows of a set whose box has these [corners](Checker::corners), with that set's tolerance.
    pub(crate) fn of_some(points: Points<'a>, corners: &[f64], options: Options) -> Self {
        let (
            corners,
            Options {
                tolerance,
                atol,
                limits,
                ..
            },
        ) = (Points::trusted(corners, points.dim()), options);
        Self {
            options,
            engines: Engines::new(points, Allowance::of(corners, tolerance, atol), limits),
            checker: Checker::new(corners, tolerance)
                .with_atol(atol)
                .of_some(points),
        }
    }

    pub(crate) fn engines(&self) -> &Engines<'a> {
        &self.engines
    }

    /// The points whose hull this is.
    pub fn points(&self) -> Points<'a> {
        self.engines.points()
    }

    /// The checker of this hull's points and tolerance, for certificates from elsewhere.
    pub fn checker(&self) -> &Checker<'a> {
        &self.checker
    }

    pub(super) fn uses_auto(&self) -> bool {
        self.options.solver.name() == active_set::auto::SOLVER.name()
    }

    /// The work of every call so far, on this hull and its clones. It is the same on any number of threads.
    pub fn work(&self) -> Work {
        self.engines.active_set.work.total()
    }

    /// What this hull and its clones have built, and how many answers each route has given.
    pub fn explain(&self) -> Explanation {
        self.engines.explain()
    }
}
