//! A race on a whole task: every contender is timed on all of it, and held to verified answers.

mod command;
mod dispute;
mod library;
mod peer;
mod proof;

use std::collections::HashMap;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use hullbench_reports::record::{Evidence, Plan, Row, Status, Task};
use hullbench_solvers::{Limits, Options, Solver, Stop, Tolerance};

use self::library::Job;
use self::proof::Proved;
use super::contender::{Contender, failure, guarded, record_stop};
use super::timing;
use crate::declared;
use crate::external::{self, Instance};

/// Takes the samples of one instance.
pub struct Referee<'a> {
    task: Task,
    plan: &'a Plan,
    instance: &'a Instance<'a>,
    /// By solver and tolerance, made when first needed.
    proofs: HashMap<(&'static str, u64), Result<Proved, Stop>>,
}

/// How many queries are inside or rows are vertices; or why the answers are rejected.
type Ruling = Result<usize>;

impl<'a> Referee<'a> {
    pub fn new(task: Task, plan: &'a Plan, instance: &'a Instance<'a>) -> Self {
        Self {
            task,
            plan,
            instance,
            proofs: HashMap::new(),
        }
    }

    /// Fills in `row` with one sample, taken on the current pool. Only a fault of the harness is an error.
    pub fn measure(&mut self, contender: Contender, row: &mut Row) -> Result<()> {
        let result = match contender {
            Contender::BuiltIn(solver) if declared::given(self.plan, row).is_empty() => {
                self.in_library(solver, row)
            }
            Contender::BuiltIn(_) => Err(Stop::Skipped(
                "a built-in solver's parameters are for single queries only".into(),
            )),
            Contender::Command { binary } => self.as_command(binary, row)?,
            Contender::Outside { command, tasks } if tasks.contains(&self.task) => {
                self.as_peer(command, row)?
            }
            Contender::Outside { .. } => Err(Stop::Skipped(format!(
                "`{}` is not among its `tasks`",
                self.task
            ))),
        };
        match result {
            Err(stop) => record_stop(stop, row),
            Ok((evidence, ruling)) => {
                (row.status, row.evidence, row.verified) =
                    (Status::Solved, Some(evidence), ruling.is_ok());
                match ruling {
                    Ok(found) => row.found = Some(found),
                    Err(error) => row.detail = format!("answer rejected: {error:#}"),
                }
            }
        }
        Ok(())
    }

    /// The task for `auto` with no limits, at the tolerance of the `solve` command.
    fn job(&self, row: &Row) -> Job<'a> {
        let mut options = Options::default();
        options.tolerance = Tolerance::PerColumn(row.eps);
        Job {
            task: self.task,
            points: self.instance.points,
            queries: self.instance.queries,
            options,
        }
    }

    fn time_limit(&self, row: &Row) -> Duration {
        Duration::from_secs_f64(self.plan.time_limit_of(row))
    }

    fn proved(&mut self, job: &Job, row: &Row) -> Result<&Proved> {
        let key = (job.options.solver.name(), row.eps.to_bits());
        let proof = self
            .proofs
            .entry(key)
            .or_insert_with(|| guarded(|| proof::prove(job)));
        proof
            .as_ref()
            .map_err(|stop| anyhow!("the proof by {} {stop}", key.0))
    }

    fn in_library(
        &mut self,
        solver: &'static Solver,
        row: &mut Row,
    ) -> Result<(Evidence, Ruling), Stop> {
        let (mut job, time_limit) = (self.job(row), self.time_limit(row));
        (job.options.solver, job.options.limits.iterations) = (solver, self.plan.max_iterations);
        if !job.uses_auto() {
            if self.task != Task::Contains {
                return Err(Stop::Skipped(format!("only auto does `{}`", self.task)));
            }
            let iterations = self
                .plan
                .max_iterations
                .or(Limits::thesis(row.n).iterations);
            job.options.limits = Limits::new(Some(time_limit), iterations);
        }
        let done;
        (row.seconds, done, row.repeats) =
            timing::sample_task(|| guarded(|| job.run(time_limit, false)));
        let done = done?;
        row.prepare_seconds = Some(done.preparation.as_secs_f64());
        (row.iterations, row.dot_products) = (done.work.iterations, done.work.dot_products);

        let ruling = self
            .proved(&job, row)
            .and_then(|proved| proved.confirm(&done));
        Ok((Evidence::Certificates, ruling))
    }

    fn as_command(
        &mut self,
        binary: Option<&str>,
        row: &mut Row,
    ) -> Result<Result<(Evidence, Ruling), Stop>> {
        let line = command::line(binary, self.task, self.instance.on_disk()?, row.eps)?;
        let (threads, time_limit) = (row.threads, self.time_limit(row));
        let output;
        (row.seconds, output, row.repeats) =
            timing::sample_task(|| command::run(&line, self.instance, threads, time_limit));
        timing::settle(self.instance.points, self.instance.query());
        Ok(output.and_then(|output| {
            let job = self.job(row);
            let ruling = match command::read(&output, self.task).map_err(failure)? {
                command::Said::Vertices(rows) => {
                    self.proved(&job, row).and_then(|proved| dispute::vertices(&job, proved, &rows))
                }
                command::Said::Counts { inside, outside } => self.proved(&job, row).and_then(|proved| {
                    let (found, all) = (proved.found(), proved.inside.len());
                    ensure!(
                        (inside, outside) == (found, all - found),
                        "it has {inside} inside and {outside} outside, but {found} of {all} are proved inside"
                    );
                    Ok(found)
                }),
            };
            Ok((Evidence::Agreement, ruling))
        }))
    }

    fn as_peer(
        &mut self,
        command: &[String],
        row: &mut Row,
    ) -> Result<Result<(Evidence, Ruling), Stop>> {
        let message = external::ask(command, self.instance, self.plan, row)?;
        timing::settle(self.instance.points, self.instance.query());
        Ok(message.and_then(|message| {
            let job = self.job(row);
            Ok(
                match peer::read(message, self.task, row).map_err(failure)? {
                    peer::Said::Certificates(verdicts) => {
                        (Evidence::Certificates, proof::verify(&job, &verdicts))
                    }
                    peer::Said::Answers(answers) => {
                        let ruling = self
                            .proved(&job, row)
                            .and_then(|proved| dispute::settle(&job, proved, &answers));
                        (Evidence::Agreement, ruling)
                    }
                },
            )
        }))
    }
}
