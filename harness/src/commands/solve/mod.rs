//! `hullbench solve`

mod answer;
mod near_miss;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use hullbench_reports::units;
use hullbench_solvers::check::Checker;
use hullbench_solvers::{Hull, Limits, Options, Points};
use rayon::prelude::*;

use self::answer::Answer;
use super::tolerance::ToleranceArgs;
use crate::input::InputArgs;
use crate::{output, suggest};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullbench solve points.csv queries.csv --project\n\nRows count from 0, without the header. Every certificate is verified before it is printed."
)]
pub struct Args {
    /// The points, one to a row; - reads standard input
    points: PathBuf,
    /// The queries, one to a row
    queries: PathBuf,
    /// The method; `hullbench list` names them
    #[arg(long, default_value = "auto", value_name = "NAME")]
    solver: String,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    /// Also give the nearest point of the hull, and the distance to it
    #[arg(long)]
    project: bool,
    /// One JSON object a line, with the whole certificate
    #[arg(long)]
    json: bool,
    /// Give up on a query after this long [default: none for auto; 20 for the others]
    #[arg(long, allow_hyphen_values = true, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Give up on a query after this many iterations [default: none for auto; as in `run` for the others]
    #[arg(long, value_name = "K")]
    max_iterations: Option<u64>,
    #[command(flatten)]
    input: InputArgs,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let mut options = Options::default();
    let is_default_solver = options.solver.name() == suggest::solver(&args.solver)?.name();
    let time = args
        .time_limit
        .map(Duration::try_from_secs_f64)
        .transpose()
        .context("--time-limit")?;
    let (points, queries) = args.input.read_pair(&args.points, &args.queries)?;
    let (points, queries) = (
        Points::new(points.as_slice(), points.cols())?,
        Points::new(queries.as_slice(), queries.cols())?,
    );
    let defaults = if is_default_solver {
        options.limits
    } else {
        Limits::thesis(points.len())
    };
    options.limits = Limits::new(
        time.or(defaults.time),
        args.max_iterations.or(defaults.iterations),
    );
    (options.solver, options.tolerance) =
        (suggest::solver(&args.solver)?, args.tolerance.tolerance());

    let start = Instant::now();
    let hull = Hull::with_options(points, options)?;
    let mut answers: Vec<Answer> = if args.project {
        (0..queries.len())
            .into_par_iter()
            .map(|row| hull.project(queries.row(row)).map(Answer::from))
            .collect::<Result<_, _>>()?
    } else {
        hull.query_batch(queries)?
            .into_iter()
            .map(Answer::from)
            .collect()
    };
    let seconds = start.elapsed().as_secs_f64();
    let checker = Checker::new(points, options.tolerance);
    answers
        .par_iter_mut()
        .enumerate()
        .for_each(|(row, answer)| answer.verify(&checker, queries.row(row)));
    let outside = (0..answers.len()).filter(|&row| answers[row].word() == "outside");
    if let Some(note) = near_miss::constant_column(points, queries, outside) {
        output::note(note);
    }

    if args.json {
        output::print(
            answers
                .iter()
                .enumerate()
                .map(|(row, answer)| format!("{}\n", answer.to_json(row)))
                .collect::<String>(),
        )?;
    } else {
        let count = |word: &str| {
            answers
                .iter()
                .filter(|answer| answer.word() == word)
                .count()
        };
        output::print(format_args!(
            "{}\n{} inside, {} outside, {} undecided, in {} (n = {}, m = {}).\nEach verdict's certificate was verified; --json prints them all in full.\n",
            answer::table(&answers, args.project).to_terminal(output::width()),
            count("inside"),
            count("outside"),
            count("undecided"),
            units::seconds(seconds),
            points.len(),
            points.dim(),
        ))?;
    }
    Ok(ExitCode::from(u8::from(
        !answers.iter().all(Answer::is_complete),
    )))
}
