//! Which columns are coordinates, and how those of two files pair up.

use std::collections::HashMap;

use super::error::display_name;
use super::table::{Column, Table, transpose};
use super::{FileError, ReadOptions};

/// Headings that mark a column as no coordinate, even when it holds numbers.
const LABEL_NAMES: [&str; 8] = [
    "id", "index", "label", "class", "name", "rowid", "rownames", "rowname",
];

/// A name without its case, spaces and punctuation.
fn plain(name: &str) -> String {
    name.chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Why `column` is no coordinate, if it is not.
fn reason_to_leave_out(table: &Table, column: usize) -> Option<&'static str> {
    let (cells, name) = (&table.columns[column], table.name(column));
    let is_unnamed = |name: &str| {
        name.is_empty()
            || name.starts_with("Unnamed: ")
            || name.starts_with("__index_level_")
            || name == "...1"
    };
    // Spreadsheets leave empty columns round a table. One within it is missing data.
    let is_margin = |columns: &[Column]| columns.iter().all(|column| column.blanks == table.rows());
    match name {
        None | Some("")
            if is_margin(&table.columns[..=column]) || is_margin(&table.columns[column..]) =>
        {
            Some("empty")
        }
        // A few words among numbers are mistakes, which must be reported and not dropped.
        _ if cells.words > cells.numbers => Some("text"),
        Some(name)
            if is_unnamed(name) && (column == 0 || !name.is_empty()) && table.columns.len() > 1 =>
        {
            Some("an index")
        }
        Some(name) if LABEL_NAMES.contains(&plain(name).as_str()) && table.columns.len() > 1 => {
            Some("a label")
        }
        _ => None,
    }
}

/// The columns that `options` picks, or else all that hold coordinates.
pub(super) fn choose(table: &mut Table, options: &ReadOptions) -> Result<Vec<usize>, FileError> {
    if !options.columns.is_empty() {
        return Ok(options
            .columns
            .iter()
            .map(|pick| picked(table, pick))
            .collect::<Result<Vec<_>, _>>()?
            .concat());
    }
    let mut chosen = Vec::new();
    for column in 0..table.columns.len() {
        match reason_to_leave_out(table, column) {
            None => chosen.push(column),
            Some("empty") => {}
            Some(reason) => table.note(format!(
                "column {} is {reason}, and is left out; --columns picks others",
                table.describe(column)
            )),
        }
    }
    if chosen.is_empty() {
        let first = table
            .columns
            .iter()
            .find_map(|column| column.fault.as_ref());
        return Err(table.error(format!(
            "no column holds numbers{}",
            first.map_or(String::new(), |fault| format!("; {}", fault.1))
        )));
    }
    Ok(chosen)
}

fn picked(table: &Table, pick: &str) -> Result<Vec<usize>, FileError> {
    if let Some(column) = Names::of(table).find(pick.trim())? {
        return Ok(vec![column]);
    }
    let (from, to) = pick.split_once('-').unwrap_or((pick, pick));
    let width = table.columns.len();
    match (from.trim().parse::<usize>(), to.trim().parse::<usize>()) {
        (Ok(from), Ok(to)) if from <= to && to < width => Ok((from..=to).collect()),
        (Ok(_), Ok(_)) => Err(table.error(format!(
            "--columns {pick} is out of range: the columns are 0 to {}",
            width - 1
        ))),
        _ => Err(no_such_column(table, pick, "")),
    }
}

fn no_such_column(table: &Table, name: &str, advice: &str) -> FileError {
    let nearest = table
        .names
        .iter()
        .flatten()
        .max_by(|a, b| strsim::jaro(name, a).total_cmp(&strsim::jaro(name, b)));
    let hint = nearest.map_or("the file has no header".into(), |nearest| {
        format!("the nearest is `{}`", nearest.escape_debug())
    });
    table.error(format!(
        "there is no column `{}` ({hint}){advice}",
        name.escape_debug()
    ))
}

/// A table's columns by their plain names.
struct Names<'a>(&'a Table, HashMap<String, Vec<usize>>);

impl<'a> Names<'a> {
    fn of(table: &'a Table) -> Self {
        let mut columns: HashMap<String, Vec<usize>> = HashMap::new();
        for (column, name) in table.names.iter().flatten().enumerate() {
            columns.entry(plain(name)).or_default().push(column);
        }
        Self(table, columns)
    }

