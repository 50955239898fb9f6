//! Tells titles, names and units from data.

use super::layout::Layout;
use super::number::{is_missing, is_number, is_word};
use super::records::{WHITESPACE, is_comment, line_number};
use super::sample::{Record, sample, usual_width};

/// Passes over titles and the header. A row that may be damaged data is data, so that its fault is reported.
pub(super) fn first_data_row(
    text: &str,
    records: &[Record],
    header: Option<bool>,
) -> Result<usize, String> {
    let with_numbers = records.iter().position(|record| record.numbers() > 0);
    let Some(body) = with_numbers.map(|first| &records[first..]) else {
        return Err(match records.last() {
            None => "the file is empty".into(),
            Some(_) if records.len() == 1 => format!(
                "line {} is the only row, and has no numbers",
                line_number(text, records[0].offset)
            ),
            Some(last) => format!(
                "no numbers were found: line {}, column 1 is `{:.40}`; --delimiter and --decimal say how to read them",
                line_number(text, last.offset),
                last.cells[0].escape_debug().to_string()
            ),
        });
    };
    let width = usual_width(&body[body.len() / 2..]);
    let is_numeric = |column: usize| {
        2 * body
            .iter()
            .filter(|record| record.cells.get(column).is_some_and(|cell| is_number(cell)))
            .count()
            > body.iter().filter(|record| record.numbers() > 0).count()
    };
    let numeric: Vec<usize> = (0..width).filter(|&column| is_numeric(column)).collect();
    let is_data = |record: &Record| {
        // "Count,150" above a table: a key and a value.
        let is_remark = record.filled() <= 2 && is_word(record.cells[0]) && record.filled() < width;
        let has_value = |cell: &&str| is_number(cell) || (!cell.is_empty() && is_missing(cell));
        // "site,m,m,-" under a header: units, where a dash is no missing value.
        let is_units = record.numbers() == 0
            && numeric
                .iter()
                .filter_map(|&column| record.cells.get(column))
                .any(|cell| is_word(cell));
        let is_ruled = record
            .cells
            .iter()
            .all(|cell| cell.chars().all(|letter| letter == '-'));
        !is_remark
            && !is_ruled
            && !is_units
            && (numeric
                .iter()
                .filter_map(|&column| record.cells.get(column))
                .any(has_value)
                || record.numbers() == record.filled())
    };
    let mut first = records
        .iter()
        .position(is_data)
        .unwrap_or(records.len() - body.len());
    // A header further down shows that what lies above it is not data, numbers or not.
    let is_header = |record: &Record| {
        record.cells.len() == width && record.cells.iter().all(|cell| is_word(cell))
    };
    if let Some(later) = records.iter().position(is_header).filter(|&at| {
        at > first
            && at + 1 < records.len()
            && records[..at].iter().all(|record| {
                is_word(record.cells[0]) && record.filled() <= 2 && numeric.first() == Some(&0)
            })
    }) {
        first = (later + 1..records.len())
            .find(|&at| is_data(&records[at]))
            .unwrap_or(later + 1);
    }
    match header {
        Some(true) if first == 0 && records.len() == 1 => {
            Err("the file has a header, but no rows".into())
        }
        Some(true) => Ok(first.max(1)),
        Some(false) => Ok(0),
        None if first == 0 && records.len() > 1 && is_numbered_header(text, records)? => Ok(1),
        None => Ok(first),
    }
}

/// Whether the first row is pandas' 0, 1, 2, …, or years or the like under an unnamed index.
fn is_numbered_header(text: &str, records: &[Record]) -> Result<bool, String> {
    let (top, rest) = (&records[0].cells, &records[1..]);
    let counts_from = |first: usize, cells: &mut dyn Iterator<Item = &str>| {
        cells
            .zip(first..)
            .all(|(cell, number)| cell == number.to_string())
    };
    if top.len() > 1 && top[0].is_empty() {
        let index = || rest.iter().map(|record| record.cells[0]);
        let is_index = counts_from(0, &mut index()) || index().all(is_word);
        return Ok(is_index || (top.len() > 2 && counts_from(0, &mut top[1..].iter().copied())));
    }
    let is_integer = |cell: &&str| cell.parse::<i64>().is_ok();
    if top.len() < 2
        || !counts_from(0, &mut top.iter().copied())
        || rest
            .iter()
            .any(|record| record.cells.iter().all(is_integer))
    {
        return Ok(false);
    }
    // pandas writes a whole float as 1.0. Other programs write 1, so two such cells are no evidence.
    let has_whole_floats = rest
        .iter()
        .flat_map(|record| &record.cells)
        .any(|cell| cell.ends_with(".0"));
    match (top.len(), rest.len()) {
        (4.., _) => Ok(true),
        _ if has_whole_floats => Ok(true),
        (2, ..4) => Ok(false),
        _ => Err(format!(
            "line {} is {}, which may be a point or pandas' column numbers; say --header or --no-header",
            line_number(text, records[0].offset),
            top.join(", ")
        )),
    }
}

