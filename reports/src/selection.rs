//! Which records a figure or a claim is about.

use serde::{Deserialize, Serialize};

use crate::task::Task;

/// A filter on records. A key that is left out matches everything.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Selection {
    /// The scenario's name.
    pub scenario: Option<String>,
    /// The tolerance.
    pub eps: Option<f64>,
    /// The number of points.
    pub n: Option<usize>,
    /// The least number of points.
    pub min_n: Option<usize>,
    /// The greatest number of points.
    pub max_n: Option<usize>,
    /// The dimension.
    pub m: Option<usize>,
    /// The number of threads.
    pub threads: Option<usize>,
    /// The task.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub task: Option<Task>,
}

/// A value that an experiment can sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Parameter {
    /// The number of points.
    N,
    /// The dimension.
    M,
    /// The tolerance.
    Eps,
}

impl Parameter {
    /// Where several vary and none is named, the first is meant.
    pub(crate) const ALL: [Self; 3] = [Self::N, Self::M, Self::Eps];

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::N => "n",
            Self::M => "m",
            Self::Eps => "ε",
        }
    }

    pub(crate) fn show(self, value: f64) -> String {
        match self {
            Self::Eps => format!("{value:e}"),
            _ => value.to_string(),
        }
    }
}
