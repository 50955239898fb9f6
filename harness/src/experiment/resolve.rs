//! Fills in an experiment's defaults, and refuses what cannot run.

use std::collections::HashMap;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use hullbench_reports::record::{Definition, Files, Group, Plan, TraceRow};
use hullbench_scenarios::Matrix;
use hullbench_solvers::Solver;

use super::{Experiment, ExperimentFile, GroupFile};
use crate::{machine, suggest};

const DEFAULT_SCENARIOS: [&str; 4] = ["a", "b", "c", "d"];
const DEFAULT_SOLVERS: [&str; 9] = [
    "auto",
    "first",
    "cyclic",
    "random",
    "strict",
    "angle",
    "greedy",
    "away-step",
    "spg",
];
const DEFAULT_N: usize = 100_000;
const DEFAULT_M: usize = 100;
const DEFAULT_INSTANCES: u64 = 3;
const DEFAULT_SAMPLES: u32 = 2;
pub const DEFAULT_SEED: u64 = 1;
/// The thesis's tolerance for queries that may be inside; its rules zig-zag for minutes at finer ones.
const FILES_EPS: f64 = 1e-2;
const MOST_THREADS: usize = 1024;
/// Every row is held in memory for the report.
const MOST_ROWS: f64 = 1e7;

/// Reads a file of points and a file of queries.
pub type ReadPair<'a> = &'a dyn Fn(&Path, &Path) -> Result<(Matrix, Matrix)>;

impl ExperimentFile {
    /// Paths in the experiment are relative to `directory`.
    pub fn resolve(&self, directory: &Path, read: ReadPair) -> Result<Experiment> {
        let mut experiment = Experiment {
            plan: self.settings()?,
            files: HashMap::new(),
            directory: directory.to_owned(),
        };
        let whole = [GroupFile::default()];
        let groups = if self.groups.is_empty() {
            &whole[..]
        } else {
            &self.groups
        };
        for (number, group) in (1..).zip(groups) {
            let added = self.add_group(group, &mut experiment, read);
            if groups.len() > 1 {
                added.with_context(|| format!("group {number}"))?
            } else {
                added?
            }
        }
        check_report(&mut experiment.plan)?;
        let rows = |group: &Group| {
            [
                group.n.len(),
                group.m.len(),
                group.eps.len(),
                group.threads.len(),
                group.solvers.len(),
            ]
            .iter()
            .fold(group.instances as f64, |rows, &count| rows * count as f64)
        };
        let rows = experiment.plan.groups.iter().map(rows).sum::<f64>()
            * f64::from(experiment.plan.samples);
        ensure!(
            rows <= MOST_ROWS,
            "the plan has {rows:.0} rows, and the limit is {MOST_ROWS}"
        );
        Ok(experiment)
    }

    fn settings(&self) -> Result<Plan> {
        let mut plan = Plan::default();
        plan.name = self.name.clone().unwrap_or("run".into());
        (plan.title, plan.description) = (self.title.clone(), self.description.clone());
        plan.seed = self.seed.unwrap_or(DEFAULT_SEED);
        plan.samples = self.samples.unwrap_or(DEFAULT_SAMPLES);
        plan.jobs = self.jobs.unwrap_or(1);
        plan.time_limit = self.time_limit.unwrap_or(20.0);
        (plan.max_iterations, plan.skip_after_limit) = (self.max_iterations, self.skip_after_limit);
        (plan.figures, plan.claims) = (self.figures.clone(), self.claims.clone());
        ensure!(plan.samples > 0, "samples must be at least 1");
        ensure!(
            (1..=MOST_THREADS).contains(&plan.jobs),
            "jobs must be from 1 to {MOST_THREADS}"
        );
        ensure!(
            plan.time_limit > 0.0 && Duration::try_from_secs_f64(plan.time_limit).is_ok(),
            "the time limit must be a positive, finite number of seconds, not {}",
            plan.time_limit
        );
        for definition in &self.definitions {
            let checked = check_definition(definition, &plan)
                .with_context(|| format!("solver `{}`", definition.name.escape_debug()))?;
            plan.definitions.push(checked);
        }
        Ok(plan)
    }

