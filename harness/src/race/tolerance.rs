//! Finds the queries that a race's tolerance lets in, though they lie outside the hull.

use std::time::Duration;

use hullbench_solvers::{Hull, Limits, Options};

use super::single::radius;
use crate::external::Instance;

/// If `solve` would prove the query outside: its proved distance from the hull, as a share of R.
pub fn outside_by(instance: &Instance, time_limit: f64) -> Option<f64> {
    let mut options = Options::default();
    options.limits = Limits::new(Duration::try_from_secs_f64(time_limit).ok(), None);
    let hull = Hull::with_options(instance.points, options).ok()?;
    let answers = hull.ask(instance.queries?).project().ok()?;
    let nearest = answers.values.into_iter().next()??.nearest?;
    Some(nearest.distance_low / radius(instance)).filter(|share| *share > 0.0 && share.is_finite())
}
