//! Figures that an experiment file asks for.

use serde::{Deserialize, Serialize};

use crate::{Parameter, Selection};

/// A plot to draw from the records.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Figure {
    /// The stem of its file.
    pub name: String,
    /// Its heading.
    pub title: String,
    /// What it shows.
    #[serde(default)]
    pub kind: Kind,
    /// What is on its horizontal axis. If absent, that follows from the kind and the records.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<Variable>,
    /// The records it is drawn from.
    #[serde(default)]
    pub on: Selection,
    /// The solvers it shows; all, if empty.
    #[serde(default)]
    pub solvers: Vec<String>,
    /// A sentence for its caption.
    #[serde(default)]
    pub note: String,
    /// Whether the page opens with it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub main: bool,
}

/// What a [`Figure`] shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// Mean time against n, m or ε.
    #[default]
    Time,
    /// Mean iterations against n, m or ε.
    Iterations,
    /// A Dolan–Moré performance profile.
    Profile,
    /// Distance against iterations, dot products or time, with the observed visibility constant.
    Trace,
    /// The iterates in the plane.
    Path,
    /// Speed-up against threads.
    Threads,
    /// Mean time against the angle rule's κ.
    Kappa,
    /// Mean dot products against n, m or ε.
    DotProducts,
}

/// What a [`Figure`] has on its horizontal axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Variable {
    /// The number of points.
    N,
    /// The dimension.
    M,
    /// The tolerance.
    Eps,
    /// For a trace or a profile: moves made.
    #[serde(alias = "iterations")]
    Iteration,
    /// For a trace or a profile: dot products computed.
    DotProducts,
    /// For a trace or a profile: time.
    Seconds,
}

impl Variable {
    pub(crate) fn parameter(self) -> Option<Parameter> {
        match self {
            Self::N => Some(Parameter::N),
            Self::M => Some(Parameter::M),
            Self::Eps => Some(Parameter::Eps),
            Self::Iteration | Self::DotProducts | Self::Seconds => None,
        }
    }
}

impl Figure {
    /// Why its `x` does not suit its kind, if it does not.
    pub fn fault(&self) -> Option<&'static str> {
        let is_parameter = self.x?.parameter().is_some();
        match self.kind {
            Kind::Time | Kind::Iterations | Kind::DotProducts => {
                (!is_parameter).then_some("for this kind, x is \"n\", \"m\" or \"eps\"")
            }
            Kind::Trace | Kind::Profile => is_parameter
                .then_some("for this kind, x is \"iteration\", \"dot-products\" or \"seconds\""),
            Kind::Path | Kind::Threads | Kind::Kappa => Some("this kind takes no x"),
        }
    }

    /// The solvers it names, for checking them and resolving aliases.
    pub fn solvers_mut(&mut self) -> impl Iterator<Item = &mut String> {
        self.solvers.iter_mut()
    }
}
