//! `skip-after-limit`: which samples are not worth their time.

use hullbench_reports::record::{Row, RunGroup, Status};

/// Why `row` of `runs` need not be run, given the rows `done` and the `run_groups` that this run or shard holds.
pub fn reason(
    row: &Row,
    runs: &RunGroup,
    run_groups: &[RunGroup],
    samples: u32,
    done: &[Row],
) -> Option<String> {
    let own: Vec<&Row> = done
        .iter()
        .filter(|other| other.solver == row.solver && other.is_like(row))
        .collect();
    let on = |n, instance| {
        own.iter()
            .filter(move |other| (other.n, other.instance) == (n, instance))
    };
    if row.task.is_some() && on(row.n, row.instance).any(|other| other.status.is_limit()) {
        return Some("it reached a limit in an earlier sample".into());
    }
    let is_hopeless = |smaller: &RunGroup| {
        let rows = || on(smaller.n, smaller.instance);
        rows().count() == samples as usize
            && rows().any(|other| other.status.is_limit())
            && rows().all(|other| other.status.is_limit() || other.status == Status::Skipped)
    };
    let n = runs
        .group
        .n
        .iter()
        .take_while(|&&n| n < row.n)
        .find(|&&n| {
            let mut held = run_groups
                .iter()
                .filter(|other| {
                    std::ptr::eq(other.group, runs.group)
                        && (other.n, other.m) == (n, row.m)
                        && other.parameters() == runs.parameters()
                })
                .peekable();
            held.peek().is_some() && held.all(is_hopeless)
        })?;
    Some(format!(
        "it reached a limit on every instance run here at n = {n}"
    ))
}
