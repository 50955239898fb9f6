//! A sheet of any kind of workbook, as a list of the cells that hold something.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::error::{listed, quoted};
use crate::formats::text::{LineNumbers, Origin, column_letters, is_error_value};
use crate::grid::shown;
use crate::options::Decimal;

/// So many empty columns part a table from stray cells, and so many empty rows are no missing data.
const WIDE_GAP: u32 = 16;
const TALL_GAP: u32 = 1000;

#[derive(Clone, PartialEq)]
pub enum Value {
    Number(f64),
    Text(Box<str>),
    Boolean(bool),
    /// A formula whose result the file does not hold.
    Uncalculated,
}

/// Its row and column count from 0.
pub struct SheetCell {
    pub row: u32,
    pub column: u32,
    pub value: Value,
}

impl SheetCell {
    pub fn name(&self) -> String {
        Origin::SHEET.cell(self.row as usize + 1, self.column as usize)
    }
}

#[derive(Default)]
pub struct Hidden {
    pub rows: Vec<Range<u32>>,
    pub columns: Vec<Range<u32>>,
}

#[derive(Default)]
pub struct Sheet {
    pub name: String,
    /// Whether it was one of several, and not asked for.
    pub has_others: bool,
    pub cells: Vec<SheetCell>,
    pub hidden: Hidden,
    /// Whether it holds results of formulas that the workbook itself says are to be calculated again.
    pub has_stale_results: bool,
}

impl Sheet {
    /// Among `sheets`, each with its name and whether it shows: the one that is `wanted`, or else the first that shows.
    /// It has no cells yet, and comes with its position.
    pub fn pick(sheets: &[(&str, bool)], wanted: Option<&str>) -> Result<(Self, usize), String> {
        let found = match wanted {
            Some(wanted) => {
                let is_wanted = |(name, _): &(&str, bool)| {
                    name.trim().to_lowercase() == wanted.trim().to_lowercase()
                };
                sheets.iter().position(is_wanted).ok_or_else(|| {
                    let names = listed(sheets.iter().map(|(name, _)| quoted(name)), 12);
                    format!(
                        "there is no sheet {}; --sheet takes {names}",
                        quoted(wanted)
                    )
                })?
            }
            None => sheets.iter().position(|&(_, shows)| shows).unwrap_or(0),
        };
        let (name, _) = *sheets.get(found).ok_or("the workbook has no worksheet")?;
        let has_others = sheets.len() > 1 && wanted.is_none();
        Ok((
            Self {
                name: name.into(),
                has_others,
                ..Self::default()
            },
            found,
        ))
    }

    pub fn add(&mut self, (row, column): (u32, u32), value: Value) {
        if !matches!(&value, Value::Text(text) if text.trim().is_empty()) {
            self.cells.push(SheetCell { row, column, value });
        }
    }

    /// Puts the cells in order and drops the stray ones. Returns what the user should know of the sheet.
    pub fn tidy(&mut self) -> Vec<String> {
        self.cells.sort_by_key(|cell| (cell.row, cell.column));
        self.cells.dedup_by_key(|cell| (cell.row, cell.column));
        let mut remarks = Vec::from_iter(self.drop_strays());
        let mut rows: Vec<u32> = self.cells.iter().map(|cell| cell.row).collect();
        rows.dedup();
        let rows: LineNumbers = among(rows, &mut self.hidden.rows)
            .map(|row| row + 1)
            .collect();
        if rows.count > 0 {
            remarks.push(format!(
                "read hidden {} like the others",
                Origin::SHEET.lines(&rows)
            ));
        }
        let columns: Vec<String> = among(self.columns(), &mut self.hidden.columns)
            .map(column_letters)
            .collect();
        if !columns.is_empty() {
            let plural = if columns.len() > 1 { "s" } else { "" };
            remarks.push(format!(
                "read hidden sheet column{plural} {} like the others",
                listed(columns.into_iter(), 6)
            ));
        }
        if let Some(cell) = self
            .cells
            .iter()
            .find(|cell| cell.value == Value::Uncalculated)
        {
            remarks.push(format!(
                "formulas that were never calculated, as in {}, have no value",
                cell.name()
            ));
        } else if self.has_stale_results {
            remarks.push("formulas give their stored values, though the workbook asks to be calculated again".into());
        }
        remarks
    }