impl Layout {
    pub(super) fn find_names(
        &mut self,
        text: &str,
        records: &[Record],
        first: usize,
        header: Option<bool>,
    ) -> Result<(), String> {
        let width = self.width;
        let named = |record: &Record| {
            record
                .cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1)
        };
        let data_width = records[first..]
            .iter()
            .map(named)
            .max()
            .unwrap_or(width)
            .min(width);
        // R leaves out the name of its row names. A lone cell above a wider table is a title.
        let has_row_names = |record: &Record| {
            named(record) + 1 == data_width
                && (named(record) > 1 || text[record.offset..].starts_with('"'))
        };
        let fits = |record: &Record| {
            (data_width..=width).contains(&named(record)) || has_row_names(record)
        };
        let above = &records[..first];
        let Some(mut at) = above.iter().rposition(fits) else {
            if let Some(record) = above.last().filter(|record| {
                named(record) > width
                    && self.delimiter != WHITESPACE
                    && record.cells.iter().all(|cell| !cell.contains(' '))
            }) {
                return Err(format!(
                    "line {} has {width} columns, but the header on line {} has {}",
                    line_number(text, self.start),
                    line_number(text, record.offset),
                    named(record)
                ));
            }
            self.names = commented_header(text, self).filter(|_| header != Some(false));
            self.note_passed_over(text, above.iter());
            return Ok(());
        };
        let is_unit = |cell: &&str| is_missing(cell) || cell.starts_with(['(', '[']);
        let is_units = |record: &Record| {
            record.cells.iter().all(is_unit)
                || record.cells.contains(&"-")
                || record
                    .cells
                    .iter()
                    .filter(|cell| !is_unit(cell))
                    .any(|unit| record.cells.iter().filter(|cell| *cell == unit).count() > 1)
        };
        if at > 0 && is_units(&above[at]) && fits(&above[at - 1]) {
            at -= 1;
        }
        let mut names: Vec<String> = above[at]
            .cells
            .iter()
            .map(|cell| cell.replace("\"\"", "\""))
            .collect();
        if has_row_names(&above[at]) {
            let mut row_names: Vec<&str> = records[first..]
                .iter()
                .map(|record| record.cells[0])
                .collect();
            row_names.sort_unstable();
            let is_index = row_names.windows(2).all(|pair| pair[0] != pair[1])
                && row_names
                    .iter()
                    .all(|name| !is_number(name) || name.parse::<u64>().is_ok());
            if !is_index {
                return Err(format!(
                    "line {} has {data_width} columns, but the header on line {} has {}; --skip-rows passes over a title",
                    line_number(text, self.start),
                    line_number(text, above[at].offset),
                    data_width - 1
                ));
            }
            names.insert(0, String::new());
        }
        names.resize(width, String::new());
        self.names = Some(names);
        self.note_passed_over(text, above[..at].iter().chain(&above[at + 1..]));
        Ok(())
    }

    fn note_passed_over<'a>(&mut self, text: &str, records: impl Iterator<Item = &'a Record<'a>>) {
        let lines: Vec<String> = records
            .map(|record| line_number(text, record.offset).to_string())
            .collect();
        if !lines.is_empty() {
            self.notes
                .push(format!("passed over line {} as titles", lines.join(", ")));
        }
    }
}

/// NumPy writes a header as a comment, just above the data: "# x,y".
fn commented_header(text: &str, layout: &Layout) -> Option<Vec<String>> {
    let line = text[..layout.start]
        .trim_end()
        .rsplit(['\n', '\r'])
        .next()
        .filter(|line| is_comment(line))?;
    let cells = sample(
        line.trim_start_matches(['#', '%', '/', ' ']),
        0,
        layout.delimiter,
    )
    .pop()?
    .cells;
    // Between spaces, any remark of the right length would pass for names, unless they are short.
    let is_name = |cell: &&str| {
        is_word(cell)
            && !cell.contains(' ')
            && (layout.delimiter != WHITESPACE || cell.len() <= 3 || cell.contains('_'))
    };
    (layout.width > 1 && cells.len() == layout.width && cells.iter().all(is_name))
        .then(|| cells.into_iter().map(String::from).collect())
}
