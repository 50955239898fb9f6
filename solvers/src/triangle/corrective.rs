//! The fully corrective rule: its pivot is the point nearest the query in the hull of a working set.
//!
//! That point is the best of all the auxiliary pivots that the set can offer, so nothing is left to zig-zag among.
//! The set holds a pivot before each move, and the move gains at least what that pivot guarantees. The rule gives up
//! only when no point is a pivot. So all the bounds of the Triangle Algorithm hold.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::extend::{
    Choice, Corral, Iterate, Least, Meter, PivotRule, Problem, Solver, minimum, walk,
};

pub(crate) const SOLVER: Solver = Solver::new(
    "corrective",
    "Triangle Algorithm: the nearest point of a working set's hull, as an auxiliary pivot",
    |problem, meter| {
        let (start, nearest) = problem.start_with_nearest(intake(problem) / 2, meter);
        let mut offset = vec![0.0; problem.query().len()];
        problem.offset(start.nearest, &mut offset);
        let rule = Corrective {
            corral: Corral::new(start.nearest, &offset, problem.points().len()),
            working_set: nearest.iter().map(|row| row.index).collect(),
            products: Vec::new(),
            offset,
            radius: start.radius,
            stream: ChaCha8Rng::seed_from_u64(problem.settings().seed),
        };
        walk(problem, start, rule, meter)
    },
)
.needing(|n, m| 32 * (n + m) + Corral::bytes(n, m));

/// Random rows are tried this many at a time.
const PROBES: usize = 64;
/// Where fewer than one row in this many is a pivot, the few that chance finds are poor, and a pass finds the best.
const RARE_ONE_IN: usize = 32;
/// Most insertions choose among this many rows, which were the best when the whole working set was last priced.
const CANDIDATES: usize = 32;
/// The candidates are chosen anew when the best one promises less than this share of what the first did.
const STALE: f64 = 0.4;
/// A correction may stop once every g_j of the working set is this share of ‖y‖². Above a half, none is a pivot.
const WELL_SEPARATED: f64 = 0.7;

/// How many rows the working set takes in at a time: a few times the m corners of a facet.
fn intake(problem: &Problem) -> usize {
    4 * problem.query().len() + 64
}

struct Corrective {
    /// Its nearest point is the iterate, and the rule's only atom.
    corral: Corral,
    working_set: Vec<usize>,
    /// Those of the working set with the corral's direction, when it was last priced.
    products: Vec<f64>,
    offset: Vec<f64>,
    radius: f64,
    stream: ChaCha8Rng,
}

impl Corrective {
    /// The least product of the working set with the corral's direction.
    fn price(&mut self, problem: &Problem, meter: &mut Meter) -> f64 {
        self.products.resize(self.working_set.len(), 0.0);
        problem.products_of(
            self.corral.direction(),
            &self.working_set,
            &mut self.products,
            meter,
        );
        minimum(&self.products)
    }

    /// The `count` rows of the working set whose products were least.
    fn best_priced(&self, count: usize) -> Vec<usize> {
        let mut priced: Vec<_> = self.products.iter().zip(&self.working_set).collect();
        if count < priced.len() {
            priced.select_nth_unstable_by(count, |a, b| a.0.total_cmp(b.0));
        }
        priced.iter().take(count).map(|(_, row)| **row).collect()
    }

    /// The pivots among some random rows, unless they are rare.
    fn probe(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Option<Vec<usize>> {
        let mut pivots = Vec::new();
        for round in 1..=intake(problem) / PROBES {
            let rows = [(); PROBES].map(|()| self.stream.random_range(0..problem.points().len()));
            let mut products = [0.0; PROBES];
            problem.products_of(&at.y, &rows, &mut products, meter);
            let priced = rows.into_iter().zip(products);
            pivots.extend(
                priced
                    .filter(|&(_, g)| g <= at.pivot_level())
                    .map(|(row, _)| row),
            );
            if pivots.len() * RARE_ONE_IN < round * PROBES {
                return None;
            }
        }
        Some(pivots)
    }

    /// Brings pivots into the working set, which has just been priced. If there is none, it returns the witness.
    fn renew(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Option<Choice> {
        let mut rows = self.probe(problem, at, meter).unwrap_or_default();
        if rows.is_empty() {
            let best = problem.least_rows(&at.y, intake(problem), at.square, meter);
            let least = best.first().map_or(at.square, |row| row.value);
            if least > at.pivot_level() {
                return Some(Choice::Witness { least });
            }
            rows.extend(best.iter().map(|row| row.index));
        }
        rows.extend(self.best_priced(intake(problem)));
        rows.extend(self.corral.weights().map(|(row, _)| row));
        rows.sort_unstable();
        rows.dedup();
        self.working_set = rows;
        None
    }

    fn is_within_tolerance(&self, problem: &Problem) -> bool {
        self.corral.distance() <= problem.settings().eps * self.radius
    }

    /// Inserts the best of the rows just priced, whose `least` product is given. Returns whether any went in.
    fn insert_candidates(&mut self, problem: &Problem, least: f64, meter: &mut Meter) -> bool {
        let mut candidates = self.best_priced(CANDIDATES);
        let worthwhile = STALE * (self.corral.distance() - least);
        let mut has_moved = false;
        while !candidates.is_empty() && !self.is_within_tolerance(problem) {
            let products = &mut [0.0; CANDIDATES][..candidates.len()];
            problem.products_of(self.corral.direction(), &candidates, products, meter);
            let best = Least::of(products);
            if self.corral.distance() - best.value <= worthwhile {
                break;
            }
            let row = candidates.swap_remove(best.index);
            problem.offset(row, &mut self.offset);
            meter.count(self.corral.len());
            has_moved |= self.corral.insert(row, &self.offset);
        }
        has_moved
    }
}

impl PivotRule for Corrective {
    const EXTRA_ATOMS: usize = 1;

    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        let mut least = self.price(problem, meter);
        if least > self.corral.distance() / 2.0 {
            if let Some(witness) = self.renew(problem, at, meter) {
                return witness;
            }
            least = self.price(problem, meter);
        }
        let guaranteed = (at.square * (1.0 - at.square / (2.0 * self.radius).powi(2))).sqrt();
        while self.insert_candidates(problem, least, meter)
            && !self.is_within_tolerance(problem)
            && !self.corral.is_cycling()
            && meter.check_time().is_ok()
        {
            least = self.price(problem, meter);
            let distance = self.corral.distance();
            if least >= distance || (least >= WELL_SEPARATED * distance && distance <= guaranteed) {
                break;
            }
        }
        self.corral.polish();
        Choice::Nearest(problem.points().len())
    }

    fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        if atom < problem.points().len() {
            return problem.offset(atom, out);
        }
        for (out, unit) in out.iter_mut().zip(self.corral.direction()) {
            *out = unit * self.corral.distance();
        }
    }

    fn point_weights(&self, _: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        self.corral.weights().collect()
    }
}
