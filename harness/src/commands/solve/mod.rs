//! `hullbench solve`

mod along;
mod answerer;
mod batch;
mod in_chunks;
mod near_misses;
mod preview;
mod report;
mod rounded_ranges;
mod sheet;
mod slack;
mod trial;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};

use hullbench_solvers::{Hull, Limits, Options, Points};

use self::answerer::Answerer;
use self::batch::{Asked, Batch};
use self::near_misses::NearMisses;
use self::report::Report;
use self::rounded_ranges::RoundedRanges;
use self::sheet::Layout;
use self::slack::Slack;
use self::trial::Trial;
use super::tolerance::ToleranceArgs;
use crate::input::InputArgs;
use crate::memory::MemoryArgs;
use crate::out::Target;
use crate::sweeps::Sweeper;
use crate::{long_job, output, suggest};

/// A projection and its row of a table take about a kilobyte, however few the columns are.
const MOST_PROJECTIONS_HELD: usize = 1 << 14;

const IN_CHUNKS: &str = "under a lower --memory, an .npy or Parquet file is read in chunks";

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hullbench solve points.csv queries.csv --project --out answers.csv\n\nRows count from 0, without the header. Every certificate is verified before it is written. Ctrl-C keeps the answers so far."
)]
pub struct Args {
    /// The points, one to a row; - reads standard input
    points: PathBuf,
    /// The queries, one to a row
    #[arg(required_unless_present = "leave_one_out")]
    queries: Option<PathBuf>,
    /// Take each of the points as a query against the hull of the others
    #[arg(long, conflicts_with = "queries")]
    leave_one_out: bool,
    /// The method; `hullbench list` names them
    #[arg(long, default_value = "auto", value_name = "NAME")]
    solver: String,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    /// Also give the nearest point of the hull, its weights, and the distance to it
    #[arg(long)]
    project: bool,
    /// Also give the depth: 1 at the mean of the points, 0 on the boundary, negative outside
    #[arg(long)]
    depth: bool,
    /// Also give the least and greatest value of this column in the hull, at the query's other coordinates
    #[arg(long, value_name = "COLUMN")]
    along: Option<String>,
    /// One JSON object a line, with the whole certificate
    #[arg(long)]
    json: bool,
    /// Write every answer to a .csv, .parquet or .jsonl file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Say on standard error what was built, and how many answers each route gave
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    memory: MemoryArgs,
    /// Give up on a query after this long [default: none for auto; 20 for the others]
    #[arg(long, allow_hyphen_values = true, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Give up on a query after this many iterations [default: none for auto; as in `run` for the others]
    #[arg(long, value_name = "K")]
    max_iterations: Option<u64>,
    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    /// The options, except for the limits that depend on the points.
    fn options(&self) -> Result<Options> {
        let mut options = self.tolerance.options();
        options.solver = suggest::solver(&self.solver)?;
        let time = self.time_limit.map(Duration::try_from_secs_f64).transpose();
        options.limits = Limits::new(time.context("--time-limit")?, self.max_iterations);
        Ok(options)
    }
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let mut options = args.options()?;
    let inputs = [
        &*args.points,
        args.queries.as_deref().unwrap_or(&args.points),
    ];
    let target = (args.out.as_ref())
        .map(|path| Target::new(path, &inputs))
        .transpose()?;
    let memory = args.memory.resolve();
    let (point_set, query_set) = match &args.queries {
        Some(queries) => args
            .input
            .load_pair(&args.points, queries, memory.room())
            .map(|(points, queries)| (points, Some(queries)))?,
        None => (
            args.input.load(&args.points, true, Some(memory.room()))?,
            None,
        ),
    };
    let query_set = query_set.as_ref().unwrap_or(&point_set);
    ensure!(
        !args.leave_one_out || point_set.file_rows() - point_set.skipped.len() > 1,
        "--leave-one-out: {} has only one row, and leaving that out leaves no hull",
        args.points.display()
    );
    let along = (args.along.as_ref()).map(|pick| along::column(&point_set, pick));
    let asked = Asked {
        project: args.project,
        depth: args.depth,
        along: along.transpose()?,
        leave_one_out: args.leave_one_out,
    };

