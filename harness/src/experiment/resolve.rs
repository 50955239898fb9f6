//! Fills in an experiment's defaults, and refuses what cannot run.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use hullbench_reports::record::{Group, Plan};

use super::file::{ExperimentFile, GroupFile};
use super::groups::{MOST_THREADS, add_groups, check_time_limit};
use super::names::{check_definition, check_report};
use super::parameters;
use super::sources::{Read, Sources};

const DEFAULT_SAMPLES: u32 = 2;
pub const DEFAULT_SEED: u64 = 1;
/// Every row is held in memory for the report.
const MOST_ROWS: f64 = 1e7;

/// A plan that can run, with the users' files that it needs already read.
pub struct Experiment {
    pub plan: Plan,
    pub sources: Sources,
}

impl ExperimentFile {
    /// Paths in the experiment are relative to `directory`.
    pub fn resolve(&self, directory: &Path, read: Read) -> Result<Experiment> {
        let mut experiment = Experiment {
            plan: self.settings()?,
            sources: Sources::new(directory),
        };
        let whole = [GroupFile::default()];
        let groups = if self.groups.is_empty() {
            &whole[..]
        } else {
            &self.groups
        };
        for (number, group) in (1..).zip(groups) {
            let added = self.add(group, &mut experiment, read);
            if groups.len() > 1 {
                added.with_context(|| format!("group {number}"))?
            } else {
                added?
            }
        }
        let plan = &mut experiment.plan;
        parameters::check_names(&self.forced, &plan.groups, plan)?;
        if !self.has_other_field {
            parameters::check_names(&self.set, &plan.groups, plan)?;
        }
        parameters::fill_in(plan)?;
        let rows = plan.groups.iter().map(Group::row_count).sum::<f64>() * f64::from(plan.samples);
        ensure!(
            rows <= MOST_ROWS,
            "the plan has {rows:.0} rows, and the limit is {MOST_ROWS}"
        );
        plan.groups.iter().try_for_each(parameters::check_sizes)?;
        check_report(plan)?;
        Ok(experiment)
    }

    fn add(&self, group: &GroupFile, experiment: &mut Experiment, read: Read) -> Result<()> {
        let plan = &mut experiment.plan;
        let first = plan.groups.len();
        add_groups(self, group, plan, &mut experiment.sources, read)?;
        let mut added = plan.groups.split_off(first);
        if !self.has_other_field {
            parameters::check_names(&group.set, &added, plan)?;
        }
        let sets = [&self.set, &group.set, &self.forced].into_iter();
        let set = sets.flat_map(Clone::clone).collect();
        (added.iter_mut()).try_for_each(|group| parameters::assign(&set, group, plan))?;
        plan.groups.extend(added);
        Ok(())
    }

    fn settings(&self) -> Result<Plan> {
        let mut plan = Plan::default();
        plan.name = self.name.clone().unwrap_or("run".into());
        (plan.title, plan.description) = (self.title.clone(), self.description.clone());
        plan.seed = self.seed.unwrap_or(DEFAULT_SEED);
        plan.samples = self.samples.unwrap_or(DEFAULT_SAMPLES);
        plan.jobs = self.jobs.unwrap_or(1);
        plan.time_limit = self.time_limit.unwrap_or(20.0);
        (plan.max_iterations, plan.skip_after_limit) = (self.max_iterations, self.skip_after_limit);
        plan.screening = self.screening.unwrap_or(true);
        (plan.figures, plan.claims) = (self.figures.clone(), self.claims.clone());
        ensure!(plan.samples > 0, "samples must be at least 1");
        ensure!(
            (1..=MOST_THREADS).contains(&plan.jobs),
            "jobs must be from 1 to {MOST_THREADS}"
        );
        check_time_limit(plan.time_limit)?;
        for definition in &self.definitions {
            let checked = check_definition(definition, &plan)
                .with_context(|| format!("solver `{}`", definition.name.escape_debug()))?;
            plan.definitions.push(checked);
        }
        Ok(plan)
    }
}
