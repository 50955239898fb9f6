//! Adds to a bad cell's error the flags that would get round it.

use crate::error::FileError;
use crate::names::flag_for;
use crate::table::{CellError, Content, Table};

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
