//! Santos 1998: methods of centres.
//!
//! [`minimise`] takes a convex function over a box, by analytic-centre cutting planes or by one of the
//! baselines. [`decompose`] applies the cutting planes to Dantzig–Wolfe decomposition. [`follow_centres`]
//! and [`relax`] are the baselines for linear programs and inequalities.

mod barrier;
mod baselines;
mod decomposition;
mod ledger;
mod linear;
pub(crate) mod membership;
mod planes;
mod tableau;

pub use decomposition::{Coupling, Decomposed, Decomposition, decompose};
pub use linear::{follow_centres, relax};

use self::ledger::Ledger;
use self::planes::Planes;
use super::{ProblemError, Status, validate};
use crate::{Limits, Stop};

/// A box, and a point strictly inside it to start from.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    lower: Vec<f64>,
    upper: Vec<f64>,
    start: Vec<f64>,
}

impl Domain {
    /// The box from `lower` to `upper`. The default start is its centre.
    pub fn new(lower: &[f64], upper: &[f64], start: Option<&[f64]>) -> Result<Self, ProblemError> {
        validate::unknowns("lower", lower.len())?;
        validate::vector("lower", lower, lower.len(), "unknown")?;
        validate::vector("upper", upper, lower.len(), "unknown")?;
        let start = start.map_or_else(
            || {
                lower
                    .iter()
                    .zip(upper)
                    .map(|(low, high)| (low + high) / 2.0)
                    .collect()
            },
            <[f64]>::to_vec,
        );
        validate::vector("start", &start, lower.len(), "unknown")?;
        if let Some(i) = (0..lower.len()).find(|&i| lower[i] >= upper[i]) {
            return Err(ProblemError::Invalid {
                name: "upper",
                fault: format!("must exceed `lower`, but at entry {i} the box is empty or flat"),
            });
        }
        if let Some(i) = (0..lower.len()).find(|&i| start[i] <= lower[i] || start[i] >= upper[i]) {
            return Err(ProblemError::Invalid {
                name: "start",
                fault: format!("must lie strictly inside the box, but entry {i} does not"),
            });
        }
        Ok(Self {
            lower: lower.to_vec(),
            upper: upper.to_vec(),
            start,
        })
    }

    /// The box `start` ± `reach`.
    pub fn around(start: &[f64], reach: f64) -> Result<Self, ProblemError> {
        let shifted = |shift: f64| start.iter().map(|value| value + shift).collect::<Vec<_>>();
        Self::new(&shifted(-reach), &shifted(reach), Some(start))
    }

    fn dim(&self) -> usize {
        self.start.len()
    }

    /// The least slope·x over the box.
    fn least(&self, slope: &[f64]) -> f64 {
        slope
            .iter()
            .zip(self.lower.iter().zip(&self.upper))
            .map(|(slope, (low, high))| (slope * low).min(slope * high))
            .sum()
    }

    /// The distance from the start to the farthest corner.
    fn radius(&self) -> f64 {
        (0..self.dim())
            .map(|i| {
                (self.start[i] - self.lower[i])
                    .max(self.upper[i] - self.start[i])
                    .powi(2)
            })
            .sum::<f64>()
            .sqrt()
    }
}

/// How to minimise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Cutting planes at analytic centres, with level weight n + 1 and build-down.
    #[default]
    AnalyticCentre,
    /// The same with the source's level weight 12m, and every cut kept.
    AnalyticCentreAsPublished,
    /// Kelley's cutting planes: query the minimiser of the cuts.
    Kelley,
    /// The ellipsoid method, with central cuts.
    Ellipsoid,
    /// Shor's space dilation along the subgradient.
    Dilation,
    /// Projected subgradient steps that shrink as 1/√k.
    Subgradient,
}

/// The settings of this family.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// For [`minimise`] only.
    pub method: Method,
    /// Solved means a certified gap of at most this times max(1, |value|). Default 1e-6.
    pub tolerance: f64,
    /// An iteration is one call of the oracle. Default 20000 of them.
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            tolerance: 1e-6,
            limits: Limits::new(None, Some(20_000)),
        }
    }
}

/// The best point found, and a proof of how good it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minimum {
    /// How it ended.
    pub status: Status,
    /// The best point queried.
    pub x: Vec<f64>,
    /// The function there.
    pub value: f64,
    /// No point of the box has a value below this.
    pub lower_bound: f64,
    /// The best value after each iteration; its length is their number.
    pub history: Vec<f64>,
}

/// Minimises a convex function over `domain`. `oracle(x, s)` returns f(x), and writes a subgradient to s.
///
/// ```
/// use hullbench_solvers::companion::santos::{Domain, Settings, minimise};
///
/// let distance_from_three = |x: &[f64], slope: &mut [f64]| {
///     slope[0] = (x[0] - 3.0).signum();
///     (x[0] - 3.0).abs()
/// };
/// let found = minimise(distance_from_three, &Domain::around(&[0.0], 10.0)?, &Settings::default())?;
/// assert!(found.status.is_solved() && (found.x[0] - 3.0).abs() < 1e-6);
/// # Ok::<(), hullbench_solvers::companion::ProblemError>(())
/// ```
pub fn minimise(
    mut oracle: impl FnMut(&[f64], &mut [f64]) -> f64,
    domain: &Domain,
    settings: &Settings,
) -> Result<Minimum, ProblemError> {
    validate::positive("tolerance", settings.tolerance)?;
    let mut ledger = Ledger::new(&mut oracle, domain, settings);
    let ending = match settings.method {
        Method::AnalyticCentre => cut_at_centres(&mut ledger, false),
        Method::AnalyticCentreAsPublished => cut_at_centres(&mut ledger, true),
        Method::Kelley => baselines::kelley(&mut ledger),
        Method::Ellipsoid => baselines::ellipsoid(&mut ledger),
        Method::Dilation => baselines::dilation(&mut ledger),
        Method::Subgradient => baselines::subgradient(&mut ledger),
    };
    ledger.close(ending)
}

fn cut_at_centres(ledger: &mut Ledger, as_published: bool) -> Result<(), Stop> {
    let domain = ledger.domain;
    let value = ledger.query(&domain.start)?;
    let mut planes = Planes::new(domain, value, &ledger.slope, 0, as_published)?;
    while !ledger.is_closed_by(planes.bound().value) {
        planes.build_down()?;
        let value = ledger.query(planes.x())?;
        planes.cut(value, &ledger.slope, 0)?;
        planes.lower_level(ledger.best.value, ledger.allowed_gap())?;
    }
    Ok(())
}
