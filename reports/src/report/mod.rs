//! From records to a terminal table, or to a whole page.

mod automatic;
mod cells;
mod contest;
mod figures;
mod highlights;
mod map;
mod overview;
mod panels;
mod plots;
mod pool;
mod profile;
mod race_table;
mod ranking;
mod speed_ups;
mod terms;
mod timings;
mod traces;
mod verdicts;

use crate::claim::judge;
use crate::exhibit::Exhibits;
use crate::record::{Folder, Status};
use crate::summary::{Cost, Race, Summary, distinct};
use crate::units;

/// The timing table of each race in `folder`, for a terminal of `width` columns.
pub fn timing_table(folder: &Folder, width: usize) -> String {
    timing_table_against(folder, None, width)
}

/// As [`timing_table`]. Its ratios are against the solver `baseline`, if one is named.
pub fn timing_table_against(folder: &Folder, baseline: Option<&str>, width: usize) -> String {
    race_table::render(&Summary::of(folder), baseline, width)
}

/// The page for these runs. Races of different runs are never pooled.
pub fn exhibits(folders: &[Folder]) -> Exhibits {
    exhibits_against(folders, None)
}

/// As [`exhibits`]. Its ratios are against the solver `baseline`, if one is named.
pub fn exhibits_against(folders: &[Folder], baseline: Option<&str>) -> Exhibits {
    let mut page = Exhibits::new("hullbench report", terms::QUESTION);
    if let [only] = folders {
        let plan = &only.manifest.plan;
        if !plan.title.is_empty() {
            page.title = plan.title.clone();
        }
        (page.introduction)
            .extend((!plan.description.is_empty()).then(|| plan.description.clone()));
    }
    page.introduction.push(terms::METHOD.into());
    page.terms = terms::of(folders);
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
        let (mut plots, not_drawn) = figures::plots(&plan.figures, &summary, baseline);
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
    page.warnings.extend(verdicts::tolerance_warnings(&races));
    page.highlights = highlights::of(&races);
    let rows: Vec<_> = folders.iter().flat_map(|folder| &folder.rows).collect();
    page.highlights.push(verdicts::verification(&rows));
    page.tables = speed_ups::tables(&races).into();
    let is_known = |&cost: &Cost| {
        (races.iter().flat_map(|race| &race.entries)).any(|entry| cost.mean(entry).is_some())
    };
    for cost in Cost::ALL
        .into_iter()
        .filter(|cost| *cost == Cost::Seconds || is_known(cost))
    {
        page.tables.push(overview::means(&races, cost));
        page.tables
            .extend(baseline.map(|baseline| overview::ratios(&races, cost, baseline)));
    }
    page.tables.extend([
        ranking::table(&races, Cost::Seconds, baseline),
        timings::table(&races, baseline),
        ranking::table(&races, Cost::DotProducts, baseline),
    ]);
    page.tables.retain(|table| !table.rows.is_empty());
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
    if let Some(shard) = folder.manifest.shard {
        warnings.push(format!(
            "This is only shard {shard} of the plan; `hullbench report` joins the shards."
        ));
    }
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
