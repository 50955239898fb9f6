//! Users' files.

mod error;
mod write;

pub use error::FileError;
pub use write::write_npy;
