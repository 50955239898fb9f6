//! Dantzig–Wolfe decomposition, with the dual solved by analytic-centre cutting planes.

use faer::{ColRef, MatRef};

use super::planes::Planes;
use super::tableau::{Reached, Tableau};
use super::{Domain, Settings};
use crate::Stop;
use crate::companion::{ProblemError, Status, validate};
use crate::kernel::{axpy, dot, norm};
use crate::meter::Meter;

/// The bounds on the multipliers, tried in turn until the coupling rows hold.
const MULTIPLIER_BOUNDS: [f64; 4] = [1e1, 1e3, 1e5, 1e7];

/// How the coupling rows bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coupling {
    /// a·x = b
    Equal,
    /// a·x ≤ b
    AtMost,
}

/// min c·x, subject to coupling rows in `a` and `b`, over the bounded set X = {x ≥ 0, d·x ≤ e}.
#[derive(Clone, Copy, Debug)]
pub struct Decomposition<'a> {
    /// The costs.
    pub c: &'a [f64],
    /// The coupling rows, which are priced.
    pub a: MatRef<'a, f64>,
    /// Their right side.
    pub b: &'a [f64],
    /// How they bind.
    pub coupling: Coupling,
    /// The rows of the subproblem.
    pub d: MatRef<'a, f64>,
    /// Their right side.
    pub e: &'a [f64],
}

/// The result of [`decompose`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decomposed {
    /// How it ended.
    pub status: Status,
    /// A mix of the subproblem's vertices. When solved, it meets the coupling rows to the tolerance.
    pub x: Vec<f64>,
    /// c·x
    pub value: f64,
    /// The best value of the dual, which no feasible point can beat.
    pub lower_bound: f64,
    /// The multipliers that gave it.
    pub multipliers: Vec<f64>,
    /// Subproblems begun.
    pub calls: u64,
    /// Simplex pivots in all of them.
    pub pivots: u64,
}

/// Solves `program`. If `inexact`, a subproblem ends at the first vertex whose cut excludes the centre.
pub fn decompose(
    program: &Decomposition,
    inexact: bool,
    settings: &Settings,
) -> Result<Decomposed, ProblemError> {
    let unknowns = program.c.len();
    validate::positive("tolerance", settings.tolerance)?;
    validate::unknowns("c", unknowns)?;
    validate::vector("c", program.c, unknowns, "unknown")?;
    for (names, rows, side) in [
        (["a", "b"], program.a, program.b),
        (["d", "e"], program.d, program.e),
    ] {
        validate::matrix(names[0], rows, unknowns)?;
        validate::vector(names[1], side, rows.nrows(), "row")?;
        if side.is_empty() {
            return Err(ProblemError::Invalid {
                name: names[0],
                fault: "has no rows".into(),
            });
        }
    }
    let mut found = Decomposed {
        status: Status::Infeasible,
        x: Vec::new(),
        value: f64::NAN,
        lower_bound: f64::NEG_INFINITY,
        multipliers: Vec::new(),
        calls: 0,
        pivots: 0,
    };
    let mut tableau = match Tableau::new(program.d, program.e) {
        Ok(Some(tableau)) => tableau,
        Ok(None) => return Ok(found),
        Err(stop) => {
            return Ok(Decomposed {
                status: stop.into(),
                ..found
            });
        }
    };
    if tableau.descend(vec![-1.0; unknowns], f64::NEG_INFINITY) == Ok(Reached::Ray) {
        return Err(ProblemError::Invalid {
            name: "d",
            fault: "leaves x ≥ 0, d·x ≤ e unbounded, and decomposition needs it bounded".into(),
        });
    }
    let mut master = Master {
        program,
        inexact,
        tolerance: settings.tolerance,
        tableau,
        meter: Meter::new(settings.limits),
        vertices: Vec::new(),
        found: &mut found,
    };
    let ending = MULTIPLIER_BOUNDS
        .iter()
        .find_map(|&bound| master.solve_within(bound).transpose());
    (found.calls, found.pivots) = (master.meter.iterations(), master.tableau.pivots);
    found.status = ending
        .unwrap_or(Err(Stop::Stalled))
        .unwrap_or_else(Status::from);
    if found.status == Status::Infeasible {
        (found.x, found.value) = (Vec::new(), f64::NAN);
    }
    Ok(found)
}

