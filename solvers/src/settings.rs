//! What a caller may choose.

use std::time::Duration;

use hullbench_parameters::{Parameter, Value, Values};

use crate::InputError;

/// When to give up. The default has no limits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Wall time for one solve.
    pub time: Option<Duration>,
    /// Iterations for one solve.
    pub iterations: Option<u64>,
}

impl Limits {
    /// The given limits; `None` means no limit.
    pub fn new(time: Option<Duration>, iterations: Option<u64>) -> Self {
        Self { time, iterations }
    }

    /// The thesis's limits for `n` points: 20 s, and 1000n iterations kept within 10⁴ and 10⁶.
    pub fn thesis(n: usize) -> Self {
        let iterations = (n as u64).saturating_mul(1000).clamp(10_000, 1_000_000);
        Self::new(Some(Duration::from_secs(20)), Some(iterations))
    }
}

/// How `spg` shortens a step that its line search refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backtracking {
    /// By halves.
    Halving,
    /// To the minimiser along the line, if that is 0.1 to 0.9 of the step; else by halves.
    Interpolation,
}

/// The settings of one [`Solver::solve`](crate::Solver::solve).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Inside means within `eps` times the distance to the farthest point. Default 1e-9.
    pub eps: f64,
    /// Default 20 s, and any number of iterations.
    pub limits: Limits,
    /// Seeds the `random` rule. Default 0.
    pub seed: u64,
    /// Values for the solver's [parameters](crate::Solver::parameters). Those that are left out have their defaults.
    pub parameters: Values,
    /// Another way to give the parameter `kappa` of `angle`. Default 0.14.
    pub kappa: f64,
    /// Whether to record every iterate, which slows the solve. Default false.
    pub trace: bool,
    /// Whether a long solve may build an 8-bit quantised copy of the points, on the clock, and scan that.
    /// It changes no iterate and no count. Default true.
    pub screening: bool,
    /// Another way to give the parameter `memory` of `spg`. Default 200.
    pub memory: usize,
    /// Another way to give the parameter `backtracking` of `spg`. Default halving.
    pub backtracking: Backtracking,
    /// Another way to give the parameter `stop-at-tolerance` of projected gradient. Default true.
    pub stop_at_tolerance: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            eps: 1e-9,
            limits: Limits::new(Some(Duration::from_secs(20)), None),
            seed: 0,
            parameters: Values::default(),
            kappa: 0.14,
            trace: false,
            screening: true,
            memory: 200,
            backtracking: Backtracking::Halving,
            stop_at_tolerance: true,
        }
    }
}

impl Settings {
    /// The value of `parameter` in this solve.
    pub fn value(&self, parameter: &Parameter) -> Value {
        let name = parameter.name();
        let changed_field = || {
            self.field(name)
                .filter(|own| Self::default().field(name).as_ref() != Some(own))
        };
        let given = self.parameters.get(name).cloned().or_else(changed_field);
        given.unwrap_or_else(|| parameter.default())
    }

    /// The value of `parameter` in this solve, or NaN if it is not a number.
    pub fn number(&self, parameter: &Parameter) -> f64 {
        self.value(parameter).number().unwrap_or(f64::NAN)
    }

    fn field(&self, name: &str) -> Option<Value> {
        Some(match (name, self.backtracking) {
            ("kappa", _) => self.kappa.into(),
            ("memory", _) => (self.memory as f64).into(),
            ("backtracking", Backtracking::Halving) => "halving".into(),
            ("backtracking", Backtracking::Interpolation) => "interpolation".into(),
            ("stop-at-tolerance", _) => Value::Flag(self.stop_at_tolerance),
            _ => return None,
        })
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        check_eps(self.eps)?;
        if self.memory == 0 {
            return Err(InputError::Setting {
                name: "memory",
                value: 0.0,
                range: "at least 1",
            });
        }
        if self.kappa > 0.0 && self.kappa <= 1.0 {
            return Ok(());
        }
        Err(InputError::Setting {
            name: "kappa",
            value: self.kappa,
            range: "above 0 and at most 1",
        })
    }
}

pub(crate) fn check_eps(eps: f64) -> Result<(), InputError> {
    if eps > 0.0 && eps < 1.0 {
        return Ok(());
    }
    Err(InputError::Setting {
        name: "eps",
        value: eps,
        range: "between 0 and 1",
    })
}
