//! What a run set out to do, with every default filled in.

use std::collections::{BTreeMap, HashMap};

use hullbench_parameters::Values;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::definition::Definition;
use super::row::Row;
use super::shard::Shard;
use super::sweep::{self, Sweep};
use crate::claim::{Claim, Measure};
use crate::figure::{Figure, Kind};
use crate::task::Task;
use crate::{Parameter, Selection};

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
    /// The values of the scenario's parameters.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub set: Sweep,
    /// For each solver that has any set, the values of its parameters.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub solver_set: BTreeMap<String, Sweep>,
}

impl Group {
    /// Each combination of the values of the scenario's parameters.
    pub fn cases(&self) -> impl Iterator<Item = Values> {
        sweep::combinations(&self.set)
    }

    /// Each solver with each combination of the values of its parameters.
    pub fn entrants(&self) -> impl Iterator<Item = (&String, Values)> {
        static NONE: Sweep = Sweep::new();
        self.solvers.iter().flat_map(|solver| {
            let sweep = self.solver_set.get(solver).unwrap_or(&NONE);
            sweep::combinations(sweep).map(move |values| (solver, values))
        })
    }

    /// How many rows it has for each of the plan's samples. It may be vast.
    pub fn row_count(&self) -> f64 {
        let variants = |solver| self.solver_set.get(solver).map_or(1, sweep::count) as f64;
        let counts = [
            self.n.len(),
            self.m.len(),
            self.eps.len(),
            self.threads.len(),
            sweep::count(&self.set),
        ];
        let cases: f64 = counts.iter().map(|&count| count as f64).product();
        cases * self.instances as f64 * self.solvers.iter().map(variants).sum::<f64>()
    }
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
    /// Its place among the group's cases.
    case: usize,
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
            let sizes = || (group.m.iter()).flat_map(|&m| group.n.iter().map(move |&n| (m, n)));
            let cases = group.cases().enumerate();
            let cases = cases.flat_map(|case| sizes().map(move |size| (case.clone(), size)));
            for ((case, values), (m, n)) in cases {
                for instance in 0..group.instances {
                    let next = ordinals.len();
                    let ordinal = *ordinals
                        .entry((&group.scenario, values.to_string(), n, m, instance))
                        .or_insert(next);
                    if shard.is_none_or(|shard| ordinal % shard.count.max(1) == shard.index) {
                        run_groups.push(RunGroup {
                            group,
                            n,
                            m,
                            instance,
                            case,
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
                && (group
                    .solver_set
                    .get(&row.solver)
                    .into_iter()
                    .chain([&group.set]))
                .all(|set| sweep::holds(set, &row.parameters))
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

    /// The `parameters` of a row, split into its scenario's and its solver's.
    pub fn split(&self, parameters: &Values) -> [Values; 2] {
        let is_of_scenario =
            |name: &str| self.groups.iter().any(|group| group.set.contains_key(name));
        [true, false].map(|wanted| parameters.only(|name| is_of_scenario(name) == wanted))
    }

    /// The records that its figures and claims are about.
    pub fn selections(&self) -> impl Iterator<Item = &Selection> {
        let in_figures = self.figures.iter().map(|figure| &figure.on);
        in_figures.chain(self.claims.iter().flat_map(Claim::selections))
    }

    /// The parameters that its figures and claims have on their axes.
    pub fn axes(&self) -> impl Iterator<Item = Parameter> {
        let in_figures = self.figures.iter().flat_map(Figure::parameters);
        in_figures.chain(self.claims.iter().filter_map(|claim| claim.x))
    }

    fn needs_format_4(&self) -> bool {
        let in_solver = |solver: &Definition| {
            solver.pivot_rule || !solver.parameters.is_empty() || !solver.other_keys.is_empty()
        };
        (self.groups.iter()).any(|group| !group.set.is_empty() || !group.solver_set.is_empty())
            || self.definitions.iter().any(in_solver)
            || self.selections().any(|on| !on.among.is_empty())
            || self.axes().any(|x| matches!(x, Parameter::Declared(_)))
            || self.figures.iter().any(|figure| figure.y.is_some())
            || self
                .claims
                .iter()
                .any(|claim| claim.measures(Measure::Support))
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
        if self.needs_format_4() {
            4
        } else if has_axes || (self.definitions.iter()).any(|solver| !solver.accepts.is_empty()) {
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
    /// The values of the scenario's parameters.
    pub fn parameters(&self) -> Values {
        sweep::combination(&self.group.set, self.case)
    }

    /// A row with only its key filled in for each of its samples, in running order.
    ///
    /// Solvers take turns, and the first turn rotates, so that drift in the machine favours none.
    pub fn blank_rows(&self, samples: u32) -> Vec<Row> {
        let entrants = self.group.entrants();
        let solvers: Vec<_> = entrants
            .map(|(solver, values)| (solver, values.with(&self.parameters())))
            .collect();
        let mut rows = Vec::new();
        for &eps in &self.group.eps {
            for sample in 0..samples {
                for &threads in &self.group.threads {
                    let first = self.instance as usize * samples as usize + sample as usize;
                    let turns =
                        (0..solvers.len()).map(|turn| &solvers[(first + turn) % solvers.len()]);
                    rows.extend(turns.map(|(solver, parameters)| Row {
                        scenario: self.group.scenario.clone(),
                        n: self.n,
                        m: self.m,
                        instance: self.instance,
                        solver: solver.to_string(),
                        parameters: parameters.clone(),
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
