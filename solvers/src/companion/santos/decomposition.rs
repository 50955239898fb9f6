//! Dantzig–Wolfe decomposition, with the dual solved by analytic-centre cutting planes.

use faer::MatRef;

use super::master::{Master, Priced};
use super::minimum::Settings;
use crate::companion::ending::{Ending, split};
use crate::companion::program::{Cost, Program, Row};
use crate::companion::units::Units;
use crate::companion::{Finish, ProblemError, Status, validate};
use crate::kernel::dot;
use crate::meter::Meter;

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
    /// The minimum, if solved. At a limit, a combination of the subproblem's vertices, which may miss the coupling rows.
    pub x: Vec<f64>,
    /// c·x
    pub value: f64,
    /// The best value of the dual, which no feasible point can beat.
    pub lower_bound: f64,
    /// The multipliers u that gave it, as the least c·x + u·(b − Ax) over X.
    pub multipliers: Vec<f64>,
    /// If solved, w ≥ 0 with c − Aᵀu + Dᵀw ≥ 0, so that the bound is b·u − e·w.
    pub subproblem_multipliers: Vec<f64>,
    /// If infeasible, y with Aᵀy + Dᵀw ≥ 0 and b·y + e·w < 0. It is not negative, unless the rows are equalities.
    pub farkas: Vec<f64>,
    /// w ≥ 0 in the same inequalities.
    pub subproblem_farkas: Vec<f64>,
    /// If unbounded, a feasible direction from x along which c·x falls.
    pub ray: Option<Vec<f64>>,
    /// How the last combination became the answer.
    pub finish: Finish,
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
    let is_equal = program.coupling == Coupling::Equal;
    let coupling = Row::all(["a", "b"], (program.a, program.b), unknowns, is_equal)?;
    let subproblem = Row::all(["d", "e"], (program.d, program.e), unknowns, false)?;
    if let Some((name, _)) = [("a", &coupling), ("d", &subproblem)]
        .iter()
        .find(|x| x.1.is_empty())
    {
        let fault = "has no rows".into();
        return Err(ProblemError::Invalid { name, fault });
    }
    let counts = (coupling.len(), subproblem.len());
    let whole = Program {
        cost: Cost::linear(program.c.to_vec()),
        rows: [coupling, subproblem, Row::orthant(unknowns)].concat(),
    };
    let units = Units::fitted(&whole);
    let mut master = Master::new(&units.apply(&whole), counts, inexact, settings);
    let outcome = master.solve();
    let x = units.user_point(&master.x);
    let mut ending = Ending::after(
        outcome.clone().map(|_| ()),
        x,
        (&whole, settings.tolerance),
        &master.meter,
    );
    ending.finish.converged = outcome == Ok(Priced::Settled);
    if outcome == Ok(Priced::Unbounded)
        && ending.status.is_solved()
        && is_unbounded(&whole.rows[counts.0..], unknowns, &master.meter)
    {
        return Err(ProblemError::Invalid {
            name: "d",
            fault: "leaves x ≥ 0, d·x ≤ e unbounded, and decomposition needs it bounded".into(),
        });
    }

    let parts = |all: Vec<f64>| {
        let (coupling, rest) = split(all, counts.0);
        (coupling, split(rest, counts.1).0)
    };
    let negated = |y: &[f64]| y.iter().map(|y| 0.0 - y).collect::<Vec<_>>();
    let ((y, w), (farkas, subproblem_farkas)) = (parts(ending.multipliers), parts(ending.farkas));
    let (lower_bound, multipliers) = match ending.status {
        Status::Solved => (0.0 - dot(&y, program.b) - dot(&w, program.e), negated(&y)),
        Status::Stopped(_) => (
            units.user_value(master.lower_bound),
            units.user_multipliers(&master.multipliers),
        ),
        _ => (f64::NEG_INFINITY, Vec::new()),
    };
    let has_point = !ending.x.is_empty();
    Ok(Decomposed {
        status: ending.status,
        value: if has_point {
            dot(program.c, &ending.x)
        } else {
            f64::NAN
        },
        x: ending.x,
        lower_bound,
        multipliers,
        subproblem_multipliers: w,
        farkas,
        subproblem_farkas,
        ray: ending.ray,
        finish: ending.finish,
        calls: master.meter.iterations(),
        pivots: master.pivots,
    })
}

/// Whether the set of `rows`, which include x ≥ 0, is proved to hold a ray.
fn is_unbounded(rows: &[Row], unknowns: usize, meter: &Meter) -> bool {
    let growth = Program {
        cost: Cost::linear(vec![-1.0; unknowns]),
        rows: rows.to_vec(),
    };
    Ending::finished(vec![0.0; unknowns], false, (&growth, 1.0), meter).status == Status::Unbounded
}
