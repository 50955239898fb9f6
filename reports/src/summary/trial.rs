//! One solver on one instance, from its samples.

use crate::record::{Evidence, Plan, Row, Status};

/// How a trial ended. When its samples differ, the last in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    Inside,
    Outside,
    Solved,
    /// A task done without certificates, whose answers are the verified ones.
    Agreed,
    Skipped,
    Stalled,
    IterationLimit,
    TimeLimit,
    Failed,
    Unverified,
}

impl End {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Inside => "inside",
            Self::Outside => "outside",
            Self::Solved => "solved",
            Self::Agreed => "agrees",
            Self::Skipped => "skipped",
            Self::Stalled => "stalled",
            Self::IterationLimit => "iteration-limit",
            Self::TimeLimit => "time-limit",
            Self::Failed => "failed",
            Self::Unverified => "UNVERIFIED",
        }
    }

    pub(crate) fn is_solved(self) -> bool {
        matches!(
            self,
            Self::Inside | Self::Outside | Self::Solved | Self::Agreed
        )
    }

    /// Whether the solver would give no right answer however long it ran.
    pub(crate) fn is_fault(self) -> bool {
        matches!(self, Self::Stalled | Self::Failed | Self::Unverified)
    }

    /// Whether what it spent says anything about what a right answer costs.
    pub(crate) fn shows_effort(self) -> bool {
        !matches!(self, Self::Skipped | Self::Failed | Self::Unverified)
    }

    pub(crate) fn is_limit(self) -> bool {
        matches!(self, Self::IterationLimit | Self::TimeLimit)
    }
}

/// Counts of each end, such as "7 inside, 3 time-limit"; the name alone if all agree.
pub(crate) fn describe_ends(ends: impl Iterator<Item = End>) -> String {
    let mut ends: Vec<End> = ends.collect();
    ends.sort();
    let counted = |same: &[End]| match same.len() == ends.len() {
        true => same[0].name().to_owned(),
        false => format!("{} {}", same.len(), same[0].name()),
    };
    let parts: Vec<String> = ends.chunk_by(|a, b| a == b).map(counted).collect();
    parts.join(", ")
}

/// Without an answer, its time and counts are what was spent before stopping.
#[derive(Debug)]
pub(crate) struct Trial {
    pub(crate) instance: usize,
    pub(crate) end: End,
    pub(crate) samples: Vec<f64>,
    /// The median of the samples.
    pub(crate) seconds: f64,
    pub(crate) pass_seconds: f64,
    pub(crate) prepare_seconds: Option<f64>,
    pub(crate) product_seconds: Option<f64>,
    pub(crate) found: Option<usize>,
    pub(crate) iterations: Option<f64>,
    pub(crate) dot_products: Option<f64>,
    pub(crate) support: Option<f64>,
    pub(crate) outside_by: Option<f64>,
}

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
    samples.sort_by_key(|row| row.sample);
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
    let spent = |row: &&Row| match row.status {
        Status::TimeLimit => row.seconds.max(plan.time_limit_of(row)),
        _ => row.seconds,
    };
    Trial {
        instance: samples[0].instance as usize,
        end,
        samples: samples.iter().map(spent).collect(),
        seconds: crate::median(samples.iter().map(spent)),
        pass_seconds: median(|row| row.pass_seconds),
        prepare_seconds: median_of_known(|row| row.prepare_seconds),
        product_seconds: median_of_known(|row| row.product_seconds),
        found: samples[0].found,
        // A task need not count its iterations.
        iterations: Some(median(|row| row.iterations as f64))
            .filter(|&count| count > 0.0 || samples[0].task.is_none()),
        // An outside solver need not count its products.
        dot_products: Some(median(|row| row.dot_products as f64)).filter(|&count| count > 0.0),
        support: median_of_known(|row| Some(row.support? as f64)),
        outside_by: median_of_known(|row| row.outside_by),
    }
}
