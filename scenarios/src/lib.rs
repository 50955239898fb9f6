//! x

mod polytope;

pub use polytope::Polytope;
