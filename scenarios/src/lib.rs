//! Where instances come from: seeded generators, and users' files.

pub mod files;
mod generators;
mod matrix;
mod polytope;
mod values;

pub use generators::{Cloud, Instance, ORDER, Scenario, SizeError, Workload, reorder};
pub use matrix::Matrix;
pub use polytope::Polytope;
