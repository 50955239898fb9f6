//! A race on one query: how a solver is warmed up, timed and checked.

use std::time::{Duration, Instant};

use anyhow::Result;
use hullbench_reports::record::{Plan, Row, Status, TraceRow};
use hullbench_solvers::check::Checker;
use hullbench_solvers::{Limits, Outcome, Settings, Solver, Stop, Tolerance, Verdict};

use super::contender::{Contender, failure, guarded, record_stop};
use super::{timing, traces};
use crate::declared::{self, ABSOLUTE};
use crate::external::{self, Instance};
use crate::output;

/// Long enough to fault in code and scratch memory and to wake the threads.
const WARM_UP: Duration = Duration::from_millis(30);

fn settings(plan: &Plan, instance: &Instance, row: &Row) -> Settings {
    let mut settings = Settings::default();
    settings.eps = row.eps;
    settings.limits = Limits::new(
        Some(Duration::from_secs_f64(plan.time_limit_of(row))),
        plan.max_iterations.or(Limits::thesis(row.n).iterations),
    );
    settings.seed = plan.seed_of(row);
    settings.screening = plan.screening;
    let given = declared::given(plan, row);
    if ABSOLUTE.of(&given) != ABSOLUTE.default() {
        settings.eps /= radius(instance).max(1.0);
    }
    settings.parameters = given.only(|name| name != ABSOLUTE.name());
    settings
}

/// R, the distance from the query to the farthest point.
pub fn radius(instance: &Instance) -> f64 {
    let (points, query) = (instance.points, instance.query());
    let distance =
        |row| (points.row(row).iter().zip(query)).fold(0.0, |sum, (v, p)| f64::hypot(sum, v - p));
    (0..points.len()).map(distance).fold(0.0, f64::max)
}

/// An untimed solve, cut short. Outside solvers start afresh for each sample, and warm themselves up.
pub fn warm_up(contender: Contender, plan: &Plan, instance: &Instance, row: &Row) {
    if let Contender::BuiltIn(solver) = contender {
        let mut settings = settings(plan, instance, row);
        settings.limits.time = settings.limits.time.min(Some(WARM_UP));
        // A failure will recur in the sample, and be recorded there.
        let _ = guarded(|| {
            solver
                .solve(instance.points, instance.query(), &settings)
                .map_err(failure)
        });
    }
}

/// Fills in `row` with one sample, taken on the current pool. Only a fault of the harness is an error.
pub fn measure(
    contender: Contender,
    plan: &Plan,
    instance: &Instance,
    row: &mut Row,
) -> Result<()> {
    let verdict = match contender {
        Contender::BuiltIn(solver) => {
            guarded(|| time_built_in(solver, instance, &settings(plan, instance, row), row))
        }
        Contender::Outside { command, .. } => {
            let answer = external::ask(command, instance, plan, row)?;
            timing::settle(instance.points, instance.query());
            answer.and_then(|answer| answer.into_verdict().map_err(failure))
        }
        Contender::Command { .. } => Err(Stop::Skipped(
            "a whole command is timed on tasks only".into(),
        )),
    };
    match verdict {
        Ok(Verdict::Undecided(stop)) | Err(stop) => record_stop(stop, row),
        Ok(verdict) => record_verdict(&verdict, instance, row),
    }
    Ok(())
}

/// The iterates of one more solve, if the contender can show them. A failure costs only the trace, and is reported.
pub fn trace(
    contender: Contender,
    plan: &Plan,
    instance: &Instance,
    row: &Row,
) -> Option<Vec<TraceRow>> {
    let trace = guarded(|| match contender {
        Contender::BuiltIn(solver) => {
            let settings = settings(plan, instance, row);
            traces::trace(solver, instance.points, instance.query(), settings, row)
                .map(Some)
                .map_err(failure)
        }
        Contender::Outside { command, .. } => {
            let steps = external::trace(command, instance, plan, row).map_err(failure)?;
            Ok(steps.map(|steps| traces::rows(&steps, row)))
        }
        Contender::Command { .. } => Ok(None),
    });
    trace.unwrap_or_else(|stop| {
        let cause = stop.to_string().replace(char::is_control, " ");
        output::note(format_args!(
            "warning: the trace of {} on {} {cause}",
            row.solver, row.scenario
        ));
        None
    })
}

fn time_built_in(
    solver: &Solver,
    instance: &Instance,
    settings: &Settings,
    row: &mut Row,
) -> Result<Verdict, Stop> {
    let mut first = None;
    (row.seconds, row.repeats) = timing::sample(1, || {
        let start = Instant::now();
        let outcome = solver.solve(instance.points, instance.query(), settings);
        let time = start.elapsed().saturating_sub(
            outcome
                .as_ref()
                .map_or(Duration::ZERO, |outcome| outcome.off_clock),
        );
        first.get_or_insert(outcome);
        time
    });
    let Outcome {
        verdict,
        iterations,
        dot_products,
        distance_bounds: (low, high),
        ..
    } = first.expect("a sample has a solve").map_err(failure)?;
    (row.iterations, row.dot_products) = (iterations, dot_products);
    (row.distance_low, row.distance_high) = (Some(low), Some(high).filter(|high| high.is_finite()));
    Ok(verdict)
}

fn record_verdict(verdict: &Verdict, instance: &Instance, row: &mut Row) {
    row.status = if verdict.is_inside() {
        Status::Inside
    } else {
        Status::Outside
    };
    match Checker::new(instance.points, Tolerance::Radius(row.eps))
        .verify(instance.query(), verdict)
    {
        Ok(()) => {
            row.verified = true;
            if let Verdict::Inside { weights } = verdict {
                row.support = Some(weights.iter().filter(|(_, weight)| *weight > 0.0).count());
            }
        }
        Err(rejection) => row.detail = format!("certificate rejected: {rejection}"),
    }
}
