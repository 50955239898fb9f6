//! `hullbench generate`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use hullbench_parameters::Values;
use hullbench_scenarios::files::write_npy;

use crate::experiment::{Assignment, DEFAULT_SEED, size};
use crate::{machine, output, suggest};

#[derive(clap::Args)]
pub struct Args {
    /// The scenario; `hullbench list` names them
    #[arg(long)]
    scenario: String,
    /// The number of points, to which a decoy adds one; for lp-*, the columns
    #[arg(short, value_parser = size)]
    n: usize,
    /// The dimension; for lp-*, the rows
    #[arg(short, default_value_t = 100, value_parser = size)]
    m: usize,
    /// How many queries, for a scenario that has many
    #[arg(long, default_value_t = NonZeroUsize::MIN, value_name = "K")]
    query_count: NonZeroUsize,
    /// Give one of the scenario's parameters a value, as in corners=10
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Assignment>,
    /// The seed
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Which instance of that seed, from 0
    #[arg(long, default_value_t = 0, value_name = "K")]
    instance: u64,
    /// The folder for points.npy and queries.npy
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let scenario = suggest::scenario(&args.scenario)?;
    let (needed, available) = (
        8e-9 * (args.n as f64 + args.query_count.get() as f64) * args.m as f64,
        1e-9 * machine::available_memory() as f64,
    );
    ensure!(
        needed <= available,
        "n = {}, m = {} needs {needed:.1} GB of memory, and {available:.1} GB is available",
        args.n,
        args.m
    );
    let mut parameters = Values::default();
    for (name, list) in Assignment::gather(&args.set) {
        let mut values = list.flat();
        ensure!(values.len() == 1, "one instance takes one value of {name}");
        parameters.set(name, values.remove(0));
    }
    let instance = scenario.generate_with(
        &parameters,
        args.n,
        args.m,
        args.query_count.get(),
        args.seed,
        args.instance,
    )?;
    std::fs::create_dir_all(&args.out)
        .with_context(|| format!("cannot create {}", args.out.display()))?;
    for (name, matrix) in [
        ("points.npy", &instance.points),
        ("queries.npy", &instance.queries),
    ] {
        let path = args.out.join(name);
        write_npy(&path, matrix.as_slice(), matrix.cols())?;
        output::print(format_args!(
            "{}: {} x {}\n",
            path.display(),
            matrix.rows(),
            matrix.cols()
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}
