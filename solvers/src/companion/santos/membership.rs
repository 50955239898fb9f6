//! Membership as min over a box of max_j h·(p − v_j)/R. A negative value is a normal, and the combination of
//! cuts behind the lower bound is a combination of points.

use super::domain::Domain;
use super::minimum::Method;
use super::planes::Planes;
use crate::kernel::norm;
use crate::meter::Meter;
use crate::problem::{Problem, normalised};
use crate::{Solver, Stop, Verdict};

pub(crate) const SOLVER: Solver = Solver::new(
    "analytic-centre",
    "Santos's analytic-centre cutting planes on the best separating plane",
    solve,
)
.needing(|_, dim| 256 * dim.min(MOST_DIMENSIONS).pow(2));

/// Each iteration factors several matrices of about 5m by m.
const MOST_DIMENSIONS: usize = 200;

fn solve(problem: &Problem, meter: &mut Meter) -> Result<Verdict, Stop> {
    let dim = problem.query.len();
    if dim > MOST_DIMENSIONS {
        return Err(Stop::Skipped(format!(
            "it factors dense matrices, and takes m up to {MOST_DIMENSIONS}"
        )));
    }
    let start = problem.start(meter);
    if let Some(verdict) = problem.inside([(start.nearest, 1.0)], start.radius) {
        return Ok(verdict);
    }
    let slope_of = |index: usize| -> Vec<f64> {
        problem
            .combined_offset(&[(index, 1.0)])
            .iter()
            .map(|offset| -offset / start.radius)
            .collect()
    };
    // At h = 0 every point attains the value 0, so the first cut needs no pass.
    let domain = Domain {
        lower: vec![-1.0; dim],
        upper: vec![1.0; dim],
        start: vec![0.0; dim],
    };
    let first = (0.0, &slope_of(start.nearest)[..], start.nearest);
    let mut planes = Planes::new(domain, first, 1.0, Method::AnalyticCentre)?;
    loop {
        let weights = normalised(planes.bound().weights).ok_or(Stop::Stalled)?;
        let offset = problem.combined_offset(&weights);
        meter.observe(&offset, norm(&offset));
        if let Some(verdict) = problem.inside(weights, start.radius) {
            return Ok(verdict);
        }
        meter.step()?;
        planes.build_down()?;
        let least = problem.screened().least(planes.x());
        meter.count(problem.points.len());
        meter.bound_below(least.value / norm(planes.x()));
        if let Some(verdict) = problem.outside(planes.x(), least.value, start.radius) {
            return Ok(verdict);
        }
        planes.cut(
            -least.value / start.radius,
            &slope_of(least.index),
            least.index,
        )?;
        planes.lower_level(0.0, problem.settings.eps / 10.0)?;
    }
}
