//! `hullbench optimize`: solves a user's own problem with one of the companion families.

mod answer;
mod correia;
mod oliveira;
mod problem_file;
mod quadratic;
mod rocha;
mod santos;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use hullbench_solvers::Limits;

use self::answer::Answer;
use self::problem_file::ProblemFile;

/// Every family. A new one is a file and a line here.
const FAMILIES: &[Family] = &[
    correia::FAMILY,
    rocha::FAMILY,
    oliveira::FAMILY,
    santos::FAMILY,
];

/// A kind of problem, and the methods for it.
struct Family {
    /// The value of the `family` key.
    name: &'static str,
    /// What it solves, for the help.
    summary: &'static str,
    methods: &'static [&'static str],
    solve: fn(&ProblemFile, &Request) -> Result<Answer>,
}

/// What the flags and the keys common to all families ask for.
struct Request {
    /// One of the family's methods: the first, unless the user named one.
    method: &'static str,
    time_limit: Option<Duration>,
    max_iterations: Option<u64>,
}

impl Request {
    /// The user's limits, and `defaults` where there are none.
    fn limits(&self, defaults: Limits) -> Limits {
        Limits::new(
            self.time_limit.or(defaults.time),
            self.max_iterations.or(defaults.iterations),
        )
    }
}

/// Solve an optimisation problem of your own with a companion method
#[derive(clap::Args, Debug)]
#[command(after_help = families_help())]
pub struct Args {
    /// A TOML file: `family = "NAME"` and the problem's data, inline or as names of files beside it
    #[arg(value_name = "PROBLEM.toml")]
    problem: PathBuf,
    /// One of the family's methods, listed below
    #[arg(long, value_name = "NAME")]
    method: Option<String>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Give up after this many iterations
    #[arg(long, value_name = "K")]
    max_iterations: Option<u64>,
    /// Print one JSON object, with every digit
    #[arg(long)]
    json: bool,
}

fn families_help() -> String {
    let mut help = "Families:\n".to_owned();
    for family in FAMILIES {
        help += &format!(
            "  {:<9} {}\n  {:<9} methods: {}\n",
            family.name,
            family.summary,
            "",
            family.methods.join(", ")
        );
    }
    help + "\nThe folder examples/ has a problem of each family.\n\
            Exit status: 0 solved; 1 infeasible, unbounded, diverged or stopped; 2 bad input."
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let file = ProblemFile::read(&args.problem)?;
    let place = || args.problem.display().to_string();
    let (family, request) = choose(&args, &file).with_context(place)?;
    let start = Instant::now();
    let answer = (family.solve)(&file, &request).with_context(place)?;
    let is_solved = answer.is_solved();
    let report = answer.report(family.name, request.method, start.elapsed());
    crate::output::print(&if args.json {
        report.json()
    } else {
        report.text()
    })?;
    Ok(ExitCode::from(u8::from(!is_solved)))
}

/// Flags win over the file's keys.
fn choose(args: &Args, file: &ProblemFile) -> Result<(&'static Family, Request)> {
    let common = file.common()?;
    let names = || {
        FAMILIES
            .iter()
            .map(|family| family.name)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let Some(name) = common.family else {
        bail!("the key `family` is missing; it is one of {}", names());
    };
    let Some(family) = FAMILIES
        .iter()
        .find(|family| family.name.eq_ignore_ascii_case(&name))
    else {
        bail!("there is no family `{name}`; the families are {}", names());
    };
    let method = match args.method.as_ref().or(common.method.as_ref()) {
        None => family.methods[0],
        Some(name) => family
            .methods
            .iter()
            .find(|method| method.eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                anyhow!(
                    "{} has no method `{name}`; its methods are {}",
                    family.name,
                    family.methods.join(", ")
                )
            })?,
    };
    let time_limit = match args.time_limit.or(common.time_limit) {
        Some(seconds) if seconds > 0.0 => {
            Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        Some(seconds) => {
            bail!("the time limit is {seconds}, but must be a number of seconds above 0")
        }
        None => None,
    };
    let max_iterations = args.max_iterations.or(common.max_iterations);
    Ok((
        family,
        Request {
            method,
            time_limit,
            max_iterations,
        },
    ))
}
