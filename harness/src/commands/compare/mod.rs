//! `hullbench compare`

mod paired;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use hullbench_reports::compare::{Comparison, Timing};
use hullbench_reports::record::Folder;

use crate::output;

const PAIRED_THRESHOLD: f64 = 5.0;
const SEPARATE_THRESHOLD: f64 = 20.0;

#[derive(clap::Args)]
pub struct Args {
    /// A result folder, or a hullbench binary
    base: PathBuf,
    /// Another of the same kind
    new: PathBuf,
    /// The slowdown to tolerate, in percent [default: 5 for binaries; 20 for folders]
    #[arg(long, allow_hyphen_values = true, value_name = "PERCENT")]
    threshold: Option<f64>,
    /// Judge only verdicts and work counts, which have no noise
    #[arg(long, conflicts_with = "threshold")]
    counts_only: bool,
    /// Also write the comparison as Markdown
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// For binaries: the experiment that both run in each round [default: a short built-in suite]
    #[arg(long, value_name = "TOML")]
    config: Option<PathBuf>,
    /// For binaries: the number of paired runs
    #[arg(long, default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..), value_name = "K")]
    rounds: u32,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    ensure!(
        args.threshold
            .is_none_or(|percent| percent >= 0.0 && percent.is_finite()),
        "--threshold must be a percentage of 0 or more"
    );
    let share = |default: f64| args.threshold.unwrap_or(default) / 100.0;
    let ([base, new], timing) = match [&args.base, &args.new].map(|path| path.is_file()) {
        [true, true] => (
            paired::run([&args.base, &args.new], args.config.as_deref(), args.rounds)?,
            Timing::Paired(share(PAIRED_THRESHOLD)),
        ),
        [true, _] | [_, true] if args.base.exists() && args.new.exists() => {
            bail!("give two result folders or two binaries, not one of each")
        }
        [true, _] => bail!("{}: no such file", args.new.display()),
        _ => (
            [open_run(&args.base)?, open_run(&args.new)?],
            Timing::Separate(share(SEPARATE_THRESHOLD)),
        ),
    };
    let comparison = Comparison::new(
        &base,
        &new,
        if args.counts_only {
            Timing::Ignored
        } else {
            timing
        },
    );
    output::print(comparison.to_terminal(output::width()))?;
    if let Some(path) = &args.markdown {
        std::fs::write(path, comparison.to_markdown())
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(ExitCode::from(u8::from(comparison.has_regression())))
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
