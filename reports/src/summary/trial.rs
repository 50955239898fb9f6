//! From the samples of one solver on one instance to its trial.

use super::race::{End, Trial};
use crate::record::{Evidence, Plan, Row, Status};

fn end(row: &Row) -> End {
    match row.status {
        Status::Inside | Status::Outside | Status::Solved if !row.verified => End::Unverified,
        Status::Inside => End::Inside,
        Status::Outside => End::Outside,
        Status::Solved if row.evidence == Some(Evidence::Agreement) => End::Agreed,
        Status::Solved => End::Solved,
        Status::IterationLimit => End::IterationLimit,
        Status::TimeLimit => End::TimeLimit,
        Status::Skipped => End::Skipped,
        Status::Failed => End::Failed,
        Status::Stalled | Status::Infeasible | Status::Unbounded | Status::Diverged => End::Stalled,
    }
}

/// `samples` is not empty.
pub(super) fn trial(samples: &[&Row], plan: &Plan) -> Trial {
    // A task that reached its limit is not sampled again.
    let mut samples = samples.to_vec();
    if samples.iter().any(|row| row.status != Status::Skipped) && samples[0].task.is_some() {
        samples.retain(|row| row.status != Status::Skipped);
    }
    let median_of_known = |pick: fn(&Row) -> Option<f64>| {
        let known = samples.iter().filter_map(|row| pick(row));
        Some(crate::median(known)).filter(|median| median.is_finite())
    };
    let median = |pick: fn(&Row) -> f64| crate::median(samples.iter().map(|row| pick(row)));
    let end = samples
        .iter()
        .map(|row| end(row))
        .max()
        .unwrap_or(End::Failed);
    let seconds = median(|row| row.seconds);
    let has_run = !matches!(end, End::Skipped | End::Failed);
    Trial {
        instance: samples[0].instance as usize,
        end,
        samples: samples.iter().map(|row| row.seconds).collect(),
        seconds,
        charged: if end.is_solved() {
            seconds
        } else {
            plan.time_limit_of(samples[0]).max(seconds)
        },
        pass_seconds: median(|row| row.pass_seconds),
        prepare_seconds: median_of_known(|row| row.prepare_seconds),
        product_seconds: median_of_known(|row| row.product_seconds),
        found: samples[0].found,
        // A task need not count its iterations.
        iterations: Some(median(|row| row.iterations as f64))
            .filter(|&count| has_run && (count > 0.0 || samples[0].task.is_none())),
        // An outside solver need not count its products.
        dot_products: Some(median(|row| row.dot_products as f64))
            .filter(|&count| has_run && count > 0.0),
    }
}
