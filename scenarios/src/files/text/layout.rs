//! Works out a text file's delimiter and decimal mark, and where its header and data lie.

use super::number::{self, is_missing, is_number, is_word};
use super::records::{Records, WHITESPACE, is_comment, line_number, next_line};
use crate::files::{Decimal, ReadOptions};

/// The records that decide the delimiter and the header.
const SAMPLE: usize = 200;

pub(super) struct Layout {
    pub(super) delimiter: u8,
    pub(super) decimal: Decimal,
    pub(super) width: usize,
    pub(super) names: Option<Vec<String>>,
    /// The offset of the first row of data.
    pub(super) start: usize,
    pub(super) notes: Vec<String>,
}

struct Record<'a> {
    offset: usize,
    cells: Vec<&'a str>,
}

impl Record<'_> {
    fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

fn sample(text: &str, start: usize, delimiter: u8) -> Vec<Record<'_>> {
    // Very wide rows say enough in a few records.
    const MOST_BYTES: usize = 1 << 18;
    let mut records = Records::new(text, start, delimiter);
    let mut sample = Vec::new();
    let mut cells = Vec::new();
    while (sample.len() < 8 || (sample.len() < SAMPLE && records.position < start + MOST_BYTES))
        && let Some(offset) = records.next(&mut cells)
    {
        sample.push(Record {
            offset,
            cells: cells.clone(),
        });
    }
    sample
}

pub(super) fn detect(text: &str, options: &ReadOptions) -> Result<Layout, String> {
    let mut start =
        (0..options.skip_rows.min(text.len())).fold(0, |offset, _| next_line(text, offset));
    let mut delimiter = options.delimiter;
    // Excel's way to declare the delimiter.
    if let [
        b's',
        b'e',
        b'p',
        b'=',
        declared @ 0..0x80,
        b'\r' | b'\n',
        ..,
    ] = text.as_bytes()[start..]
    {
        (start, delimiter) = (next_line(text, start), delimiter.or(Some(declared)));
    }
    let delimiter = delimiter.unwrap_or_else(|| guess_delimiter(text, start, options.decimal));
    let records = sample(text, start, delimiter);
    let first = first_data_row(text, &records, options.header)?;
    let is_one_word = |record: &Record| record.cells.len() == 1 && !record.cells[0].contains(' ');
    let may_be_decimal = |record: &Record| {
        record.cells.len() == 2
            && record.cells[0].parse::<i64>().is_ok()
            && record.cells[1].bytes().all(|byte| byte.is_ascii_digit())
    };
    if delimiter == b','
        && options.delimiter.is_none()
        && options.decimal.is_none()
        && first > 0
        && is_one_word(&records[first - 1])
        && records[first..].iter().all(may_be_decimal)
    {
        let line = line_number(text, records[first].offset);
        return Err(format!(
            "line {line} may be one number under a name, or two under a title; say --decimal comma or --decimal point"
        ));
    }
    let mut layout = Layout {
        delimiter,
        decimal: Decimal::Point,
        width: usual_width(&records[first..]),
        names: None,
        start: records[first].offset,
        notes: Vec::new(),
    };
    layout.find_names(text, &records, first, options.header)?;
    layout.decimal = options
        .decimal
        .map_or_else(|| guess_decimal(text, &layout), Ok)?;
    Ok(layout)
}

/// The delimiter that yields the most rows of numbers, and then the fewest cells that are none.
fn guess_delimiter(text: &str, start: usize, decimal: Option<Decimal>) -> u8 {
    let score = |delimiter: u8| {
        let records = sample(text, start, delimiter);
        let rows = || records.iter().filter(|record| record.numbers() > 0);
        let split = rows().filter(|record| record.cells.len() > 1).count();
        // "1,5;2,5" splits at commas too, but leaves a semicolon within a cell.
        let leftovers = rows()
            .filter(|record| {
                record.cells.iter().any(|cell| {
                    cell.contains([';', '\t', '|', ' '])
                        && cell.split([';', '\t', '|', ' ']).all(is_number)
                        && !is_number(cell)
                })
            })
            .count();
        (split - leftovers.min(split), rows().count())
    };
    let candidates = [b';', b'\t', b'|', b',', WHITESPACE]
        .into_iter()
        .filter(|&delimiter| delimiter != b',' || decimal != Some(Decimal::Comma));
    // Of equal scores the last wins, so the order is reversed.
    let best = candidates
        .rev()
        .max_by_key(|&delimiter| score(delimiter))
        .unwrap_or(b';');
    // Columns aligned with tabs have runs of them, which are not empty cells.
    let is_aligned = |records: Vec<Record>| {
        records.iter().all(|record| {
            record.cells.len() > record.filled()
                && record.numbers() == record.filled()
                && record.filled() == records[0].filled()
        })
    };
    if best == b'\t' && is_aligned(sample(text, start, best)) {
        WHITESPACE
    } else {
        best
    }
}

/// The commonest width; of equally common ones, the earliest.
fn usual_width(records: &[Record]) -> usize {
    let count = |width: usize| {
        records
            .iter()
            .filter(|record| record.cells.len() == width)
            .count()
    };
    records
        .iter()
        .rev()
        .map(|record| record.cells.len())
        .max_by_key(|&width| count(width))
        .unwrap_or(1)
}

/// Passes over titles and the header. A row that may be damaged data is data, so that its fault is reported.
fn first_data_row(text: &str, records: &[Record], header: Option<bool>) -> Result<usize, String> {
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
    fn find_names(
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

/// The first number that only one mark can explain decides. "1,234" alone decides nothing.
fn guess_decimal(text: &str, layout: &Layout) -> Result<Decimal, String> {
    let data = &text[layout.start..];
    if !data.contains(if layout.delimiter == b',' { '"' } else { ',' }) {
        return Ok(Decimal::Point);
    }
    let mut records = Records::new(text, layout.start, layout.delimiter);
    let (mut cells, mut doubt) = (Vec::new(), None);
    while let Some(offset) = records.next(&mut cells) {
        for (column, cell) in cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.contains([',', '.']))
        {
            match (
                number::parse(cell, Decimal::Point),
                number::parse(cell, Decimal::Comma),
            ) {
                (Some(_), None) => return Ok(Decimal::Point),
                (None, Some(_)) => return Ok(Decimal::Comma),
                (Some(_), Some(_)) if cell.contains(',') => {
                    _ = doubt.get_or_insert((offset, column, *cell))
                }
                _ => {}
            }
        }
    }
    doubt.map_or(Ok(Decimal::Point), |(offset, column, cell)| {
        Err(format!("line {}, column {}: the comma in `{cell}` may mark decimals or thousands; say --decimal comma or --decimal point", line_number(text, offset), column + 1))
    })
}
