//! `hullbench run`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use hullbench_reports::record::{Plan, Shard, Task};

use super::report;
use crate::experiment::{
    Assignment, Experiment, ExperimentFile, GroupFile, List, Loaded, Numbers, Sizes,
    check_definition, raced_solver,
};
use crate::input::InputArgs;
use crate::{output, race};

#[derive(clap::Args)]
pub struct Args {
    /// Time whole tasks in place of single queries: contains, project or vertices, separated by commas
    #[arg(long, value_delimiter = ',', value_name = "TASKS")]
    task: Vec<Task>,
    /// Scenarios, separated by commas [default: a,b,c,d; for tasks, normal,uniform,skewed,lattice,sphere]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    scenario: Vec<String>,
    /// Solvers, separated by commas, or all [default: auto, nine pivot rules, away-step and spg; for tasks, auto]. In a task, auto-command is the whole solve or vertices command
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    solver: Vec<String>,
    /// Numbers of points: 500,1e5 or FROM:TO:STEP or FROM:TO:xFACTOR. With --points, these are seeded subsets [default: 100000; for tasks, 10000; for files, all]
    #[arg(short, value_delimiter = ',')]
    n: Vec<Sizes>,
    /// Dimensions, written as -n is [default: 100; for tasks, 3]
    #[arg(short, value_delimiter = ',')]
    m: Vec<Sizes>,
    /// Race on your own points, one to a row
    #[arg(long, conflicts_with_all = ["scenario", "m"], value_name = "FILE")]
    points: Option<PathBuf>,
    /// The queries for --points; without --task, each is an instance
    #[arg(long, requires = "points", value_name = "FILE")]
    queries: Option<PathBuf>,
    /// The queries of a task, written as -n is [default: 1000; for files, all]
    #[arg(long, value_delimiter = ',', value_name = "K")]
    query_count: Vec<Sizes>,
    /// Inside means within eps times the distance to the farthest point; in a task, times each column's range [default: the scenario's; 1e-2 for files; 1e-9 for tasks]
    #[arg(
        long,
        value_delimiter = ',',
        allow_hyphen_values = true,
        value_name = "E"
    )]
    eps: Vec<Numbers>,
    /// Sweep a parameter of whichever scenarios and solvers have it, as in corners=2,10; `hullbench list` names them
    #[arg(long, value_name = "NAME=VALUES")]
    set: Vec<Assignment>,
    /// Give every ratio against this solver [default: the fastest]
    #[arg(long, value_name = "SOLVER")]
    baseline: Option<String>,
    /// Instances of each size [default: 3; for files, every query, or one for a task]
    #[arg(long, value_name = "K")]
    instances: Option<u64>,
    /// Timed samples of each solver on each instance [default: 2]
    #[arg(long, value_name = "K")]
    samples: Option<u32>,
    /// Seeds the instances and the random rule [default: 1]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Threads for a solve; a list measures each [default: the cores, divided by the jobs]
    #[arg(long, value_delimiter = ',', value_name = "T")]
    threads: Vec<usize>,
    /// Instances measured at once; above 1 they compete for memory and cache [default: 1]
    #[arg(long, value_name = "J")]
    jobs: Option<usize>,
    /// The time limit of one solve, or one whole task [default: 20]
    #[arg(long, allow_hyphen_values = true, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// The iteration limit of one solve [default: 1000n, kept within 10000 and 1000000]
    #[arg(long, value_name = "K")]
    max_iterations: Option<u64>,
    /// Have the solvers of single queries scan the points themselves, never an 8-bit quantised copy
    #[arg(long)]
    no_screening: bool,
    /// Also record how each solver converges on the first instance of the largest n, for `report` to plot
    #[arg(long, conflicts_with = "task")]
    trace: bool,
    /// Run only part I, from 0, of the plan split into N by instance
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The result folder; the same command resumes it [default: a new one under results/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Take the plan from an experiment file; other flags override its values, and --scenario or --points its groups
    #[arg(long, value_name = "TOML")]
    config: Option<PathBuf>,
    /// Apply the experiment file's `quick` tables
    #[arg(long, requires = "config")]
    quick: bool,
    /// For `compare`: take the outside solvers from this experiment file, and start them in its folder
    #[arg(long, hide = true, requires = "config")]
    solvers_from: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let mut experiment = args.experiment()?;
    if let Some(path) = &args.solvers_from {
        take_solvers(&mut experiment, path).with_context(|| path.display().to_string())?;
    }
    let baseline = args
        .baseline
        .as_ref()
        .map(|name| raced_solver(name, [&experiment.plan].into_iter()));
    let baseline = baseline.transpose().context("--baseline")?;
    let folder = race::run(&experiment, args.shard, args.out.as_deref())?;
    report::print_times(&folder, baseline.as_deref())?;
    let status = race::conclude(&folder);
    report::publish(
        &report::page(std::slice::from_ref(&folder), baseline.as_deref())?,
        &folder.path,
    )?;
    Ok(status)
}

