//! The first point at a good angle, or failing that the first pivot.

use crate::extend::{
    Choice, Iterate, Meter, Parameter, PivotRule, Problem, Solver, rounding_share, walk,
};
use std::sync::atomic::{AtomicUsize, Ordering};

const KAPPA: Parameter = Parameter::number(
    "kappa",
    0.14,
    "the least cosine that the rule accepts in a pivot",
)
.above(0.0, 1.0);

pub(crate) const SOLVER: Solver = Solver::new(
    "angle",
    "Triangle Algorithm: the first point within the angle set by kappa",
    |problem, meter| {
        let (start, squares) = problem.start_with_squares(meter);
        let least_square = squares[start.nearest];
        walk(
            problem,
            start,
            Angle {
                kappa: problem.settings().number(&KAPPA),
                squares,
                least_square,
            },
            meter,
        )
    },
)
.also_called(&["AGA"])
.with_parameters(&[KAPPA]);

struct Angle {
    kappa: f64,
    /// ‖v_j − p‖², from which g_j gives ‖v_j − x‖² without a second product.
    squares: Vec<f64>,
    least_square: f64,
}

impl PivotRule for Angle {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let n = problem.points().len();
        let needed = self.kappa.powi(2) * at.square;
        let same_point = 4.0 * rounding_share(at.y.len()) * at.square;
        let first_pivot = AtomicUsize::new(n);
        // ‖v − x‖² ≥ ‖v − p‖² − ‖y‖² wherever there is descent. The hundredths cover rounding.
        let least_descent = (needed * (0.99 * self.least_square - 1.01 * at.square))
            .max(0.0)
            .sqrt();
        let angle_level = at.square * (1.0 + 1e-9) - least_descent;
        let level = |first: usize| {
            let has_pivot = first_pivot.load(Ordering::Relaxed) < first;
            if has_pivot {
                angle_level
            } else {
                angle_level.max(at.pivot_level())
            }
        };
        let accept = |index: usize, product: f64| {
            if product <= at.pivot_level() && index < first_pivot.load(Ordering::Relaxed) {
                first_pivot.fetch_min(index, Ordering::Relaxed);
            }
            let descent = at.square - product;
            let edge_square = self.squares[index] - 2.0 * product + at.square;
            (descent > 0.0)
                & (descent * descent >= needed * edge_square)
                & (edge_square > same_point)
        };
        let found = problem.find(&at.y, 0..n, level, accept, meter);
        let first_pivot = Some(first_pivot.into_inner()).filter(|&index| index < n);
        found.or(first_pivot).map_or(at.no_pivot(), Choice::Pivot)
    }
}
