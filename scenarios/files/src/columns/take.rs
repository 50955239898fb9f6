//! Takes the chosen columns from a table.

use std::collections::HashSet;
use std::sync::Arc;

use super::choice::reason_to_leave_out;
use super::note::{self, SkippedRows};
use super::remedies::with_remedies;
use crate::chunks::Chunks;
use crate::dataset::Dataset;
use crate::error::{FileError, OTHER_FORMAT, refusal, refusal_of_queries};
use crate::label::{Label, Texts};
use crate::names;
use crate::options::{ReadOptions, Role};
use crate::table::{Content, Naming, Opened, Table};
use hullbench_matrix::Matrix;
use hullbench_matrix::Values;

/// About the values that are read at once from a file that stays in chunks, to make the notes from.
const HEAD_VALUES: usize = 1 << 14;

pub fn take(
    (mut table, cells): Opened,
    chosen: Vec<usize>,
    role: Role,
    options: &ReadOptions,
) -> Result<Dataset, FileError> {
    let mut is_chosen = vec![false; table.columns.len()];
    chosen.iter().for_each(|&column| is_chosen[column] = true);
    let left_out: Vec<usize> = (0..table.columns.len())
        .filter(|&column| !is_chosen[column] && table.columns[column].content != Content::Margin)
        .collect();
    let labelled = if options.labels && role != Role::Points {
        &left_out[..]
    } else {
        &[]
    };
    let dataset = |table: &Table, matrix: Matrix, gaps: SkippedRows, labels| {
        let warns = options.columns.is_empty() && role != Role::Queries;
        let columns = || chosen.iter().map(|&column| &table.columns[column]);
        Dataset {
            notes: vec![note::line(table, &chosen, &left_out, &matrix, &gaps, warns)],
            matrix,
            names: (table.naming != Naming::None)
                .then(|| columns().map(|column| column.name.clone()).collect()),
            written: columns().map(|column| column.written).collect(),
            positions: chosen.clone(),
            labels,
            skipped: gaps.rows,
            chunks: None,
        }
    };

    let need = 8 * table.rows as u64 * chosen.len() as u64;
    if need > options.query_room(role) {
        return Err(table.error(refusal_of_queries(need)));
    }
    if need > options.room_for(role) {
        let ranges =
            (cells.into_ranges()).ok_or_else(|| table.error(refusal(need, OTHER_FORMAT)))?;
        let labels = labels(
            &mut table,
            &|columns| ranges.texts_at(columns, &[]),
            labelled,
            role,
        );
        table.remarks.push("read in chunks".into());
        let mut head = vec![0.0; HEAD_VALUES.div_ceil(chosen.len()).min(table.rows) * chosen.len()];
        let chunks = Arc::new(Chunks::new(
            table,
            ranges,
            chosen.clone(),
            options.skip_incomplete,
        ));
        chunks.read(0, &mut head)?;
        let head = Matrix::new(head, chosen.len());
        return Ok(Dataset {
            chunks: Some(chunks.clone()),
            ..dataset(chunks.table(), head, SkippedRows::default(), labels)
        });
    }

    let labels = labels(&mut table, &|columns| cells.texts(columns), labelled, role);
    let mut numbers = cells
        .numbers(&chosen, options.skip_incomplete)
        .map_err(|fault| with_remedies(&table, &chosen, fault))?;
    let gaps = if numbers.has_gaps {
        close_gaps(&mut numbers.values, chosen.len())
    } else {
        SkippedRows::default()
    };
    if numbers.values.is_empty() && role != Role::Queries {
        return Err(table.error(format!(
            "every row is incomplete, most often in {}; --columns can leave that out",
            table.describe(chosen[gaps.worst()])
        )));
    }
    table.rows = numbers.values.len() / chosen.len() + gaps.rows.len();
    Ok(dataset(
        &table,
        Matrix::new(numbers.values, chosen.len()),
        gaps,
        labels,
    ))
}

/// Removes the rows that hold a NaN.
fn close_gaps(values: &mut Values, width: usize) -> SkippedRows {
    let mut gaps = SkippedRows {
        rows: Vec::new(),
        by_column: vec![0; width],
    };
    let (all, mut filled) = (&mut **values, 0);
    for (row, start) in (0..all.len()).step_by(width).enumerate() {
        let cells = &all[start..start + width];
        if cells.iter().any(|value| value.is_nan()) {
            gaps.rows.push(row);
            for (count, value) in gaps.by_column.iter_mut().zip(cells) {
                *count += usize::from(value.is_nan());
            }
        } else {
            all.copy_within(start..start + width, filled);
            filled += width;
        }
    }
    values.truncate(filled);
    gaps
}

type TextsOf<'a> = &'a dyn Fn(&[usize]) -> Result<Vec<Texts>, String>;

fn labels(table: &mut Table, texts_of: TextsOf, left_out: &[usize], role: Role) -> Vec<Label> {
    let is_spare = |column: usize| match table.columns[column].content {
        Content::Other(_) | Content::Ragged | Content::Element { .. } => true,
        Content::Numbers | Content::Integers => {
            reason_to_leave_out(table, column).is_none()
                && !names::suggests_label(&table.columns[column].name)
        }
        _ => false,
    };
    let is_wanted = |column: &usize| role == Role::Alone || !is_spare(*column);
    let wanted: Vec<usize> = left_out.iter().copied().filter(is_wanted).collect();
    if wanted.is_empty() {
        return Vec::new();
    }
    // A column that is no coordinate must not fail the read, nor take the other labels with it.
    let texts: Vec<_> = match texts_of(&wanted) {
        Ok(texts) => texts.into_iter().map(Some).collect(),
        Err(_) => wanted
            .iter()
            .map(|&column| texts_of(&[column]).ok()?.pop())
            .collect(),
    };
    let (mut labels, mut taken, mut remarks) = (Vec::new(), HashSet::new(), Vec::new());
    for (position, texts) in wanted.into_iter().zip(texts) {
        let Some(texts) = texts else {
            remarks.push(format!(
                "{} cannot be decoded as labels",
                table.describe(position)
            ));
            continue;
        };
        let mut name = match table.columns[position].name.as_str() {
            "" if position == 0 && table.naming == Naming::Certain => "index".into(),
            "" => format!("column_{position}"),
            name => name.to_owned(),
        };
        while !taken.insert(name.clone()) {
            name += &format!("_{position}");
        }
        labels.push(Label {
            name,
            position,
            is_spare: is_spare(position),
            texts,
        });
    }
    table.remarks.extend(remarks);
    labels
}
