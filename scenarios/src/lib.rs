//! Where instances come from: seeded generators, and users' files.

mod generators;
mod polytope;

pub use generators::{Cloud, Instance, ORDER, Scenario, SizeError, Workload, reorder};
#[cfg(feature = "files")]
#[doc(inline)]
pub use hullbench_files as files;
pub use hullbench_matrix::Matrix;
pub use polytope::Polytope;
