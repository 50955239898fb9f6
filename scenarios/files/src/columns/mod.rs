//! From a table of any format to a matrix of coordinates.

pub mod choice;
mod note;
pub mod pairing;
pub mod remedies;
pub mod take;
pub mod transpose;
