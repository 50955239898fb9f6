//! A rule for any query, which looks for a pivot in the cheapest places first.
//!
//! Deep inside the hull, the next few rows hold a pivot. Elsewhere pivots are rare, but they lie near the query and
//! they recur, so a small working set holds them. Only when both fail are all the rows read.
//!
//! Every move lowers ‖y‖² by at least the ‖y‖⁴/4R² that a pivot guarantees, and the rule gives up only when no point
//! is a pivot. So all the bounds of the Triangle Algorithm hold.

use std::collections::VecDeque;

use super::atoms::Atoms;
use crate::extend::{Choice, Iterate, Least, Meter, PivotRule, Problem, Solver, walk};

pub(crate) const SOLVER: Solver = Solver::new(
    "adaptive",
    "Triangle Algorithm: a pivot from the next few rows, else from a working set, else from a scan",
    |problem, meter| {
        let (start, nearest) = problem.start_with_nearest(NEAREST, meter);
        let rule = Adaptive {
            atoms: Atoms::new(problem),
            working_set: nearest.into(),
            window: Vec::new(),
            next: 0,
            radius: start.radius,
        };
        walk(problem, start, rule, meter)
    },
)
.needing(|n, m| 32 * (n + m) + most_combinations(m) * (8 * m + 32 * WINDOW));

/// Rows tried before the working set. Deep inside, half the rows or more are pivots, so these seldom fail.
const PROBES: usize = 8;
/// The rows nearest the query that the working set starts with.
const NEAREST: usize = 64;
/// The least share of ‖y‖² that a move must remove, unless it is towards a pivot. Below it a scan does more good.
const LEAST_GAIN: f64 = 0.01;
/// Moves within the working set between one new combination and the next.
const WINDOW: usize = 16;

/// The combinations take at most 64 MB.
fn most_combinations(dim: usize) -> usize {
    Adaptive::EXTRA_ATOMS.min(8_000_000 / dim.max(1))
}

struct Adaptive {
    atoms: Atoms,
    /// Atoms with their ‖v − p‖², the most recently used first.
    working_set: VecDeque<Least>,
    /// The latest moves within the working set, with the weight that each has left in the iterate.
    window: Vec<(usize, f64)>,
    /// The row at which the next scan starts.
    next: usize,
    radius: f64,
}

impl Adaptive {
    /// The first pivot among the next `count` rows, wrapping round.
    fn scan(
        &mut self,
        count: usize,
        problem: &Problem,
        at: &Iterate,
        meter: &mut Meter,
    ) -> Option<usize> {
        let n = problem.points().len();
        let end = self.next + count.min(n);
        let mut search = |rows| problem.first_at_most(&at.y, at.pivot_level(), rows, meter);
        let found = search(self.next..end.min(n)).or_else(|| search(0..end.saturating_sub(n)));
        self.next = found.map_or(end, |row| row + 1) % n;
        found
    }

    /// The atom of the working set that gains most, if it is a pivot or gains as much as one must.
    ///
    /// Going on past the last pivot leaves a better y, for which the scan that follows seldom finds another.
    fn best_known(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Option<usize> {
        let enough = at.square * (at.square / (2.0 * self.radius).powi(2)).max(LEAST_GAIN);
        let (mut best, mut most) = (None, 0.0);
        for (place, member) in self.working_set.iter().enumerate() {
            let product = self.atoms.product(problem, &at.y, member.index, meter);
            let gain = at.gain(product, member.value);
            if gain > most && (product <= at.pivot_level() || gain >= enough) {
                (best, most) = (Some(place), gain);
            }
        }
        let member = self.working_set.remove(best?)?;
        self.working_set.push_front(member);
        Some(member.index)
    }

    fn remember(&mut self, atom: usize, problem: &Problem) {
        self.working_set.push_front(Least {
            value: self.atoms.square(problem, atom),
            index: atom,
        });
        // Room for the m vertices of a facet, and for as many combinations.
        self.working_set
            .truncate(NEAREST + 2 * problem.query().len());
    }
}

impl PivotRule for Adaptive {
    const EXTRA_ATOMS: usize = 8192;

    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        self.scan(PROBES, problem, at, meter)
            .or_else(|| self.best_known(problem, at, meter))
            .or_else(|| {
                let row = self.scan(problem.points().len(), problem, at, meter)?;
                self.remember(row, problem);
                Some(row)
            })
            .map_or(at.no_pivot(), Choice::Pivot)
    }

    /// The moves of a window add up to one move towards their combination, in which the sideways parts of a
    /// zig-zag cancel. A zig-zag among such combinations is then cured in the same way.
    fn moved(&mut self, problem: &Problem, atom: usize, step: f64) {
        let is_known = (self.working_set.front()).is_some_and(|member| member.index == atom);
        if !is_known || self.atoms.combinations().len() == most_combinations(problem.query().len())
        {
            return;
        }
        for (_, weight) in &mut self.window {
            *weight *= 1.0 - step;
        }
        self.window.push((atom, step));
        if self.window.len() == WINDOW {
            let combination = self
                .atoms
                .combine(problem, std::mem::take(&mut self.window));
            self.remember(combination, problem);
        }
    }

    fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        self.atoms.offset(problem, atom, out);
    }

    fn point_weights(&self, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        self.atoms.point_weights(weights)
    }
}
