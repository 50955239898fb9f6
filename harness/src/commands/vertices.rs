//! `hullbench vertices`

use std::collections::HashSet;
use std::fmt::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use hullbench_scenarios::files::{Dataset, Label};
use hullbench_solvers::{Failure, Hull, Points, Vertices};

use super::tolerance::ToleranceArgs;
use crate::input::InputArgs;
use crate::long_job::{self, Ending, Findings};
use crate::memory::MemoryArgs;
use crate::out::{Cell, Column, Kind, Rows, Target, coordinate_names, text, unused_name};
use crate::output;
use crate::sweeps::Sweeper;

const ROWS_IN_A_LINE: usize = 10;

#[derive(clap::Args)]
#[command(
    after_help = "Rows count from 0, without the header. Of equal rows, the first counts. The list is verified before it is written. Ctrl-C keeps the vertices so far."
)]
pub struct Args {
    /// The points, one to a row; - reads standard input
    points: PathBuf,
    /// Print one JSON array of rows
    #[arg(long)]
    json: bool,
    /// Write the rows themselves to a .csv, .parquet or .jsonl file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    #[command(flatten)]
    memory: MemoryArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let target = (args.out.as_ref())
        .map(|path| Target::new(path, &[&args.points]))
        .transpose()?;
    let memory = args.memory.resolve();
    let set = (args.input).load(&args.points, target.is_some(), Some(memory.room()))?;
    let options = args.tolerance.options();
    let (fields, columns) = layout(&set);
    let found = Found {
        target,
        set: &set,
        fields,
        columns,
        rows: Vec::new(),
        copies: None,
        is_json: args.json,
        has_failed: false,
    };
    if let Some(chunks) = &set.chunks {
        return long_job::run(found, chunks.rows(), "rows", |job| {
            let mut sweeper = Sweeper::new(&args.points, chunks, memory, &job.progress);
            let hull = sweeper.survey(options, args.input.skip_incomplete)?;
            let (vertices, values) = sweeper.call(|sweep| hull.vertices(sweep))?;
            let labels = chunks.labels_at(&set.labels, &vertices.rows)?;
            job.record(chunks.rows(), |found| {
                found.copies = Some((values, labels));
                found.complete(vertices);
            });
            Ok(())
        })
        .inspect(|_| memory.note_excess());
    }
    let points = Points::new(set.matrix.as_slice(), set.matrix.cols())?;
    let hull = Hull::with_options(points, options)?;
    long_job::run(found, points.len(), "rows", |job| {
        let outcome = hull.verified_vertices(|progress| {
            job.record(progress.done, |found| found.rows.extend(progress.proved));
            ControlFlow::Continue(())
        });
        if let Err(Failure::Refused(reason)) = outcome {
            bail!("{}: {reason}", args.points.display());
        }
        job.record(points.len(), |found| match outcome {
            Ok(vertices) => found.complete(vertices),
            Err(failure) => {
                output::note(format_args!(
                    "error: the vertices could not be proved ({failure}); try a larger --eps"
                ));
                found.has_failed = true;
            }
        });
        Ok(())
    })
    .inspect(|_| memory.note_excess())
}

fn hidden_note(vertices: &Vertices, set: &Dataset) -> Option<String> {
    let row = set.row_number(*vertices.hidden.first()?);
    let (who, them) = match vertices.hidden.len() {
        1 => (format!("row {row} is"), "it"),
        count => (format!("{count} rows, such as row {row}, are"), "them"),
    };
    let remedy =
        (vertices.finer_eps).map_or(String::new(), |eps| format!("; --eps {eps:e} finds {them}"));
    Some(format!(
        "note: {who} extreme, but left out for lying within the tolerance of the other vertices' hull{remedy}"
    ))
}

#[derive(Clone, Copy)]
enum Field {
    Coordinate(usize),
    Label(usize),
}

/// The file's columns in their order, so that what is written reads as the file did.
fn layout(set: &Dataset) -> (Vec<Field>, Vec<Column>) {
    let coordinates = coordinate_names(set).enumerate().map(|(at, name)| {
        let column = Column::new(name, Kind::Number);
        (set.positions[at], Field::Coordinate(at), column)
    });
    let labels = set.labels.iter().enumerate().map(|(at, label)| {
        let column = Column::new(&label.name, Kind::Text);
        (label.position, Field::Label(at), column)
    });
    let mut columns: Vec<_> = coordinates.chain(labels).collect();
    columns.sort_by_key(|column| column.0);
    let mut taken = HashSet::new();
    (columns.into_iter())
        .map(|(_, field, mut column)| {
            column.name = unused_name(&column.name, "_", &mut taken);
            (field, column)
        })
        .unzip()
}

/// The vertices so far. They come in no order, so they are written at the end.
struct Found<'a> {
    set: &'a Dataset,
    fields: Vec<Field>,
    columns: Vec<Column>,
    /// Rows of the matrix, or of the file if it is read in chunks.
    rows: Vec<usize>,
    /// In chunks, the coordinates and the labels of just those rows.
    copies: Option<(Vec<f64>, Vec<Label>)>,
    target: Option<Target>,
    is_json: bool,
    has_failed: bool,
}

impl Rows for Found<'_> {
    fn count(&self) -> usize {
        self.rows.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let set = self.set;
        let (values, labels, row) = match &self.copies {
            Some((values, labels)) => (&values[..], labels, row),
            None => (set.matrix.as_slice(), &set.labels, self.rows[row]),
        };
        match self.fields[column] {
            Field::Coordinate(at) => Cell::Number(values[row * set.matrix.cols() + at]),
            Field::Label(at) => labels[at].get(set.row_number(row)).into(),
        }
    }

    fn json(&self, row: usize, line: &mut Vec<u8>) {
        let names = self.columns.iter().map(|column| column.name.as_str());
        text::push_json_object(line, names.zip((0..).map(|column| self.cell(row, column))));
    }
}

impl Found<'_> {
    fn complete(&mut self, vertices: Vertices) {
        if let Some(note) = hidden_note(&vertices, self.set) {
            output::note(note);
        }
        self.rows = vertices.rows;
    }

    fn listing(&self) -> Result<String> {
        let rows: Vec<usize> = self
            .rows
            .iter()
            .map(|&row| self.set.row_number(row))
            .collect();
        if self.is_json {
            return Ok(serde_json::to_string(&rows)? + "\n");
        }
        let mut text = format!(
            "Vertices: {} of {} rows, counting from 0\n",
            rows.len(),
            self.set.file_rows()
        );
        for line in rows.chunks(ROWS_IN_A_LINE) {
            line.iter().try_for_each(|row| write!(text, "{row:>7} "))?;
            text.pop();
            text.push('\n');
        }
        Ok(text)
    }
}

impl Findings for Found<'_> {
    fn finish(mut self, ending: Ending) -> Result<ExitCode> {
        if ending == Ending::Failed {
            return Ok(ExitCode::FAILURE);
        }
        self.rows.sort_unstable();
        if let Some(target) = self.target.take() {
            let mut file = target.create(&self.columns)?;
            // After Ctrl-C, the search still keeps the usual pool busy.
            let pool = rayon::ThreadPoolBuilder::new().build()?;
            pool.install(|| file.append(&self))?;
            file.close()?;
        }
        if self.has_failed {
            return Ok(ExitCode::FAILURE);
        }
        output::print(self.listing()?)?;
        if ending == Ending::Interrupted {
            output::note("interrupted: these rows are vertices, but there may be more");
        }
        Ok(ExitCode::SUCCESS)
    }
}
