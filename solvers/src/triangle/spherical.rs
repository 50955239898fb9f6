//! Kalantari's spherical form: the greedy rule on the points (v − p)/‖v − p‖.

use crate::extend::{
    Choice, Iterate, Least, Meter, PivotRule, Problem, Solver, Stop, Verdict, walk,
};

pub(crate) const SOLVER: Solver = Solver::new(
    "spherical",
    "Triangle Algorithm, greedy, on the points normalised about the query",
    solve,
);

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let (start, mut squares) = problem.start_with_squares(meter);
    let nearest = squares[start.nearest].sqrt();
    // This also keeps a point at the query itself from being normalised.
    if let Some(verdict) = problem.inside([(start.nearest, 1.0)], start.radius) {
        let mut offset = vec![0.0; problem.query().len()];
        problem.offset(start.nearest, &mut offset);
        meter.observe(&offset, nearest);
        return Ok(verdict);
    }
    squares
        .iter_mut()
        .for_each(|square| *square = square.sqrt().recip());
    walk(
        problem,
        start,
        Spherical {
            inverse_lengths: squares,
            lengths: (nearest, start.radius),
        },
        meter,
    )
}

/// Scales each product, which spares a normalised copy of the points.
struct Spherical {
    inverse_lengths: Vec<f64>,
    lengths: (f64, f64),
}

impl PivotRule for Spherical {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let visit = |least: &mut Least, first: usize, products: &mut [f64]| {
            products
                .iter_mut()
                .zip(&self.inverse_lengths[first..])
                .for_each(|(product, scale)| *product *= scale);
            least.include(first, products);
        };
        // A scaled product below the least so far comes from a g_j below this, rounding included.
        let level = |least: &Least| {
            let length = if least.value < 0.0 {
                0.99 * self.lengths.0
            } else {
                1.01 * self.lengths.1
            };
            least.value * length + f64::MIN_POSITIVE
        };
        let least = problem.fold(&at.y, || Least::NONE, level, visit, Least::merge, meter);
        at.pivot_or_witness(least)
    }

    fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        problem.offset(atom, out);
        out.iter_mut()
            .for_each(|value| *value *= self.inverse_lengths[atom]);
    }

    fn point_weights(&self, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        weights
            .into_iter()
            .map(|(index, weight)| (index, weight * self.inverse_lengths[index]))
            .collect()
    }

    fn shrinkage(&self) -> (f64, f64) {
        self.lengths
    }
}
