//! The loop of the Triangle Algorithm, with the pivot rule as its parameter.

use crate::combination::ConvexCombination;
use crate::kernel::scan::Least;
use crate::kernel::{axpy, dot, norm, subtract};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::scans::Start;
use crate::{Stop, Verdict};

/// The current point x of the hull, as seen from the query p.
#[derive(Debug)]
#[non_exhaustive]
pub struct Iterate {
    /// x − p
    pub y: Vec<f64>,
    /// ‖y‖²
    pub square: f64,
}

impl Iterate {
    /// ‖y‖²/2. A point is a pivot when its g_j = y·(v_j − p) is at most this.
    #[inline]
    pub fn pivot_level(&self) -> f64 {
        self.square / 2.0
    }

    /// The fall in ‖y‖² from a move towards v, given `product` = y·(v − p) and `square` = ‖v − p‖².
    #[inline]
    pub fn gain(&self, product: f64, square: f64) -> f64 {
        let descent = self.square - product;
        let edge_square = square - 2.0 * product + self.square;
        let step = (descent / edge_square).clamp(0.0, 1.0);
        step * (2.0 * descent - step * edge_square)
    }

    /// What a rule returns once it has seen that no point is a pivot.
    #[inline]
    pub fn no_pivot(&self) -> Choice {
        Choice::Witness {
            least: self.pivot_level(),
        }
    }

    /// The choice that follows from the least g_j of all the points.
    #[inline]
    pub fn pivot_or_witness(&self, least: Least) -> Choice {
        if least.value <= self.pivot_level() {
            Choice::Pivot(least.index)
        } else {
            Choice::Witness { least: least.value }
        }
    }
}

/// A rule's decision at one iterate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Choice {
    /// Move towards the point in this row. If that cannot bring the iterate nearer, the solve has stalled.
    Pivot(usize),
    /// Move all the way to this atom of the rule's own, which is nearer the query than the iterate.
    /// No other atom keeps any weight, so the rule may then reuse their numbers.
    Nearest(usize),
    /// Stop, because y is the normal of a plane that separates the query from the points.
    Witness {
        /// A positive lower bound on every g_j. It is taken on trust, until a checker sees the verdict.
        least: f64,
    },
}

/// Chooses the pivots of the Triangle Algorithm. Most rules implement only [`Self::choose`].
///
/// The other items are for a rule that moves towards *atoms* other than the points themselves, such as
/// convex combinations of them. Atoms 0 to n − 1 stand for the points, and a rule's own follow.
pub trait PivotRule {
    /// How many atoms the rule may add after the points.
    const EXTRA_ATOMS: usize = 0;

    /// Picks the atom to move towards from the iterate `at`, or reports that there is no pivot.
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice;

    /// Is told of each move, which took the iterate the fraction `step` of the way to `atom`.
    fn moved(&mut self, _problem: &Problem, _atom: usize, _step: f64) {}

    /// Writes the atom's offset from the query into `out`.
    fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        problem.offset(atom, out);
    }

    /// Turns weights on atoms into weights on points, in any proportion.
    fn point_weights(&self, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        weights
    }

    /// The least and the greatest number by which [`Self::offset`] divides a point's offset.
    fn shrinkage(&self) -> (f64, f64) {
        (1.0, 1.0)
    }
}

/// Runs the Triangle Algorithm from the row `start.nearest`, until it is within εR or `rule` finds no pivot.
///
/// Each move goes to the place nearest the query on the segment from the iterate to the pivot.
/// The walk keeps the weights, the limits and the trace.
pub fn walk<R: PivotRule>(
    problem: &Problem,
    start: Start,
    mut rule: R,
    meter: &mut Meter,
) -> Result<Verdict, Stop> {
    meter.has_walked = true;
    let (least_shrinkage, most_shrinkage) = rule.shrinkage();
    let radius = start.radius / most_shrinkage;
    let tolerance = problem.settings.eps * radius;
    let mut combination =
        ConvexCombination::new(problem.points.len() + R::EXTRA_ATOMS, start.nearest);
    let mut at = Iterate {
        y: vec![0.0; problem.query.len()],
        square: 0.0,
    };
    let (mut atom_offset, mut edge) = (at.y.clone(), at.y.clone());
    rule.offset(problem, start.nearest, &mut at.y);
    loop {
        at.square = dot(&at.y, &at.y);
        meter.observe(&at.y, at.square.sqrt() * most_shrinkage);
        if at.square.sqrt() <= tolerance {
            if let Some(verdict) =
                problem.inside(rule.point_weights(combination.weights()), start.radius)
            {
                return Ok(verdict);
            }
            remove_drift(problem, &rule, &combination, &mut at, &mut atom_offset);
            if at.square.sqrt() <= tolerance {
                return Err(Stop::Stalled);
            }
        }
        let choice = rule.choose(problem, &at, meter);
        let atom = match choice {
            Choice::Pivot(atom) | Choice::Nearest(atom) => atom,
            Choice::Witness { least } => {
                meter.bound_below(least / at.square.sqrt() * least_shrinkage);
                return problem.outside(&at.y, least, radius).ok_or(Stop::Stalled);
            }
        };
        rule.offset(problem, atom, &mut atom_offset);
        subtract(&atom_offset, &at.y, &mut edge);
        let step = -dot(&at.y, &edge) / dot(&edge, &edge);
        let may_move = if step > 0.0 {
            meter.step()
        } else {
            Err(Stop::Stalled)
        };
        if let Err(stop) = may_move {
            let least = meter.off_clock(|| problem.scan().least(&at.y).value);
            meter.bound_below(least / norm(&at.y));
            return Err(stop);
        }
        let step = if choice == Choice::Nearest(atom) {
            // Adding the edge would bury a short offset in the rounding of a long one.
            at.y.copy_from_slice(&atom_offset);
            1.0
        } else {
            axpy(step.min(1.0), &edge, &mut at.y);
            step.min(1.0)
        };
        combination.move_towards(atom, step);
        rule.moved(problem, atom, step);
    }
}

/// Recomputes the iterate from its weights.
fn remove_drift(
    problem: &Problem,
    rule: &impl PivotRule,
    combination: &ConvexCombination,
    at: &mut Iterate,
    scratch: &mut [f64],
) {
    at.y.fill(0.0);
    for &atom in combination.support() {
        rule.offset(problem, atom, scratch);
        axpy(combination.weight(atom), scratch, &mut at.y);
    }
    at.square = dot(&at.y, &at.y);
}
