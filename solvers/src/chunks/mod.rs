//! Answers on points that are seen a chunk at a time, because they outgrow the memory or lie on several machines.
//!
//! A [`ChunkedHull`] holds only the few rows that its certificates need. To learn about the others it asks its caller
//! for a *sweep*: to [run](Step::run) one [`Step`] on every chunk, in any order and anywhere, and to
//! [merge](Step::merge) the [`Findings`]. [`Step::sweep`] does that for rows that can be read by number. With the
//! feature `serde`, steps and findings can be sent between machines.
//!
//! ```
//! use hullbench_solvers::Points;
//! use hullbench_solvers::chunks::{ChunkOptions, ChunkedHull, Step};
//!
//! let file: [f32; 6] = [0.0, 0.0, 4.0, 0.0, 0.0, 4.0];
//! let sweep = |step: &Step| {
//!     step.sweep(|first_row, chunk| {
//!         for (value, &stored) in chunk.iter_mut().zip(&file[2 * first_row..]) {
//!             *value = stored.into();
//!         }
//!         Ok(())
//!     })
//! };
//! let hull = ChunkedHull::new(3, 2, ChunkOptions::default(), sweep)?;
//! let answers = hull.contains(Points::new(&[1.0, 1.0, 3.0, 3.0], 2)?, sweep)?;
//! assert_eq!(answers.all()?, [true, false]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chunk;
mod error;
mod findings;
mod generation;
mod held;
mod hull;
mod pricing;
mod sieve;
mod step;
mod vertices;

pub use error::ChunkError;
pub use findings::Findings;
pub use hull::{ChunkOptions, ChunkedHull, Sweep};
pub use step::Step;
