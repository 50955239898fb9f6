//! The loop shared by the Frank–Wolfe variants that can take weight off a point.

use crate::combination::ConvexCombination;
use crate::kernel::scan::Least;
use crate::kernel::{axpy, dot};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::{Stop, Verdict};

pub(super) struct Iterate {
    pub(super) combination: ConvexCombination,
    pub(super) y: Vec<f64>,
    /// The direction in which y is about to move.
    pub(super) direction: Vec<f64>,
}

/// A point that a step may use.
pub(super) struct Atom {
    pub(super) index: usize,
    /// g_j
    pub(super) product: f64,
    /// v_j − p
    pub(super) offset: Vec<f64>,
}

impl Iterate {
    /// Moves y to the best place along the direction, at most `longest` away, and returns the step.
    pub(super) fn line_search(&mut self, longest: f64) -> Result<f64, Stop> {
        let step = -dot(&self.y, &self.direction) / dot(&self.direction, &self.direction);
        if step <= 0.0 || step.is_nan() {
            return Err(Stop::Stalled);
        }
        axpy(step.min(longest), &self.direction, &mut self.y);
        Ok(step.min(longest))
    }
}

/// Calls `step` with the best point of all and the worst point in use, until there is a verdict.
pub(super) fn run(
    problem: &Problem,
    meter: &mut Meter,
    step: impl Fn(&mut Iterate, &Atom, &Atom) -> Result<(), Stop>,
) -> Result<Verdict, Stop> {
    let (n, scan) = (problem.points.len(), problem.scan());
    let start = problem.start(meter);
    let zeros = || vec![0.0; problem.query.len()];
    let mut at = Iterate {
        combination: ConvexCombination::new(n, start.nearest),
        y: zeros(),
        direction: zeros(),
    };
    let [mut best, mut worst] = [(); 2].map(|()| Atom {
        index: 0,
        product: 0.0,
        offset: zeros(),
    });
    problem.offset(start.nearest, &mut at.y);
    loop {
        let square = dot(&at.y, &at.y);
        meter.observe(&at.y, square.sqrt());
        if square.sqrt() <= problem.settings.eps * start.radius {
            if let Some(verdict) = problem.inside(at.combination.weights(), start.radius) {
                return Ok(verdict);
            }
            // y has drifted from the weights.
            at.y = problem.combined_offset(&at.combination.weights());
        }
        let least = problem.screened().least(&at.y);
        meter.count(n);
        meter.bound_below(least.value / square.sqrt());
        // No pivot: the same witness that stops the Triangle Algorithm.
        if least.value > square / 2.0 {
            return problem
                .outside(&at.y, least.value, start.radius)
                .ok_or(Stop::Stalled);
        }
        meter.step()?;
        meter.count(at.combination.support().len());
        let negated = at.combination.support().iter().map(|&index| Least {
            value: -scan.product(&at.y, index),
            index,
        });
        let most = negated.fold(Least::NONE, Least::merge);
        (best.index, best.product) = (least.index, least.value);
        (worst.index, worst.product) = (most.index, -most.value);
        problem.offset(best.index, &mut best.offset);
        problem.offset(worst.index, &mut worst.offset);
        step(&mut at, &best, &worst)?;
    }
}
