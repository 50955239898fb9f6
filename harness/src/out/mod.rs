//! The file that `--out` names: rows are added as they come, as CSV, Parquet or JSON lines.

mod parquet;
mod rows;
pub mod text;

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use same_file::Handle;

pub use self::rows::{Cell, Column, Kind, Rows, coordinate_names, unused_name};

#[derive(Clone, Copy)]
enum Format {
    Csv,
    Parquet,
    JsonLines,
}

/// A path that is fit to write to. Nothing is written until the inputs have been read.
pub struct Target {
    path: PathBuf,
    format: Format,
}

impl Target {
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let shown = path.display();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match extension.to_str() {
            Some("csv") => Format::Csv,
            Some("parquet") => Format::Parquet,
            Some("jsonl" | "ndjson") => Format::JsonLines,
            _ => bail!("--out {shown}: the name must end in .csv, .parquet or .jsonl"),
        };
        let folder = check_destination(path, inputs)?;
        for input in inputs {
            let is_among_parts = matches!(format, Format::Parquet)
                && (input.canonicalize()).is_ok_and(|parts| folder.starts_with(parts));
            if is_among_parts {
                bail!(
                    "--out {shown} would become a part of the input {}; choose another folder",
                    input.display()
                );
            }
        }
        check_writable(path).with_context(|| cannot_write(path))?;
        Ok(Self {
            path: path.to_owned(),
            format,
        })
    }

    pub fn is_json(&self) -> bool {
        matches!(self.format, Format::JsonLines)
    }

    pub fn create(self, columns: &[Column]) -> Result<OutFile> {
        let open = || -> Result<Writer> {
            let mut file = File::create(&self.path)?;
            Ok(match self.format {
                Format::Csv => {
                    file.write_all(&text::csv_header(columns))?;
                    Writer::Csv(file, columns.len())
                }
                Format::Parquet => Writer::Parquet(Box::new(parquet::Writer::new(file, columns)?)),
                Format::JsonLines => Writer::JsonLines(file),
            })
        };
        Ok(OutFile {
            writer: open().with_context(|| cannot_write(&self.path))?,
            path: self.path,
        })
    }
}

/// The folder of `path`, if that exists and `path` is none of the `inputs`.
pub fn check_destination(path: &Path, inputs: &[&Path]) -> Result<PathBuf> {
    let shown = path.display();
    if inputs.iter().any(|input| is_same_file(path, input)) {
        bail!("--out {shown} would overwrite an input; choose another name");
    }
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let folder = folder.unwrap_or(Path::new(".")).canonicalize();
    folder.with_context(|| format!("--out {shown}: cannot find its folder"))
}

/// Finds out before a long job, and leaves the file as it was. Opening a pipe could block.
fn check_writable(path: &Path) -> std::io::Result<()> {
    if path.symlink_metadata().is_err() {
        return File::create_new(path).and_then(|_| std::fs::remove_file(path));
    }
    if path.is_file() || path.is_dir() {
        File::options().append(true).open(path)?;
    }
    Ok(())
}

/// Sees through links and a redirected standard input. Pipes are not opened, since that can block.
fn is_same_file(out: &Path, input: &Path) -> bool {
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let input = match input == Path::new("-") {
        true => Handle::stdin().ok(),
        false => open(input),
    };
    input.is_some() && input == open(out)
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

enum Writer {
    Csv(File, usize),
    Parquet(Box<parquet::Writer>),
    JsonLines(File),
}

pub struct OutFile {
    path: PathBuf,
    writer: Writer,
}

impl OutFile {
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_table(&self) -> bool {
        !matches!(self.writer, Writer::JsonLines(_))
    }

    pub fn append(&mut self, rows: &impl Rows) -> Result<()> {
        match &mut self.writer {
            Writer::Csv(file, width) => text::write_csv(file, rows, *width).map_err(Into::into),
            Writer::Parquet(writer) => writer.append(rows),
            Writer::JsonLines(file) => text::write_json_lines(file, rows).map_err(Into::into),
        }
        .with_context(|| cannot_write(&self.path))
    }

    /// A Parquet file cannot be read without this.
    pub fn close(self) -> Result<()> {
        match self.writer {
            Writer::Parquet(writer) => writer.close().with_context(|| cannot_write(&self.path)),
            Writer::Csv(..) | Writer::JsonLines(_) => Ok(()),
        }
    }
}
