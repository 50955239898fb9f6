//! Finds the queries that a race's tolerance lets in, though they lie outside the hull.

use std::time::Duration;

use hullbench_solvers::{Hull, Limits, Options, Points};

/// If `solve` would prove `query` outside: its proved distance from the hull, as a share of `radius`.
pub fn outside_by(points: Points, query: &[f64], radius: f64, time_limit: f64) -> Option<f64> {
    let mut options = Options::default();
    options.limits = Limits::new(Duration::try_from_secs_f64(time_limit).ok(), None);
    let hull = Hull::with_options(points, options).ok()?;
    let answers = hull
        .ask(Points::new(query, points.dim()).ok()?)
        .project()
        .ok()?;
    let nearest = answers.values.into_iter().next()??.nearest?;
    Some(nearest.distance_low / radius).filter(|share| *share > 0.0 && share.is_finite())
}
