//! The front door: a hull that is prepared once, and then answers and checks in one call.

mod ask;
mod certificates;
mod delegate;
mod deprecated;
mod facets;
mod near_misses;
mod prepared;
mod slices;

mod vertices;

pub use ask::Ask;
pub use prepared::{Hull, Options};
