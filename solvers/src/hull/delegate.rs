//! Answers a hull's query with one of the racing solvers, which know only the tolerance εR.

use hullbench_check::internal::Query;

use crate::active_set::ActiveSet;
use crate::engines::Engines;
use crate::kernel::scan::Scan;
use crate::kernel::{length, norm, unit_scale};
use crate::plan::Call;
use crate::tolerance::Goal;
use crate::{InputError, Points, Route, Settings, Solver, Stop, Verdict};

pub(super) fn delegate(
    engines: &Engines,
    solver: &Solver,
    query: Query,
) -> Result<Verdict, InputError> {
    engines.record(Call::Point, Route::OtherSolver, 1);
    let Some(left_out) = query.without else {
        return solve(&engines.active_set, solver, query.point);
    };
    let others: Vec<usize> = (0..engines.points().len())
        .filter(|&row| row != left_out)
        .collect();
    let mut verdict = solve(
        &engines.part(&engines.points().gather(&others)).active_set,
        solver,
        query.point,
    )?;
    if let Verdict::Inside { weights } = &mut verdict {
        weights.iter_mut().for_each(|(row, _)| *row = others[*row]);
    }
    Ok(verdict)
}

fn solve(engine: &ActiveSet, solver: &Solver, query: &[f64]) -> Result<Verdict, InputError> {
    let mut settings = Settings {
        eps: engine.allowance.tolerance.eps(),
        limits: engine.limits,
        ..Settings::default()
    };
    if let Some(normal) = engine.allowance.separating_axis(query) {
        return Ok(Verdict::Outside { normal });
    }
    let metric = engine.allowance.membership(query);
    let Goal::Box(widths) = metric.goal else {
        return solve_in_place(engine, solver, query, settings);
    };

    // In a copy where the tolerance is a cube, ask for the ball that fits in it.
    let unit = unit_scale(metric.radius);
    let offsets: Vec<f64> = engine
        .points
        .rows()
        .flat_map(|row| metric.offset(row, query))
        .map(|offset| offset * unit)
        .collect();
    let scan = Scan {
        points: Points::trusted(&offsets, query.len()),
        origin: &vec![0.0; query.len()],
    };
    let radius = scan.points.rows().map(norm).fold(0.0, f64::max);
    let narrowest = widths
        .iter()
        .copied()
        .filter(|&width| width > 0.0)
        .fold(1.0, f64::min);
    settings.eps = (0.9 * narrowest * unit / radius).clamp(f64::MIN_POSITIVE, 0.9);

    Ok(
        match engine
            .work
            .of_outcome(solver.solve(scan.points, scan.origin, &settings)?)
        {
            Verdict::Outside { normal } => {
                let length = norm(&normal);
                let direction: Vec<f64> = normal.iter().map(|entry| entry / length).collect();
                // A plane through the tolerance would call a rounded mean of rows outside.
                if scan.least(&direction).value / unit
                    > metric.clearance(&direction) + metric.rounding(&direction)
                {
                    Verdict::Outside {
                        normal: metric.normal(&direction),
                    }
                } else {
                    Verdict::Undecided(Stop::Stalled)
                }
            }
            verdict => verdict,
        },
    )
}

/// Under a tolerance by radius. The solver knows no absolute allowance, so it gets that as a share of R.
fn solve_in_place(
    engine: &ActiveSet,
    solver: &Solver,
    query: &[f64],
    mut settings: Settings,
) -> Result<Verdict, InputError> {
    let atol = engine.allowance.atol;
    if atol > 0.0 {
        settings.eps = (settings.eps + atol / length(&engine.allowance.reach(query)))
            .min(settings.eps.max(0.9));
    }
    Ok(
        match engine
            .work
            .of_outcome(solver.solve(engine.points, query, &settings)?)
        {
            Verdict::Outside { normal }
                if atol > 0.0
                    && engine.scan(query).least(&normal).value <= atol * length(&normal) =>
            {
                Verdict::Undecided(Stop::Stalled)
            }
            verdict => verdict,
        },
    )
}
