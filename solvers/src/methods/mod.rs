//! The rivals of the Triangle Algorithm: first-order methods over the simplex, and linear programs.

mod active_set;
pub(crate) mod away_step;
pub(crate) mod blended;
mod descent;
pub(crate) mod frank_wolfe;
mod lp;
pub(crate) mod lp_dual;
pub(crate) mod lp_primal;
pub(crate) mod pairwise;
pub(crate) mod projected_gradient;
mod simplex;
pub(crate) mod spg;