    /// An exact match, or else the only one that differs in case or punctuation.
    fn find(&self, name: &str) -> Result<Option<usize>, FileError> {
        let alike = self.1.get(&plain(name)).map_or(&[][..], Vec::as_slice);
        let exact: Vec<usize> = alike
            .iter()
            .copied()
            .filter(|&column| self.0.name(column) == Some(name))
            .collect();
        let is_position = name.starts_with(|letter: char| letter.is_ascii_digit());
        match if exact.is_empty() && !is_position { alike } else { &exact[..] } {
            [] => Ok(None),
            [column] => Ok(Some(*column)),
            _ => Err(self.0.error(format!("more than one column is called `{}`; rename them, or pick by position with --columns", name.escape_debug()))),
        }
    }
}

/// The columns of `queries` that answer to the `chosen` ones of `points`.
pub(super) fn matching(
    points: &Table,
    chosen: &[usize],
    queries: &mut Table,
    options: &ReadOptions,
) -> Result<Vec<usize>, FileError> {
    if points.names.is_some() && points.names == queries.names {
        return Ok(chosen.to_vec());
    }
    if points.names.is_some() && queries.names.is_some() {
        return by_name(points, chosen, queries, options);
    }
    let mut found = choose(queries, &ReadOptions::default())?;
    if !options.columns.is_empty() {
        if queries.columns.len() == points.columns.len() {
            return Ok(chosen.to_vec());
        } else if found.len() != chosen.len() {
            found = choose(queries, options)?;
        }
    }
    // A flat .npy array is one query.
    if queries.is_flat && chosen.len() == queries.rows() {
        *queries = Table {
            path: queries.path.clone(),
            ..Table::of_numbers(std::mem::take(&mut queries.values), chosen.len(), false)
        };
        return Ok((0..chosen.len()).collect());
    }
    if found.len() != chosen.len() {
        let advice = if queries.rows() == points.rows() || queries.rows() == chosen.len() {
            "; if each column is a point, use --transpose"
        } else {
            "; --columns picks among them"
        };
        return Err(queries.error(format!(
            "the queries have {} columns, but the points in {} have {}{advice}",
            found.len(),
            display_name(&points.path),
            chosen.len()
        )));
    }
    Ok(found)
}

fn by_name(
    points: &Table,
    chosen: &[usize],
    queries: &mut Table,
    options: &ReadOptions,
) -> Result<Vec<usize>, FileError> {
    let names = Names::of(queries);
    let advice = format!(
        ", which {} has; rename it, or pick the shared ones with --columns",
        display_name(&points.path)
    );
    let mut found = Vec::new();
    for name in chosen.iter().filter_map(|&column| points.name(column)) {
        found.push(
            names
                .find(name)?
                .ok_or_else(|| no_such_column(queries, name, &advice))?,
        );
    }
    let mut is_used = vec![false; queries.columns.len()];
    if let Some(&twice) = found
        .iter()
        .find(|&&column| std::mem::replace(&mut is_used[column], true))
        .filter(|_| options.columns.is_empty())
    {
        return Err(queries.error(format!(
            "column {} answers to two columns of the points; rename them",
            queries.describe(twice)
        )));
    }
    let is_extra =
        |column: &usize| !is_used[*column] && reason_to_leave_out(queries, *column).is_none();
    match (0..is_used.len())
        .find(is_extra)
        .filter(|_| options.columns.is_empty())
    {
        Some(extra) => Err(queries.error(format!(
            "column {} is not among the coordinates of {}; pick the shared ones with --columns",
            queries.describe(extra),
            display_name(&points.path)
        ))),
        None => Ok(found),
    }
}

/// For a file with a point in each column. Its header and any column of labels are dropped first.
pub(super) fn transposed(mut table: Table) -> Result<Table, FileError> {
    let chosen = choose(&mut table, &ReadOptions::default())?;
    let (path, notes, rows) = (
        table.path.clone(),
        std::mem::take(&mut table.notes),
        table.rows(),
    );
    let matrix = table.into_matrix(&chosen)?;
    Ok(Table {
        path,
        notes,
        ..Table::of_numbers(transpose(matrix.as_slice(), chosen.len()), rows, true)
    })
}
