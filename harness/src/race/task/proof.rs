//! The answers to a task, found again off the clock, and every one verified.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use hullbench_solvers::check::Checker;
use hullbench_solvers::{Stop, Verdict};

use super::library::{Done, Job};

/// Lists that the task does not call for are empty.
pub struct Proved {
    pub inside: Vec<bool>,
    /// The lower and upper bound on each distance.
    pub bounds: Vec<(f64, f64)>,
    pub vertices: Vec<usize>,
}

pub fn prove(job: &Job) -> Result<Proved, Stop> {
    let done = job.run(Duration::MAX, true)?;
    Ok(Proved {
        inside: done.inside(),
        bounds: done.bounds,
        vertices: done.vertices,
    })
}

/// Checks another program's certificate for each query, and counts those inside.
pub fn verify(job: &Job, verdicts: &[Verdict]) -> Result<usize> {
    let queries = job.queries.context("the task has no queries")?;
    let checker = Checker::new(job.points, job.options.tolerance);
    for (query, result) in checker
        .verify_batch(queries, verdicts)
        .into_iter()
        .enumerate()
    {
        result.with_context(|| format!("query {query}"))?;
    }
    Ok(verdicts
        .iter()
        .filter(|verdict| verdict.is_inside())
        .count())
}

impl Proved {
    /// How many queries are inside, or how many rows are vertices.
    pub fn found(&self) -> usize {
        self.vertices.len() + self.inside.iter().filter(|&&inside| inside).count()
    }

    /// [`Self::found`], if these are exactly the answers that the same solver gave on the clock.
    pub fn confirm(&self, timed: &Done) -> Result<usize> {
        ensure!(
            timed.vertices == self.vertices,
            "the timed vertices are not the proved ones"
        );
        let differing = (timed
            .inside()
            .iter()
            .zip(&self.inside)
            .position(|(a, b)| a != b))
        .or_else(|| {
            timed
                .bounds
                .iter()
                .zip(&self.bounds)
                .position(|(a, b)| a != b)
        });
        match differing {
            Some(query) => bail!("query {query}: the timed answer is not the proved one"),
            None => Ok(self.found()),
        }
    }
}
