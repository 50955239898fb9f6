//! From records to a terminal table, or to a whole page.

mod figures;
mod highlights;
mod overview;
mod plots;
mod pool;
mod profile;
mod race_table;
mod ranking;
mod speed_ups;
mod timings;
mod traces;

use crate::claim::judge;
use crate::exhibit::Exhibits;
use crate::record::{Folder, Status};
use crate::summary::{Cost, Race, Summary, distinct};
use crate::units;

const INTRODUCTION: &str = "Timings of convex hull membership solvers.";
const METHOD: &str = "Solvers took turns on the same instances, after a warm-up. Every answer was checked off the clock, \
    and only verified answers count as solved. The harness and the built-in solvers have the same authors.";

/// The timing table of each race in `folder`, for a terminal of `width` columns.
pub fn timing_table(folder: &Folder, width: usize) -> String {
    race_table::render(&Summary::of(folder), width)
}

/// The page for these runs. Races of different runs are never pooled.
pub fn exhibits(folders: &[Folder]) -> Exhibits {
    let plan = folders
        .first()
        .filter(|_| folders.len() == 1)
        .map(|folder| &folder.manifest.plan);
    let or = |text: Option<&String>, fallback: &str| {
        text.filter(|text| !text.is_empty())
            .map_or(fallback.to_owned(), String::clone)
    };
    let mut page = Exhibits::new(
        or(plan.map(|plan| &plan.title), "hullbench report"),
        or(plan.map(|plan| &plan.description), INTRODUCTION),
    );
    page.introduction.push(METHOD.into());
    let mut races = Vec::new();
    for folder in folders {
        let label = if folders.len() > 1 {
            format!(" [{}]", folder.path.display())
        } else {
            String::new()
        };
        let (plan, summary) = (&folder.manifest.plan, Summary::of(folder));
        page.facts.extend(
            facts(folder)
                .into_iter()
                .map(|(name, value)| (format!("{name}{label}"), value)),
        );
        let (mut plots, not_drawn) = figures::plots(&plan.figures, &summary);
        let warnings = warnings(folder).into_iter().chain(not_drawn);
        page.warnings
            .extend(warnings.map(|warning| warning + &label));
        page.findings
            .extend(plan.claims.iter().map(|claim| judge(claim, &summary)));
        plots.iter_mut().for_each(|plot| plot.title += &label);
        page.plots.extend(plots);
        races.extend(summary.races.into_iter().map(|mut race| {
            race.setting.scenario += &label;
            race
        }));
    }
    let races: Vec<&Race> = races.iter().collect();
    page.highlights = highlights::of(&races);
    page.tables = speed_ups::tables(&races)
        .into_iter()
        .chain([
            ranking::table(&races, Cost::Seconds),
            timings::table(&races),
            ranking::table(&races, Cost::DotProducts),
            overview::table(&races),
        ])
        .filter(|table| !table.rows.is_empty())
        .collect();
    page
}

fn facts(folder: &Folder) -> Vec<(&'static str, String)> {
    let (program, machine, plan) = (
        &folder.manifest.program,
        &folder.manifest.machine,
        &folder.manifest.plan,
    );
    let mut facts = vec![
        (
            "Program",
            format!(
                "hullbench {}, commit {}, {} build, {}",
                program.version, program.commit, program.profile, program.compiler
            ),
        ),
        (
            "Machine",
            format!(
                "{}, {}, {}, {}",
                machine.cpu,
                units::counted(machine.cores, "core"),
                machine.instruction_set,
                machine.os
            ),
        ),
        (
            "Plan",
            format!(
                "seed {}, {} of each solve, {} at once, time limit {} s{}{}",
                plan.seed,
                units::counted(plan.samples as usize, "sample"),
                units::counted(plan.jobs, "job"),
                plan.time_limit,
                if plan.groups.iter().any(|group| group.time_limit.is_some()) {
                    " unless a group has its own"
                } else {
                    ""
                },
                if plan.screening { "" } else { ", no screening" },
            ),
        ),
    ];
    let manifest = &folder.manifest;
    facts.extend(
        manifest
            .outside_commit
            .clone()
            .map(|commit| ("Outside solvers", format!("commit {commit}"))),
    );
    facts.extend(manifest.period().map(|period| ("Times taken", period)));
    facts
}

fn warnings(folder: &Folder) -> Vec<String> {
    let mut warnings = folder.warnings.clone();
    let missing = folder.missing_rows();
    if !missing.is_empty() {
        let scenarios = distinct(missing.iter().map(|row| row.scenario.as_str())).join(", ");
        warnings.push(format!(
            "The records lack {} of the plan, in: {scenarios}.",
            units::counted(missing.len(), "row")
        ));
    }
    let failed = folder
        .rows
        .iter()
        .filter(|row| row.status == Status::Failed)
        .count();
    if failed > 0 {
        warnings.push(format!(
            "A solver crashed or gave no readable answer in {}.",
            units::counted(failed, "row")
        ));
    }
    let rejected = folder.rows.iter().filter(|row| row.is_rejected()).count();
    if rejected > 0 {
        warnings.push(format!(
            "The checker rejected the answer in {}.",
            units::counted(rejected, "row")
        ));
    }
    warnings
}
