//! A claim as it is written.

use serde::{Deserialize, Serialize};

use crate::exhibit::About;
use crate::{Parameter, Selection};

/// Something a source says, and the check that decides it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Claim {
    /// The claim, in words.
    pub says: String,
    /// Where it is made.
    #[serde(default)]
    pub source: String,
    /// The records it is about.
    #[serde(default)]
    pub on: Selection,
    /// The solvers it is about. It must hold for each.
    pub solvers: Vec<String>,
    /// The quantity it is about.
    #[serde(default)]
    pub measure: Measure,
    /// What must be true.
    pub check: Check,
    /// For a check of growth: in what. If absent, the first of n, m, ε and the scenario's parameters that varies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<Parameter>,
    /// What it is about. If absent, that follows from the measure and the check, and it is always judged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub about: Option<About>,
    /// Whether to show the figures without a verdict, since they do not measure the same thing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub shown_only: bool,
    /// How the source is read here, if there are other ways.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub reading: String,
    /// Other readings of the source. The one that fits the records best decides.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub or: Vec<Variant>,
    /// Variants that depart from the source. They are shown, and decide nothing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub beside: Vec<Variant>,
}

/// Another way to take a [`Claim`]. Its keys replace their namesakes there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Variant {
    /// How the claim is taken.
    pub reading: String,
    /// The records it is about.
    pub on: Option<Selection>,
    /// The solvers it is about.
    pub solvers: Option<Vec<String>>,
    /// The quantity it is about.
    pub measure: Option<Measure>,
    /// What must be true.
    pub check: Option<Check>,
}

/// A quantity of one solver on one instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// The time, in seconds.
    #[default]
    Seconds,
    /// The time, in plain passes over the points.
    Passes,
    /// Moves made.
    Iterations,
    /// Dot products computed.
    DotProducts,
    /// The largest ratio of one distance to the one before, in a trace.
    Visibility,
    /// How many points the weights of an inside verdict use.
    Support,
}

/// What must be true of a [`Claim`]'s solvers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Check {
    /// They need less than each of these.
    LessThan(Vec<String>),
    /// They need more than each of these.
    MoreThan(Vec<String>),
    /// They are among this many solvers that need most.
    AmongWorst(usize),
    /// They need the same as another solver, within a factor.
    SimilarTo {
        /// The other solver.
        solver: String,
        /// The largest ratio, either way.
        factor: f64,
    },
    /// No instance needs more than this.
    AtMost(f64),
    /// No instance needs less than this.
    AtLeast(f64),
    /// The mean at each size is below this.
    MeanBelow(f64),
    /// The mean is this value, within a factor.
    MeanNear {
        /// The published value.
        value: f64,
        /// The largest ratio, either way.
        factor: f64,
    },
    /// The largest is this value, within a factor.
    MaxNear {
        /// The published value.
        value: f64,
        /// The largest ratio, either way.
        factor: f64,
    },
    /// The mean grows as a power of a parameter between these two.
    Growth(f64, f64),
    /// Every instance ends in this way.
    Always(Ending),
}

/// How a solve ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// With either verdict, verified.
    Solved,
    /// With a verified inside.
    Inside,
    /// With a verified outside.
    Outside,
    /// At the time limit or the iteration limit.
    Limit,
}

impl Check {
    fn rivals_mut(&mut self) -> &mut [String] {
        match self {
            Self::LessThan(rivals) | Self::MoreThan(rivals) => rivals,
            Self::SimilarTo { solver, .. } => std::slice::from_mut(solver),
            _ => &mut [],
        }
    }
}

impl Claim {
    /// The solvers it names, for checking them and resolving aliases.
    pub fn solvers_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let in_variants = self
            .or
            .iter_mut()
            .chain(&mut self.beside)
            .flat_map(|variant| {
                let rivals = variant.check.iter_mut().flat_map(Check::rivals_mut);
                variant.solvers.iter_mut().flatten().chain(rivals)
            });
        let own = self.solvers.iter_mut().chain(self.check.rivals_mut());
        own.chain(in_variants)
    }

    /// The records that it and its variants are about.
    pub fn selections(&self) -> impl Iterator<Item = &Selection> {
        let variants = self.or.iter().chain(&self.beside);
        [&self.on]
            .into_iter()
            .chain(variants.filter_map(|variant| variant.on.as_ref()))
    }

    /// Whether it or a variant is about `measure`.
    pub(crate) fn measures(&self, measure: Measure) -> bool {
        let mut variants = self.or.iter().chain(&self.beside);
        self.measure == measure || variants.any(|variant| variant.measure == Some(measure))
    }

    /// Whether it has only the keys that readers of format 1 know.
    pub(crate) fn is_plain(&self) -> bool {
        self.about.is_none()
            && !self.shown_only
            && self.reading.is_empty()
            && self.or.is_empty()
            && self.beside.is_empty()
    }

    pub(super) fn varied(&self, variant: &Variant) -> Self {
        let (claim, variant) = (self.clone(), variant.clone());
        Self {
            reading: variant.reading,
            on: variant.on.unwrap_or(claim.on),
            solvers: variant.solvers.unwrap_or(claim.solvers),
            measure: variant.measure.unwrap_or(claim.measure),
            check: variant.check.unwrap_or(claim.check),
            ..claim
        }
    }
}
