//! `hullbench compare`

mod paired;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use hullbench_reports::compare::{Comparison, Rules, Timing};
use hullbench_reports::record::Folder;

use crate::output;

const PAIRED_THRESHOLD: f64 = 5.0;
const SEPARATE_THRESHOLD: f64 = 20.0;
const BINARY_ROUNDS: u32 = 120;
/// An outside solver starts afresh for each sample, so its rounds are long.
const EXPERIMENT_ROUNDS: u32 = 30;
/// Enough to see whether the counts vary.
const COUNT_ROUNDS: u32 = 2;
const MOST_ROUNDS: u32 = 240;

/// What BASE and NEW can be.
#[derive(PartialEq)]
enum Input {
    Records,
    Binary,
    Experiment,
}

impl Input {
    fn of(path: &Path) -> Result<Self> {
        ensure!(path.exists(), "{}: no such file or folder", path.display());
        Ok(match path.extension() {
            _ if !path.is_file() => Self::Records,
            Some(extension) if extension.eq_ignore_ascii_case("toml") => Self::Experiment,
            _ => Self::Binary,
        })
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// A result folder, a hullbench binary, or an experiment file (.toml) in a checkout of your own solver
    base: PathBuf,
    /// Another of the same kind; of two experiment files, this one is the plan that both checkouts run
    new: PathBuf,
    /// The slowdown to tolerate, in percent [default: 5 for paired runs; 20 for folders]
    #[arg(long, allow_hyphen_values = true, value_name = "PERCENT")]
    threshold: Option<f64>,
    /// The rise in work to tolerate, in percent [default: 0; if the counts vary between rounds, as for time]
    #[arg(long, allow_hyphen_values = true, value_name = "PERCENT")]
    count_threshold: Option<f64>,
    /// Judge the iterations too, even where dot products are counted
    #[arg(long)]
    every_count: bool,
    /// Let this solver take more time or work, everywhere or in one scenario; a wrong or lost answer still fails
    #[arg(long, value_delimiter = ',', value_name = "SOLVER[:SCENARIO]")]
    accept: Vec<String>,
    /// Judge only verdicts and work counts
    #[arg(long, conflicts_with = "threshold")]
    counts_only: bool,
    /// Also write the comparison as Markdown
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// For binaries: the experiment that both run in each round [default: a short built-in suite]
    #[arg(long, value_name = "TOML")]
    config: Option<PathBuf>,
    /// The number of paired runs [default: 120 for binaries; 30 for experiment files; 2 with --counts-only, unless the counts vary; up to 240 while noise keeps the comparison from passing]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..), value_name = "K")]
    rounds: Option<u32>,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    for (flag, percent) in [
        ("threshold", args.threshold),
        ("count-threshold", args.count_threshold),
    ] {
        ensure!(
            percent.is_none_or(|percent| percent >= 0.0 && percent.is_finite()),
            "--{flag} must be a percentage of 0 or more"
        );
    }
    let share = |default: f64| args.threshold.unwrap_or(default) / 100.0;
    let (input, paths) = (Input::of(&args.new)?, [&*args.base, &args.new]);
    // The change that adds an experiment file to a repository has a base checkout, but no file in it.
    let is_first = input == Input::Experiment
        && !args.base.exists()
        && args.base.file_name() == args.new.file_name()
        && args.base.parent().is_some_and(Path::is_dir);
    ensure!(
        is_first || input == Input::of(&args.base)?,
        "{} and {} are of different kinds; give two result folders, two binaries or two experiment files",
        args.base.display(),
        args.new.display()
    );
    ensure!(
        input != Input::Experiment || args.config.is_none(),
        "--config goes with two binaries; two experiment files say themselves what to run"
    );
    let timing = match input {
        _ if args.counts_only => Timing::Ignored,
        Input::Records => Timing::Separate(share(SEPARATE_THRESHOLD)),
        Input::Binary | Input::Experiment => Timing::Paired(share(PAIRED_THRESHOLD)),
    };
    let mut rules = Rules::new(timing);
    rules.count_threshold = args.count_threshold.map(|percent| percent / 100.0);
    (rules.judges_every_count, rules.is_first) = (args.every_count, is_first);
    rules.accepted = args.accept.clone();
    let rounds = |usual| paired::Rounds {
        least: args.rounds.unwrap_or(if args.counts_only {
            COUNT_ROUNDS
        } else {
            usual
        }),
        usual: args.rounds.unwrap_or(usual),
        most: args.rounds.unwrap_or(MOST_ROUNDS),
        rules: &rules,
    };
    let [base, new] = match input {
        Input::Records => [open_run(&args.base)?, open_run(&args.new)?],
        Input::Binary => paired::binaries(paths, args.config.as_deref(), rounds(BINARY_ROUNDS))?,
        Input::Experiment if is_first => paired::alone(&args.new)?,
        Input::Experiment => paired::experiments(paths, rounds(EXPERIMENT_ROUNDS))?,
    };
    paired::check_accepted(&rules, &new)?;
    let comparison = Comparison::by_rules(&base, &new, &rules);
    output::print(comparison.to_terminal(output::width()))?;
    if let Some(path) = &args.markdown {
        std::fs::write(path, comparison.to_markdown())
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(ExitCode::from(u8::from(!comparison.passes())))
}

/// A result folder, or a folder of one plan's shards.
pub fn open_run(path: &Path) -> Result<Folder> {
    if path.join(hullbench_reports::record::MANIFEST_FILE).exists() {
        return Ok(Folder::open(path)?);
    }
    let mut runs = Folder::open_all(&[path.to_owned()])?;
    ensure!(
        runs.len() == 1,
        "{} holds {} different runs; name one",
        path.display(),
        runs.len()
    );
    Ok(runs.remove(0))
}
