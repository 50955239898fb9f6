//! Races the solvers, one instance after another.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use anyhow::{Context, Result};
use hullbench_reports::record::{Row, RunGroup, Status};
use hullbench_scenarios::reorder;
use hullbench_solvers::{Points, Stop};
use indicatif::ProgressBar;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::contender::{Contender, record_stop};
use super::store::Store;
use super::task::Referee;
use super::{single, skipping, subset, timing, tolerance, traces};
use crate::experiment::Experiment;
use crate::external::Instance;
use crate::suggest;

/// One job's thread pools, by size.
#[derive(Default)]
struct Pools(HashMap<usize, ThreadPool>);

impl Pools {
    fn get(&mut self, threads: usize) -> Result<&ThreadPool> {
        Ok(match self.0.entry(threads) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(
                ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .build()
                    .with_context(|| format!("cannot start {threads} threads"))?,
            ),
        })
    }
}

pub struct Runner<'a> {
    pub experiment: &'a Experiment,
    /// Those of this run or shard.
    pub run_groups: Vec<RunGroup<'a>>,
    pub store: Mutex<Store>,
    pub progress: ProgressBar,
}

impl Runner<'_> {
    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn run_all(&self) -> Result<()> {
        let queue = Mutex::new(self.run_groups.iter());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let job = || {
            let mut pools = Pools::default();
            let result =
                std::iter::from_fn(next).try_for_each(|runs| self.run_group(runs, &mut pools));
            // After an error, the other jobs stop at the end of their run groups.
            while next().is_some() {}
            result
        };
        std::thread::scope(|scope| {
            let others: Vec<_> = (1..self.experiment.plan.jobs)
                .map(|_| scope.spawn(job))
                .collect();
            let first = job();
            others
                .into_iter()
                .try_for_each(|other| {
                    other
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                })
                .and(first)
        })
    }

    /// Makes the rows and traces of `runs` that the folder lacks.
    fn run_group(&self, runs: &RunGroup, pools: &mut Pools) -> Result<()> {
        let plan = &self.experiment.plan;
        let mut rows = runs.blank_rows(plan.samples);
        let is_traced = runs.group.trace
            && runs.instance < runs.group.traced_instances.unwrap_or(1)
            && runs.group.n.last() == Some(&runs.n);
        let mut to_trace = if is_traced {
            runs.blank_rows(1)
        } else {
            Vec::new()
        };
        rows.retain(|row| !self.store().has(row));
        to_trace.retain(|row| {
            row.threads == runs.group.threads[0]
                && !self
                    .store()
                    .folder
                    .traces
                    .iter()
                    .any(|trace| traces::is_of(trace, row))
        });
        if rows.is_empty() && to_trace.is_empty() {
            return Ok(());
        }
        let (generated, mut drawn);
        let parameters = runs.parameters();
        let count = runs.group.queries.unwrap_or(1);
        let (points, queries, dim) = match &runs.group.files {
            Some(files) => {
                let (points, queries) = self.experiment.sources.get(files);
                let queries = queries
                    .as_ref()
                    .map_or(&[][..], |queries| queries.as_slice());
                let points = if runs.n < points.rows() || !parameters.is_empty() {
                    drawn = subset::draw(points, runs.n, plan.seed);
                    // The complement keeps the order from sharing its random numbers with the subset.
                    reorder(&mut drawn, runs.m, &parameters, !plan.seed);
                    &drawn
                } else {
                    points.as_slice()
                };
                (
                    points,
                    &queries[runs.instance as usize * runs.m..][..count * runs.m],
                    runs.m,
                )
            }
            None => {
                let scenario = suggest::scenario(&runs.group.scenario)?;
                generated = scenario.generate_with(
                    &parameters,
                    runs.n,
                    runs.m,
                    count,
                    plan.seed,
                    runs.instance,
                )?;
                (
                    generated.points.as_slice(),
                    generated.queries.as_slice(),
                    generated.points.cols(),
                )
            }
        };
        let checked =
            |values| Points::new(values, dim).with_context(|| runs.group.scenario.clone());
        let instance = Instance::new(
            checked(points)?,
            (count > 0).then(|| checked(queries)).transpose()?,
            &self.experiment.sources.directory,
        );
        self.take_samples(runs, rows, &instance, pools)?;
        for row in to_trace {
            let contender = Contender::named(&row.solver, plan)?;
            if self.reason_to_skip(runs, &row).is_none()
                && let Some(trace) = (pools.get(row.threads)?)
                    .install(|| single::trace(contender, plan, &instance, &row))
            {
                self.store().add_trace(trace)?;
            }
        }
        self.store().sync()
    }

    fn take_samples(
        &self,
        runs: &RunGroup,
        rows: Vec<Row>,
        instance: &Instance,
        pools: &mut Pools,
    ) -> Result<()> {
        let plan = &self.experiment.plan;
        let mut units = HashMap::new();
        let mut warm = HashSet::new();
        let outside_by = OnceLock::new();
        let mut referee = runs
            .group
            .task
            .map(|task| Referee::new(task, plan, instance));
        for mut row in rows {
            let task = row.task.map_or(String::new(), |task| format!(" {task}"));
            self.progress
                .set_message(format!("{}{task} n={} {}", row.scenario, row.n, row.solver));
            let contender = Contender::named(&row.solver, plan)?;
            let reason_to_skip = self.reason_to_skip(runs, &row);
            pools.get(row.threads)?.install(|| {
                (row.pass_seconds, row.product_seconds) =
                    *units.entry(row.threads).or_insert_with(|| {
                        let queries = row.task.and(instance.queries);
                        (
                            timing::pass_seconds(instance.points, instance.query()),
                            queries
                                .map(|queries| timing::product_seconds(instance.points, queries)),
                        )
                    });
                if let Some(reason) = reason_to_skip {
                    record_stop(Stop::Skipped(reason), &mut row);
                    return Ok(());
                }
                if let Some(referee) = &mut referee {
                    return referee.measure(contender, &mut row);
                }
                if warm.insert((row.solver.clone(), row.parameters.to_string(), row.threads)) {
                    single::warm_up(contender, plan, instance, &row);
                }
                single::measure(contender, plan, instance, &mut row)?;
                if runs.group.files.is_some() && row.verified && row.status == Status::Inside {
                    row.outside_by = *outside_by
                        .get_or_init(|| tolerance::outside_by(instance, plan.time_limit));
                }
                Ok(())
            })?;
            self.store().append(row)?;
            self.progress.inc(1);
        }
        Ok(())
    }

    fn reason_to_skip(&self, runs: &RunGroup, row: &Row) -> Option<String> {
        let plan = &self.experiment.plan;
        let reason = || {
            skipping::reason(
                row,
                runs,
                &self.run_groups,
                plan.samples,
                &self.store().folder.rows,
            )
        };
        plan.skip_after_limit.then(reason).flatten()
    }
}