    let start = Instant::now();
    let is_auto = options.solver.name() == Options::default().solver.name();
    let layout = Layout::new(&point_set, query_set, asked);
    let writes_proofs = args.json || target.as_ref().is_some_and(Target::is_json);
    let report = Report::new(&layout, start, args.json, target);
    let queries = &query_set.matrix;
    let memory = match args.leave_one_out {
        true => memory,
        false => memory.beside_queries(queries.as_slice()),
    };
    if let Some(chunks) = &point_set.chunks {
        if let Some(flag) = in_chunks::obstacle(asked, is_auto) {
            return Err(memory.refuse_in_chunks(flag, chunks.rows() * chunks.cols()));
        }
        return long_job::run(report, chunks.rows(), "rows", |job| {
            let mut sweeper = Sweeper::new(&args.points, chunks, memory, &job.progress);
            let hull = sweeper.survey(options, args.input.skip_incomplete)?;
            in_chunks::answer(job, &hull, &mut sweeper, queries, asked.project)?;
            if args.explain {
                job.record(chunks.rows(), |_| output::note(sweeper.explain()));
            }
            Ok(())
        })
        .inspect(|_| memory.note_excess());
    }

    let points = Points::new(point_set.matrix.as_slice(), point_set.matrix.cols())?;
    if !is_auto {
        let (given, usual) = (options.limits, Limits::thesis(points.len()));
        options.limits = Limits::new(
            given.time.or(usual.time),
            given.iterations.or(usual.iterations),
        );
    }
    let hull = Hull::with_options(points, options)?;
    long_job::run(report, queries.rows(), "queries", |job| {
        if queries.rows() == 0 {
            return job.record(0, |report| report.add(&Batch::default()).map(drop));
        }
        let dim = queries.cols();
        let slices = hull.batches(Points::new(queries.as_slice(), dim)?)?;
        let wants_proofs = writes_proofs || !is_auto;
        let room = memory.for_searches(points.as_slice());
        let keeps_certificates = wants_proofs || asked.project || asked.along.is_some();
        let mut most = (hull.queries_at_once(queries.rows(), keeps_certificates, room))
            .map_err(|shortage| anyhow!("{shortage}; {IN_CHUNKS}"))?;
        if asked.project {
            most = most.min(MOST_PROJECTIONS_HELD);
        }
        let trial = Trial {
            most_at_once: most,
            points,
            queries: query_set,
            options,
            leaves_one_out: args.leave_one_out,
        };
        let allowance = |range: f64| args.tolerance.eps * range + args.tolerance.atol;
        let slack = Slack::of(&point_set, query_set, |_, range| allowance(range));
        let rounded_ranges = asked.along.and_then(|along| {
            let slack = Slack::of(&point_set, query_set, |column, range| {
                match column == along {
                    true => f64::INFINITY,
                    false => allowance(range) / rounded_ranges::MARGIN,
                }
            });
            Some(RoundedRanges::new(trial, along, slack?))
        });
        let mut answerer = Answerer {
            hull: &hull,
            asked,
            // Other solvers are often undecided, and only a certificate says why.
            proofs_wanted: if wants_proofs {
                usize::MAX
            } else {
                preview::SHOWN_ROWS
            },
            near_misses: NearMisses::new(trial, slack),
            rounded_ranges,
        };
        let mut done = 0;
        for values in slices.flat_map(|slice| slice.as_slice().chunks(most * dim)) {
            let queries = Points::new(values, dim)?;
            let batch = answerer.answer(done, queries)?;
            done += queries.len();
            if !job.record(done, |report| report.add(&batch))? {
                return Ok(());
            }
        }
        let of_ranges = answerer.rounded_ranges.and_then(|ranges| ranges.note());
        for note in answerer.near_misses.note().into_iter().chain(of_ranges) {
            job.record(done, |_| output::note(note));
        }
        if args.explain {
            job.record(done, |_| output::note(hull.explain()));
        }
        Ok(())
    })
    .inspect(|_| memory.note_excess())
}
