//! What a run set out to do, with every default filled in.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::row::Row;
use super::shard::Shard;
use crate::claim::Claim;
use crate::figure::{Figure, Kind};
use crate::task::Task;

/// The name under which the running program's own `solve` or `vertices` command enters a task.
pub const WHOLE_COMMAND: &str = "auto-command";

/// A whole experiment.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Plan {
    /// A short name, fit for a folder.
    pub name: String,
    /// The heading of its report.
    pub title: String,
    /// A paragraph for its report.
    pub description: String,
    /// Seeds the instances and the `random` rule.
    pub seed: u64,
    /// Rows for each solver on each instance.
    pub samples: u32,
    /// Instances measured at once.
    pub jobs: usize,
    /// Seconds for one solve, or one whole task.
    pub time_limit: f64,
    /// Iterations for one solve; if absent, the thesis's limit for that n.
    pub max_iterations: Option<u64>,
    /// Whether a solver that reached a limit on every instance of a size is skipped at larger sizes.
    pub skip_after_limit: bool,
    /// Whether the solvers of single queries may screen with an 8-bit quantised copy of the points.
    #[serde(default = "allowed")]
    pub screening: bool,
    /// Solvers beyond the built-in ones.
    pub definitions: Vec<Definition>,
    /// What is raced.
    pub groups: Vec<Group>,
    /// Plots for the report.
    pub figures: Vec<Figure>,
    /// Claims for the report to judge.
    pub claims: Vec<Claim>,
}

fn allowed() -> bool {
    true
}

/// A solver that an experiment defines: a built-in one under a label, an outside program, or another build.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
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
    /// Whether it changes any setting of its base but κ, which is the only one in format 1.
    pub fn has_settings_beyond_kappa(&self) -> bool {
        self.memory.is_some()
            || self.backtracking.is_some()
            || self.stop_at_tolerance.is_some()
            || self.absolute
    }
}

/// Solvers raced on one scenario, at every combination of the listed values.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Group {
    /// A generator's name, or a label for `files`.
    pub scenario: String,
    /// The user's files, if the instances come from there.
    pub files: Option<Files>,
    /// Numbers of points, ascending. For files, one below their rows means a seeded subset.
    pub n: Vec<usize>,
    /// Dimensions.
    pub m: Vec<usize>,
    /// Tolerances.
    pub eps: Vec<f64>,
    /// Numbers of threads.
    pub threads: Vec<usize>,
    /// Instances of each size; for files without a task, the queries used.
    pub instances: u64,
    /// Names of built-in solvers, or of [`Plan::definitions`].
    pub solvers: Vec<String>,
    /// Whether to trace instance 0 of the largest size, off the clock.
    pub trace: bool,
    /// How many instances to trace, if more than one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub traced_instances: Option<u64>,
    /// The task to time, in place of one query.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub task: Option<Task>,
    /// How many queries the task has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub queries: Option<usize>,
    /// Replaces [`Plan::time_limit`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_limit: Option<f64>,
}

/// A user's points and queries.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Files {
    /// The path of the points, as given.
    pub points: String,
    /// The path of the queries, as given; empty if there are none.
    pub queries: String,
    /// A hash of the numbers read from both.
    pub digest: String,
}

/// Files are the same when they hold the same numbers, wherever they lie.
impl PartialEq for Files {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

/// The runs that share one instance: every solver of a group, at each of its tolerances and thread counts.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RunGroup<'a> {
    /// Who races, and at which settings.
    pub group: &'a Group,
    /// The number of points.
    pub n: usize,
    /// The dimension.
    pub m: usize,
    /// The instance's number.
    pub instance: u64,
}

/// The former name of [`RunGroup`].
#[deprecated(note = "renamed to `RunGroup`")]
pub type Heat<'a> = RunGroup<'a>;

