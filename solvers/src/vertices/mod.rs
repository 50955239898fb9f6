//! The extreme points, on either engine. In few dimensions the facets classify nearly every row, and in more each
//! row is a query against the others. Clarkson's scheme places the rows that are left in doubt.

mod clarkson;
mod every_row;
mod found;
mod hidden;
mod polygon;
mod proof;
mod select;
mod subset;

pub use found::{VertexProgress, Vertices};
pub(crate) use proof::{covering_surface, prove, verify};
pub(crate) use select::{extreme_rows, find};
