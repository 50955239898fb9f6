//! The loop shared by the Frank–Wolfe variants that can take weight off a point.

use std::ops::ControlFlow;

use crate::combination::ConvexCombination;
use crate::kernel::scan::Least;
use crate::kernel::{axpy, dot, subtract};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::{Stop, Verdict};

pub(super) struct Iterate {
    pub(super) combination: ConvexCombination,
    pub(super) y: Vec<f64>,
    /// The direction in which y is about to move.
    pub(super) direction: Vec<f64>,
    radius: f64,
}

/// A point that a step may use.
pub(super) struct Atom {
    pub(super) index: usize,
    /// g_j
    pub(super) product: f64,
    /// v_j − p
    pub(super) offset: Vec<f64>,
}

impl Atom {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            index: 0,
            product: 0.0,
            offset: vec![0.0; problem.query.len()],
        }
    }

    pub(super) fn take(&mut self, problem: &Problem, row: Least) {
        self.index = row.index;
        self.product = row.value;
        problem.offset(row.index, &mut self.offset);
    }
}

impl Iterate {
    pub(super) fn start(problem: &Problem, meter: &mut Meter) -> Self {
        let start = problem.start(meter);
        let mut y = vec![0.0; problem.query.len()];
        problem.offset(start.nearest, &mut y);
        Self {
            combination: ConvexCombination::new(problem.points.len(), start.nearest),
            direction: y.clone(),
            y,
            radius: start.radius,
        }
    }

    /// Shows the iterate to `meter`, and returns the verdict if it is within the tolerance.
    pub(super) fn inside(&mut self, problem: &Problem, meter: &mut Meter) -> Option<Verdict> {
        let distance = dot(&self.y, &self.y).sqrt();
        meter.observe(&self.y, distance);
        if distance > problem.settings.eps * self.radius {
            return None;
        }
        let verdict = problem.inside(self.combination.weights(), self.radius);
        if verdict.is_none() {
            // y has drifted from the weights.
            self.y = problem.combined_offset(&self.combination.weights());
        }
        verdict
    }

    /// Makes a pass for the best point of all. If that is no pivot, the solve ends as the Triangle Algorithm would.
    pub(super) fn price(
        &self,
        problem: &Problem,
        meter: &mut Meter,
    ) -> ControlFlow<Result<Verdict, Stop>, Least> {
        let square = dot(&self.y, &self.y);
        let least = problem.least(&self.y, meter);
        meter.bound_below(least.value / square.sqrt());
        match least.value > square / 2.0 {
            true => ControlFlow::Break(
                problem
                    .outside(&self.y, least.value, self.radius)
                    .ok_or(Stop::Stalled),
            ),
            false => ControlFlow::Continue(least),
        }
    }

    /// The best and the worst of the points in use.
    pub(super) fn extremes_in_use(&self, problem: &Problem, meter: &mut Meter) -> [Least; 2] {
        let rows = self.combination.support();
        let mut products = vec![0.0; rows.len()];
        problem.products_of(&self.y, rows, &mut products, meter);
        [1.0, -1.0].map(|sign| {
            let signed = rows.iter().zip(&products).map(|(&index, product)| Least {
                value: sign * product,
                index,
            });
            let least = signed.fold(Least::NONE, Least::merge);
            Least {
                value: sign * least.value,
                ..least
            }
        })
    }

    /// Moves y to the best place along the direction, at most `longest` away, and returns the step.
    pub(super) fn line_search(&mut self, longest: f64) -> Result<f64, Stop> {
        let step = -dot(&self.y, &self.direction) / dot(&self.direction, &self.direction);
        if step <= 0.0 || step.is_nan() {
            return Err(Stop::Stalled);
        }
        axpy(step.min(longest), &self.direction, &mut self.y);
        Ok(step.min(longest))
    }

    /// The plain Frank–Wolfe step.
    pub(super) fn step_towards(&mut self, best: &Atom) -> Result<(), Stop> {
        subtract(&best.offset, &self.y, &mut self.direction);
        let step = self.line_search(1.0)?;
        self.combination.move_towards(best.index, step);
        Ok(())
    }
}

/// Calls `step` with the best point of all and the worst point in use, until there is a verdict.
pub(super) fn run(
    problem: &Problem,
    meter: &mut Meter,
    step: impl Fn(&mut Iterate, &Atom, &Atom) -> Result<(), Stop>,
) -> Result<Verdict, Stop> {
    let mut at = Iterate::start(problem, meter);
    let [mut best, mut worst] = [(); 2].map(|()| Atom::new(problem));
    loop {
        if let Some(verdict) = at.inside(problem, meter) {
            return Ok(verdict);
        }
        match at.price(problem, meter) {
            ControlFlow::Break(end) => return end,
            ControlFlow::Continue(least) => best.take(problem, least),
        }
        meter.step()?;
        worst.take(problem, at.extremes_in_use(problem, meter)[1]);
        step(&mut at, &best, &worst)?;
    }
}
