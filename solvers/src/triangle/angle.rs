//! The first point at a good angle, or failing that the first pivot.

use super::{Choice, Iterate, PivotRule, walk};
use crate::meter::Meter;
use crate::problem::{Problem, rounding_share};
use crate::solver::Solver;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) const SOLVER: Solver = Solver::new(
    "angle",
    "Triangle Algorithm: the first point within the angle set by kappa",
    |problem, meter| {
        let (start, squares) = problem.start_with_squares(meter);
        walk(problem, start, Angle { squares }, meter)
    },
)
.also_called(&["AGA"]);

struct Angle {
    /// ‖v_j − p‖², from which g_j gives ‖v_j − x‖² without a second product.
    squares: Vec<f64>,
}

impl PivotRule for Angle {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let n = problem.points.len();
        let needed = problem.settings.kappa.powi(2) * at.square;
        let same_point = 4.0 * rounding_share(at.y.len()) * at.square;
        let first_pivot = AtomicUsize::new(n);
        let found = problem.scan().find(&at.y, 0..n, |index, product| {
            if product <= at.pivot_level() && index < first_pivot.load(Ordering::Relaxed) {
                first_pivot.fetch_min(index, Ordering::Relaxed);
            }
            let descent = at.square - product;
            let edge_square = self.squares[index] - 2.0 * product + at.square;
            (descent > 0.0)
                & (descent * descent >= needed * edge_square)
                & (edge_square > same_point)
        });
        meter.count(found.map_or(n, |index| index + 1));
        let first_pivot = Some(first_pivot.into_inner()).filter(|&index| index < n);
        found.or(first_pivot).map_or(at.no_pivot(), Choice::Pivot)
    }
}
