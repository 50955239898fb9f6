//! Expands a group of an experiment file into those of the plan: one for each scenario, task and number of queries.

use std::time::Duration;

use anyhow::{Result, bail, ensure};
use hullbench_reports::record::{Files, Group, Plan, Task};
use hullbench_scenarios::Matrix;

use super::file::{ExperimentFile, GroupFile};
use super::names::solver_names;
use super::sources::{Read, Sources};
use super::values::List;
use crate::{machine, output, roster, suggest};

pub(super) const MOST_THREADS: usize = 1024;
const DEFAULT_INSTANCES: u64 = 3;
const DEFAULT_QUERIES: usize = 1000;

struct Defaults {
    scenarios: &'static [&'static str],
    solvers: &'static [&'static str],
    n: usize,
    m: usize,
    /// Replaces the scenario's own.
    eps: Option<f64>,
}

const FOR_ONE_QUERY: Defaults = Defaults {
    scenarios: &["a", "b", "c", "d"],
    solvers: &[
        "auto",
        "first",
        "cyclic",
        "random",
        "strict",
        "angle",
        "greedy",
        "auxiliary",
        "adaptive",
        "corrective",
        "away-step",
        "spg",
    ],
    n: 100_000,
    m: 100,
    eps: None,
};
const FOR_TASKS: Defaults = Defaults {
    scenarios: &["normal", "uniform", "skewed", "lattice", "sphere"],
    solvers: &["auto"],
    n: 10_000,
    m: 3,
    eps: Some(1e-9),
};
/// The thesis's tolerance for queries that may be inside; its rules zig-zag for minutes at finer ones.
const FILES_EPS: f64 = 1e-2;

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}

pub(super) fn check_time_limit(seconds: f64) -> Result<()> {
    ensure!(
        seconds > 0.0 && Duration::try_from_secs_f64(seconds).is_ok(),
        "the time limit must be a positive, finite number of seconds, not {seconds}"
    );
    Ok(())
}

/// A group of the file, with what it takes from the top level and the defaults.
struct Draft<'a> {
    file: &'a GroupFile,
    tasks: Vec<Task>,
    instances: Option<u64>,
    defaults: Defaults,
    /// What all of its groups in the plan share.
    common: Group,
}

pub(super) fn add_groups(
    top: &ExperimentFile,
    file: &GroupFile,
    plan: &mut Plan,
    sources: &mut Sources,
    read: Read,
) -> Result<()> {
    let draft = Draft::new(top, file, plan)?;
    let needs_queries = draft.tasks.is_empty() || draft.tasks.iter().any(|task| task.has_queries());
    let groups = match (&file.points, &file.queries) {
        (None, None) => draft.generated()?,
        (Some(points), queries) if queries.is_some() || !needs_queries => {
            if queries.is_some() && !needs_queries {
                output::note("note: the task `vertices` does not use the queries");
            }
            let files = sources.add(points, queries.as_deref().filter(|_| needs_queries), read)?;
            let stem = points.file_stem().unwrap_or_default().to_string_lossy();
            let (points, queries) = sources.get(&files);
            draft.on_files(
                files,
                &stem,
                points,
                queries.as_ref().map_or(0, Matrix::rows),
            )?
        }
        _ => bail!("points and queries must be given together, unless the task is `vertices`"),
    };
    for group in groups {
        let is_of_vertices = |group: &Group| group.task == Some(Task::Vertices);
        let clashes = |other: &Group| {
            other.scenario == group.scenario
                && other.files != group.files
                && is_of_vertices(other) == is_of_vertices(&group)
        };
        ensure!(
            !plan.groups.iter().any(clashes),
            "`{}` names two different sources; give the files a label with `scenario`",
            group.scenario
        );
        plan.groups.push(group);
    }
    Ok(())
}

