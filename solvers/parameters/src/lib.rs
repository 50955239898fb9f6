//! The parameters of solvers and scenarios. Each declares its own as a [`Parameter`], and is given [`Values`].

mod parameter;
mod values;

pub use parameter::{Parameter, ParameterError};
pub use values::{Value, Values};
