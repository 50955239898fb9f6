//! `hullbench vertices`

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use hullbench_solvers::{Hull, Options, Points};

use super::tolerance::ToleranceArgs;
use crate::input::InputArgs;
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Rows count from 0, without the header. Of equal rows, the first counts.")]
pub struct Args {
    /// The points, one to a row; - reads standard input
    points: PathBuf,
    /// Print one JSON array of rows
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let matrix = args.input.read(&args.points)?;
    let mut options = Options::default();
    options.tolerance = args.tolerance.tolerance();
    let rows = match Hull::with_options(Points::new(matrix.as_slice(), matrix.cols())?, options)?
        .vertices()
    {
        Ok(rows) => rows,
        Err(stop) => {
            output::note(format_args!(
                "error: a row could not be decided ({stop}); try a larger --eps"
            ));
            return Ok(ExitCode::FAILURE);
        }
    };
    if args.json {
        output::print(format_args!("{}\n", serde_json::to_string(&rows)?))?;
    } else {
        let lines: Vec<String> = rows
            .chunks(10)
            .map(|line| {
                line.iter()
                    .map(|row| format!("{row:>7}"))
                    .collect::<Vec<_>>()
                    .join(" ")
            })
            .collect();
        output::print(format_args!(
            "Vertices: {} of {} rows, counting from 0\n{}\n",
            rows.len(),
            matrix.rows(),
            lines.join("\n")
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}
