//! Lines through a hull, and the depth that follows from them, on either engine.

mod crossing;
mod depth;
mod exits;
mod newton;

pub(crate) use crossing::crossings;
pub(crate) use depth::depths;
