//! Every solver, in the order in which they are listed. A new one is a file and a line here.

use crate::solver::Solver;
use crate::{active_set, methods, triangle};

static SOLVERS: &[Solver] = &[
    active_set::auto::SOLVER,
    triangle::first::SOLVER,
    triangle::cyclic::SOLVER,
    triangle::random::SOLVER,
    triangle::strict::SOLVER,
    triangle::angle::SOLVER,
    triangle::greedy::SOLVER,
    triangle::greedy_cached::SOLVER,
    triangle::spherical::SOLVER,
    triangle::auxiliary::SOLVER,
    triangle::adaptive::SOLVER,
    triangle::corrective::SOLVER,
    methods::frank_wolfe::SOLVER,
    methods::away_step::SOLVER,
    methods::pairwise::SOLVER,
    methods::blended::SOLVER,
    methods::projected_gradient::SOLVER,
    methods::projected_gradient::LITERAL,
    methods::spg::SOLVER,
    active_set::wolfe::SOLVER,
    methods::lp_primal::SOLVER,
    methods::lp_dual::SOLVER,
    #[cfg(feature = "companion")]
    crate::companion::correia::membership::SOLVER,
    #[cfg(feature = "companion")]
    crate::companion::rocha::membership::SOLVER,
    #[cfg(feature = "companion")]
    crate::companion::oliveira::membership::SOLVER,
    #[cfg(feature = "companion")]
    crate::companion::santos::membership::SOLVER,
];

impl Solver {
    /// Every built-in solver.
    pub fn all() -> &'static [Solver] {
        SOLVERS
    }

    /// The built-in solver with this name or alias, in any case.
    pub fn named(name: &str) -> Option<&'static Solver> {
        SOLVERS.iter().find(|solver| {
            [solver.name()]
                .iter()
                .chain(solver.aliases())
                .any(|known| known.eq_ignore_ascii_case(name))
        })
    }
}
