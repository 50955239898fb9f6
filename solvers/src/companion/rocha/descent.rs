//! The main loop: find the best feasible direction, and go along it as far as pays.

use super::cone::{Cone, Direction, endless_valley};
use super::guard::Guard;
use super::line::Line;
use super::subspace::Subspace;
use super::{Settings, Solution};
use crate::Stop;
use crate::companion::objective::gradient_unit;
use crate::companion::rows::Rows;
use crate::companion::scale::{largest, unit};
use crate::companion::{Objective, Status};
use crate::kernel::{axpy, dot, norm};
use crate::meter::Meter;

/// Iterates that have gone this far, downhill all the way, are taken to go on for ever.
const FAR: f64 = 1e120;

pub(super) struct Descent<'a> {
    objective: &'a dyn Objective,
    rows: &'a Rows,
    subspace: &'a Subspace,
    settings: &'a Settings,
    cone: Cone<'a>,
    guard: Option<Guard>,
    x: Vec<f64>,
    gradient: Vec<f64>,
    slacks: Vec<f64>,
    /// Filled in as the solve goes.
    found: Solution,
}

impl<'a> Descent<'a> {
    /// `x` must be feasible.
    pub(super) fn new(
        objective: &'a dyn Objective,
        rows: &'a Rows,
        subspace: &'a Subspace,
        settings: &'a Settings,
        x: Vec<f64>,
    ) -> Self {
        Self {
            objective,
            rows,
            subspace,
            settings,
            cone: Cone::new(rows, subspace),
            guard: settings.guard.then(Guard::new),
            gradient: vec![0.0; x.len()],
            x,
            slacks: Vec::new(),
            found: Solution::without_point(Status::Solved, Vec::new(), 0),
        }
    }

    pub(super) fn run(mut self, meter: &mut Meter) -> Solution {
        let status = self.descend(meter).unwrap_or_else(Status::from);
        Solution {
            status,
            x: self.x,
            iterations: meter.iterations(),
            ..self.found
        }
    }

    fn descend(&mut self, meter: &mut Meter) -> Result<Status, Stop> {
        self.evaluate();
        if let Some(quadratic) = self.objective.as_quadratic().filter(|f| !f.is_linear()) {
            self.found.ray =
                endless_valley(quadratic, self.subspace.rows().clone(), self.rows, meter)?;
            if self.found.ray.is_some() {
                return Ok(Status::Unbounded);
            }
        }
        loop {
            if largest(&self.x) > FAR || self.found.value == f64::NEG_INFINITY {
                // A convex quadratic without a valley has a minimum, if one too far away to reach.
                let is_bounded = self.objective.as_quadratic().is_some_and(|f| f.is_convex());
                return Ok(if is_bounded {
                    Status::Diverged
                } else {
                    Status::Unbounded
                });
            }
            if !norm(&self.gradient).is_finite() {
                return Ok(Status::Diverged);
            }
            let mut active =
                self.rows_within(self.settings.activity * unit(largest(&self.x)).max(1.0));
            let mut direction = self.cone.descend(&self.gradient, &active, meter)?;
            self.found.residual = direction.length;
            if self.is_stationary(&direction) {
                self.keep_multipliers(&direction);
                return Ok(Status::Solved);
            }
            meter.step()?;
            self.guard_against_zigzag(&mut active, &mut direction, meter)?;
            let step = self.step_along(&direction, &active);
            if step.is_infinite() {
                self.found.ray = Some(
                    direction
                        .beta
                        .iter()
                        .map(|entry| entry / direction.length)
                        .collect(),
                );
                return Ok(Status::Unbounded);
            }
            let before = self.x.clone();
            axpy(step, &direction.beta, &mut self.x);
            if self.x == before {
                return Err(Stop::Stalled);
            }
            self.evaluate();
        }
    }

    fn evaluate(&mut self) {
        self.found.value = self.objective.evaluate(&self.x, &mut self.gradient);
        self.slacks.clear();
        self.slacks.extend(self.rows.slacks(&self.x));
        if self.settings.trace {
            self.found.trace.push(self.x.clone());
        }
    }

    fn rows_within(&self, distance: f64) -> Vec<usize> {
        (0..self.slacks.len())
            .filter(|&row| self.slacks[row] <= distance)
            .collect()
    }

    /// The second bound is the accuracy of Lemke's method.
    fn is_stationary(&self, direction: &Direction) -> bool {
        direction.length < self.settings.tolerance * gradient_unit(self.objective, &self.x)
            || direction.length <= 1e-11 * norm(&self.gradient)
    }

    fn keep_multipliers(&mut self, direction: &Direction) {
        let mut rest: Vec<f64> = self.gradient.iter().map(|entry| -entry).collect();
        for (row, multiplier) in direction.multipliers.iter().enumerate() {
            axpy(-multiplier, self.rows.normal(row), &mut rest);
        }
        self.found.multipliers = self.rows.unscaled(&direction.multipliers);
        self.found.equality_multipliers = self.subspace.multipliers(&rest);
    }

    /// Replaces `active` and `direction` with those that also heed the nearly active rows, if that leaves enough.
    fn guard_against_zigzag(
        &mut self,
        active: &mut Vec<usize>,
        direction: &mut Direction,
        meter: &Meter,
    ) -> Result<(), Stop> {
        let scale = gradient_unit(self.objective, &self.x);
        while let Some(epsilon) = self.guard.as_ref().and_then(Guard::epsilon) {
            let near = self.rows_within(epsilon);
            let wider = if near.len() > active.len() {
                Some(self.cone.descend(&self.gradient, &near, meter)?)
            } else {
                None
            };
            let length = wider.as_ref().unwrap_or(direction).length;
            if self
                .guard
                .as_mut()
                .is_some_and(|guard| guard.accepts(length / scale))
            {
                if let Some(wider) = wider {
                    (*active, *direction) = (near, wider);
                }
                break;
            }
        }
        Ok(())
    }

    /// `active` is in increasing order.
    fn step_along(&self, direction: &Direction, active: &[usize]) -> f64 {
        let longest = (0..self.slacks.len())
            .filter(|row| {
                active.binary_search(row).is_err() && self.cone.approaches(*row, direction)
            })
            .map(|row| self.slacks[row] / dot(self.rows.normal(row), &direction.beta))
            .filter(|&step| step > 0.0)
            .fold(f64::INFINITY, f64::min);
        let line = Line {
            objective: self.objective,
            x: &self.x,
            value: self.found.value,
            gradient: &self.gradient,
            direction,
        };
        line.best_step(longest)
    }
}
