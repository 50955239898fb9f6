//! Solvers in other programs. Each sample is a fresh process that times itself.

mod instance;
mod leftovers;
mod process;
mod protocol;

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use hullbench_reports::record::{Plan, Row};
use hullbench_solvers::{Stop, TraceStep};

pub use self::instance::{Instance, Paths};
pub use self::process::{Heard, Process};
use self::protocol::Request;
pub use self::protocol::{Message, TaskAnswer};

/// For a solver that says `ready`, the seconds past its limit that it has to write its answer.
const GRACE: f64 = 0.5;
/// The seconds past its limit that a solver has to start up in.
const START_UP: f64 = 5.0;
/// On top of those, it loads and writes no less than this many bytes a second.
const SLOWEST_TRANSFER: f64 = 5e7;
/// Room for a million iterates.
const TRACE_BYTES: usize = 1 << 27;

/// Runs `command` on the question that `row` names, and fills in `row`'s time and counts.
/// The outer error is the harness's own; the inner one is why the solver has no answer.
pub fn ask(
    command: &[String],
    instance: &Instance,
    plan: &Plan,
    row: &mut Row,
) -> Result<Result<Message, Stop>> {
    let request = Request::new(instance, plan, row)?;
    row.repeats = 1;
    Ok(take_sample(command, instance, &request, row)
        .unwrap_or_else(|error| Err(Stop::Failed(format!("{error:#}")))))
}

/// Runs `command` for its iterates on the question that `row` names. `None` if it does not offer them.
pub fn trace(
    command: &[String],
    instance: &Instance,
    plan: &Plan,
    row: &Row,
) -> Result<Option<Vec<TraceStep>>> {
    let mut request = Request::new(instance, plan, row)?;
    if request.trace.replace(true).is_none() {
        return Ok(None);
    }
    let answer =
        converse(command, instance, &request, row)?.context("it did not answer in time")?;
    match answer.stop()? {
        Some(Stop::Skipped(_)) => Ok(None),
        _ => answer.into_trace().map(Some),
    }
}

fn take_sample(
    command: &[String],
    instance: &Instance,
    request: &Request,
    row: &mut Row,
) -> Result<Result<Message, Stop>> {
    let start = Instant::now();
    let Some(answer) = converse(command, instance, request, row)? else {
        row.seconds = request.time_limit;
        return Ok(Err(Stop::TimeLimit));
    };
    let (stop, wall) = (answer.stop()?, start.elapsed().as_secs_f64());
    let seconds = match stop {
        Some(_) => answer.seconds.unwrap_or(wall),
        None => answer.seconds.context("the answer has no seconds")?,
    };
    ensure!(
        (0.0..=wall + GRACE).contains(&seconds),
        "it claims {seconds} s, but ran for {wall:.3} s"
    );
    (row.seconds, row.iterations, row.dot_products) =
        (seconds, answer.iterations, answer.dot_products);
    let late = (seconds > request.time_limit).then_some(Stop::TimeLimit);
    Ok(stop.or(late).map_or(Ok(answer), Err))
}

/// Starts the program, and returns its answer unless the time runs out.
fn converse(
    command: &[String],
    instance: &Instance,
    request: &Request,
    row: &Row,
) -> Result<Option<Message>> {
    let (n, m, queries) = (request.n, request.m, row.queries.unwrap_or(0));
    let trace_bytes = match request.trace {
        Some(true) => TRACE_BYTES,
        _ => 0,
    };
    let longest_line = 64 * (n + (queries + 1) * (m + 2)) as u64 + (trace_bytes + (1 << 16)) as u64;
    let mut process = Process::start(
        command,
        instance.directory,
        row.threads,
        &serde_json::to_string(request)?,
        longest_line,
    )?;
    let mut hear = |extra: f64, rows: usize| {
        let bytes = 8.0 * (rows * m) as f64 + trace_bytes as f64;
        let seconds = request.time_limit + extra + bytes / SLOWEST_TRANSFER;
        match process.listen(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)) {
            Heard::Line(line) => Message::parse(line).map(Some),
            Heard::Nothing => Ok(None),
            Heard::End => bail!("it ended without an answer {}", process.post_mortem()),
        }
    };
    match hear(START_UP, n + queries)? {
        Some(message) if message.ready => hear(GRACE, queries),
        answer => Ok(answer),
    }
}
