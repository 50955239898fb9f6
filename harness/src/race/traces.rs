//! Convergence traces, from solves of their own, apart from the timed samples.

use anyhow::Result;
use hullbench_reports::record::{Row, TraceRow};
use hullbench_solvers::{Limits, Points, Settings, Solver, TraceStep};

use crate::suggest;

/// Whether `trace` belongs to the solve that `row` names.
pub fn is_of(trace: &TraceRow, row: &Row) -> bool {
    (
        &trace.scenario,
        trace.n,
        trace.m,
        trace.instance,
        &trace.solver,
        trace.eps,
    ) == (
        &row.scenario,
        row.n,
        row.m,
        row.instance,
        &row.solver,
        row.eps,
    ) && trace.parameters == row.parameters
}

/// The trace of the solve that `row` names.
pub fn trace(
    solver: &Solver,
    points: Points,
    query: &[f64],
    mut settings: Settings,
    row: &Row,
) -> Result<Vec<TraceRow>> {
    settings.trace = true;
    Ok(rows(&solver.solve(points, query, &settings)?.trace, row))
}

/// The records of the `steps` of the solve that `row` names.
pub fn rows(steps: &[TraceStep], row: &Row) -> Vec<TraceRow> {
    let visibility = steps
        .windows(2)
        .map(|pair| pair[1].distance / pair[0].distance)
        .filter(|ratio| ratio.is_finite())
        .reduce(f64::max);
    // An outside solver need not give either.
    let is_timed = steps.iter().any(|step| step.seconds > 0.0);
    let is_counted = steps.iter().any(|step| step.dot_products > 0);
    let mut rows = Vec::new();
    let mut next = 0;
    for (iteration, step) in steps.iter().enumerate() {
        if iteration < next && iteration + 1 < steps.len() {
            continue;
        }
        next = TraceStep::next_sampled(iteration);
        let mut trace = TraceRow::default();
        (trace.scenario, trace.solver) = (row.scenario.clone(), row.solver.clone());
        (trace.n, trace.m, trace.instance, trace.eps) = (row.n, row.m, row.instance, row.eps);
        (trace.iteration, trace.distance, trace.visibility) =
            (iteration as u64, step.distance, visibility);
        (trace.x, trace.y) = step.position.map(|[x, y]| (x, y)).unzip();
        trace.seconds = is_timed.then_some(step.seconds);
        trace.dot_products = is_counted.then_some(step.dot_products);
        (trace.parameters, trace.duality_gap) = (row.parameters.clone(), step.duality_gap);
        rows.push(trace);
    }
    rows
}

/// Example 3.13 of the thesis: 100 moves in the unit square, from its centre towards (1, ½).
pub fn zig_zag() -> Result<Vec<TraceRow>> {
    // The centre ties with two corners for nearest, so it comes first.
    let square = Points::new(&[0.5, 0.5, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0], 2)?;
    let mut row = Row::default();
    (row.scenario, row.solver, row.n, row.m, row.eps) = (
        TraceRow::ZIG_ZAG.into(),
        "first".into(),
        square.len(),
        2,
        1e-4,
    );
    let mut settings = Settings::default();
    (settings.eps, settings.limits) = (row.eps, Limits::new(None, Some(100)));
    trace(
        suggest::solver(&row.solver)?,
        square,
        &[1.0, 0.5],
        settings,
        &row,
    )
}
