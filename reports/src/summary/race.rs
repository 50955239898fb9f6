//! Records as reports see them: a race has an entry a solver, and an entry a trial an instance.

use super::statistics::Values;
use crate::Parameter;
use crate::record::TraceRow;
use crate::task::Task;

/// What the rivals in a race have in common.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setting {
    pub(crate) scenario: String,
    pub(crate) n: usize,
    pub(crate) m: usize,
    pub(crate) eps: f64,
    pub(crate) threads: usize,
    pub(crate) task: Option<Task>,
    pub(crate) queries: Option<usize>,
}

impl Setting {
    /// The scenario and the task, such as "normal contains".
    pub(crate) fn name(&self) -> String {
        match self.task {
            Some(task) => format!("{} {task}", self.scenario),
            None => self.scenario.clone(),
        }
    }

    pub(crate) fn value(&self, parameter: Parameter) -> f64 {
        match parameter {
            Parameter::N => self.n as f64,
            Parameter::M => self.m as f64,
            Parameter::Eps => self.eps,
        }
    }

    /// What it shares with the settings that differ only in `parameter`.
    pub(crate) fn without(&self, parameter: Parameter) -> Self {
        let mut rest = self.clone();
        match parameter {
            Parameter::N => rest.n = 0,
            Parameter::M => rest.m = 0,
            Parameter::Eps => rest.eps = 0.0,
        }
        rest
    }

    /// Such as "500 queries", for a task that has any.
    pub(crate) fn describe_queries(&self) -> Option<String> {
        match self.queries? {
            0 => None,
            1 => Some("1 query".into()),
            count => Some(format!("{count} queries")),
        }
    }
}

/// How a trial ended. When its samples differ, the last in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    Inside,
    Outside,
    Solved,
    /// A task done without certificates, whose answers are the verified ones.
    Agreed,
    Skipped,
    Stalled,
    IterationLimit,
    TimeLimit,
    Failed,
    Unverified,
}

impl End {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Inside => "inside",
            Self::Outside => "outside",
            Self::Solved => "solved",
            Self::Agreed => "agrees",
            Self::Skipped => "skipped",
            Self::Stalled => "stalled",
            Self::IterationLimit => "iteration-limit",
            Self::TimeLimit => "time-limit",
            Self::Failed => "failed",
            Self::Unverified => "UNVERIFIED",
        }
    }

    pub(crate) fn is_solved(self) -> bool {
        matches!(
            self,
            Self::Inside | Self::Outside | Self::Solved | Self::Agreed
        )
    }

    pub(crate) fn is_limit(self) -> bool {
        matches!(self, Self::IterationLimit | Self::TimeLimit)
    }
}

/// Counts of each end, such as "7 inside, 3 time-limit"; the name alone if all agree.
pub(crate) fn describe_ends(ends: impl Iterator<Item = End>) -> String {
    let mut ends: Vec<End> = ends.collect();
    ends.sort();
    let counted = |same: &[End]| match same.len() == ends.len() {
        true => same[0].name().to_owned(),
        false => format!("{} {}", same.len(), same[0].name()),
    };
    let parts: Vec<String> = ends.chunk_by(|a, b| a == b).map(counted).collect();
    parts.join(", ")
}

/// One solver on one instance.
#[derive(Debug)]
pub(crate) struct Trial {
    pub(crate) instance: usize,
    pub(crate) end: End,
    pub(crate) samples: Vec<f64>,
    /// The median of the samples.
    pub(crate) seconds: f64,
    /// What it costs in a ranking: its time if solved, else the time limit.
    pub(crate) charged: f64,
    pub(crate) pass_seconds: f64,
    pub(crate) prepare_seconds: Option<f64>,
    pub(crate) product_seconds: Option<f64>,
    pub(crate) found: Option<usize>,
    pub(crate) iterations: Option<f64>,
    pub(crate) dot_products: Option<f64>,
}

/// Whose work an entry is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Ours,
    /// An outside program.
    Peer,
    /// The whole command of another hullbench binary.
    Build,
}

/// One solver in one race.
#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) solver: String,
    pub(crate) origin: Origin,
    /// For the angle rule and its variants.
    pub(crate) kappa: Option<f64>,
    pub(crate) trials: Vec<Trial>,
}

