//! Tables: typed cells, so that people get rounded text and programs get the numbers.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::units;

/// One entry of a [`Table`]. Text, integers, floats and options of them convert with `into()`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    Empty,
    /// Plain text, never markup.
    Text(String),
    /// A count.
    Integer(i64),
    /// A finite number for data files, and how people see it.
    Number(f64, String),
    /// A lower bound, and how people see it. Data files keep it apart from the measurements of its column.
    AtLeast(f64, String),
    /// An upper bound, likewise.
    AtMost(f64, String),
}

impl Cell {
    /// A number that people see as `text`.
    pub fn shown(value: f64, text: impl Into<String>) -> Self {
        if value.is_finite() {
            Self::Number(value, text.into())
        } else {
            Self::Text(text.into())
        }
    }

    /// A time, shown in a unit that suits it.
    pub fn seconds(value: f64) -> Self {
        Self::shown(value, units::seconds(value))
    }

    /// A number shown with this many decimals.
    pub fn fixed(value: f64, decimals: usize) -> Self {
        Self::shown(value, format!("{value:.decimals$}"))
    }

    /// What people see.
    pub fn text(&self) -> String {
        match self {
            Self::Empty => "-".to_owned(),
            Self::Text(text)
            | Self::Number(_, text)
            | Self::AtLeast(_, text)
            | Self::AtMost(_, text) => text.clone(),
            Self::Integer(value) => value.to_string(),
        }
    }

    pub(crate) fn value(&self) -> Option<f64> {
        match *self {
            Self::Integer(value) => Some(value as f64),
            Self::Number(value, _) | Self::AtLeast(value, _) | Self::AtMost(value, _) => {
                Some(value)
            }
            Self::Empty | Self::Text(_) => None,
        }
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::shown(value, units::significant(value, 4))
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl From<i64> for Cell {
    fn from(value: i64) -> Self {
        Self::Integer(value)
    }
}

impl From<i32> for Cell {
    fn from(value: i32) -> Self {
        Self::Integer(value.into())
    }
}

impl From<u32> for Cell {
    fn from(value: u32) -> Self {
        Self::Integer(value.into())
    }
}

impl From<u64> for Cell {
    fn from(value: u64) -> Self {
        i64::try_from(value).map_or_else(|_| (value as f64).into(), Self::Integer)
    }
}

impl From<usize> for Cell {
    fn from(value: usize) -> Self {
        (value as u64).into()
    }
}

/// The cells of a row, from values of mixed types: `cells!["greedy", 30, 0.25]`.
#[macro_export]
macro_rules! cells {
    ($($value:expr),* $(,)?) => { vec![$($crate::exhibit::Cell::from($value)),*] };
}

/// A table with a header row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Table {
    /// The stem of its files.
    pub name: String,
    /// Its heading.
    pub title: String,
    /// How to read it; may be empty.
    pub note: String,
    /// The column headings.
    pub columns: Vec<String>,
    /// The rows. Missing cells are empty.
    pub rows: Vec<Vec<Cell>>,
    #[serde(default)]
    pub(crate) layout: Layout,
}

/// How a [`Table`] is set for people. CSV and Parquet ignore it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Layout {
    /// Whether the page opens with the table.
    pub(crate) is_main: bool,
    /// Headings to show in place of the columns' names, which programs rely on.
    pub(crate) headings: Vec<String>,
    /// The row and column of each cell in bold.
    pub(crate) bold: BTreeSet<(usize, usize)>,
    /// The columns that name a case. On a narrow page they become a heading above its rows.
    pub(crate) section_columns: Vec<usize>,
    /// Whether a column with no value at all is left out.
    pub(crate) hides_empty_columns: bool,
    /// A row, and the words that set it and those after it apart.
    pub(crate) divider: Option<(usize, String)>,
}

impl Table {
    /// A table with no rows yet. `name` is the stem of its files.
    pub fn new(
        name: impl Into<String>,
        title: impl Into<String>,
        columns: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            note: String::new(),
            columns: columns.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
            layout: Layout::default(),
        }
    }

    /// Says how to read the table.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.note = note.into();
        self
    }

    /// Adds a row; see [`cells!`](crate::cells).
    pub fn push(&mut self, row: impl IntoIterator<Item = impl Into<Cell>>) {
        self.rows.push(row.into_iter().map(Into::into).collect());
    }

    /// The table as people get it: with its divider as a row, and without the columns that it hides.
    pub(crate) fn shown(&self) -> Self {
        let is_shown = |&index: &usize| {
            !self.layout.hides_empty_columns || self.column(index).any(|cell| *cell != Cell::Empty)
        };
        let kept: Vec<usize> = (0..self.columns.len()).filter(is_shown).collect();
        let place = |index: &usize| kept.binary_search(index).ok();
        let headings = kept.iter().map(|&index| self.heading(index));
        let mut shown = Self::new(&self.name, &self.title, headings).with_note(&self.note);
        shown.layout.section_columns = self
            .layout
            .section_columns
            .iter()
            .filter_map(place)
            .collect();
        for row in 0..self.rows.len() {
            if let Some((_, words)) = self.layout.divider.as_ref().filter(|(at, _)| *at == row) {
                shown.push((0..kept.len()).map(|place| if place == 0 { words } else { "" }));
            }
            let bold = kept.iter().filter(|&&index| self.is_bold(row, index));
            shown
                .layout
                .bold
                .extend(bold.filter_map(|index| Some((shown.rows.len(), place(index)?))));
            shown.push(kept.iter().map(|&index| self.cell(row, index).clone()));
        }
        shown
    }

    pub(crate) fn heading(&self, index: usize) -> &str {
        self.layout
            .headings
            .get(index)
            .unwrap_or(&self.columns[index])
    }

    pub(crate) fn headings(&self) -> impl Iterator<Item = &str> {
        (0..self.columns.len()).map(|index| self.heading(index))
    }

    pub(crate) fn cell(&self, row: usize, index: usize) -> &Cell {
        self.rows[row].get(index).unwrap_or(&Cell::Empty)
    }

    pub(crate) fn is_bold(&self, row: usize, index: usize) -> bool {
        self.layout.bold.contains(&(row, index))
    }

    pub(crate) fn column(&self, index: usize) -> impl Iterator<Item = &Cell> {
        self.rows
            .iter()
            .map(move |row| row.get(index).unwrap_or(&Cell::Empty))
    }

    /// The text of every cell, row by row, after `escape`; `bold` then marks those that are bold.
    pub(crate) fn texts(
        &self,
        escape: fn(&str) -> String,
        bold: fn(String) -> String,
    ) -> Vec<Vec<String>> {
        let text = |row, index| match escape(&self.cell(row, index).text()) {
            text if self.is_bold(row, index) => bold(text),
            text => text,
        };
        let line = |row| {
            (0..self.columns.len())
                .map(|index| text(row, index))
                .collect()
        };
        (0..self.rows.len()).map(line).collect()
    }

    /// For each column, whether it holds numbers, which are set flush right.
    pub(crate) fn numeric_columns(&self) -> Vec<bool> {
        (0..self.columns.len())
            .map(|index| self.column(index).any(|cell| cell.value().is_some()))
            .collect()
    }
}
