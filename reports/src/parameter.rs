//! What an experiment can sweep, and so what a figure or a claim can have on an axis.

use arrayvec::ArrayString;
use hullbench_parameters::Value;
use serde::{Deserialize, Serialize};

/// The name of a parameter that a scenario or a solver declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Name(ArrayString<{ Name::LONGEST }>);

impl Name {
    /// The most bytes in a name.
    pub const LONGEST: usize = 40;

    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// A value that an experiment can sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(
    rename_all = "kebab-case",
    expecting = "expected the name of a parameter"
)]
#[non_exhaustive]
pub enum Parameter {
    /// The number of points.
    N,
    /// The dimension.
    M,
    /// The tolerance.
    Eps,
    /// One that a scenario or a solver declares.
    #[serde(untagged)]
    Declared(Name),
}

impl Parameter {
    /// Those that every race has. Where several vary and none is named, the first is meant.
    pub(crate) const SIZES: [Self; 3] = [Self::N, Self::M, Self::Eps];

    pub(crate) fn declared(name: &str) -> Option<Self> {
        Some(Self::Declared(Name(ArrayString::from(name).ok()?)))
    }

    /// Its name in experiment files.
    pub fn name(&self) -> &str {
        match self {
            Self::N => "n",
            Self::M => "m",
            Self::Eps => "eps",
            Self::Declared(name) => name.as_str(),
        }
    }

    pub(crate) fn symbol(&self) -> &str {
        match self {
            Self::Eps => "ε",
            _ => self.name(),
        }
    }

    /// Its name on an axis.
    pub(crate) fn label(&self) -> &str {
        match self {
            Self::N => "points, n",
            Self::M => "dimension, m",
            Self::Eps => "tolerance, ε",
            Self::Declared(name) => name.as_str(),
        }
    }

    pub(crate) fn show(self, value: &Value) -> String {
        match (self, value.number()) {
            (Self::Eps, Some(number)) => format!("{number:e}"),
            _ => value.to_string(),
        }
    }
}
