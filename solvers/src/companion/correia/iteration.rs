//! The loop of passes, and the ways in which it ends.

use faer::MatRef;

use super::sweep::Sweep;
use super::{Settings, Solution, StopRule};
use crate::companion::Status;
use crate::companion::rocha::start::{Search, find_feasible};
use crate::companion::rocha::subspace::Subspace;
use crate::companion::rows::Rows;
use crate::companion::scale::{largest, unit};
use crate::kernel::scan::Scan;
use crate::kernel::{axpy, dot, norm};
use crate::meter::Meter;
use crate::{Limits, Points, Stop};

/// So many passes that a convergent λ cannot make are taken for divergence, which may be a bounded swing.
const MOST_OVERSHOOTS: u32 = 1000;

/// The state of a solve. The sweep's h is z − x, the sum of the corrections.
struct Iteration<'a> {
    rows: &'a Rows,
    z: &'a [f64],
    settings: &'a Settings,
    lambda: f64,
    tolerance: f64,
    /// How far z lies beyond each row's plane.
    needs: Vec<f64>,
    /// The ∞-norm of each unit normal; 1 for a zero row, which can still be violated.
    reaches: Vec<f64>,
    sweep: Sweep<'a>,
    /// The h of the pass before.
    previous: Vec<f64>,
    overshoots: u32,
    conflict: Vec<usize>,
    trace: Vec<Vec<f64>>,
}

pub(super) fn run(rows: &Rows, z: &[f64], settings: &Settings) -> Solution {
    let mut meter = Meter::new(settings.limits);
    let origin = vec![0.0; z.len()];
    let scan = Scan {
        points: Points::trusted(rows.normals(), z.len()),
        origin: &origin,
    };
    let size = largest(z).max(rows.violation(z));
    let mut iteration = Iteration {
        rows,
        z,
        settings,
        lambda: settings.lambda.unwrap_or(rows.len().max(1) as f64),
        tolerance: settings.tolerance * if size > 0.0 { unit(size) } else { 1.0 },
        needs: rows.slacks(z).map(|slack| -slack).collect(),
        reaches: (0..rows.len())
            .map(|row| largest(rows.normal(row)))
            .map(|reach| if reach > 0.0 { reach } else { 1.0 })
            .collect(),
        sweep: Sweep::new(scan),
        // The source's x is 0 before the first pass.
        previous: z.to_vec(),
        overshoots: 0,
        conflict: Vec::new(),
        trace: Vec::new(),
    };
    if let Some(start) = &settings.start {
        iteration.start_from(start.as_ref());
    }
    let status = iteration.solve(&mut meter);
    let x = iteration.x();
    Solution {
        status,
        multipliers: rows.unscaled(&iteration.sweep.weights),
        distance: norm(&iteration.sweep.h),
        violation: rows.violation(&x),
        x,
        conflict: iteration.conflict,
        iterations: meter.iterations(),
        trace: iteration.trace,
    }
}

impl Iteration<'_> {
    /// A pass sees only the sum of the p_i and the part of each along its row, so any start fits the sweep.
    fn start_from(&mut self, start: MatRef<f64>) {
        for (row, weight) in self.sweep.weights.iter_mut().enumerate() {
            let correction: Vec<f64> = start.row(row).iter().copied().collect();
            *weight = dot(self.rows.normal(row), &correction);
            axpy(1.0, &correction, &mut self.sweep.h);
        }
    }

    fn x(&self) -> Vec<f64> {
        self.z
            .iter()
            .zip(&self.sweep.h)
            .map(|(z, h)| z - h)
            .collect()
    }

    fn solve(&mut self, meter: &mut Meter) -> Status {
        // The passes cannot tell an empty set from slow progress. The search that can costs about this many.
        let patience = (self.z.len() as u64).pow(2).max(1000);
        let status = loop {
            if let Err(stop) = meter.step() {
                break stop.into();
            }
            if let Some(status) = self.pass(meter.iterations() == 1) {
                break status;
            }
            if meter.iterations() == patience && self.is_empty(meter) {
                return Status::Infeasible;
            }
        };
        if !status.is_solved() && meter.iterations() <= patience && self.is_empty(meter) {
            return Status::Infeasible;
        }
        status
    }

    fn pass(&mut self, is_first: bool) -> Option<Status> {
        if self.settings.trace {
            self.trace.push(self.x());
        }
        let x_change = self
            .changes()
            .fold(0.0, |most, change| change.abs().max(most));
        self.previous.copy_from_slice(&self.sweep.h);
        let (mut residual, mut square) = (0.0_f64, 0.0);
        self.sweep.measure();
        self.sweep.update(
            |row, product| (self.needs[row] - product) / self.lambda,
            |row, change| {
                residual = residual.max(self.lambda * change.abs() * self.reaches[row]);
                square += change * change;
            },
        );
        // A user's p_i need not lie along their rows, and then the weights do not show their first change.
        if is_first && self.settings.start.is_some() {
            return None;
        }
        if self.has_diverged(square) {
            return Some(Status::Diverged);
        }
        match self.settings.stop_rule {
            StopRule::Corrections => (residual < self.tolerance).then_some(Status::Solved),
            StopRule::Source if x_change >= self.tolerance => None,
            // When x truly settles, the residual is about λ times its change.
            StopRule::Source
                if residual < (10.0 * self.lambda).clamp(10.0, 1e4) * self.tolerance =>
            {
                Some(Status::Solved)
            }
            StopRule::Source => Some(Stop::Stalled.into()),
        }
    }

    fn changes(&self) -> impl Iterator<Item = f64> {
        self.sweep
            .h
            .iter()
            .zip(&self.previous)
            .map(|(now, before)| now - before)
    }

    /// A pass is a projected gradient step of length 1/λ on the dual, which descends unless the curvature
    /// along the step reaches 2λ. `square` is the step's squared length.
    fn has_diverged(&mut self, square: f64) -> bool {
        let curvature: f64 = self.changes().map(|change| change * change).sum();
        if 2.0 * self.lambda <= self.rows.len() as f64
            && curvature > 2.0 * self.lambda * square * (1.0 - 1e-9)
        {
            self.overshoots += 1;
        }
        self.overshoots >= MOST_OVERSHOOTS || !self.sweep.h.iter().all(|entry| entry.abs() < 1e145)
    }

    fn is_empty(&mut self, meter: &Meter) -> bool {
        let mut meter = Meter::new(Limits::new(meter.time_left(), Some(100_000)));
        let everywhere = Subspace::new(Rows::new(self.z.len()));
        match find_feasible(self.rows, &everywhere, self.z.to_vec(), &mut meter) {
            Ok(Search::Conflict(rows)) => {
                self.conflict = rows;
                true
            }
            _ => false,
        }
    }
}
