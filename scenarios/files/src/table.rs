//! What a file of any format holds, before the coordinates are chosen.

use std::path::PathBuf;

use super::error::{FileError, quoted};
use super::label::Texts;
use super::rounding::StoredPrecision;
use hullbench_matrix::Values;

/// Beyond this, differences of coordinates could overflow.
const LARGEST: f64 = 1e300;

pub const NO_MEMORY: &str = "the numbers do not fit in memory";

pub fn is_coordinate(value: f64) -> bool {
    value.abs() <= LARGEST
}

pub fn are_coordinates(values: &[f64]) -> bool {
    // Without an early exit the loop vectorises.
    let others = || values.iter().map(|&value| u64::from(!is_coordinate(value)));
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || others().sum::<u64>() == 0,
    )
}

pub fn complaint(value: f64) -> &'static str {
    if value.is_finite() {
        "is beyond ±1e300"
    } else {
        "is not a finite number"
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Content {
    #[default]
    Numbers,
    /// Numbers of a whole-number type.
    Integers,
    /// One place in a column of vectors or structs, which has this name.
    Element { vector: String, is_whole: bool },
    /// Nothing, not even a name, as spreadsheets leave round a table.
    Margin,
    /// Nothing but missing cells.
    Missing,
    /// What names or groups the rows, such as "text" or "an index".
    Label(String),
    /// Neither a label nor a coordinate, such as a mesh's normals.
    Other(&'static str),
    /// Lists of numbers that differ in length.
    Ragged,
    /// What may be numbers or labels, for the reason given. `leans_to_label` is for such as doses: 10 mg, 20 mg.
    Ambiguous { doubt: String, leans_to_label: bool },
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    pub name: String,
    pub content: Content,
    pub written: StoredPrecision,
    /// The sign or unit that its numbers carry, such as % or €.
    pub unit: Option<String>,
    /// How its cells became numbers, if that needs saying.
    pub conversion: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    #[default]
    None,
    /// The names may be a mere remark, or are the format's own. They count only where the other file has them too.
    Possible,
    Certain,
}

/// A reason not to take the cells of a column.
pub struct CellError {
    pub column: Option<usize>,
    pub is_gap: bool,
    pub text: String,
}

impl<T: Into<String>> From<T> for CellError {
    fn from(text: T) -> Self {
        Self {
            column: None,
            is_gap: false,
            text: text.into(),
        }
    }
}

pub struct Numbers {
    /// Row after row, with NaN where a cell is missing.
    pub values: Values,
    pub has_gaps: bool,
}

/// The cells of a table, which are decoded only as far as they are asked for.
pub trait Cells {
    /// The coordinates in `columns`. A missing one is a fault unless gaps are allowed.
    fn numbers(self: Box<Self>, columns: &[usize], allows_gaps: bool)
    -> Result<Numbers, CellError>;

    fn texts(&self, columns: &[usize]) -> Result<Vec<Texts>, String>;

    fn into_ranges(self: Box<Self>) -> Option<Box<dyn Ranges>> {
        None
    }
}

/// Cells that are still in their file, of which any rows can be decoded.
pub trait Ranges: Send + Sync {
    fn rows(&self) -> usize;

    /// Fills `out` with whole rows of `columns`, from `first_row` on. Returns whether there may be gaps.
    fn read(
        &self,
        columns: &[usize],
        first_row: usize,
        out: &mut [f64],
        allows_gaps: bool,
    ) -> Result<bool, CellError>;

    /// The labels of the ascending `rows`.
    fn texts_at(&self, columns: &[usize], rows: &[usize]) -> Result<Vec<Texts>, String>;

    /// The files, if they are those of a folder.
    fn parts(&self) -> Vec<PathBuf> {
        Vec::new()
    }
}

impl<R: Ranges + 'static> Cells for R {
    fn numbers(
        self: Box<Self>,
        columns: &[usize],
        allows_gaps: bool,
    ) -> Result<Numbers, CellError> {
        let mut values = Values::zeroed(self.rows() * columns.len()).ok_or(NO_MEMORY)?;
        let has_gaps = self.read(columns, 0, &mut values, allows_gaps)?;
        Ok(Numbers { values, has_gaps })
    }

    fn texts(&self, columns: &[usize]) -> Result<Vec<Texts>, String> {
        self.texts_at(columns, &Vec::from_iter(0..self.rows()))
    }

    fn into_ranges(self: Box<Self>) -> Option<Box<dyn Ranges>> {
        Some(self)
    }
}

/// The first two rows of text that was found to have no header.
pub struct FirstRows {
    pub rows: [Vec<String>; 2],
    /// What to ask of the points' first row, should the queries begin with it too.
    pub doubt: String,
}

pub struct Table {
    pub path: PathBuf,
    pub columns: Vec<Column>,
    pub naming: Naming,
    pub rows: usize,
    /// What was passed over or assumed, as parts of the file's one line.
    pub remarks: Vec<String>,
    /// Whether it is a one-dimensional array, which may be a column or a row.
    pub is_flat: bool,
    pub top: Option<FirstRows>,
    /// Whether its reader has carried out `--transpose` already.
    pub is_transposed: bool,
}

pub type Opened = (Table, Box<dyn Cells>);

impl Table {
    pub fn new(columns: Vec<Column>, naming: Naming, rows: usize) -> Self {
        Self {
            path: PathBuf::new(),
            columns,
            naming,
            rows,
            remarks: Vec::new(),
            is_flat: false,
            top: None,
            is_transposed: false,
        }
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// A column as messages name it: by the position that --columns takes, if it has no name.
    pub fn describe(&self, column: usize) -> String {
        match self.columns[column].name.as_str() {
            "" => format!("column {column}"),
            name => quoted(name),
        }
    }

    pub fn error(&self, reason: impl Into<String>) -> FileError {
        FileError::new(&self.path, reason)
    }
}
