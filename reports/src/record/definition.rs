//! The `[[solver]]` tables of an experiment.

use std::collections::BTreeMap;

use hullbench_parameters::{Value, Values};
use serde::{Deserialize, Deserializer, Serialize};

use crate::task::Task;

/// A solver that an experiment defines: a built-in one under a label, an outside program, or another build.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Definition {
    /// Its label in groups and records.
    pub name: String,
    /// The built-in solver that it runs.
    pub base: Option<String>,
    /// The κ of the `angle` rule.
    pub kappa: Option<f64>,
    /// How many recent values `spg` compares a step with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub memory: Option<usize>,
    /// How `spg` shortens a step: `halving` or `interpolation`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub backtracking: Option<String>,
    /// Whether projected gradient stops once it is within the tolerance.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stop_at_tolerance: Option<bool>,
    /// Whether the tolerance is ε itself, where that is less than εR.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub absolute: bool,
    /// The outside program, and its arguments.
    #[serde(default)]
    pub command: Vec<String>,
    /// The tasks that the outside program takes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tasks: Vec<Task>,
    /// The optional keys that the outside program wants in its requests.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub accepts: Vec<RequestKey>,
    /// A hullbench binary, whose whole `solve` or `vertices` command is timed on tasks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub binary: Option<String>,
    /// Whether the outside program is the Triangle Algorithm, and so is ranked with the pivot rules.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pivot_rule: bool,
    /// The parameters that the outside program declares.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, Declaration>,
    /// Every other key, each of which gives a parameter of `base` its value.
    #[serde(flatten, deserialize_with = "any_keys")]
    pub other_keys: Values,
}

/// Keeps a list or a table as its text, so that a misspelt key is refused by its name, and not by its type.
fn any_keys<'de, D: Deserializer<'de>>(keys: D) -> Result<Values, D::Error> {
    let keys = BTreeMap::<String, serde_json::Value>::deserialize(keys)?;
    let value = |json: serde_json::Value| {
        Value::deserialize(&json).unwrap_or_else(|_| Value::Word(format!("{json}")))
    };
    Ok(keys
        .into_iter()
        .map(|(key, json)| (key, value(json)))
        .collect())
}

/// A parameter of an outside program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Declaration {
    /// Its value where none is given.
    pub default: Value,
    /// For a number: the least allowed.
    pub min: Option<f64>,
    /// For a number: the greatest allowed.
    pub max: Option<f64>,
    /// For a number: whether it must be whole.
    #[serde(default)]
    pub whole: bool,
    /// For a word: the words allowed.
    #[serde(default)]
    pub choices: Vec<String>,
    /// What it means, in a line.
    #[serde(default)]
    pub help: String,
}

/// A key that an outside program gets only if it asks, since older programs may refuse unknown keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RequestKey {
    /// The seed for its random choices.
    Seed,
    /// Whether to report its iterates.
    Trace,
}

impl Definition {
    /// The values that it gives to parameters of its base, whether they have a field of their own or not.
    pub fn values(&self) -> Values {
        let fields = [
            ("kappa", self.kappa.map(Value::Number)),
            (
                "memory",
                self.memory.map(|count| Value::Number(count as f64)),
            ),
            ("backtracking", self.backtracking.clone().map(Value::Word)),
            ("stop-at-tolerance", self.stop_at_tolerance.map(Value::Flag)),
            ("absolute", self.absolute.then_some(Value::Flag(true))),
        ];
        let given = fields
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)));
        given.collect::<Values>().with(&self.other_keys)
    }

    /// Whether it changes any setting of its base but κ, which is the only one in format 1.
    pub fn has_settings_beyond_kappa(&self) -> bool {
        self.values().iter().any(|(name, _)| name != "kappa")
    }
}
