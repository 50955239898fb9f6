//! `solve` on points that are read in chunks.

use anyhow::Result;
use hullbench_scenarios::Matrix;
use hullbench_solvers::Points;
use hullbench_solvers::chunks::ChunkedHull;

use super::batch::{Asked, Batch};
use super::report::Report;
use crate::long_job::Job;
use crate::sweeps::Sweeper;

/// The flag that needs all the points at once, if any is given.
pub fn obstacle(asked: Asked, is_auto: bool) -> Option<&'static str> {
    let flags = [
        ("--leave-one-out", asked.leave_one_out),
        ("--depth", asked.depth),
        ("--along", asked.along.is_some()),
        ("--solver", !is_auto),
    ];
    flags
        .into_iter()
        .find_map(|(flag, is_given)| is_given.then_some(flag))
}

pub fn answer(
    job: &Job<Report>,
    hull: &ChunkedHull,
    sweeper: &mut Sweeper,
    queries: &Matrix,
    projects: bool,
) -> Result<()> {
    job.record(hull.complete_rows(), |report| {
        report.points = hull.complete_rows()
    });
    if queries.rows() == 0 {
        return job.record(hull.complete_rows(), |report| {
            report.add(&Batch::default()).map(drop)
        });
    }
    let slices = queries
        .as_slice()
        .chunks(hull.slice_size().saturating_mul(queries.cols()));
    for (first, slice) in (0..).step_by(hull.slice_size()).zip(slices) {
        let slice = Points::new(slice, queries.cols())?;
        let mut batch = Batch {
            first,
            ..Batch::default()
        };
        if projects {
            batch.accept_projections(sweeper.call(|sweep| hull.project(slice, sweep))?);
        } else {
            batch.accept(sweeper.call(|sweep| hull.query(slice, sweep))?);
        }
        sweeper.confirm(hull)?;
        if !job.record(hull.complete_rows(), |report| report.add(&batch))? {
            break;
        }
    }
    Ok(())
}
