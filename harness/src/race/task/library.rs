//! A task as a program that calls the library does it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use hullbench_reports::record::Task;
use hullbench_solvers::{Failure, Hull, Options, Points, Stop, VertexProgress, Work};

use crate::race::contender::failure;

/// What a task asks for, without certificates.
pub enum Answers {
    Inside(Vec<bool>),
    Distances(Vec<f64>),
    Vertices(Vec<usize>),
}

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub task: Task,
    pub points: Points<'a>,
    pub queries: Option<Points<'a>>,
    pub options: Options,
}

/// What the library returned. Lists that the task does not call for are empty.
#[derive(Default)]
pub struct Done {
    /// By slices, since joining them is left for after the clock stops.
    verdicts: Vec<Vec<Option<bool>>>,
    /// The lower and upper bound on each distance.
    pub bounds: Vec<(f64, f64)>,
    pub vertices: Vec<usize>,
    pub preparation: Duration,
    pub work: Work,
}

impl Done {
    pub fn inside(&self) -> Vec<bool> {
        self.verdicts.iter().flatten().flatten().copied().collect()
    }
}

impl<'a> Job<'a> {
    pub fn uses_auto(&self) -> bool {
        self.options.solver.name() == Options::default().solver.name()
    }

    /// Does it all from nothing, so that no sample inherits another's preparation. If it `is_checked`, the checker
    /// verifies every answer.
    pub fn run(&self, time_limit: Duration, is_checked: bool) -> Result<Done, Stop> {
        let start = Instant::now();
        let check_time = || match start.elapsed() < time_limit {
            true => Ok(()),
            false => Err(Stop::TimeLimit),
        };
        let hull = Hull::with_options(self.points, self.options).map_err(failure)?;
        let slices = self.queries.map(|queries| hull.batches(queries));
        let (mut done, mut first) = (
            Done {
                preparation: start.elapsed(),
                ..Done::default()
            },
            0,
        );
        for slice in slices.transpose().map_err(failure)?.into_iter().flatten() {
            check_time()?;
            let ask = if is_checked {
                hull.ask(slice)
            } else {
                hull.ask(slice).unchecked()
            };
            if self.task == Task::Project {
                let answers = ask.project().map_err(failure)?;
                all_answered(first, answers.failures)?;
                done.verdicts.push(Vec::new());
                for projection in answers.values.into_iter().flatten() {
                    let nearest = projection.nearest.ok_or(Stop::Stalled)?;
                    done.bounds.push((nearest.distance_low, nearest.distance));
                    done.verdicts[0].push(Some(projection.verdict.is_inside()));
                }
            } else {
                let answers = ask.contains().map_err(failure)?;
                all_answered(first, answers.failures)?;
                done.verdicts.push(answers.values);
            }
            first += slice.len();
        }
        if self.task == Task::Vertices {
            let watch = |_: &VertexProgress| {
                check_time().map_or(ControlFlow::Break(()), ControlFlow::Continue)
            };
            let found = match is_checked {
                true => hull.verified_vertices(watch).map_err(failure)?,
                false => hull.unverified_vertices(watch).map_err(failure)?,
            };
            done.vertices = found.rows;
        }
        done.work = hull.work();
        check_time().map(|()| done)
    }
}

/// `failures` are those of a slice that starts at query `first`.
fn all_answered(first: usize, failures: Vec<(usize, Failure)>) -> Result<(), Stop> {
    match failures.into_iter().next() {
        None => Ok(()),
        Some((_, Failure::Undecided(stop))) => Err(stop),
        Some((place, other)) => Err(Stop::Failed(format!("query {}: {other}", first + place))),
    }
}
