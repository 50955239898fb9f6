//! Santos 1998: the nonsmooth test problems, the baselines, and decomposition.

mod linear;
mod problems;

use anyhow::Result;
use hullbench_reports::cells;
use hullbench_reports::exhibit::{Axis, Cell, Exhibits, Finding, Plot, Series, Table};
use hullbench_solvers::companion::santos::{Domain, Method, Minimum, Settings, minimise};

use self::problems::Problem;
use super::{Case, Ending, Lab, Study};

pub(super) const STUDY: Study = Study {
    name: "santos",
    summary: "Santos 1998: analytic-centre cutting planes",
    run,
};

const TOLERANCE: f64 = 1e-6;
const MOST_CALLS: u64 = 3000;
const BASELINES: [(&str, Method); 4] = [
    ("kelley", Method::Kelley),
    ("ellipsoid", Method::Ellipsoid),
    ("dilation", Method::Dilation),
    ("subgradient", Method::Subgradient),
];
/// The baselines run on problems of at most this many unknowns.
const SMALL: usize = 10;

fn error(problem: &Problem, value: f64) -> f64 {
    (value - problem.optimum) / problem.optimum.abs().max(1.0)
}

/// The calls after which the best value was within the tolerance.
fn reach(problem: &Problem, found: &Minimum) -> Option<usize> {
    found
        .history
        .iter()
        .position(|&value| error(problem, value) <= TOLERANCE)
        .map(|call| call + 1)
}

fn solve(lab: &mut Lab, problem: &Problem, name: &str, method: Method) -> Result<Minimum> {
    let mut settings = Settings::default();
    (settings.method, settings.limits.iterations) = (method, Some(MOST_CALLS));
    lab.solve(
        Case {
            problem: problem.name,
            method: name,
            n: 0,
            m: problem.start.len(),
            eps: TOLERANCE,
        },
        || {
            minimise(
                |x, slope| problem.evaluate(x, slope),
                &Domain::around(&problem.start, problem.reach)?,
                &settings,
            )
        },
        |found| {
            Ending::new(
                &found.status,
                found.history.len() as u64,
                error(problem, found.value).abs() <= TOLERANCE,
            )
        },
    )
}

fn run(lab: &mut Lab) -> Result<Exhibits> {
    let mut page = Exhibits::new(
        STUDY.summary,
        "The source's nonsmooth test problems by cutting planes and by its baselines, and the decomposition of its chapters 4 and 5.",
    );
    let mut problems = problems::built_in();
    for (name, flag, paths, read) in [
        (
            "Shor",
            "--shor",
            &lab.files.shor,
            problems::shor as fn(&[_]) -> _,
        ),
        ("TR48", "--tr48", &lab.files.tr48, problems::tr48),
    ] {
        match paths.is_empty() {
            true => page.findings.push(
                Finding::not_measured(
                    format!("the method solves {name}"),
                    format!("its data were not given; use {flag}"),
                )
                .at("§3.8"),
            ),
            false => problems.push(read(paths)?),
        }
    }
    let found = problems
        .iter()
        .map(|problem| solve(lab, problem, "analytic-centre", Method::AnalyticCentre))
        .collect::<Result<Vec<_>>>()?;
    beside_the_source(lab, &problems, &found, &mut page)?;
    baselines(lab, &problems, &found, &mut page)?;
    linear::run(lab, &mut page)?;
    Ok(page)
}

