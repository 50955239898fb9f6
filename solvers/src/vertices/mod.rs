//! The extreme points, on either engine. In few dimensions the facets classify nearly every row, and Clarkson's scheme
//! on the active set places the rest.

mod clarkson;
mod found;
mod hidden;
mod polygon;
mod proof;
mod select;
mod subset;

pub use found::{VertexProgress, Vertices};
pub(crate) use proof::{prove, verify};
pub(crate) use select::find;