struct Master<'a> {
    program: &'a Decomposition<'a>,
    inexact: bool,
    tolerance: f64,
    tableau: Tableau,
    meter: Meter,
    /// The vertex behind each cut, by its tag.
    vertices: Vec<Vec<f64>>,
    found: &'a mut Decomposed,
}

impl Master<'_> {
    /// a·x − b
    fn excess(&self, x: &[f64]) -> Vec<f64> {
        (self.program.a * ColRef::from_slice(x))
            .iter()
            .zip(self.program.b)
            .map(|(product, side)| product - side)
            .collect()
    }

    /// share·c − aᵀu
    fn priced(&self, share: f64, u: &[f64]) -> Vec<f64> {
        (self.program.a.transpose() * ColRef::from_slice(u))
            .iter()
            .zip(self.program.c)
            .map(|(price, cost)| share * cost - price)
            .collect()
    }

    /// The value and slope of a cut on minus the dual at `u`. A value above `enough` may end the subproblem.
    fn query(&mut self, u: &[f64], enough: f64) -> Result<(f64, Vec<f64>), Stop> {
        self.meter.step()?;
        let reached = self
            .tableau
            .descend(self.priced(1.0, u), -enough - dot(u, self.program.b))?;
        let x = self.tableau.vertex();
        let slope = self.excess(&x);
        let lagrangian = dot(self.program.c, &x) - dot(u, &slope);
        // Only an optimal basis is dual feasible, so only it proves a bound.
        if reached == Reached::Optimum && lagrangian > self.found.lower_bound {
            (self.found.lower_bound, self.found.multipliers) = (lagrangian, u.to_vec());
        }
        self.vertices.push(x);
        Ok((-lagrangian, slope))
    }

    /// `None` if the multipliers need more room than ±`bound`.
    fn solve_within(&mut self, bound: f64) -> Result<Option<Status>, Stop> {
        let rows = self.program.b.len();
        let (upper, start) = if self.program.coupling == Coupling::Equal {
            (bound, 0.0)
        } else {
            (0.0, -bound / 10.0)
        };
        let domain = Domain {
            lower: vec![-bound; rows],
            upper: vec![upper; rows],
            start: vec![start; rows],
        };
        let (value, slope) = self.query(&domain.start, f64::INFINITY)?;
        let mut planes = Planes::new(&domain, value, &slope, self.vertices.len() - 1, false)?;
        loop {
            let gap = self.tolerance * self.found.lower_bound.abs().max(1.0);
            let mix = planes.bound();
            self.found.x = vec![0.0; self.program.c.len()];
            mix.weights
                .iter()
                .for_each(|&(tag, weight)| axpy(weight, &self.vertices[tag], &mut self.found.x));
            self.found.value = dot(self.program.c, &self.found.x);
            let open = -self.found.lower_bound - mix.value;
            if open <= gap && self.is_coupled() {
                return Ok(Some(Status::Solved));
            } else if open <= gap && self.found.multipliers.iter().any(|u| u.abs() > bound / 2.0) {
                return Ok(self.is_refuted()?.then_some(Status::Infeasible));
            }
            planes.build_down()?;
            let (value, slope) = self.query(
                planes.x(),
                if self.inexact {
                    planes.height()
                } else {
                    f64::INFINITY
                },
            )?;
            planes.cut(value, &slope, self.vertices.len() - 1)?;
            planes.lower_level(-self.found.lower_bound, gap.min(open))?;
        }
    }

    /// Whether the recovered point meets each coupling row, relative to the size of its terms.
    fn is_coupled(&self) -> bool {
        let x = &self.found.x;
        self.excess(x)
            .iter()
            .zip(self.program.a.row_iter())
            .all(|(&excess, row)| {
                let miss = if self.program.coupling == Coupling::Equal {
                    excess.abs()
                } else {
                    excess
                };
                miss <= self.tolerance
                    * row
                        .iter()
                        .zip(x)
                        .map(|(entry, x)| (entry * x).abs())
                        .sum::<f64>()
                        .max(row.norm_max())
            })
    }

    /// Whether u·(b − a·x) > 0 on all of X, which no point that meets the coupling rows allows.
    fn is_refuted(&mut self) -> Result<bool, Stop> {
        let u = self.found.multipliers.clone();
        self.tableau
            .descend(self.priced(0.0, &u), f64::NEG_INFINITY)?;
        Ok(-dot(&u, &self.excess(&self.tableau.vertex()))
            > 1e-9 * norm(&u) * (1.0 + norm(self.program.b)))
    }
}
