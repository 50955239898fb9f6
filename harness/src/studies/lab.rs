//! Times a study's solves, and gives each a row of `runs.csv`.

use std::collections::HashSet;
use std::time::Instant;

use anyhow::{Context, Result};
use hullbench_reports::record::{self, Row};
use hullbench_solvers::companion::{ProblemError, Status};

use super::DataFiles;
use crate::race::store::Store;

/// What is solved, and how. Cases that are alike are numbered as instances, in turn.
pub(super) struct Case<'a> {
    pub(super) problem: &'a str,
    pub(super) method: &'a str,
    /// The constraints.
    pub(super) n: usize,
    /// The unknowns.
    pub(super) m: usize,
    pub(super) eps: f64,
}

/// How a solve ended.
pub(super) struct Ending {
    status: &'static str,
    iterations: u64,
    verified: bool,
}

impl Ending {
    /// `is_right` is the study's own check of the answer, apart from the method's test.
    pub(super) fn new(status: &Status, iterations: u64, is_right: bool) -> Self {
        Self {
            status: status.name(),
            iterations,
            verified: status.is_solved() && is_right,
        }
    }
}

pub(super) struct Lab {
    /// Whether to cut down the random trials.
    pub(super) quick: bool,
    pub(super) files: DataFiles,
    store: Store,
    /// The keys of this run. The store also knows those of an earlier run into the same folder.
    used: HashSet<record::Key>,
}

impl Lab {
    pub(super) fn new(store: Store, quick: bool, files: DataFiles) -> Self {
        Self {
            quick,
            files,
            store,
            used: HashSet::new(),
        }
    }

    /// Times `solve`, then has `judge` look at the result off the clock, and records both.
    pub(super) fn solve<T>(
        &mut self,
        case: Case,
        solve: impl FnOnce() -> Result<T, ProblemError>,
        judge: impl FnOnce(&T) -> Ending,
    ) -> Result<T> {
        let start = Instant::now();
        let found = solve().with_context(|| format!("{} on {}", case.method, case.problem))?;
        let seconds = start.elapsed().as_secs_f64();
        let ending = judge(&found);
        let mut row = Row::default();
        (row.scenario, row.solver) = (case.problem.to_owned(), case.method.to_owned());
        (row.n, row.m, row.eps, row.threads, row.repeats) = (case.n, case.m, case.eps, 1, 1);
        row.status = record::Status::named(ending.status).unwrap_or_default();
        (row.verified, row.iterations, row.seconds) = (ending.verified, ending.iterations, seconds);
        while !self.used.insert(row.key()) {
            row.instance += 1;
        }
        self.store.append(row)?;
        Ok(found)
    }

    pub(super) fn sync(&self) -> Result<()> {
        self.store.sync()
    }
}
