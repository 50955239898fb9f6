//! The kinds of solver that can enter a race, and how a sample ends without an answer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::Result;
use hullbench_reports::record::{Plan, Row, Status, Task, WHOLE_COMMAND};
use hullbench_solvers::{Solver, Stop};

use crate::suggest;

#[derive(Clone, Copy)]
pub enum Contender<'a> {
    /// A solver of this program, including any that its `main` adds.
    BuiltIn(&'static Solver),
    Outside {
        command: &'a [String],
        tasks: &'a [Task],
    },
    /// The `solve` or `vertices` command of a hullbench binary; by default, this one.
    Command { binary: Option<&'a str> },
}

impl<'a> Contender<'a> {
    pub fn named(name: &str, plan: &'a Plan) -> Result<Self> {
        let built_in = |name| Ok(Self::BuiltIn(suggest::solver(name)?));
        match plan.definition(name) {
            None if name == WHOLE_COMMAND => Ok(Self::Command { binary: None }),
            None => built_in(name),
            Some(definition) => match (&definition.base, definition.binary.as_deref()) {
                (Some(base), _) => built_in(base),
                (None, binary @ Some(_)) => Ok(Self::Command { binary }),
                (None, None) => Ok(Self::Outside {
                    command: &definition.command,
                    tasks: &definition.tasks,
                }),
            },
        }
    }

    pub fn extra_bytes(&self, n: usize, m: usize) -> usize {
        match self {
            Self::BuiltIn(solver) => solver.extra_bytes(n, m),
            // At the least it loads the points.
            Self::Outside { .. } | Self::Command { .. } => n.saturating_mul(m).saturating_mul(8),
        }
    }
}

pub fn failure(error: impl Into<anyhow::Error>) -> Stop {
    Stop::Failed(format!("{:#}", error.into()))
}

/// A panic becomes a failure.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Stop::Failed(format!(
            "the solver panicked: {}",
            message.unwrap_or("no message")
        )))
    })
}

pub fn record_stop(stop: Stop, row: &mut Row) {
    row.status = Status::named(stop.name()).unwrap_or(Status::Stalled);
    if let Stop::Skipped(reason) | Stop::Failed(reason) = stop {
        row.detail = reason;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_a_worker_thread_costs_one_failed_row() {
        let mut row = Row::default();
        let result: Result<(), Stop> = guarded(|| rayon::join(|| (), || panic!("index {}", 7)).1);
        record_stop(result.unwrap_err(), &mut row);
        assert_eq!(
            (row.status, row.verified, row.detail.as_str()),
            (Status::Failed, false, "the solver panicked: index 7")
        );
    }
}
