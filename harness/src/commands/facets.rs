//! `hullbench facets`

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use hullbench_reports::exhibit::Table;
use hullbench_reports::units::{counted, significant};
use hullbench_scenarios::files::Dataset;
use hullbench_solvers::{Facets, Failure, Hull, Points};

use super::tolerance::ToleranceArgs;
use crate::input::InputArgs;
use crate::long_job::{self, Ending, Findings};
use crate::memory::MemoryArgs;
use crate::out::text::{
    push_integer, push_json_list, push_json_number, push_json_numbers, push_json_object,
    write_json_list,
};
use crate::out::{Cell, Column, Kind, Rows, Target, check_destination, coordinate_names};
use crate::output;

const SHOWN_PLANES: usize = 20;
const SHOWN_VERTICES: usize = 20;

#[derive(clap::Args)]
#[command(
    after_help = "Rows count from 0, without the header. A point x is inside when normal·x + offset ≤ 0 for every plane. The result is verified before it is written."
)]
pub struct Args {
    /// The points, one to a row, in 1 to 8 dimensions; - reads standard input
    points: PathBuf,
    /// Print one JSON object, with the equations, simplices, vertices, volume, area and dimension
    #[arg(long)]
    json: bool,
    /// Write the planes to a .csv, .parquet or .jsonl file, or in 3 dimensions the mesh to an .obj file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    #[command(flatten)]
    input: InputArgs,
}

enum Destination<'a> {
    Table(Target),
    Mesh(&'a Path),
}

impl<'a> Destination<'a> {
    fn new(path: &'a Path, input: &Path) -> Result<Self> {
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("obj") => check_destination(path, &[input]).map(|_| Self::Mesh(path)),
            Some("csv" | "parquet" | "jsonl" | "ndjson") => {
                Target::new(path, &[input]).map(Self::Table)
            }
            _ => bail!(
                "--out {}: the name must end in .csv, .parquet, .jsonl or .obj",
                path.display()
            ),
        }
    }
}

pub fn execute(args: Args) -> Result<ExitCode> {
    let destination = args
        .out
        .as_deref()
        .map(|path| Destination::new(path, &args.points))
        .transpose()?;
    let memory = MemoryArgs::default().resolve();
    let set = args.input.load(&args.points, false, Some(memory.room()))?;
    if let Some(chunks) = &set.chunks {
        let refusal = memory.refuse_in_chunks("facets", chunks.rows() * chunks.cols());
        bail!("{refusal}; `hullbench vertices --out` writes the rows that it needs");
    }
    let points = Points::new(set.matrix.as_slice(), set.matrix.cols())?;
    if let Some(Destination::Mesh(path)) = destination {
        ensure!(
            points.dim() == 3,
            "--out {}: a mesh needs 3 dimensions, and the points have {}; write .csv",
            path.display(),
            points.dim()
        );
    }
    let hull = Hull::with_options(points, args.tolerance.options())?;
    let found = Found {
        set: &set,
        destination,
        is_json: args.json,
        outcome: Err(Failure::Interrupted),
    };
    long_job::run(found, 100, "per cent", |job| {
        let mut shown = 0;
        let outcome = hull.find_facets(u64::MAX, |progress| {
            let done = (100.0 * progress.share) as usize;
            if done > std::mem::replace(&mut shown, done) {
                job.record(done, |_| ());
            }
            ControlFlow::Continue(())
        });
        job.record(100, |found| found.outcome = outcome);
        Ok(())
    })
}

struct Found<'a> {
    set: &'a Dataset,
    destination: Option<Destination<'a>>,
    is_json: bool,
    outcome: Result<Facets, Failure>,
}

impl Findings for Found<'_> {
    fn finish(self, _: Ending) -> Result<ExitCode> {
        let facets = match self.outcome {
            Ok(facets) => facets,
            Err(Failure::Refused(reason)) => {
                bail!("{reason}. `hullbench solve` answers queries without facets")
            }
            Err(Failure::Interrupted) => {
                output::note(
                    "interrupted: a part of the facets proves nothing, so none were written",
                );
                return Ok(ExitCode::FAILURE);
            }
            Err(failure) => {
                output::note(format_args!(
                    "error: the facets could not be proved ({failure}); try a larger --eps"
                ));
                return Ok(ExitCode::FAILURE);
            }
        };
        let normals = coordinate_names(self.set).map(|name| format!("normal_{name}"));
        let columns = normals
            .chain(["offset".into()])
            .map(|name| Column::new(name, Kind::Number))
            .collect();
        let polytope = Polytope {
            set: self.set,
            facets,
            columns,
        };
        match self.destination {
            Some(Destination::Table(target)) => {
                let mut file = target.create(&polytope.columns)?;
                file.append(&polytope)?;
                file.close()?;
            }
            Some(Destination::Mesh(path)) => polytope
                .write_mesh(path)
                .with_context(|| format!("cannot write {}", path.display()))?,
            None => {}
        }
        match self.is_json {
            true => output::print_with(|out| polytope.write_json(out)).map(drop)?,
            false => output::print(polytope.to_text())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// The facets in the user's terms. As a table, it has a row for each equation.
struct Polytope<'a> {
    set: &'a Dataset,
    facets: Facets,
    columns: Vec<Column>,
}

impl Rows for Polytope<'_> {
    fn count(&self) -> usize {
        self.facets.equations.len() / self.columns.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        Cell::Number(self.facets.equations[row * self.columns.len() + column])
    }

    fn json(&self, row: usize, line: &mut Vec<u8>) {
        let names = self.columns.iter().map(|column| column.name.as_str());
        push_json_object(line, names.zip((0..).map(|column| self.cell(row, column))));
    }
}