impl Plan {
    /// The former name of [`Self::run_groups`].
    #[deprecated(note = "renamed to `run_groups`")]
    pub fn heats(&self, shard: Option<Shard>) -> Vec<RunGroup<'_>> {
        self.run_groups(shard)
    }

    /// The run groups of `shard`, or of the whole plan, in running order.
    ///
    /// Instances are dealt to the shards in turn. One that several groups share stays in one shard.
    pub fn run_groups(&self, shard: Option<Shard>) -> Vec<RunGroup<'_>> {
        let mut ordinals = HashMap::new();
        let mut run_groups = Vec::new();
        for group in &self.groups {
            for (&m, &n) in group
                .m
                .iter()
                .flat_map(|m| group.n.iter().map(move |n| (m, n)))
            {
                for instance in 0..group.instances {
                    let next = ordinals.len();
                    let ordinal = *ordinals
                        .entry((&group.scenario, n, m, instance))
                        .or_insert(next);
                    if shard.is_none_or(|shard| ordinal % shard.count.max(1) == shard.index) {
                        run_groups.push(RunGroup {
                            group,
                            n,
                            m,
                            instance,
                        });
                    }
                }
            }
        }
        run_groups
    }

    /// The first key in which `other` differs, for messages.
    pub fn first_difference(&self, other: &Self) -> Option<String> {
        let (ours, theirs) = (
            serde_json::to_value(self).ok()?,
            serde_json::to_value(other).ok()?,
        );
        let differing = |a: &Value, b: &Value| {
            a.as_object()?
                .keys()
                .chain(b.as_object()?.keys())
                .find(|&key| a[key] != b[key])
                .cloned()
        };
        let in_groups = || {
            ours["groups"]
                .as_array()?
                .iter()
                .zip(theirs["groups"].as_array()?)
                .find_map(|(a, b)| differing(a, b))
        };
        differing(&ours, &theirs).map(|key| {
            if key == "groups" {
                in_groups().unwrap_or(key)
            } else {
                key
            }
        })
    }

    /// The time limit of the solve that `row` names.
    pub fn time_limit_of(&self, row: &Row) -> f64 {
        let holds_row = |group: &&Group| {
            (&group.scenario, group.task, group.queries) == (&row.scenario, row.task, row.queries)
                && group.n.contains(&row.n)
                && group.m.contains(&row.m)
                && group.eps.contains(&row.eps)
                && group.threads.contains(&row.threads)
                && group.instances > row.instance
                && group.solvers.contains(&row.solver)
        };
        let group = self.groups.iter().find(holds_row);
        group
            .and_then(|group| group.time_limit)
            .unwrap_or(self.time_limit)
    }

    /// The seed for the random choices of the solve that `row` names.
    pub fn seed_of(&self, row: &Row) -> u64 {
        self.seed.rotate_left(32) ^ row.instance
    }

    pub(super) fn format_version(&self) -> u32 {
        let in_groups =
            (self.groups.iter()).any(|group| group.task.is_some() || group.time_limit.is_some());
        let in_solvers = (self.definitions.iter()).any(|solver| {
            solver.has_settings_beyond_kappa()
                || !solver.tasks.is_empty()
                || solver.binary.is_some()
        });
        let in_report = self.figures.iter().any(|figure| figure.main)
            || !self.claims.iter().all(Claim::is_plain);
        let has_axes = (self.figures.iter())
            .any(|figure| figure.x.is_some() || figure.kind == Kind::DotProducts)
            || self.claims.iter().any(|claim| claim.x.is_some());
        if has_axes || (self.definitions.iter()).any(|solver| !solver.accepts.is_empty()) {
            3
        } else if in_groups || in_solvers || in_report {
            2
        } else {
            1
        }
    }

    /// The solvers of its groups that are outside programs.
    pub fn outside_solvers(&self) -> impl Iterator<Item = &Definition> {
        let is_raced = |name| self.groups.iter().any(|group| group.solvers.contains(name));
        (self.definitions.iter())
            .filter(move |solver| !solver.command.is_empty() && is_raced(&solver.name))
    }

    /// The definition with this name, if it is not a built-in solver's.
    pub fn definition(&self, name: &str) -> Option<&Definition> {
        self.definitions
            .iter()
            .find(|definition| definition.name == name)
    }
}

impl RunGroup<'_> {
    /// A row with only its key filled in for each of its samples, in running order.
    ///
    /// Solvers take turns, and the first turn rotates, so that drift in the machine favours none.
    pub fn blank_rows(&self, samples: u32) -> Vec<Row> {
        let solvers = &self.group.solvers;
        let mut rows = Vec::new();
        for &eps in &self.group.eps {
            for sample in 0..samples {
                for &threads in &self.group.threads {
                    let first = self.instance as usize * samples as usize + sample as usize;
                    rows.extend((0..solvers.len()).map(|turn| Row {
                        scenario: self.group.scenario.clone(),
                        n: self.n,
                        m: self.m,
                        instance: self.instance,
                        solver: solvers[(first + turn) % solvers.len()].clone(),
                        eps,
                        threads,
                        sample,
                        task: self.group.task,
                        queries: self.group.queries,
                        ..Row::default()
                    }));
                }
            }
        }
        rows
    }
}
