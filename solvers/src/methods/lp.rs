//! What the two linear programs share: the scaling, the call to microlp, and the certificate that each lacks.

use microlp::{Solution, SolveOptions};

use crate::kernel::unit_scale;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::{Limits, Stop, Verdict, active_set};

/// The library's sparse copies and factors, by measurement.
pub(super) fn extra_bytes(n: usize, dim: usize) -> usize {
    n.saturating_mul(dim + 1).saturating_mul(160)
}

/// For each column, its least and greatest value.
pub(super) fn ranges(problem: &Problem) -> Vec<(f64, f64)> {
    let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); problem.query.len()];
    for row in problem.points.rows() {
        for ((low, high), &value) in ranges.iter_mut().zip(row) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    ranges
}

/// The power of two that brings a column's values about `origin` near 1, since microlp's tolerances
/// are absolute. A column of ordinary size is left alone, so the thesis's programs stay as published.
pub(super) fn scale((low, high): (f64, f64), origin: f64) -> f64 {
    let reach = (high - origin).max(origin - low);
    if (0.0625..=16.0).contains(&reach) {
        1.0
    } else {
        unit_scale(reach)
    }
}

pub(super) fn optimise(program: &microlp::Problem, meter: &mut Meter) -> Result<Solution, Stop> {
    meter.check_time()?;
    let mut options = SolveOptions::default();
    options.time_limit = meter.time_left();
    let outcome = program
        .solve_with(options)
        .map_err(|error| Stop::Failed(format!("microlp: {error}")))?;
    meter.add_iterations(outcome.stats().lp_iterations)?;
    if !outcome.is_optimal() {
        return Err(Stop::TimeLimit);
    }
    outcome.into_solution().map_err(|_| Stop::TimeLimit)
}

/// The program has decided, but the proof is in its duals, which microlp does not give.
/// Finds one after the clock stops; it counts only if it `agrees` with the program.
pub(super) fn missing_certificate(
    problem: &Problem,
    agrees: fn(&Verdict) -> bool,
    meter: &mut Meter,
) -> Result<Verdict, Stop> {
    meter.off_clock(|| {
        active_set::auto::solve(problem, &mut Meter::new(Limits::default()))
            .ok()
            .filter(agrees)
            .ok_or(Stop::Stalled)
    })
}