    fn add_group(
        &self,
        file: &GroupFile,
        experiment: &mut Experiment,
        read: ReadPair,
    ) -> Result<()> {
        let plan = &mut experiment.plan;
        let mut group = Group::default();
        for name in file
            .solvers
            .or(&self.solvers.or(&DEFAULT_SOLVERS.map(String::from)))
        {
            let name = solver_name(&name, &plan.definitions)?;
            if !group.solvers.contains(&name) {
                group.solvers.push(name);
            }
        }
        group.threads = file
            .threads
            .or(&self.threads.or(&[(machine::cores() / plan.jobs).max(1)]));
        group.trace = file.trace;
        let instances = file.instances.or(self.instances);
        ensure!(instances != Some(0), "instances must be at least 1");
        ensure!(
            group
                .threads
                .iter()
                .all(|threads| (1..=MOST_THREADS).contains(threads)),
            "threads must be from 1 to {MOST_THREADS}"
        );
        if let Some(eps) = file.eps.0.iter().find(|&&eps| !(eps > 0.0 && eps < 1.0)) {
            bail!("eps must be between 0 and 1, not {eps}");
        }
        match (&file.points, &file.queries) {
            (None, None) => {
                (group.n, group.m) = (
                    file.n.ascending_or(DEFAULT_N),
                    file.m.ascending_or(DEFAULT_M),
                );
                group.instances = instances.unwrap_or(DEFAULT_INSTANCES);
                for name in file.scenario.or(&DEFAULT_SCENARIOS.map(String::from)) {
                    let scenario = suggest::scenario(&name)?;
                    group
                        .m
                        .iter()
                        .try_for_each(|&m| scenario.validate(group.n[0], m))?;
                    (group.scenario, group.eps) = (
                        scenario.name().into(),
                        file.eps.or(&[scenario.default_eps()]),
                    );
                    plan.groups.push(group.clone());
                }
            }
            (Some(points_path), Some(queries_path)) => {
                ensure!(
                    file.n.0.is_empty() && file.m.0.is_empty(),
                    "n and m come from the files, and cannot be set"
                );
                ensure!(
                    file.scenario.0.len() <= 1,
                    "with files, scenario is one label"
                );
                let (points, queries) = read(
                    &experiment.directory.join(points_path),
                    &experiment.directory.join(queries_path),
                )?;
                let stem = points_path
                    .file_stem()
                    .unwrap_or_default()
                    .to_string_lossy();
                group.scenario = file
                    .scenario
                    .0
                    .first()
                    .map_or(&*stem, String::as_str)
                    .replace(char::is_control, " ");
                (group.n, group.m, group.eps) = (
                    vec![points.rows()],
                    vec![points.cols()],
                    file.eps.or(&[FILES_EPS]),
                );
                group.instances = instances.unwrap_or(u64::MAX).min(queries.rows() as u64);
                let mut files = Files::default();
                (files.points, files.queries) = (
                    points_path.display().to_string(),
                    queries_path.display().to_string(),
                );
                files.digest = digest(&points, &queries);
                experiment
                    .files
                    .insert(files.digest.clone(), (points, queries));
                group.files = Some(files);
                plan.groups.push(group);
            }
            _ => bail!("points and queries must be given together"),
        }
        let last = &plan.groups[plan.groups.len() - 1];
        ensure!(
            plan.groups
                .iter()
                .all(|other| other.scenario != last.scenario || other.files == last.files),
            "`{}` names two different sources; give the files a label with `scenario`",
            last.scenario
        );
        Ok(())
    }
}

fn digest(points: &Matrix, queries: &Matrix) -> String {
    let mut hash = xxhash_rust::xxh3::Xxh3::with_seed(points.cols() as u64);
    hash.update(&(points.rows() as u64).to_le_bytes());
    [points, queries]
        .iter()
        .for_each(|matrix| hash.update(bytemuck::cast_slice(matrix.as_slice())));
    format!("{:016x}", hash.digest())
}

/// The name under which records list a solver: a definition's, or a built-in one's main name.
fn solver_name(name: &str, definitions: &[Definition]) -> Result<String> {
    let defined = definitions
        .iter()
        .map(|definition| definition.name.as_str());
    let known = defined
        .clone()
        .find(|&defined| defined == name)
        .or(Solver::named(name).map(Solver::name));
    known.map(String::from).ok_or_else(|| {
        suggest::unknown(
            "solver",
            name,
            defined.chain(Solver::all().iter().map(|solver| -> &str { solver.name() })),
        )
    })
}

fn check_definition(definition: &Definition, plan: &Plan) -> Result<Definition> {
    let name = &definition.name;
    ensure!(
        !name.trim().is_empty() && !name.contains(char::is_control),
        "a name must be printable and not empty"
    );
    ensure!(
        Solver::named(name).is_none() && plan.definition(name).is_none(),
        "that name is taken"
    );
    ensure!(
        definition.base.is_some() == definition.command.is_empty(),
        "give either `base` or `command`"
    );
    let mut checked = definition.clone();
    checked.base = definition
        .base
        .as_deref()
        .map(suggest::solver)
        .transpose()?
        .map(|solver| solver.name().into());
    if let Some(kappa) = definition.kappa {
        ensure!(
            checked.base.as_deref() == Some("angle"),
            "kappa needs base = \"angle\""
        );
        ensure!(
            kappa > 0.0 && kappa <= 1.0,
            "kappa must be above 0 and at most 1, not {kappa}"
        );
    }
    Ok(checked)
}

/// Checks the names in figures and claims, and replaces aliases.
fn check_report(plan: &mut Plan) -> Result<()> {
    let scenarios = plan
        .groups
        .iter()
        .map(|group| group.scenario.as_str())
        .chain([TraceRow::ZIG_ZAG]);
    let selections = plan
        .figures
        .iter()
        .map(|figure| &figure.on)
        .chain(plan.claims.iter().map(|claim| &claim.on));
    for name in selections.filter_map(|on| on.scenario.as_deref()) {
        if !scenarios.clone().any(|known| known == name) {
            return Err(
                suggest::unknown("scenario", name, scenarios).context("in a figure or claim")
            );
        }
    }
    let in_figures = plan
        .figures
        .iter_mut()
        .flat_map(|figure| figure.solvers_mut());
    for name in in_figures.chain(plan.claims.iter_mut().flat_map(|claim| claim.solvers_mut())) {
        *name = solver_name(name, &plan.definitions).context("in a figure or claim")?;
    }
    Ok(())
}
