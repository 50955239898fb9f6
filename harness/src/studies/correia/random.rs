//! The convergence theorem and the source's stop rule, on seeded random polytopes.

use anyhow::Result;
use hullbench_reports::cells;
use hullbench_reports::exhibit::{Exhibits, Finding, Table};
use hullbench_scenarios::Polytope;
use hullbench_solvers::companion::correia::{Settings, StopRule, project};
use hullbench_solvers::companion::faer::MatRef;

use crate::studies::vectors::{kkt_error, median_cell};
use crate::studies::{Case, Ending, Lab};

/// Faces and dimensions.
const SIZES: [(usize, usize); 5] = [(4, 2), (8, 2), (12, 3), (40, 10), (100, 30)];

/// Wide enough that only a wrong point fails, not one that is a little early.
const WRONG: f64 = 1e-4;

pub(super) fn add(lab: &mut Lab, page: &mut Exhibits) -> Result<()> {
    let seeds = if lab.quick { 20 } else { 200 };
    let mut table = Table::new(
        "random",
        "Random polytopes, with λ just above s/2",
        [
            "faces",
            "dimension",
            "polytopes",
            "right, our rule",
            "median passes",
            "right, source's rule",
        ],
    )
    .with_note(format!(
        "λ = 0.51s, from zero. Right: the optimality conditions hold to {WRONG:e}."
    ));
    let (mut ours, mut theirs) = (0, 0);
    for size in SIZES {
        let (right, passes) = trial(lab, size, seeds, StopRule::Corrections)?;
        let (right_by_source, _) = trial(lab, size, seeds, StopRule::Source)?;
        table.push(cells![
            size.0,
            size.1,
            seeds,
            right,
            median_cell(passes),
            right_by_source
        ]);
        ours += right;
        theirs += right_by_source;
    }
    let total = seeds * SIZES.len() as u64;
    page.tables.push(table);
    page.findings.extend([
        Finding::new(
            "any λ > s/2 converges to the projection",
            format!("on {ours} of {total} random polytopes, with λ = 0.51s"),
            ours == total,
        )
        .at("theorem 1"),
        Finding::new(
            "when x rests, it is the projection",
            format!(
                "it rests at a wrong point on {} of {total} random polytopes",
                total - theirs
            ),
            theirs == total,
        )
        .at("§3.3"),
    ]);
    Ok(())
}

/// How many answers are right, and the passes that each took.
fn trial(
    lab: &mut Lab,
    (faces, dim): (usize, usize),
    seeds: u64,
    rule: StopRule,
) -> Result<(u64, Vec<u64>)> {
    let mut settings = Settings::default();
    (settings.lambda, settings.stop_rule) = (Some(0.51 * faces as f64), rule);
    settings.plain = true;
    let method = if rule == StopRule::Source {
        "source-rule"
    } else {
        "llanas-moreno"
    };
    let (mut right, mut passes) = (0, Vec::new());
    for seed in 0..seeds {
        let Polytope {
            normals,
            sides,
            point: z,
            ..
        } = Polytope::random(faces, dim, seed);
        let a = MatRef::from_row_major_slice(&normals, faces, dim);
        let found = lab.solve(
            Case {
                problem: "random-polytope",
                method,
                n: faces,
                m: dim,
                eps: settings.tolerance,
            },
            || project(a, &sides, &z, &settings),
            |found| {
                let gradient: Vec<f64> = found.x.iter().zip(&z).map(|(x, z)| x - z).collect();
                let is_right =
                    kkt_error(&gradient, a, &sides, &found.x, &found.multipliers) <= WRONG;
                right += u64::from(is_right);
                Ending::new(&found.status, found.iterations, is_right)
            },
        )?;
        passes.push(found.iterations);
    }
    Ok((right, passes))
}
