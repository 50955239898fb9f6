//! Wolfe's example, on which the unguarded method zig-zags to a point that is not optimal.

use anyhow::Result;
use hullbench_reports::cells;
use hullbench_reports::exhibit::{Axis, Exhibits, Finding, Plot, Series, Table};
use hullbench_solvers::Limits;
use hullbench_solvers::companion::Objective;
use hullbench_solvers::companion::faer::Mat;
use hullbench_solvers::companion::rocha::{Constraints, Settings, Solution, minimise};

use super::method_name;
use crate::studies::vectors::{gap, point};
use crate::studies::{Case, Ending, Lab};

/// (4/3)(x₁² − x₁x₂ + x₂²)^¾ + x₃, which on x ≥ 0 is least at the origin.
struct Wolfe;

impl Objective for Wolfe {
    fn unknowns(&self) -> usize {
        3
    }

    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let h = x[0] * x[0] - x[0] * x[1] + x[1] * x[1];
        let scale = if h > 0.0 { h.powf(-0.25) } else { 0.0 };
        gradient.copy_from_slice(&[
            (2.0 * x[0] - x[1]) * scale,
            (2.0 * x[1] - x[0]) * scale,
            1.0,
        ]);
        4.0 / 3.0 * h.powf(0.75) + x[2]
    }
}

pub(super) fn add(lab: &mut Lab, page: &mut Exhibits) -> Result<()> {
    let mut table = Table::new(
        "wolfe",
        "Wolfe's example, from (1/4, 0, 1)",
        ["variant", "status", "steps", "last x", "f"],
    )
    .with_note("The minimum is 0, at the origin. Each run may take 60 steps.");
    let mut plot = Plot::new(
        "wolfe",
        "Wolfe's example: f at each step",
        Axis::linear("step"),
        Axis::linear("f"),
    );
    let mut ends = Vec::new();
    for (variant, activity, guard) in [
        ("as in the source", 0.0, false),
        ("active within 1e-9", 1e-9, false),
        ("with the guard", 1e-9, true),
    ] {
        let found = solve(lab, activity, guard)?;
        table.push(cells![
            variant,
            found.status.name(),
            found.iterations,
            point(&found.x),
            found.value
        ]);
        let values = found
            .trace
            .iter()
            .zip(0_u32..)
            .map(|(x, step)| (f64::from(step), Wolfe.evaluate(x, &mut [0.0; 3])));
        plot = plot.with(Series::line(variant, values));
        ends.push(found);
    }
    page.tables.push(table);
    page.plots.push(plot);
    page.findings.extend(findings(&ends[0], &ends[2]));
    Ok(())
}

fn solve(lab: &mut Lab, activity: f64, guard: bool) -> Result<Solution> {
    let orthant = Constraints::new(3)?.inequalities(
        Mat::from_fn(3, 3, |i, j| -f64::from(i == j)).as_ref(),
        &[0.0; 3],
    )?;
    let mut settings = Settings::default();
    (settings.start, settings.activity, settings.guard) =
        (Some(vec![0.25, 0.0, 1.0]), activity, guard);
    (settings.limits, settings.trace) = (Limits::new(None, Some(60)), true);
    lab.solve(
        Case {
            problem: &format!("wolfe-activity-{activity:e}"),
            method: method_name(guard),
            n: 3,
            m: 3,
            eps: settings.tolerance,
        },
        || minimise(&Wolfe, &orthant, &settings),
        |found| {
            Ending::new(
                &found.status,
                found.iterations,
                gap(&found.x, &[0.0; 3]) <= 1e-8,
            )
        },
    )
}

fn findings(jammed: &Solution, guarded: &Solution) -> [Finding; 3] {
    let limit = [0.0, 0.0, (2.0 - 2_f64.sqrt()) / 4.0];
    let (mut at_limit, mut nearby) = ([0.0; 3], [0.0; 3]);
    Wolfe.evaluate(&limit, &mut at_limit);
    Wolfe.evaluate(&jammed.x, &mut nearby);
    let (miss, jump) = (gap(&jammed.x, &limit), gap(&at_limit, &nearby));
    [
        Finding::new(
            "on Wolfe's example the iterates tend to (0, 0, (2 − √2)/4), not a KKT point",
            format!("within {miss:.1e} of it after {} steps", jammed.iterations),
            miss <= 1e-6,
        ),
        Finding::new(
            "the gradient is discontinuous there, so the convergence theorem stands",
            format!("the last iterate's gradient is within {jump:.1e} of the limit's"),
            jump > 1e-6,
        ),
        Finding::new(
            "Zoutendijk's guard ends the zig-zag",
            format!(
                "{} after {} steps, at {}",
                guarded.status,
                guarded.iterations,
                point(&guarded.x)
            ),
            guarded.status.is_solved(),
        ),
    ]
    .map(|finding| finding.at("§III.1"))
}
