//! The methods of the source's chapter 2, beside its own.

use anyhow::Result;
use hullbench_reports::cells;
use hullbench_reports::exhibit::{Axis, Exhibits, Finding, Plot, Series, Table};
use hullbench_solvers::companion::santos::Method;

use super::quadros::ProblemRuns;
use super::run::{MOST_CALLS, Named, OURS, PUBLISHED, TOLERANCE, calls_until, solve};
use crate::studies::Lab;

const BASELINES: [Named; 4] = [
    ("kelley", Method::Kelley),
    ("ellipsoid", Method::Ellipsoid),
    ("dilation", Method::Dilation),
    ("subgradient", Method::Subgradient),
];
/// The baselines run on problems of at most this many unknowns.
const SMALL: usize = 10;

pub(super) fn add(lab: &mut Lab, trials: &[ProblemRuns], page: &mut Exhibits) -> Result<()> {
    let names = || {
        [PUBLISHED.0, OURS.0]
            .into_iter()
            .chain(BASELINES.map(|(name, _)| name))
    };
    let mut table = Table::new(
        "baselines",
        "Oracle calls to reach an error of 1e-6",
        ["problem"].into_iter().chain(names()),
    )
    .with_note(format!("A dash: not within {MOST_CALLS} calls."));
    let (mut beats_ellipsoid, mut alike, mut count) = (0, 0, 0);
    for trial in trials
        .iter()
        .filter(|trial| trial.problem.start.len() <= SMALL)
    {
        let (problem, mut runs) = (
            trial.problem,
            vec![trial.published.clone(), trial.ours.clone()],
        );
        for named in BASELINES {
            runs.push(solve(lab, problem, named)?);
        }
        let calls: Vec<_> = runs
            .iter()
            .map(|run| calls_until(run, |value| problem.error(value) <= TOLERANCE))
            .collect();
        table.push(
            cells![problem.name]
                .into_iter()
                .chain(calls.iter().map(|&calls| calls.into())),
        );
        count += 1;
        beats_ellipsoid +=
            usize::from(calls[0].is_some_and(|ours| calls[3].is_none_or(|theirs| ours < theirs)));
        alike += usize::from(
            calls[3]
                .zip(calls[4])
                .is_some_and(|(a, b)| 10 * a.abs_diff(b) <= a),
        );
        if ["Rosen", "Maxquad1"].contains(&problem.name) {
            let title = format!("Convergence on {}", problem.name);
            let mut plot = Plot::new(
                &title,
                &title,
                Axis::log("oracle calls"),
                Axis::log("relative error of the best value"),
            );
            for (name, run) in names().zip(&runs) {
                let series = Series::line(
                    name,
                    run.history
                        .iter()
                        .zip(1..)
                        .map(|(&value, call)| (f64::from(call), problem.error(value).max(1e-10))),
                );
                let end = series
                    .points
                    .last()
                    .copied()
                    .filter(|_| !run.status.is_solved());
                plot.series.push(series.with_limits(end));
            }
            plot.is_main = problem.name == "Rosen";
            page.plots.push(plot);
        }
    }
    page.findings.extend([
        Finding::new(
            "the ellipsoid method is slow in practice",
            format!(
                "it needs more calls than the published method on {beats_ellipsoid} of {count} problems"
            ),
            beats_ellipsoid == count,
        )
        .at("§2.1"),
        Finding::new(
            "Shor's dilation, with his coefficients, is the ellipsoid method",
            format!("their calls agree within a tenth on {alike} of {count}"),
            alike == count,
        )
        .at("§2.3.2"),
    ]);
    page.tables.push(table);
    Ok(())
}
