//! The one line that tells the user what was taken from a file, and what was not.

use super::choice::reason_to_leave_out;
use crate::error::{counted, display_name, listed, quoted};
use crate::names::{self, flag_for};
use crate::table::{Content, Naming, Table};
use hullbench_matrix::Matrix;

/// The rows that are looked at for signs of a mistake.
const PROBED: usize = 1000;

/// The rows that were skipped, and how many cells of each coordinate were missing.
#[derive(Default)]
pub struct SkippedRows {
    pub rows: Vec<usize>,
    pub by_column: Vec<usize>,
}

impl SkippedRows {
    /// The coordinate that is missing most often.
    pub fn worst(&self) -> usize {
        let columns = (0..self.by_column.len()).rev();
        columns.max_by_key(|&at| self.by_column[at]).unwrap_or(0)
    }
}

/// `warns` is whether to point out coordinates that look like labels.
pub fn line(
    table: &Table,
    chosen: &[usize],
    left_out: &[usize],
    matrix: &Matrix,
    gaps: &SkippedRows,
    warns: bool,
) -> String {
    let mut parts = vec![format!(
        "{}: {}, {}{}",
        display_name(&table.path),
        counted(table.rows - gaps.rows.len(), "row"),
        counted(chosen.len(), "column"),
        taken(table, chosen)
    )];
    parts.extend(table.remarks.iter().cloned());
    if !left_out.is_empty() {
        parts.push(format!("left out {}", not_taken(table, left_out)));
    }
    if !gaps.rows.is_empty() {
        parts.push(format!(
            "skipped {} ({}), most often for {}",
            counted(gaps.rows.len(), "incomplete row"),
            listed(gaps.rows.iter().map(usize::to_string), 5),
            table.describe(chosen[gaps.worst()])
        ));
    }
    parts.extend(conversions(table, chosen));
    parts.extend(likely_labels(table, chosen, matrix).filter(|_| warns));
    parts.extend(likely_gaps(table, chosen, matrix));
    parts.join("; ")
}

fn taken(table: &Table, chosen: &[usize]) -> String {
    let name = |column: usize| match &table.columns[column].content {
        Content::Element { vector, .. } => quoted(vector),
        _ => table.describe(column),
    };
    let (first, last) = (name(chosen[0]), name(chosen[chosen.len() - 1]));
    match chosen.len() {
        _ if table.naming == Naming::None => String::new(),
        _ if first == last => format!(" ({first})"),
        ..=6 => format!(
            " ({})",
            listed(chosen.iter().map(|&column| name(column)), 6)
        ),
        _ => format!(" ({first} to {last})"),
    }
}

fn not_taken(table: &Table, left_out: &[usize]) -> String {
    let entry = |&column: &usize| {
        let name = table.describe(column);
        match (
            &table.columns[column].content,
            reason_to_leave_out(table, column),
        ) {
            (Content::Element { vector, .. }, _) => format!("{} (vectors)", quoted(vector)),
            (_, Some(reason)) => format!("{name} ({reason})"),
            (Content::Missing, _) => format!("{name} (empty)"),
            (Content::Ambiguous { .. }, _) => {
                format!("{name} (not plain numbers; --columns can take it)")
            }
            _ => name,
        }
    };
    let mut entries: Vec<String> = left_out.iter().map(entry).collect();
    entries.dedup();
    listed(entries.into_iter(), 8)
}

fn conversions(table: &Table, chosen: &[usize]) -> Vec<String> {
    let conversion = |column: &usize| table.columns[*column].conversion;
    let mut columns: Vec<usize> = chosen
        .iter()
        .copied()
        .filter(|column| conversion(column).is_some())
        .collect();
    columns.sort_by_key(conversion);
    let say = |alike: &[usize]| {
        let names = listed(alike.iter().map(|&column| table.describe(column)), 3);
        Some(format!("{} in {names}", conversion(&alike[0])?))
    };
    columns
        .chunk_by(|a, b| conversion(a) == conversion(b))
        .filter_map(say)
        .collect()
}

/// Whole numbers under a name such as `sample_id`, or that count the rows, are seldom meant as coordinates.
fn likely_labels(table: &Table, chosen: &[usize], matrix: &Matrix) -> Option<String> {
    let is_likely = |at: usize| {
        let values = || (0..matrix.rows().min(PROBED)).map(|row| matrix.row(row)[at]);
        let name = &table.columns[chosen[at]].name;
        let counts =
            matrix.rows() >= 4 && values().zip(values().skip(1)).all(|(a, b)| b == a + 1.0);
        (counts || (!name.is_empty() && names::suggests_label(name)))
            && values().all(|value| value.fract() == 0.0)
    };
    let (likely, rest): (Vec<usize>, Vec<usize>) = (0..chosen.len()).partition(|&at| is_likely(at));
    let rest: Vec<usize> = rest.into_iter().map(|at| chosen[at]).collect();
    (!likely.is_empty() && !rest.is_empty()).then(|| {
        format!(
            "{} may be an identifier, but is taken as a coordinate: {} leaves it out",
            listed(likely.iter().map(|&at| table.describe(chosen[at])), 4),
            flag_for(table, &rest)
        )
    })
}

/// Instruments and old data sets write such numbers where one is missing.
fn likely_gaps(table: &Table, chosen: &[usize], matrix: &Matrix) -> Option<String> {
    const MARKS: [f64; 6] = [-999.0, -9999.0, -99999.0, -999.9, -999.99, -999.25];
    let rows = matrix.rows().min(PROBED).min(100 * PROBED / chosen.len());
    let values = &matrix.as_slice()[..rows * chosen.len()];
    let at = values
        .iter()
        .position(|value| *value <= -999.0 && MARKS.contains(value))?;
    let (mark, column) = (values[at], at % chosen.len());
    let mut others = values.iter().skip(column).step_by(chosen.len());
    others
        .all(|&value| value == mark || value > -200.0)
        .then(|| {
            format!(
                "{mark} in {} may mark a gap, but is taken as a number",
                table.describe(chosen[column])
            )
        })
}
