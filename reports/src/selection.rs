//! Which records a figure or a claim is about.

use std::collections::BTreeMap;

use hullbench_parameters::Value;
use serde::{Deserialize, Serialize};

use crate::task::Task;

/// A filter on records. A key that is left out matches everything.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Keys", into = "Keys")]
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
    pub task: Option<Task>,
    /// The values allowed for each key that is given a list, and for each parameter of a scenario or a solver.
    pub among: BTreeMap<String, Vec<Value>>,
}

impl Selection {
    /// The keys that it has besides the parameters of scenarios and solvers.
    pub const KEYS: [&str; 8] = [
        "scenario", "task", "n", "min-n", "max-n", "m", "eps", "threads",
    ];

    /// Each key that it restricts to some values, with those values.
    pub fn filters(&self) -> impl Iterator<Item = (&str, Vec<Value>)> {
        let size = |size: Option<usize>| size.map(|size| Value::Number(size as f64));
        let single = [
            ("scenario", self.scenario.clone().map(Value::Word)),
            ("task", self.task.map(|task| task.name().into())),
            ("n", size(self.n)),
            ("m", size(self.m)),
            ("eps", self.eps.map(Value::Number)),
            ("threads", size(self.threads)),
        ];
        let single = (single.into_iter()).filter_map(|(key, value)| Some((key, vec![value?])));
        single.chain((self.among.iter()).map(|(key, values)| (key.as_str(), values.clone())))
    }

    /// The scenarios that it names.
    pub fn scenarios(&self) -> impl Iterator<Item = String> {
        let lists = self.filters().filter(|(key, _)| *key == "scenario");
        lists
            .flat_map(|(_, names)| names)
            .map(|name| name.to_string())
    }
}

/// A selection as it is written. Released formats have a null for each key that is left out.
type Keys = BTreeMap<String, serde_json::Value>;

impl TryFrom<Keys> for Selection {
    type Error = String;

    fn try_from(keys: Keys) -> Result<Self, String> {
        use serde_json::{Value as Json, from_value};
        let mut on = Self::default();
        for (key, written) in keys {
            let mut list =
                |list| from_value(list).map(|list| _ = on.among.insert(key.clone(), list));
            let read = match (key.as_str(), written) {
                ("min-n", value) => from_value(value).map(|value| on.min_n = value),
                ("max-n", value) => from_value(value).map(|value| on.max_n = value),
                (_, values @ Json::Array(_)) => list(values),
                ("scenario", value) => from_value(value).map(|value| on.scenario = value),
                ("task", value) => from_value(value).map(|value| on.task = value),
                ("n", value) => from_value(value).map(|value| on.n = value),
                ("m", value) => from_value(value).map(|value| on.m = value),
                ("eps", value) => from_value(value).map(|value| on.eps = value),
                ("threads", value) => from_value(value).map(|value| on.threads = value),
                (_, value) => list(Json::Array(vec![value])),
            };
            read.map_err(|error| format!("`{key}`: {error}"))?;
        }
        Ok(on)
    }
}

impl From<Selection> for Keys {
    fn from(on: Selection) -> Self {
        use serde_json::json;
        let fields = [
            json!(on.scenario),
            json!(on.task),
            json!(on.n),
            json!(on.min_n),
            json!(on.max_n),
            json!(on.m),
            json!(on.eps),
            json!(on.threads),
        ];
        let fields = Selection::KEYS.map(String::from).into_iter().zip(fields);
        let lists = on.among.into_iter().map(|(key, list)| (key, json!(list)));
        fields
            .filter(|(_, value)| !value.is_null())
            .chain(lists)
            .collect()
    }
}
