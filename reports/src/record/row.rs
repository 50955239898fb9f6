//! The rows of `runs.csv` and `traces.csv`.

use hullbench_parameters::Values;
use serde::{Deserialize, Serialize};

use crate::formula;
use crate::task::Task;

/// How a sample ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The query is in the hull.
    Inside,
    /// The query is not in the hull.
    Outside,
    /// The iteration limit was reached.
    IterationLimit,
    /// The time limit was reached.
    TimeLimit,
    /// The solver could get no further.
    Stalled,
    /// The solver was not run, or declined.
    Skipped,
    /// The solver crashed, or its answer could not be read.
    #[default]
    Failed,
    /// A whole task, or an optimisation problem, was solved.
    Solved,
    /// An optimisation problem has no feasible point.
    Infeasible,
    /// An optimisation problem has no finite optimum.
    Unbounded,
    /// An optimisation method's iterates grew without bound.
    Diverged,
}

impl Status {
    /// The word in `runs.csv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Inside => "inside",
            Self::Outside => "outside",
            Self::IterationLimit => "iteration-limit",
            Self::TimeLimit => "time-limit",
            Self::Stalled => "stalled",
            Self::Skipped => "skipped",
            Self::Failed => "failed",
            Self::Solved => "solved",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Diverged => "diverged",
        }
    }

    /// The status with this [`Self::name`].
    pub fn named(name: &str) -> Option<Self> {
        Self::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(name))
            .ok()
    }

    /// Whether it is a verdict on membership, which needs a certificate.
    pub fn is_verdict(self) -> bool {
        matches!(self, Self::Inside | Self::Outside)
    }

    /// Whether a limit on time or iterations was reached.
    pub fn is_limit(self) -> bool {
        matches!(self, Self::IterationLimit | Self::TimeLimit)
    }
}

/// What the answers to a task were checked by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Evidence {
    /// The solver's own certificates.
    Certificates,
    /// Agreement with answers whose certificates were verified.
    Agreement,
}

/// One timed sample.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The generator's name, or the label of a pair of files.
    pub scenario: String,
    /// The number of points asked for; a decoy is not counted.
    pub n: usize,
    /// The dimension.
    pub m: usize,
    /// The instance's number; for files without a task, the query's row.
    pub instance: u64,
    /// The solver's name or label.
    pub solver: String,
    /// The tolerance.
    pub eps: f64,
    /// The threads it could use.
    pub threads: usize,
    /// The sample's number.
    pub sample: u32,
    /// How it ended.
    pub status: Status,
    /// Whether the checker accepted its certificate; for a task, every answer.
    pub verified: bool,
    /// The whole solve; the median, if it was repeated.
    pub seconds: f64,
    /// One plain pass over the instance, on the same threads.
    pub pass_seconds: f64,
    /// Moves made.
    pub iterations: u64,
    /// Products of length m, as a one-thread scan would count them.
    pub dot_products: u64,
    /// How many solves the sample holds.
    #[serde(default)]
    pub repeats: u32,
    /// A lower bound on the distance to the hull.
    #[serde(default)]
    pub distance_low: Option<f64>,
    /// An upper bound on the distance to the hull.
    #[serde(default)]
    pub distance_high: Option<f64>,
    /// Why it was skipped, failed or was rejected, on one line.
    #[serde(default)]
    pub detail: String,
    /// The task, unless the sample is of one query.
    #[serde(default)]
    pub task: Option<Task>,
    /// How many queries the task has.
    #[serde(default)]
    pub queries: Option<usize>,
    /// The part of `seconds` spent before the first query, if the solver tells it.
    #[serde(default)]
    pub prepare_seconds: Option<f64>,
    /// One f64 matrix product of the task's queries with the points, on the same threads.
    #[serde(default)]
    pub product_seconds: Option<f64>,
    /// How many queries are inside, or how many rows are vertices.
    #[serde(default)]
    pub found: Option<usize>,
    /// What the task's answers were checked by.
    #[serde(default)]
    pub evidence: Option<Evidence>,
    /// The values that the plan gives to the parameters of the scenario and of the solver.
    #[serde(default, with = "as_text")]
    pub parameters: Values,
    /// How many points the weights of an inside verdict use.
    #[serde(default)]
    pub support: Option<usize>,
    /// For a user's query that is inside only by the tolerance: its proved distance from the hull, as a share of
    /// the distance to the farthest point.
    #[serde(default)]
    pub outside_by: Option<f64>,
}

