//! What the names in a result folder mean, so that its report can be read without the program that made it.

use std::collections::BTreeMap;

use hullbench_parameters::Values;
use serde::{Deserialize, Serialize};

/// The scenarios, solvers and parameters of a plan, by their names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Glossary {
    /// The scenarios.
    pub scenarios: BTreeMap<String, ScenarioTerm>,
    /// The solvers.
    pub solvers: BTreeMap<String, SolverTerm>,
    /// The line of help of each parameter that the plan sets.
    pub parameters: BTreeMap<String, String>,
}

/// What a scenario is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ScenarioTerm {
    /// Its points and its query, in a line.
    pub summary: String,
    /// Where its query lies, in a few words; may be empty.
    pub place: String,
    /// The defaults of the parameters that it shares with other scenarios, which leave its points as they are.
    #[serde(skip_serializing_if = "Values::is_empty")]
    pub defaults: Values,
}

/// What a solver is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SolverTerm {
    /// What it does, in a line.
    pub summary: String,
    /// Whether it is the Triangle Algorithm with some pivot rule.
    pub is_pivot_rule: bool,
    /// The values that its parameters have where the plan gives none.
    pub defaults: Values,
}

impl Glossary {
    /// Whether it defines nothing, as in an older folder.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The `values` of a scenario's parameters, less those that change nothing. One plan records them and another
    /// does not, so they are no part of a case's name from one run to the next.
    pub(crate) fn in_effect(&self, scenario: &str, values: &Values) -> Values {
        let default = |name: &str| self.scenarios.get(scenario)?.defaults.get(name);
        values.only(|name| values.get(name) != default(name))
    }

    pub(crate) fn solver(&self, name: &str) -> SolverTerm {
        let mut term = self.solvers.get(name).cloned().unwrap_or_default();
        // The figure of kind `kappa` is older than the glossary, and needs this default.
        if self.is_empty() && name == "angle" {
            term.defaults.set("kappa", 0.14);
        }
        term
    }
}
