//! Four families of optimisation methods, for problems of your own.
//!
//! Matrices are [`faer`]'s and vectors are slices. A problem that cannot be posed is a
//! [`ProblemError`]; one that can gets an answer with a [`Status`].

pub mod correia;
mod error;
mod objective;
pub mod oliveira;
mod referee;
pub mod rocha;
mod rows;
pub mod santos;
mod scale;
mod status;
mod validate;

pub use error::ProblemError;
pub use faer;
pub use objective::{Objective, Quadratic};
pub use status::Status;
