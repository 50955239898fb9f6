//! The oracle's calls, the best value and the best bound, for every method.

use super::{Domain, Minimum, Settings};
use crate::Stop;
use crate::companion::{ProblemError, Status};
use crate::kernel::dot;
use crate::meter::Meter;

type Oracle<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]) -> f64;

pub(super) struct Ledger<'a> {
    oracle: Oracle<'a>,
    pub(super) domain: &'a Domain,
    tolerance: f64,
    pub(super) meter: Meter,
    /// The subgradient of the last query.
    pub(super) slope: Vec<f64>,
    pub(super) best: Minimum,
    best_slope: Vec<f64>,
    fault: Option<ProblemError>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(oracle: Oracle<'a>, domain: &'a Domain, settings: &Settings) -> Self {
        let slope = vec![0.0; domain.dim()];
        Self {
            oracle,
            domain,
            tolerance: settings.tolerance,
            meter: Meter::new(settings.limits),
            best_slope: slope.clone(),
            slope,
            best: Minimum::unknown(&domain.start),
            fault: None,
        }
    }

    /// One iteration: the value at `x`, with the subgradient left in `slope`.
    pub(super) fn query(&mut self, x: &[f64]) -> Result<f64, Stop> {
        self.meter.step()?;
        let value = (self.oracle)(x, &mut self.slope);
        self.fault = self.fault_at(x, value);
        if self.fault.is_some() {
            return Err(Stop::Stalled);
        }
        if value < self.best.value {
            self.best.value = value;
            self.best.x.copy_from_slice(x);
            self.best_slope.copy_from_slice(&self.slope);
        }
        self.best.history.push(self.best.value);
        self.is_closed_by(value - dot(&self.slope, x) + self.domain.least(&self.slope));
        Ok(value)
    }

    /// A convex function lies above its tangents; this tries the new one and the best one on each other.
    fn fault_at(&self, x: &[f64], value: f64) -> Option<ProblemError> {
        if !(value.is_finite() && dot(&self.slope, &self.slope).is_finite()) {
            return Some(ProblemError::Invalid {
                name: "oracle",
                fault: format!("gave a value or subgradient that is not finite at {x:?}"),
            });
        }
        let step: Vec<f64> = x
            .iter()
            .zip(&self.best.x)
            .map(|(x, best)| x - best)
            .collect();
        let (rise, least, most) = (
            value - self.best.value,
            dot(&self.best_slope, &step),
            dot(&self.slope, &step),
        );
        let slack = 1e-7 * (1.0 + value.abs() + self.best.value.abs() + least.abs() + most.abs());
        (rise < least - slack || rise > most + slack).then(|| ProblemError::NotConvex {
            evidence: format!(
                "it falls below a tangent between {:?} and {x:?}",
                self.best.x
            ),
        })
    }

    pub(super) fn allowed_gap(&self) -> f64 {
        self.tolerance * self.best.value.abs().max(1.0)
    }

    /// Notes a lower bound, and says whether the gap is now small enough.
    pub(super) fn is_closed_by(&mut self, bound: f64) -> bool {
        self.best.lower_bound = self.best.lower_bound.max(bound);
        self.best.value.is_finite() && self.best.value - self.best.lower_bound <= self.allowed_gap()
    }

    pub(super) fn close(mut self, ending: Result<(), Stop>) -> Result<Minimum, ProblemError> {
        let is_closed = self.is_closed_by(f64::NEG_INFINITY);
        self.best.status = if is_closed {
            Status::Solved
        } else {
            ending.err().unwrap_or(Stop::Stalled).into()
        };
        self.fault.map_or(Ok(self.best), Err)
    }
}

impl Minimum {
    /// Before anything is known.
    pub(super) fn unknown(start: &[f64]) -> Self {
        Self {
            status: Stop::Stalled.into(),
            x: start.to_vec(),
            value: f64::INFINITY,
            lower_bound: f64::NEG_INFINITY,
            history: Vec::new(),
        }
    }
}