impl Polytope<'_> {
    fn simplices(&self) -> std::slice::ChunksExact<'_, usize> {
        self.facets
            .simplices
            .chunks_exact(self.facets.dimension.max(1))
    }

    fn write_json(&self, out: &mut impl Write) -> std::io::Result<()> {
        let push_rows = |line: &mut Vec<u8>, rows: &[usize]| {
            push_json_list(line, *b"[]", rows, |line, &row| {
                push_integer(line, self.set.row_number(row))
            })
        };
        let mut line = br#"{"dimension":"#.to_vec();
        push_integer(&mut line, self.facets.dimension);
        for (key, value) in [
            (r#","volume":"#, self.facets.volume),
            (r#","area":"#, self.facets.area),
        ] {
            line.extend(key.as_bytes());
            push_json_number(&mut line, Some(value));
        }
        line.extend(br#","vertices":"#);
        push_rows(&mut line, &self.facets.vertices);
        line.extend(br#","simplices":"#);
        out.write_all(&line)?;
        write_json_list(out, self.simplices(), push_rows)?;
        out.write_all(br#","equations":"#)?;
        let equations = self.facets.equations.chunks_exact(self.columns.len());
        write_json_list(out, equations, push_json_numbers)?;
        out.write_all(b"}\n")
    }

    fn to_text(&self) -> String {
        let Facets {
            dimension,
            vertices,
            volume,
            area,
            ..
        } = &self.facets;
        let list = |rows: &[usize]| {
            rows.iter()
                .map(|&row| self.set.row_number(row).to_string())
                .collect::<Vec<_>>()
                .join(" ")
        };
        let names = self.columns.iter().map(|column| column.name.as_str());
        let mut table = Table::new(
            "facets",
            "Facets",
            ["rows"].into_iter().chain(names).collect::<Vec<_>>(),
        );
        let corners = self
            .simplices()
            .map(list)
            .chain(std::iter::repeat("all".into()));
        for (corners, equation) in corners
            .zip(self.facets.equations.chunks_exact(self.columns.len()))
            .take(SHOWN_PLANES)
        {
            table.push(
                [corners]
                    .into_iter()
                    .chain(equation.iter().map(|&value| significant(value, 6)))
                    .collect::<Vec<_>>(),
            );
        }
        if self.count() > SHOWN_PLANES {
            table = table.with_note(format!("… and {} more.", self.count() - SHOWN_PLANES));
        }
        let dim = self.set.matrix.cols();
        let [volume, area] = [volume, area].map(|&value| significant(value, 9));
        let size = match (dim, dim - dimension) {
            (1, _) => format!("Length {volume}"),
            (2, 0) => format!("Area {volume}, perimeter {area}"),
            (2, 1) => format!("Area 0, perimeter {area} (there and back)"),
            (2, _) => "Area 0".into(),
            (_, 1) => format!("Volume 0, area {area} (both sides)"),
            _ => format!("Volume {volume}, area {area}"),
        };
        let flatness = if *dimension < dim {
            format!(
                "The points are flat: their hull has dimension {dimension}, and the planes that hold all rows keep it there.\n"
            )
        } else {
            String::new()
        };
        format!(
            "{}\nVertices{}: {}{}\n{size}; {} {} and {}.\n{flatness}The facets were verified; --json prints them all in full.\n",
            table.to_terminal(output::width()),
            if *dimension == 2 { ", in order" } else { "" },
            list(&vertices[..vertices.len().min(SHOWN_VERTICES)]),
            if vertices.len() > SHOWN_VERTICES {
                " …"
            } else {
                ""
            },
            vertices.len(),
            if vertices.len() == 1 {
                "vertex"
            } else {
                "vertices"
            },
            counted(self.simplices().len(), "facet"),
        )
    }

    /// A solid is triangles that face outwards. A flat hull is one polygon, line or point.
    fn write_mesh(&self, path: &Path) -> std::io::Result<()> {
        let (
            mut file,
            Facets {
                dimension,
                vertices,
                ..
            },
        ) = (BufWriter::new(File::create(path)?), &self.facets);
        for &row in vertices {
            let point = self.set.matrix.row(row);
            writeln!(file, "v {:?} {:?} {:?}", point[0], point[1], point[2])?;
        }
        if *dimension == 3 {
            let number = |row: usize| vertices.partition_point(|&vertex| vertex <= row);
            (self.simplices()).try_for_each(|rows| {
                writeln!(
                    file,
                    "f {} {} {}",
                    number(rows[0]),
                    number(rows[1]),
                    number(rows[2])
                )
            })?;
        } else {
            let numbers: String = (1..=vertices.len())
                .map(|number| format!(" {number}"))
                .collect();
            writeln!(file, "{}{numbers}", ["p", "l", "f"][*dimension])?;
        }
        file.flush()
    }
}
