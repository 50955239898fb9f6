//! Races the solvers on one instance.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result};
use hullbench_reports::record::{Heat, Row, Status};
use hullbench_solvers::Points;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::contender::{Contender, Question, guarded};
use super::{Race, timing, traces};
use crate::suggest;

/// One job's thread pools, by size.
#[derive(Default)]
pub struct Pools(HashMap<usize, ThreadPool>);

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

impl Race<'_> {
    /// Makes the rows and traces of `heat` that the folder lacks.
    pub(super) fn run_heat(&self, heat: &Heat, pools: &mut Pools) -> Result<()> {
        let plan = &self.experiment.plan;
        let mut rows = heat.blank_rows(plan.samples);
        let is_traced =
            heat.group.trace && heat.instance == 0 && heat.group.n.last() == Some(&heat.n);
        let mut to_trace = if is_traced {
            heat.blank_rows(1)
        } else {
            Vec::new()
        };
        rows.retain(|row| !self.store().has(row));
        to_trace.retain(|row| {
            row.threads == heat.group.threads[0]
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
        let generated;
        let (points, query) = match &heat.group.files {
            Some(files) => {
                let (points, queries) = &self.experiment.files[&files.digest];
                (points, queries.row(heat.instance as usize))
            }
            None => {
                generated = suggest::scenario(&heat.group.scenario)?.generate(
                    heat.n,
                    heat.m,
                    plan.seed,
                    heat.instance,
                )?;
                (&generated.points, &generated.query[..])
            }
        };
        let points =
            Points::new(points.as_slice(), heat.m).with_context(|| heat.group.scenario.clone())?;
        let question = Question {
            plan,
            points,
            query,
            directory: &self.experiment.directory,
            files: Default::default(),
        };
        self.take_samples(heat, rows, &question, pools)?;
        for row in to_trace {
            if let Contender::BuiltIn { solver, kappa } = Contender::named(&row.solver, plan)?
                && self.hopeless_size(heat, &row).is_none()
                && let Ok(trace) = pools.get(row.threads)?.install(|| {
                    guarded(|| {
                        traces::trace(solver, points, query, question.settings(&row, kappa), &row)
                    })
                })
            {
                self.store().add_trace(trace)?;
            }
        }
        self.store().sync()
    }

    fn take_samples(
        &self,
        heat: &Heat,
        rows: Vec<Row>,
        question: &Question,
        pools: &mut Pools,
    ) -> Result<()> {
        let mut pass_seconds = HashMap::new();
        let mut warm = HashSet::new();
        for mut row in rows {
            self.progress
                .set_message(format!("{} n={} {}", row.scenario, row.n, row.solver));
            let contender = Contender::named(&row.solver, question.plan)?;
            let hopeless = self.hopeless_size(heat, &row);
            pools.get(row.threads)?.install(|| {
                row.pass_seconds = *pass_seconds
                    .entry(row.threads)
                    .or_insert_with(|| timing::pass_seconds(question.points, question.query));
                if let Some(n) = hopeless {
                    (row.status, row.detail) = (
                        Status::Skipped,
                        format!("it reached a limit on every instance at n = {n}"),
                    );
                    return Ok(());
                }
                if warm.insert((row.solver.clone(), row.threads)) {
                    contender.warm_up(question, &row);
                }
                contender.measure(question, &mut row)
            })?;
            self.store().append(row)?;
            self.progress.inc(1);
        }
        Ok(())
    }

    /// A smaller size at which `row`'s solver reached a limit in every sample, if the plan then skips it.
    fn hopeless_size(&self, heat: &Heat, row: &Row) -> Option<usize> {
        let plan = &self.experiment.plan;
        if !plan.skip_after_limit {
            return None;
        }
        let store = self.store();
        let is_alike = |other: &&Row| {
            (
                &other.scenario,
                other.m,
                &other.solver,
                other.eps,
                other.threads,
            ) == (&row.scenario, row.m, &row.solver, row.eps, row.threads)
        };
        let limited: Vec<&Row> = store
            .folder
            .rows
            .iter()
            .filter(|other| other.status.is_limit() && other.instance < heat.group.instances)
            .filter(is_alike)
            .collect();
        let all = heat.group.instances * u64::from(plan.samples);
        heat.group.n.iter().copied().find(|&n| {
            n < row.n && limited.iter().filter(|other| other.n == n).count() as u64 == all
        })
    }
}
