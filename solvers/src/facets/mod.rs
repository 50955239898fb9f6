//! The engine for up to 8 dimensions: facets, point location among them, and a tree of the rows that can matter.
//!
//! The facets only propose. Inside is claimed for weights whose combination has been formed afresh. Outside is claimed
//! for a plane that the tree has compared with every row that was not itself shown to be in the hull of the others.
//! All effort is budgeted by counts, so no answer depends on the clock or on the number of threads.

mod algebra;
mod boundary;
mod centre;
mod classify;
mod coarse;
mod combination;
mod exit;
mod fan;
mod filter;
mod frame;
mod index;
pub(crate) mod jobs;
mod locator;
mod mesh;
mod nearest;
mod pivot;
mod polygon;
mod polytope;
pub(crate) mod products;
mod progress;
mod redundancy;
mod tree;
mod units;
mod wolfe;

pub use self::progress::FacetProgress;
pub(crate) use boundary::surface;
pub(crate) use classify::{Classification, RowClass};
pub(crate) use filter::{candidates, distinct};
pub(crate) use index::{FacetIndex, index};
pub(crate) use mesh::Growth;
pub(crate) use units::{MOST, Units};
