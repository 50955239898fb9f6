//! What the rivals in a race have in common.

use hullbench_parameters::{Value, Values};

use crate::record::Row;
use crate::task::Task;
use crate::{Parameter, Selection};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setting {
    pub(crate) scenario: String,
    pub(crate) n: usize,
    pub(crate) m: usize,
    pub(crate) eps: f64,
    pub(crate) threads: usize,
    pub(crate) task: Option<Task>,
    pub(crate) queries: Option<usize>,
    pub(crate) parameters: Values,
}

impl Setting {
    pub(super) fn of(row: &Row, parameters: Values) -> Self {
        Self {
            scenario: row.scenario.clone(),
            n: row.n,
            m: row.m,
            eps: row.eps,
            threads: row.threads,
            task: row.task,
            queries: row.queries,
            parameters,
        }
    }

    /// The scenario and the task, such as "normal contains".
    pub(crate) fn name(&self) -> String {
        match self.task {
            Some(task) => format!("{} {task}", self.scenario),
            None => self.scenario.clone(),
        }
    }

    /// n, m, ε and then the declared parameters that it has.
    pub(crate) fn axes(&self) -> impl Iterator<Item = Parameter> {
        let declared = (self.parameters.iter()).filter_map(|(name, _)| Parameter::declared(name));
        Parameter::SIZES.into_iter().chain(declared)
    }

    /// Its value for a key of a [`Selection`].
    pub(crate) fn get(&self, key: &str) -> Option<Value> {
        Some(match key {
            "scenario" => Value::Word(self.scenario.clone()),
            "task" => self.task.map_or("", Task::name).into(),
            "n" => (self.n as f64).into(),
            "m" => (self.m as f64).into(),
            "eps" => self.eps.into(),
            "threads" => (self.threads as f64).into(),
            name => self.parameters.get(name)?.clone(),
        })
    }

    pub(crate) fn number(&self, parameter: Parameter) -> Option<f64> {
        self.get(parameter.name())?.number()
    }

    /// Its value of `parameter` as people read it, if it has one.
    pub(crate) fn show(&self, parameter: Parameter) -> Option<String> {
        Some(parameter.show(&self.get(parameter.name())?))
    }

    /// Whether nothing that it has keeps it out of `on`.
    pub(super) fn suits(&self, on: &Selection) -> bool {
        (on.min_n.unwrap_or(0)..=on.max_n.unwrap_or(usize::MAX)).contains(&self.n)
            && (on.filters())
                .all(|(key, allowed)| self.get(key).is_none_or(|own| allowed.contains(&own)))
    }

    /// What it shares with the settings that differ only in `parameter`.
    pub(crate) fn without(&self, parameter: Parameter) -> Self {
        let mut rest = self.clone();
        match parameter {
            Parameter::N => rest.n = 0,
            Parameter::M => rest.m = 0,
            Parameter::Eps => rest.eps = 0.0,
            Parameter::Declared(name) => {
                rest.parameters = rest.parameters.only(|other| other != name.as_str())
            }
        }
        rest
    }

    /// Such as "500 queries", for a task that has any.
    pub(crate) fn describe_queries(&self) -> Option<String> {
        match self.queries? {
            0 => None,
            1 => Some("1 query".into()),
            count => Some(format!("{count} queries")),
        }
    }
}
