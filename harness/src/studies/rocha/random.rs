//! Seeded convex quadratic programs, with no start given.

use anyhow::Result;
use hullbench_reports::cells;
use hullbench_reports::exhibit::{Exhibits, Finding, Table};
use hullbench_solvers::companion::faer::MatRef;
use hullbench_solvers::companion::rocha::{Constraints, Settings, minimise};
use hullbench_solvers::companion::{Objective, Quadratic};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::method_name;
use crate::studies::vectors::{curvature, kkt_error, median_cell, times, uniform};
use crate::studies::{Case, Ending, Lab};

pub(super) fn add(lab: &mut Lab, page: &mut Exhibits) -> Result<()> {
    let seeds = if lab.quick { 5 } else { 40 };
    let mut table = Table::new("random", "Random quadratic programs", ["unknowns", "rows", "method", "problems", "at a KKT point", "median steps"])
        .with_note("The Hessians have condition number 10. Steps are counted from a feasible start. The KKT conditions are checked to 1e-6.");
    let (mut right, mut total) = (0, 0);
    for n in [3, 10, 30] {
        for guard in [false, true] {
            let runs = (0..seeds)
                .map(|seed| solve(lab, n, guard, seed))
                .collect::<Result<Vec<_>>>()?;
            let at_kkt = runs.iter().filter(|run| run.0).count();
            table.push(cells![
                n,
                3 * n,
                method_name(guard),
                seeds,
                at_kkt,
                median_cell(runs.iter().map(|run| run.1).collect())
            ]);
            right += at_kkt;
            total += runs.len();
        }
    }
    page.tables.push(table);
    page.findings.push(
        Finding::new(
            "the method stops at a KKT point",
            format!("in {right} of {total} runs on random quadratic programs"),
            right == total,
        )
        .at("§III.1"),
    );
    Ok(())
}

/// Whether the answer is a KKT point, and the steps taken.
fn solve(lab: &mut Lab, n: usize, guard: bool, seed: u64) -> Result<(bool, u64)> {
    let (mut stream, rows) = (ChaCha8Rng::seed_from_u64(seed), 3 * n);
    let c: Vec<f64> = uniform(&mut stream, n)
        .iter()
        .map(|entry| 10.0 * entry)
        .collect();
    let objective = Quadratic::new(curvature(&mut stream, n, 10.0).as_ref(), &c)?;
    let entries = uniform(&mut stream, rows * n);
    let a = MatRef::from_row_major_slice(&entries, rows, n);
    let b: Vec<f64> = times(a, &uniform(&mut stream, n))
        .iter()
        .map(|value| value + 1.0)
        .collect();
    let constraints = Constraints::new(n)?.inequalities(a, &b)?;
    let mut settings = Settings::default();
    (settings.guard, settings.plain) = (guard, true);
    let mut is_kkt = false;
    let found = lab.solve(
        Case {
            problem: "random-quadratic",
            method: method_name(guard),
            n: rows,
            m: n,
            eps: settings.tolerance,
        },
        || minimise(&objective, &constraints, &settings),
        |found| {
            if found.status.is_solved() {
                let mut gradient = vec![0.0; n];
                objective.evaluate(&found.x, &mut gradient);
                is_kkt = kkt_error(&gradient, a, &b, &found.x, &found.multipliers) <= 1e-6;
            }
            Ending::new(&found.status, found.iterations, is_kkt)
        },
    )?;
    Ok((is_kkt, found.iterations))
}
