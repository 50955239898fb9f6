//! Figures that an experiment file asks for.

use serde::{Deserialize, Serialize};

use crate::{Name, Parameter, Selection};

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
    /// What is on the vertical axis of a map or a trace.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<Variable>,
    /// For a map: the solver whose time the winner's is a multiple of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<String>,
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
    /// Mean time against a parameter.
    #[default]
    Time,
    /// Mean iterations against a parameter.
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
    /// Mean dot products against a parameter.
    DotProducts,
    /// A grid of two parameters, coloured by the fastest solver.
    Map,
}

/// What a [`Figure`] has on an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(
    rename_all = "kebab-case",
    expecting = "expected the name of a parameter or of a cost"
)]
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
    /// For a trace: the distance from the iterate to the query.
    Distance,
    /// For a trace: the duality gap.
    DualityGap,
    /// A parameter that a scenario or a solver declares.
    #[serde(untagged)]
    Declared(Name),
}

impl Variable {
    /// The parameter that it is, if it is one.
    pub fn parameter(self) -> Option<Parameter> {
        match self {
            Self::N => Some(Parameter::N),
            Self::M => Some(Parameter::M),
            Self::Eps => Some(Parameter::Eps),
            Self::Declared(name) => Some(Parameter::Declared(name)),
            _ => None,
        }
    }
}

impl Figure {
    /// Why its axes do not suit its kind, if they do not.
    pub fn fault(&self) -> Option<&'static str> {
        use Variable::{Distance, DotProducts, DualityGap, Iteration, Seconds};
        let is_cost = matches!(self.x, None | Some(Iteration | DotProducts | Seconds));
        match self.kind {
            Kind::Map => (self.parameters().count() < 2 || self.x == self.y)
                .then_some("a map needs two different parameters as x and y"),
            _ if self.baseline.is_some() => Some("only a map takes a baseline"),
            Kind::Trace if !matches!(self.y, None | Some(Distance | DualityGap)) => {
                Some("for this kind, y is \"distance\" or \"duality-gap\"")
            }
            kind if kind != Kind::Trace && self.y.is_some() => Some("this kind takes no y"),
            Kind::Time | Kind::Iterations | Kind::DotProducts => (self.x?.parameter().is_none())
                .then_some("for this kind, x is \"n\", \"m\", \"eps\" or another parameter"),
            Kind::Trace | Kind::Profile => (!is_cost)
                .then_some("for this kind, x is \"iteration\", \"dot-products\" or \"seconds\""),
            Kind::Path | Kind::Threads | Kind::Kappa => self.x.and(Some("this kind takes no x")),
        }
    }

    /// The solvers it names, for checking them and resolving aliases.
    pub fn solvers_mut(&mut self) -> impl Iterator<Item = &mut String> {
        self.solvers.iter_mut().chain(&mut self.baseline)
    }

    /// The parameters on its axes.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        [self.x, self.y]
            .into_iter()
            .flatten()
            .filter_map(Variable::parameter)
    }
}
