//! The published method on the source's test problems, beside its Quadros VII and VIII.a.

use anyhow::{Context, Result};
use hullbench_reports::cells;
use hullbench_reports::exhibit::{Cell, Exhibits, Finding, Standing, Table};
use hullbench_solvers::companion::santos::Minimum;

use super::problems::Problem;
use super::run::{Named, OURS, PUBLISHED, RESET, TOLERANCE, calls_until, solve, solve_to};
use super::source::{PRINTED, Printed, RIVALS};
use crate::studies::Lab;

/// Counts within this factor of each other are alike.
const ALIKE: f64 = 1.5;

/// A problem, and the runs on it.
pub(super) struct ProblemRuns<'a> {
    pub(super) problem: &'a Problem,
    printed: &'static Printed,
    pub(super) published: Minimum,
    reset: Minimum,
    pub(super) ours: Minimum,
    /// The calls until Quadro VII's value: of the published method, and of ours.
    calls: [Option<usize>; 2],
}

impl<'a> ProblemRuns<'a> {
    pub(super) fn run(lab: &mut Lab, problem: &'a Problem) -> Result<Self> {
        let printed = PRINTED.iter().find(|row| row.name == problem.name);
        let printed = printed.context("the source has no such problem")?;
        let is_reached = |value: f64| value <= printed.target(problem.optimum);
        let mut race = |named: Named| -> Result<_> {
            let found = solve(lab, problem, named)?;
            let mut calls = calls_until(&found, is_reached);
            // A few printed values are nearer than the tolerance, so the run may have stopped short of them.
            if calls.is_none() {
                calls = calls_until(
                    &solve_to(lab, problem, named, TOLERANCE / 100.0)?,
                    is_reached,
                );
            }
            Ok((found, calls))
        };
        let ((published, published_calls), (ours, our_calls)) = (race(PUBLISHED)?, race(OURS)?);
        Ok(Self {
            problem,
            printed,
            published,
            reset: solve(lab, problem, RESET)?,
            ours,
            calls: [published_calls, our_calls],
        })
    }
}

pub(super) fn add(trials: &[ProblemRuns], page: &mut Exhibits) {
    let reached = trials
        .iter()
        .filter(|trial| trial.calls[0].is_some())
        .count();
    let all = trials.len();
    let own_counts = |printed: &Printed| f64::from(printed.calls);
    let rivals_counts = |printed: &Printed| {
        let product: f64 = printed.rivals.iter().copied().map(f64::from).product();
        product.cbrt()
    };
    let rivals = format!("the calls of {}", RIVALS.join(", "));
    let findings = [
        Finding::new(
            "the method reaches these values",
            format!("on {reached} of {all} problems"),
            reached == all,
        )
        .at("Quadro VII"),
        stop_rule(trials),
        // The counts depend on the box and on θ, which the source does not give.
        counts(
            trials,
            "it reaches them in these iterations",
            ("CA-1's calls", own_counts),
        )
        .at("Quadro VIII.a")
        .shown_only(),
        counts(
            trials,
            "it works at least as well as the other codes",
            (&rivals, rivals_counts),
        )
        .at("§3.8, Quadro VIII.a"),
    ];
    page.highlights.extend([
        format!("The published method reaches the source's values on {reached} of {all} problems."),
        format!("To get there it takes {}.", findings[2].measured),
    ]);
    page.findings.extend(findings);
    page.tables
        .extend([calls_table(trials), stops_table(trials)]);
}

fn stop_rule(trials: &[ProblemRuns]) -> Finding {
    let judge = |run: fn(&'_ ProblemRuns<'_>) -> (bool, f64)| {
        let is_right = |trial: &&ProblemRuns| {
            let (has_stopped, value) = run(trial);
            has_stopped && trial.problem.error(value) <= TOLERANCE
        };
        let right = trials.iter().filter(is_right).count();
        let standing = if right == trials.len() {
            Standing::Holds
        } else {
            Standing::Fails
        };
        (format!("within ε on {right} of {}", trials.len()), standing)
    };
    let (measured, standing) = judge(|t| (t.published.finish.converged, t.published.value));
    let (with_reset, reset_standing) = judge(|t| (t.reset.finish.converged, t.reset.value));
    Finding::judged(
        "its stop rule gives a value within ε of the minimum",
        measured,
        standing,
    )
    .at("§3.6.3, theorem 3")
    .beside(
        "with the weight reset to 1, as in Quadro V.b",
        with_reset,
        reset_standing,
    )
}

/// Judges whether the calls until Quadro VII's values are, over the problems, at most like those `against`.
fn counts(
    trials: &[ProblemRuns],
    says: &str,
    (name, against): (&str, fn(&Printed) -> f64),
) -> Finding {
    let judge = |method: usize| {
        let log_ratio =
            |trial: &ProblemRuns| Some((trial.calls[method]? as f64 / against(trial.printed)).ln());
        let logs: Vec<f64> = trials.iter().filter_map(log_ratio).collect();
        let factor = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
        let measured = format!(
            "{factor:.1} times {name}, in the geometric mean of {} problems",
            logs.len()
        );
        (
            measured,
            Standing::of_mean(&logs, f64::NEG_INFINITY..=ALIKE.ln()),
        )
    };
    let ((measured, standing), (ours, our_standing)) = (judge(0), judge(1));
    Finding::judged(says, measured, standing).beside("our modified method", ours, our_standing)
}

fn calls_table(trials: &[ProblemRuns]) -> Table {
    let columns = ["problem", "n", "value", "published", "modified", "CA-1"];
    let title = "Oracle calls until the value of Quadro VII";
    let mut table = Table::new("problems", title, columns.into_iter().chain(RIVALS)).with_note(format!(
        "The columns published and modified are our runs. The other four are the codes in the source's Quadro VIII.a, each of \
         which stops at a value of its own. A run has reached a value when it is within half a unit of the value's last digit. \
         The printed values for Maxquad1 and TR48 lie below the true optimum, so there the target is as far above the optimum \
         as they are below it. The source gives neither its box nor θ, so its own counts (CA-1) are not judged. We take \
         “at least as well” to mean at most {ALIKE} times the calls, judged by a 95% interval over the problems."
    ));
    for ProblemRuns {
        problem,
        printed,
        calls,
        ..
    } in trials
    {
        let value = Cell::shown(printed.reached.parse().unwrap_or(f64::NAN), printed.reached);
        let row = cells![
            problem.name,
            problem.start.len(),
            value,
            calls[0],
            calls[1],
            printed.calls
        ];
        table.push(row.into_iter().chain(printed.rivals.map(Cell::from)));
    }
    table
}

fn stops_table(trials: &[ProblemRuns]) -> Table {
    let columns = [
        "problem",
        "published",
        "error",
        "with reset",
        "its error",
        "modified",
        "gap",
    ];
    let mut table = Table::new("stops", "Oracle calls until each stop rule holds", columns).with_note(
        "ε is 1e-6. Errors, and the modified method's certified gap, are relative to max(1, |optimum|).",
    );
    let small = |value: f64| Cell::shown(value, format!("{value:.0e}"));
    let stop = |found: &Minimum| found.finish.converged.then_some(found.history.len());
    for ProblemRuns {
        problem,
        published,
        reset,
        ours,
        ..
    } in trials
    {
        table.push(cells![
            problem.name,
            stop(published),
            small(problem.error(published.value)),
            stop(reset),
            small(problem.error(reset.value)),
            ours.status.is_solved().then_some(ours.history.len()),
            small(problem.error(ours.value) - problem.error(ours.lower_bound))
        ]);
    }
    table
}
