//! What a reader must know before trusting a comparison.

use super::rules::Timing;
use crate::record::{Folder, Status};
use crate::summary::distinct;
use crate::units;

/// The most wrong answers or crashes of one run whose reasons are quoted.
const MOST_REASONS: usize = 5;

pub(super) fn differences(base: &Folder, new: &Folder, timing: Timing) -> Vec<String> {
    let (a, b) = (&base.manifest, &new.manifest);
    let mut warnings = Vec::new();
    if a.plan.seed != b.plan.seed {
        warnings.push(format!(
            "The plans differ in their seeds ({} and {}), so the instances are not the same.",
            a.plan.seed, b.plan.seed
        ));
    } else if (&a.plan, a.shard) != (&b.plan, b.shard) && !base.rows.is_empty() {
        warnings.push(format!(
            "The plans differ in `{}`.",
            a.plan.first_difference(&b.plan).unwrap_or("shard".into())
        ));
    }
    if a.machine != b.machine
        && (timing != Timing::Ignored || a.machine.instruction_set != b.machine.instruction_set)
    {
        let describe = |machine: &crate::record::Machine| {
            format!(
                "{}, {} cores, {}, {}",
                machine.cpu, machine.cores, machine.instruction_set, machine.os
            )
        };
        warnings.push(format!(
            "The machines differ: {} and {}.",
            describe(&a.machine),
            describe(&b.machine)
        ));
    }
    if a.program.profile != b.program.profile && timing != Timing::Ignored {
        warnings.push(format!(
            "The builds differ: {} and {}.",
            a.program.profile, b.program.profile
        ));
    }
    if let missing @ 1.. = base.missing_rows().len() {
        warnings.push(format!(
            "The base run is missing {} of its plan.",
            units::counted(missing, "row")
        ));
    }
    for (side, folder) in [("base", base), ("new", new)] {
        let faulty =
            (folder.rows.iter()).filter(|row| row.is_rejected() || row.status == Status::Failed);
        for (solver, is_wrong) in
            distinct(faulty.clone().map(|row| (&row.solver, row.is_rejected())))
                .into_iter()
                .take(MOST_REASONS)
        {
            let first = faulty
                .clone()
                .find(|row| (&row.solver, row.is_rejected()) == (solver, is_wrong));
            warnings.extend(first.map(|row| {
                let fault = if is_wrong { "was wrong" } else { "failed" };
                format!(
                    "In the {side} run, {solver} {fault} on {}, n = {}, instance {}: {}",
                    row.scenario, row.n, row.instance, row.detail
                )
            }));
        }
    }
    warnings.extend(base.warnings.iter().chain(&new.warnings).cloned());
    warnings
}