/// Has `experiment` race the solvers as the file at `path` defines them. One that it does not define sits out.
fn take_solvers(experiment: &mut Experiment, path: &Path) -> Result<()> {
    let other = ExperimentFile::parse(&hullbench_scenarios::files::read_text(path)?, false)?;
    let plan = &mut experiment.plan;
    for mut own in std::mem::take(&mut plan.definitions) {
        match other
            .definitions
            .iter()
            .find(|theirs| theirs.name == own.name)
        {
            Some(theirs) => {
                let mut theirs = check_definition(theirs, &Plan::default())?;
                // It must still be told of a parameter that the plan sets, and that only the plan's own file declares.
                let sweeps =
                    || (plan.groups.iter()).filter_map(|group| group.solver_set.get(&own.name));
                own.parameters
                    .retain(|name, _| sweeps().any(|sweep| sweep.contains_key(name)));
                own.parameters.append(&mut theirs.parameters);
                theirs.parameters = own.parameters;
                plan.definitions.push(theirs);
            }
            None => (plan.groups.iter_mut())
                .for_each(|group| group.solvers.retain(|name| *name != own.name)),
        }
    }
    experiment.sources.directory = path.parent().unwrap_or(Path::new("")).to_owned();
    Ok(())
}

/// The figures and claims of `file` are about its own groups, which `flag` has replaced.
fn drop_report(file: &mut ExperimentFile, flag: &str) {
    if !file.figures.is_empty() || !file.claims.is_empty() {
        output::note(format_args!(
            "note: {flag} replaces the file's groups, so its figures and claims are left out"
        ));
    }
    (file.figures, file.claims) = (Vec::new(), Vec::new());
}

impl Args {
    fn experiment(&self) -> Result<Experiment> {
        let read = |points: &Path, queries: Option<&Path>| self.read(points, queries);
        let Some(path) = &self.config else {
            let group = GroupFile {
                scenario: List(self.scenario.clone()),
                points: self.points.clone(),
                queries: self.queries.clone(),
                ..GroupFile::default()
            };
            return self
                .override_in(ExperimentFile {
                    groups: vec![group],
                    ..ExperimentFile::default()
                })
                .resolve(Path::new(""), &read);
        };
        let from_file = || {
            let mut file =
                ExperimentFile::parse(&hullbench_scenarios::files::read_text(path)?, self.quick)?;
            file.name = file.name.or(path
                .file_stem()
                .map(|stem| stem.to_string_lossy().into_owned()));
            if let Some(points) = &self.points {
                let from_here = |path: &PathBuf| {
                    if path == Path::new("-") {
                        Ok(path.clone())
                    } else {
                        std::path::absolute(path)
                    }
                };
                file.groups = vec![GroupFile {
                    points: Some(from_here(points)?),
                    queries: self.queries.as_ref().map(from_here).transpose()?,
                    ..GroupFile::default()
                }];
                file.instances = None;
                drop_report(&mut file, "--points");
            } else if !self.scenario.is_empty() {
                let first = file.groups.into_iter().find(|group| group.points.is_none());
                file.groups = vec![GroupFile {
                    scenario: List(self.scenario.clone()),
                    ..first.unwrap_or_default()
                }];
                drop_report(&mut file, "--scenario");
            }
            self.override_in(file)
                .resolve(path.parent().unwrap_or(Path::new("")), &read)
        };
        from_file().with_context(|| path.display().to_string())
    }

    fn read(&self, points: &Path, queries: Option<&Path>) -> Result<Loaded> {
        let Some(queries) = queries else {
            return Ok((self.input.load(points, false, None)?.matrix, None));
        };
        let (points, queries) = self.input.read_pair(points, queries)?;
        Ok((points, Some(queries)))
    }

    fn override_in(&self, mut file: ExperimentFile) -> ExperimentFile {
        fn replace<T: Clone>(list: &mut List<T>, given: &[T]) {
            if !given.is_empty() {
                list.0 = given.to_vec();
            }
        }
        file.forced = Assignment::gather(&self.set);
        file.has_other_field =
            !(self.solver.is_empty() && self.scenario.is_empty()) || self.points.is_some();
        file.seed = self.seed.or(file.seed);
        file.samples = self.samples.or(file.samples);
        file.jobs = self.jobs.or(file.jobs);
        file.time_limit = self.time_limit.or(file.time_limit);
        file.max_iterations = self.max_iterations.or(file.max_iterations);
        if self.no_screening {
            file.screening = Some(false);
        }
        if file.groups.is_empty() {
            file.groups.push(GroupFile::default());
        }
        for group in &mut file.groups {
            replace(&mut group.solvers, &self.solver);
            replace(&mut group.task, &self.task);
            replace(&mut group.query_count, &self.query_count);
            group.time_limit = group.time_limit.filter(|_| self.time_limit.is_none());
            replace(&mut group.n, &self.n);
            replace(&mut group.m, &self.m);
            replace(&mut group.eps, &self.eps);
            replace(&mut group.threads, &self.threads);
            group.instances = self.instances.or(group.instances);
        }
        if self.trace {
            // A task cannot be traced, which is an error only if the plan has nothing else.
            let is_task = |group: &GroupFile| !group.task.or(&file.task.0).is_empty();
            let has_only_tasks = file.groups.iter().all(is_task);
            for group in &mut file.groups {
                group.trace |= has_only_tasks || !is_task(group);
            }
        }
        file
    }
}
