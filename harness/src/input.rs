//! The flags that say how to read users' files.

use std::path::Path;

use anyhow::{Result, ensure};
use hullbench_scenarios::Matrix;
use hullbench_scenarios::files::{self, Dataset, Decimal, ReadOptions};

use crate::{machine, output};

#[derive(clap::Args)]
#[command(
    next_help_heading = "Reading files (text, .xlsx, .npy, Parquet or a mesh; the layout is normally detected)"
)]
pub struct InputArgs {
    /// The coordinates, by name or by position from 0: x,y,z or 1,4-6
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    columns: Vec<String>,
    /// Leave out rows with missing coordinates; the others keep their numbers
    #[arg(long)]
    pub skip_incomplete: bool,
    /// Pair the queries' columns with the points' in order, whatever their names
    #[arg(long)]
    by_position: bool,
    /// The sheet of a workbook; a second --sheet is the queries' [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Vec<String>,
    /// Each column of the files is a point, as in the thesis
    #[arg(long)]
    transpose: bool,
    /// The first row names the columns (with --transpose, the first column names the rows)
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The first row is data
    #[arg(long)]
    no_header: bool,
    /// A first line such as "2 40" is the dimension and the count of points, wherever those fit
    #[arg(long)]
    qhull: bool,
    /// The character between cells, or tab, or space for any whitespace
    #[arg(long, value_parser = delimiter, value_name = "CHAR")]
    delimiter: Option<u8>,
    /// The decimal mark: point or comma
    #[arg(long, value_parser = decimal, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// The text encoding, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Lines to pass over at the top of each text file
    #[arg(long, default_value_t = 0, value_name = "K")]
    skip_rows: usize,
    /// Lines to pass over at the end of each text file [default: totals and closing remarks]
    #[arg(long, value_name = "K")]
    skip_footer: Option<usize>,
    /// A line that starts with #, % or // is a comment, even if it has the shape of a row
    #[arg(long, conflicts_with = "no_comments")]
    comments: bool,
    /// Such a line is a row
    #[arg(long)]
    no_comments: bool,
}

fn delimiter(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("give one punctuation mark, or tab, or space".into()),
    }
}

fn decimal(text: &str) -> Result<Decimal, String> {
    match text {
        "point" | "." => Ok(Decimal::Point),
        "comma" | "," => Ok(Decimal::Comma),
        _ => Err("give point or comma".into()),
    }
}

impl InputArgs {
    fn options(&self) -> Result<ReadOptions> {
        ensure!(
            self.sheet.len() <= 2,
            "give --sheet once, or twice: for the points and for the queries"
        );
        let mut options = ReadOptions::default();
        (options.columns, options.encoding) = (self.columns.clone(), self.encoding.clone());
        (options.transpose, options.skip_rows) = (self.transpose, self.skip_rows);
        (options.delimiter, options.decimal) = (self.delimiter, self.decimal);
        options.header = (self.header || self.no_header).then_some(self.header);
        options.comments = (self.comments || self.no_comments).then_some(self.comments);
        (options.skip_incomplete, options.by_position) = (self.skip_incomplete, self.by_position);
        (options.sheet, options.query_sheet) =
            (self.sheet.first().cloned(), self.sheet.get(1).cloned());
        (options.skip_footer, options.qhull) = (self.skip_footer, self.qhull);
        Ok(options)
    }

    /// Points that need more than `room` bytes are left to be read in chunks.
    pub fn load(&self, path: &Path, with_labels: bool, room: Option<u64>) -> Result<Dataset> {
        let mut options = self.options()?;
        (options.labels, options.room) = (with_labels, room);
        let dataset = files::read_dataset(path, &options)?;
        show(&dataset.notes);
        Ok(dataset)
    }

    /// The points, and the queries with their labels.
    pub fn load_pair(
        &self,
        points: &Path,
        queries: &Path,
        room: u64,
    ) -> Result<(Dataset, Dataset)> {
        let mut options = self.options()?;
        (options.labels, options.room) = (true, Some(room));
        options.room_with_queries = Some(machine::available_memory());
        let (points, queries) = files::read_datasets(points, queries, &options)?;
        show(&points.notes);
        show(&queries.notes);
        Ok((points, queries))
    }

    pub fn read_pair(&self, points: &Path, queries: &Path) -> Result<(Matrix, Matrix)> {
        let pair = files::read_pair(points, queries, &self.options()?)?;
        show(&pair.notes);
        Ok((pair.points, pair.queries))
    }
}

pub fn show(notes: &[String]) {
    notes
        .iter()
        .for_each(|note| output::note(format_args!("note: {note}")));
}