fn beside_the_source(
    lab: &mut Lab,
    problems: &[Problem],
    found: &[Minimum],
    page: &mut Exhibits,
) -> Result<()> {
    let mut table = Table::new("problems", "Oracle calls on the test problems", ["problem", "n", "value", "error", "gap", "reach", "stop", "12m", "CA-1"]).with_note(
        "error and gap are relative; the gap is certified. reach: calls until the error is 1e-6. stop: until the gap is. \
         12m: stop, with the source's level weight and no build-down, up to 20 unknowns. CA-1: the source's iterations, at an accuracy and in a box that it does not give.",
    );
    let (mut optimal, mut certified, mut near, mut compared) = (0, 0, 0, 0);
    for (problem, found) in problems.iter().zip(found) {
        let as_published = (problem.start.len() <= 20)
            .then(|| {
                solve(
                    lab,
                    problem,
                    "analytic-centre-12m",
                    Method::AnalyticCentreAsPublished,
                )
            })
            .transpose()?;
        let small = |value: f64| Cell::shown(value, format!("{value:.0e}"));
        let gap = (found.value - found.lower_bound) / found.value.abs().max(1.0);
        let stop = |found: &Minimum| found.status.is_solved().then_some(found.history.len());
        let (value, error) = (Cell::fixed(found.value, 6), error(problem, found.value));
        table.push(cells![
            problem.name,
            problem.start.len(),
            value,
            small(error),
            small(gap),
            reach(problem, found),
            stop(found),
            as_published.as_ref().and_then(stop),
            problem.published
        ]);
        optimal += usize::from(error.abs() <= TOLERANCE);
        certified += usize::from(
            found.status.is_solved()
                && found.lower_bound <= problem.optimum + 1e-8 * problem.optimum.abs().max(1.0),
        );
        if let Some(published) = problem.published {
            compared += 1;
            near += usize::from(
                reach(problem, found)
                    .is_some_and(|calls| calls as f64 <= 1.5 * f64::from(published)),
            );
        }
    }
    let all = problems.len();
    page.findings.extend([
        Finding::new(
            "the method reaches each optimum",
            format!("to 1e-6 on {optimal} of {all} problems"),
            optimal == all,
        )
        .at("Quadro VII"),
        Finding::new(
            "it stops with a bound on its error",
            format!("a true bound within 1e-6 on {certified} of {all}"),
            certified == all,
        )
        .at("§3.4"),
        Finding::new(
            "it needs about CA-1's iterations",
            format!("at most 1.5 times as many, to reach 1e-6, on {near} of {compared}"),
            near == compared,
        )
        .at("Quadro VIII.a"),
    ]);
    page.tables.push(table);
    Ok(())
}

fn baselines(
    lab: &mut Lab,
    problems: &[Problem],
    found: &[Minimum],
    page: &mut Exhibits,
) -> Result<()> {
    let names = || {
        ["analytic-centre"]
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
    for (problem, found) in problems
        .iter()
        .zip(found)
        .filter(|(problem, _)| problem.start.len() <= SMALL)
    {
        let mut runs = vec![found.clone()];
        for (name, method) in BASELINES {
            runs.push(solve(lab, problem, name, method)?);
        }
        let calls: Vec<_> = runs.iter().map(|run| reach(problem, run)).collect();
        table.push(
            cells![problem.name]
                .into_iter()
                .chain(calls.iter().map(|&calls| calls.into())),
        );
        count += 1;
        beats_ellipsoid +=
            usize::from(calls[0].is_some_and(|ours| calls[2].is_none_or(|theirs| ours < theirs)));
        alike += usize::from(
            calls[2]
                .zip(calls[3])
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
                        .map(|(&value, call)| (f64::from(call), error(problem, value).max(1e-10))),
                );
                let end = series
                    .points
                    .last()
                    .copied()
                    .filter(|_| !run.status.is_solved());
                plot.series.push(series.with_limits(end));
            }
            page.plots.push(plot);
        }
    }
    page.findings.extend([
        Finding::new(
            "the ellipsoid method is slow in practice",
            format!(
                "it needs more calls than analytic centres on {beats_ellipsoid} of {count} problems"
            ),
            beats_ellipsoid == count,
        )
        .at("§2.1"),
        Finding::new(
            "Shor's dilation, with his coefficients, is the ellipsoid method",
            format!("their calls agree within a tenth on {alike} of {count}"),
            alike == count,
        )
        .at("§2.3"),
    ]);
    page.tables.push(table);
    Ok(())
}