impl Entry {
    pub(crate) fn solved(&self) -> impl Iterator<Item = &Trial> {
        self.trials.iter().filter(|trial| trial.end.is_solved())
    }

    pub(crate) fn solved_all(&self) -> bool {
        self.solved().count() == self.trials.len()
    }

    pub(crate) fn describe_ends(&self) -> String {
        describe_ends(self.trials.iter().map(|trial| trial.end))
    }

    pub(crate) fn trial(&self, instance: usize) -> Option<&Trial> {
        let found = self.trials.binary_search_by_key(&instance, |t| t.instance);
        Some(&self.trials[found.ok()?])
    }

    /// The mean of some quantity over the solved instances that have it.
    pub(crate) fn mean_solved(&self, pick: impl Fn(&Trial) -> Option<f64>) -> Option<f64> {
        self.solved().filter_map(pick).collect::<Values>().mean()
    }

    /// The mean time, in which a failure costs the time limit.
    pub(crate) fn charged_mean(&self) -> Option<f64> {
        let charges: Values = self.trials.iter().map(|trial| trial.charged).collect();
        charges.mean()
    }

    /// The times whose scatter is quoted: of the solved instances, or the samples of a lone one.
    pub(crate) fn scatter(&self) -> Values {
        match self.trials.as_slice() {
            [only] if only.end.is_solved() => only.samples.iter().copied().collect(),
            _ => self.solved().map(|trial| trial.seconds).collect(),
        }
    }
}

/// The solvers that met on the same instances.
#[derive(Debug)]
pub(crate) struct Race {
    pub(crate) setting: Setting,
    pub(crate) entries: Vec<Entry>,
}

impl Race {
    pub(crate) fn entry(&self, solver: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.solver == solver)
    }

    pub(crate) fn solvers(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.solver.as_str())
    }

    /// The mean time of each entry that answered every instance of the race, fastest first.
    pub(crate) fn finishers(&self) -> Vec<(f64, &Entry)> {
        let instances = self.entries.iter().map(|entry| entry.trials.len()).max();
        let has_finished = |entry: &&Entry| Some(entry.solved().count()) == instances;
        let entries = self.entries.iter().filter(has_finished);
        let mut means: Vec<_> = entries
            .filter_map(|entry| Some((entry.charged_mean()?, entry)))
            .collect();
        means.sort_by(|a, b| a.0.total_cmp(&b.0));
        means
    }

    /// A task's time in matrix products, taking each instance's product from whoever made it fastest.
    pub(crate) fn products(&self, entry: &Entry) -> Option<f64> {
        entry.mean_solved(|trial| {
            let rivals = self.entries.iter().filter_map(|e| e.trial(trial.instance));
            let product = rivals.filter_map(|t| t.product_seconds).reduce(f64::min)?;
            Some(trial.seconds / product).filter(|ratio| ratio.is_finite())
        })
    }

    /// A task's time for one query, in plain passes.
    pub(crate) fn passes_each(&self, entry: &Entry) -> Option<f64> {
        let queries = self.setting.queries? as f64;
        entry.mean_solved(|trial| {
            Some(trial.seconds / trial.pass_seconds / queries).filter(|ratio| ratio.is_finite())
        })
    }

    /// For each instance that all of `solvers` have a record of, their trials in that order.
    pub(crate) fn meetings(&self, solvers: &[&str]) -> Vec<Vec<&Trial>> {
        let entries: Option<Vec<&Entry>> = solvers.iter().map(|name| self.entry(name)).collect();
        let entries = entries.unwrap_or_default();
        let instances = entries.first().into_iter().flat_map(|entry| &entry.trials);
        instances
            .filter_map(|trial| entries.iter().map(|e| e.trial(trial.instance)).collect())
            .collect()
    }
}

/// The iterates of one solver on one instance, recorded off the clock.
#[derive(Debug)]
pub(crate) struct Trace {
    pub(crate) setting: Setting,
    pub(crate) instance: usize,
    pub(crate) solver: String,
    pub(crate) solved: bool,
    pub(crate) steps: Vec<TraceRow>,
    /// The largest ratio of one distance to the one before.
    pub(crate) visibility: Option<f64>,
}

/// The distinct items, in the order they first appear.
pub(crate) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
