//! The messages between the harness and an outside solver: one JSON object a line.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use hullbench_reports::record::{Plan, RequestKey, Row, Task};
use hullbench_solvers::{Stop, TraceStep, Verdict};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json, json};

use super::instance::Instance;
use crate::declared;

/// Protocol 1 asks about one `query`. Protocol 2 sets a `task`.
#[derive(Serialize)]
pub struct Request {
    protocol: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    task: Option<Task>,
    points: PathBuf,
    #[serde(skip_serializing_if = "Option::is_none")]
    query: Option<PathBuf>,
    #[serde(skip_serializing_if = "Option::is_none")]
    queries: Option<PathBuf>,
    pub n: usize,
    pub m: usize,
    eps: f64,
    pub time_limit: f64,
    threads: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    /// Absent unless the program can trace, and false in a timed sample.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<bool>,
    /// Absent unless the program declares parameters.
    #[serde(skip_serializing_if = "Map::is_empty")]
    parameters: Map<String, Json>,
}

impl Request {
    pub fn new(instance: &Instance, plan: &Plan, row: &Row) -> Result<Self> {
        let (paths, definition) = (instance.on_disk()?, plan.definition(&row.solver));
        let accepts = |key| definition.is_some_and(|solver| solver.accepts.contains(&key));
        let (protocol, query, queries) = match row.task {
            None => (1, paths.queries, None),
            Some(_) => (2, None, paths.queries),
        };
        let given = declared::given(plan, row);
        let declarations = definition.into_iter().flat_map(|solver| &solver.parameters);
        let parameters = declarations.map(|(name, declaration)| {
            let value = given.get(name).unwrap_or(&declaration.default);
            // Most languages read 32.0 as a float, which they will not take as a size.
            let whole = value
                .number()
                .filter(|number| number.fract() == 0.0 && number.abs() < 1e15);
            (
                name.clone(),
                whole.map_or(json!(value), |whole| json!(whole as i64)),
            )
        });
        Ok(Self {
            parameters: parameters.collect(),
            protocol,
            task: row.task,
            points: paths.points,
            query,
            queries,
            n: instance.points.len(),
            m: instance.points.dim(),
            eps: row.eps,
            time_limit: plan.time_limit_of(row),
            threads: row.threads,
            seed: accepts(RequestKey::Seed).then(|| plan.seed_of(row)),
            trace: accepts(RequestKey::Trace).then_some(false),
        })
    }
}

/// A line from the solver: what every answer has, and the line itself for the rest.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Message {
    pub(super) ready: bool,
    pub(super) seconds: Option<f64>,
    pub(super) iterations: u64,
    pub(super) dot_products: u64,
    status: Option<String>,
    weights: Option<Vec<(usize, f64)>>,
    normal: Option<Vec<f64>>,
    detail: String,
    #[serde(skip)]
    line: Vec<u8>,
}

/// The keys that protocol 2 adds. Under protocol 1 a program may use them as it likes.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TaskAnswer {
    pub prepare_seconds: Option<f64>,
    pub product_seconds: Option<f64>,
    pub repeats: Option<u32>,
    pub inside: Option<Vec<bool>>,
    pub certificates: Option<Vec<Message>>,
    pub distances: Option<Vec<f64>>,
    pub vertices: Option<Vec<usize>>,
}

/// The key that is read only when a trace was asked for.
#[derive(Deserialize)]
struct Traced {
    trace: Vec<Iterate>,
}

#[derive(Deserialize)]
struct Iterate {
    distance: f64,
    seconds: f64,
    #[serde(default)]
    dot_products: u64,
}

fn parse<T: DeserializeOwned>(line: &[u8]) -> Result<T> {
    let shown = || {
        format!(
            "unreadable answer `{:.80}`",
            String::from_utf8_lossy(line).trim()
        )
    };
    ensure!(
        line.trim_ascii_start().starts_with(b"{"),
        "{}: not a JSON object",
        shown()
    );
    serde_json::from_slice(line).with_context(shown)
}

impl Message {
    pub(super) fn parse(line: Vec<u8>) -> Result<Self> {
        let message = parse(&line)?;
        Ok(Self { line, ..message })
    }

    fn status(&self) -> Result<&str> {
        self.status.as_deref().context("the answer has no status")
    }

    /// Why it has no answer, if it has none.
    pub(super) fn stop(&self) -> Result<Option<Stop>> {
        Ok(Some(match self.status()? {
            "inside" | "outside" | "solved" => return Ok(None),
            "iteration-limit" => Stop::IterationLimit,
            "time-limit" => Stop::TimeLimit,
            "stalled" => Stop::Stalled,
            "skipped" => Stop::Skipped(format!("{:.200}", self.detail)),
            "failed" => bail!("the solver reports a failure: {:.200}", self.detail),
            other => bail!("unknown status `{other:.40}`"),
        }))
    }

    pub fn into_verdict(self) -> Result<Verdict> {
        Ok(match self.status()? {
            "inside" => Verdict::Inside {
                weights: self
                    .weights
                    .context("the answer is inside, but has no weights")?,
            },
            "outside" => Verdict::Outside {
                normal: self
                    .normal
                    .context("the answer is outside, but has no normal")?,
            },
            other => bail!("`{other:.40}` is no verdict on a query"),
        })
    }

    pub(super) fn into_trace(self) -> Result<Vec<TraceStep>> {
        let Traced { trace } = parse(&self.line)?;
        ensure!(!trace.is_empty(), "the answer's trace is empty");
        let mut steps = vec![TraceStep::default(); trace.len()];
        let mut before = (0.0, 0);
        for (index, (step, iterate)) in steps.iter_mut().zip(trace).enumerate() {
            ensure!(
                iterate.distance >= 0.0,
                "entry {index} of the trace has a negative distance"
            );
            ensure!(
                iterate.seconds >= before.0 && iterate.dot_products >= before.1,
                "the seconds or dot_products fall at entry {index} of the trace; both count from the start of the solve"
            );
            before = (iterate.seconds, iterate.dot_products);
            (step.distance, (step.seconds, step.dot_products)) = (iterate.distance, before);
        }
        Ok(steps)
    }

    pub fn into_task_answer(self) -> Result<TaskAnswer> {
        let status = self.status()?;
        ensure!(status == "solved", "`{status}` is no answer to a task");
        parse(&self.line)
    }
}