/// The parameters share one cell.
mod as_text {
    use hullbench_parameters::Values;
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub(super) fn serialize<S: Serializer>(values: &Values, cell: S) -> Result<S::Ok, S::Error> {
        cell.serialize_str(&values.to_string())
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(cell: D) -> Result<Values, D::Error> {
        String::deserialize(cell)?
            .parse()
            .map_err(de::Error::custom)
    }
}

/// What identifies a row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key(
    String,
    [usize; 3],
    u64,
    String,
    u64,
    u32,
    Option<Task>,
    Option<usize>,
    String,
);

impl Row {
    /// The first line of `runs.csv`.
    pub const HEADER: &str = "scenario,n,m,instance,solver,eps,threads,sample,status,verified,seconds,pass_seconds,iterations,dot_products,repeats,distance_low,distance_high,detail,task,queries,prepare_seconds,product_seconds,found,evidence,parameters,support,outside_by\n";

    /// Its first eight columns, its task, its queries and its parameters.
    pub fn key(&self) -> Key {
        Key(
            self.scenario.clone(),
            [self.n, self.m, self.threads],
            self.instance,
            self.solver.clone(),
            self.eps.to_bits(),
            self.sample,
            self.task,
            self.queries,
            self.parameters.to_string(),
        )
    }

    /// Whether `other` is of the same race, whatever its size, instance, solver and sample.
    pub fn is_like(&self, other: &Self) -> bool {
        (
            &self.scenario,
            self.m,
            self.eps,
            self.threads,
            self.task,
            self.queries,
        ) == (
            &other.scenario,
            other.m,
            other.eps,
            other.threads,
            other.task,
            other.queries,
        ) && self.parameters == other.parameters
    }

    /// Whether it gives an answer that the checker did not accept.
    pub fn is_rejected(&self) -> bool {
        let has_done_task = self.task.is_some() && self.status == Status::Solved;
        (self.status.is_verdict() || has_done_task) && !self.verified
    }

    /// Its line in `runs.csv`. The only line break is the last, so a torn write can be told from a whole one.
    pub fn to_line(&self) -> Vec<u8> {
        let flat = Self {
            scenario: formula::quoted(&self.scenario),
            solver: formula::quoted(&self.solver),
            detail: formula::quoted(&self.detail.replace(char::is_control, " ")),
            ..self.clone()
        };
        let mut writer = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(Vec::new());
        writer
            .serialize(flat)
            .expect("a flat struct can be written to memory");
        writer.into_inner().expect("memory needs no flushing")
    }
}

/// One iterate of a solve that is run for its trace alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceRow {
    /// As in [`Row`].
    pub scenario: String,
    /// As in [`Row`].
    pub n: usize,
    /// As in [`Row`].
    pub m: usize,
    /// As in [`Row`].
    pub instance: u64,
    /// As in [`Row`].
    pub solver: String,
    /// As in [`Row`].
    pub eps: f64,
    /// Moves made so far. Long traces are thinned, so some are missing.
    pub iteration: u64,
    /// From the iterate to the query.
    pub distance: f64,
    /// The largest ratio of one distance to the one before, over the whole trace before thinning.
    pub visibility: Option<f64>,
    /// The iterate's first coordinate, in the plane only.
    pub x: Option<f64>,
    /// The iterate's second coordinate, in the plane only.
    pub y: Option<f64>,
    /// The time since the solve began, if it is known.
    #[serde(default)]
    pub seconds: Option<f64>,
    /// The dot products computed so far, if they are known.
    #[serde(default)]
    pub dot_products: Option<u64>,
    /// As in [`Row`].
    #[serde(default, with = "as_text")]
    pub parameters: Values,
    /// The Frank–Wolfe duality gap of half the squared distance, if it is known.
    #[serde(default)]
    pub duality_gap: Option<f64>,
}

impl TraceRow {
    /// The scenario of the trace on the unit square and its centre, with the query at (1, ½).
    pub const ZIG_ZAG: &str = "example-3.13";

    /// The whole of `traces.csv`.
    pub fn to_file(rows: &[Self]) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in rows {
            let quoted = Self {
                scenario: formula::quoted(&row.scenario),
                solver: formula::quoted(&row.solver),
                ..row.clone()
            };
            writer
                .serialize(quoted)
                .expect("a flat struct can be written to memory");
        }
        writer.into_inner().expect("memory needs no flushing")
    }
}