    /// The columns that hold something, in order.
    fn columns(&self) -> Vec<u32> {
        let mut columns = BTreeSet::new();
        columns.extend(self.cells.iter().map(|cell| cell.column));
        columns.into_iter().collect()
    }

    /// A few cells far to the right of a table would make every row of it that wide.
    fn drop_strays(&mut self) -> Option<String> {
        let rows = self.cells.chunk_by(|a, b| a.row == b.row).count();
        let beyond = |last: u32| self.cells.iter().filter(move |cell| cell.column > last);
        let columns = self.columns();
        let gaps = columns
            .windows(2)
            .filter(|pair| pair[1] - pair[0] > WIDE_GAP);
        let last = gaps
            .map(|pair| pair[0])
            .find(|&last| 2 * beyond(last).count() < rows)?;
        let names: Vec<String> = beyond(last).map(SheetCell::name).collect();
        self.cells.retain(|cell| cell.column <= last);
        Some(format!(
            "passed over {}, far from the table",
            listed(names.into_iter(), 3)
        ))
    }

    /// A line for each row and a tab for each column, from A1 on, so that cells keep their names.
    pub fn as_text(&self, decimal: Decimal) -> String {
        let last = self.cells.iter().map(|cell| cell.column).max().unwrap_or(0);
        let (mut text, mut next_row) = (String::new(), 0);
        for cells in self.cells.chunk_by(|a, b| a.row == b.row) {
            // A line with a tab is a row of gaps, and one without is no row.
            let gap = cells[0].row - next_row;
            let is_within = next_row > 0 && gap < TALL_GAP && last > 0;
            text += &(if is_within { "\t\n" } else { "\n" }).repeat(gap as usize);
            let mut column = 0;
            for cell in cells {
                text.extend((column..cell.column).map(|_| '\t'));
                cell.value.write(&mut text, decimal);
                column = cell.column;
            }
            text.extend((column..last).map(|_| '\t').chain(['\n']));
            next_row = cells[0].row + 1;
        }
        text
    }
}

/// Those of the rising `numbers` that lie in one of the `ranges`.
fn among(numbers: Vec<u32>, ranges: &mut [Range<u32>]) -> impl Iterator<Item = usize> {
    ranges.sort_by_key(|range| range.end);
    let is_among = move |number: &u32| {
        let at = ranges.partition_point(|range| range.end <= *number);
        ranges.get(at).is_some_and(|range| range.contains(number))
    };
    numbers
        .into_iter()
        .filter(is_among)
        .map(|number| number as usize)
}

impl Value {
    /// An error such as #DIV/0!, which must be a gap however the spreadsheet spells it.
    pub fn error(shown: &str) -> Self {
        Self::Text(if is_error_value(shown) { shown } else { "#N/A" }.into())
    }

    fn write(&self, text: &mut String, decimal: Decimal) {
        match self {
            Self::Number(value) if decimal == Decimal::Point => *text += &shown(*value),
            Self::Number(value) => *text += &shown(*value).replace('.', ","),
            Self::Boolean(truth) => *text += if *truth { "TRUE" } else { "FALSE" },
            Self::Uncalculated => *text += "\"#N/A\"",
            Self::Text(words) => {
                let words = words.replace(['\n', '\r'], " ").replace('"', "\"\"");
                // A final backslash would seem to escape the quote.
                text.extend([
                    "\"",
                    &words,
                    if words.ends_with('\\') { " \"" } else { "\"" },
                ]);
            }
        }
    }
}