impl<'a> Draft<'a> {
    fn new(top: &ExperimentFile, file: &'a GroupFile, plan: &Plan) -> Result<Self> {
        let tasks = file.task.or(&top.task.0);
        let defaults = if tasks.is_empty() {
            FOR_ONE_QUERY
        } else {
            FOR_TASKS
        };
        let mut common = Group::default();
        let mut usual = owned(defaults.solvers);
        if tasks.is_empty() {
            usual.extend(roster::added().iter().map(|solver| solver.name().into()));
        }
        for name in file.solvers.or(&top.solvers.or(&usual)) {
            common
                .solvers
                .extend(solver_names(&name, &plan.definitions)?);
        }
        common.solvers = List(common.solvers).or(&[]);
        common.threads = file
            .threads
            .or(&top.threads.or(&[(machine::cores() / plan.jobs).max(1)]));
        (common.trace, common.time_limit) = (file.trace, file.time_limit);
        common.traced_instances = file.traced_instances;
        ensure!(
            file.trace || file.traced_instances.is_none(),
            "traced-instances needs trace = true"
        );
        let instances = file.instances.or(top.instances);
        ensure!(instances != Some(0), "instances must be at least 1");
        ensure!(
            common
                .threads
                .iter()
                .all(|threads| (1..=MOST_THREADS).contains(threads)),
            "threads must be from 1 to {MOST_THREADS}"
        );
        if let Some(eps) = file
            .eps
            .0
            .iter()
            .flat_map(|numbers| &numbers.0)
            .find(|&&eps| !(eps > 0.0 && eps < 1.0))
        {
            bail!("eps must be between 0 and 1, not {eps}");
        }
        file.time_limit.map_or(Ok(()), check_time_limit)?;
        if tasks.is_empty() {
            ensure!(file.query_count.0.is_empty(), "a query count needs a task");
        } else {
            ensure!(!file.trace, "a task cannot be traced");
            ensure!(
                plan.screening,
                "screening can be turned off only for single queries: in a task the hull picks its own shortcuts"
            );
        }
        Ok(Self {
            file,
            tasks,
            instances,
            defaults,
            common,
        })
    }

    fn generated(&self) -> Result<Vec<Group>> {
        let (file, mut group) = (self.file, self.common.clone());
        group.n = file.n.ascending_or(self.defaults.n);
        group.m = file.m.ascending_or(self.defaults.m);
        group.instances = self.instances.unwrap_or(DEFAULT_INSTANCES);
        let mut groups = Vec::new();
        for name in file.scenario.or(&owned(self.defaults.scenarios)) {
            let scenario = suggest::scenario(&name)?;
            group.scenario = scenario.name().into();
            group.eps = file
                .eps
                .flat_or(self.defaults.eps.unwrap_or(scenario.default_eps()));
            groups.extend(match scenario.has_many_queries() {
                true => self.for_each_task(&group, DEFAULT_QUERIES, usize::MAX)?,
                false => self.for_each_task(&group, 1, 1)?,
            });
        }
        Ok(groups)
    }

    fn on_files(
        &self,
        files: Files,
        stem: &str,
        points: &Matrix,
        queries: usize,
    ) -> Result<Vec<Group>> {
        let (file, mut group) = (self.file, self.common.clone());
        ensure!(
            file.m.0.is_empty(),
            "m comes from the files, and cannot be set"
        );
        ensure!(
            file.scenario.0.len() <= 1,
            "with files, scenario is one label"
        );
        let label = file.scenario.0.first().map_or(stem, String::as_str);
        group.scenario = label.replace(char::is_control, " ");
        (group.n, group.m) = (file.n.ascending_or(points.rows()), vec![points.cols()]);
        if let Some(n) = group.n.iter().find(|&&n| n > points.rows()) {
            bail!(
                "n is {n}, but {} has only {} points",
                files.points,
                points.rows()
            );
        }
        group.eps = file.eps.flat_or(self.defaults.eps.unwrap_or(FILES_EPS));
        group.instances = match self.tasks.is_empty() {
            true => self.instances.unwrap_or(u64::MAX).min(queries as u64),
            false => 1,
        };
        group.files = Some(files);
        self.for_each_task(&group, queries, queries)
    }

    /// `group` with each task and number of queries, or alone if there is no task.
    fn for_each_task(&self, group: &Group, usual: usize, most: usize) -> Result<Vec<Group>> {
        if self.tasks.is_empty() {
            return Ok(vec![group.clone()]);
        }
        let mut groups = Vec::new();
        for &task in &self.tasks {
            let counts = match task.has_queries() {
                true => self.file.query_count.ascending_or(usual),
                false => vec![0],
            };
            for count in counts {
                ensure!(
                    count <= most,
                    "the query count is {count}, but `{}` has only {most}",
                    group.scenario
                );
                let mut group = group.clone();
                (group.task, group.queries) = (Some(task), Some(count));
                groups.push(group);
            }
        }
        Ok(groups)
    }
}
