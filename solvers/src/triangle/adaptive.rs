//! A rule for any query, which looks for a pivot in the cheapest places first.
//!
//! Deep inside the hull, a few random rows hold a pivot. Elsewhere pivots are rare, but they lie near the query and
//! they recur, so a small working set holds them. Only when both fail are all the rows read.
//!
//! Every move lowers ‖y‖² by at least the ‖y‖⁴/4R² that a pivot guarantees, and the rule gives up only when no point
//! is a pivot. So all the bounds of the Triangle Algorithm hold.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::atoms::Atoms;
use crate::extend::{Choice, Iterate, Least, Meter, PivotRule, Problem, Solver, walk};

pub(crate) const SOLVER: Solver = Solver::new(
    "adaptive",
    "Triangle Algorithm: a pivot from a few random rows, else from a working set, else from a scan",
    |problem, meter| {
        let (start, nearest) = problem.start_with_nearest(NEAREST, meter);
        let rule = Adaptive {
            atoms: Atoms::new(problem),
            working_set: nearest.into(),
            window: Vec::new(),
            stream: ChaCha8Rng::seed_from_u64(problem.settings().seed),
            probes: 2 * FEWEST_PROBES,
            next: 0,
            scanned: 0,
            radius: start.radius,
        };
        walk(problem, start, rule, meter)
    },
)
.needing(|n, m| 32 * (n + m) + most_combinations(m) * (8 * m + 32 * WINDOW));

/// Random rows tried before the working set, when the last such try failed.
const FEWEST_PROBES: usize = 4;
/// Before a scan, random rows are tried: one for this many that the last scan read. That costs little where
/// pivots are rare, and finds them at once where they are only stored far off.
const SCANNED_PER_PROBE: usize = 32;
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
    stream: ChaCha8Rng,
    /// How many random rows to try before the working set.
    probes: usize,
    /// The row at which the next scan starts.
    next: usize,
    /// How many rows the last scan read.
    scanned: usize,
    radius: f64,
}

impl Adaptive {
    /// The first pivot among `count` random rows. Neighbouring rows would be alike in a file that is sorted.
    fn probe(
        &mut self,
        count: usize,
        problem: &Problem,
        at: &Iterate,
        meter: &mut Meter,
    ) -> Option<usize> {
        let mut rows = (0..count).map(|_| self.stream.random_range(0..problem.points().len()));
        rows.find(|&row| problem.product(&at.y, row, meter) <= at.pivot_level())
    }

    /// A pivot from anywhere, if there is one.
    fn search(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Option<usize> {
        let n = problem.points().len();
        self.probe(self.scanned / SCANNED_PER_PROBE, problem, at, meter)
            .or_else(|| {
                let mut scan = |rows| problem.first_at_most(&at.y, at.pivot_level(), rows, meter);
                let row = scan(self.next..n).or_else(|| scan(0..self.next))?;
                self.scanned = (row + n - self.next) % n;
                self.next = row + 1;
                Some(row)
            })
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
        // Deep inside, probes seldom fail, and more of them are cheaper than pricing the working set.
        let found = self.probe(self.probes, problem, at, meter);
        self.probes = match found {
            Some(_) => (self.probes + FEWEST_PROBES).min(self.working_set.len().max(FEWEST_PROBES)),
            None => (self.probes / 2).max(FEWEST_PROBES),
        };
        found
            .or_else(|| self.best_known(problem, at, meter))
            .or_else(|| {
                let row = self.search(problem, at, meter)?;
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
