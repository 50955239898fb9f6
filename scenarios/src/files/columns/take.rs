//! Takes the chosen columns from a table.

use std::collections::HashSet;

use super::choice::reason_to_leave_out;
use super::note::{self, SkippedRows};
use crate::Matrix;
use crate::files::dataset::{Dataset, Label};
use crate::files::error::FileError;
use crate::files::names::{self, flag_for};
use crate::files::options::{ReadOptions, Role};
use crate::files::table::{CellError, Cells, Content, Naming, Opened, Table};
use crate::values::Values;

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
    let labels = if options.labels && role != Role::Points {
        labels(&mut table, &*cells, &left_out, role)
    } else {
        Vec::new()
    };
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
    let matrix = Matrix::new(numbers.values, chosen.len());
    let warns = options.columns.is_empty() && role != Role::Queries;
    let columns = || chosen.iter().map(|&column| &table.columns[column]);
    Ok(Dataset {
        notes: vec![note::line(
            &table, &chosen, &left_out, &matrix, &gaps, warns,
        )],
        matrix,
        names: (table.naming != Naming::None)
            .then(|| columns().map(|column| column.name.clone()).collect()),
        written: columns().map(|column| column.written).collect(),
        positions: chosen,
        labels,
        skipped: gaps.rows,
    })
}

pub fn with_remedies(table: &Table, chosen: &[usize], fault: CellError) -> FileError {
    let mut text = fault.text;
    let content = fault.column.map(|column| &table.columns[column].content);
    if content == Some(&Content::Missing) && table.rows > 1 {
        text += ", as is the rest of its column";
    }
    if fault.is_gap {
        text += "; --skip-incomplete leaves out such rows";
    }
    let others: Vec<usize> = chosen
        .iter()
        .copied()
        .filter(|&column| Some(column) != fault.column)
        .collect();
    if (1..chosen.len()).contains(&others.len())
        && !matches!(content, Some(Content::Element { .. }))
    {
        text += &format!("; {} leaves out the column", flag_for(table, &others));
    }
    table.error(text)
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

fn labels(table: &mut Table, cells: &dyn Cells, left_out: &[usize], role: Role) -> Vec<Label> {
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
    let texts: Vec<_> = match cells.texts(&wanted) {
        Ok(texts) => texts.into_iter().map(Some).collect(),
        Err(_) => wanted
            .iter()
            .map(|&column| cells.texts(&[column]).ok()?.pop())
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
