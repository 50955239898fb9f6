//! Refuses a plan that cannot fit in memory, before any of it runs.

use anyhow::{Result, ensure};

use super::contender::Contender;
use crate::experiment::Experiment;

/// The generators' list of levels for each point, or the answers for each query.
const SCRATCH_BYTES_PER_POINT: f64 = 16.0;

pub fn check(experiment: &Experiment, available: u64) -> Result<()> {
    let plan = &experiment.plan;
    for group in &plan.groups {
        let (n, m) = (group.n[group.n.len() - 1], group.m[group.m.len() - 1]);
        let mut hungriest = (0, "");
        for name in &group.solvers {
            hungriest = hungriest.max((Contender::named(name, plan)?.extra_bytes(n, m), name));
        }
        let rows = match &group.files {
            // Files are in memory already, but a subset is a copy, and so is another order.
            Some(_) if !group.set.is_empty() => n as f64,
            Some(files) => {
                let all = experiment.sources.get(files).0.rows();
                group
                    .n
                    .iter()
                    .rfind(|&&n| n < all)
                    .map_or(0.0, |&n| n as f64)
            }
            None => n as f64 + group.queries.unwrap_or(0) as f64,
        };
        let points = rows * (8.0 * m as f64 + SCRATCH_BYTES_PER_POINT);
        let extra = if points > available as f64 {
            0.0
        } else {
            hungriest.0 as f64
        };
        let needed = plan.jobs as f64 * (points + extra);
        let solver = if extra > points / 4.0 {
            format!(" with `{}`", hungriest.1)
        } else {
            String::new()
        };
        let jobs = if plan.jobs > 1 {
            format!(" in {} jobs", plan.jobs)
        } else {
            String::new()
        };
        let queries = (group.queries.filter(|&count| count > 1))
            .map_or(String::new(), |count| format!(", {count} queries"));
        ensure!(
            needed <= available as f64,
            "scenario {} at n = {n}, m = {m}{queries}{solver}{jobs} needs {:.1} GB of memory, and {:.1} GB is available",
            group.scenario,
            needed / 1e9,
            available as f64 / 1e9,
        );
    }
    Ok(())
}
