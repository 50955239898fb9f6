//! Which columns are coordinates.

use crate::error::{FileError, listed, quoted};
use crate::names::{self, NameIndex, flag_for};
use crate::options::ReadOptions;
use crate::table::{Content, Naming, Table};

/// Why `column` is no coordinate unless it is picked, if its name or its cells settle that.
pub fn reason_to_leave_out(table: &Table, column: usize) -> Option<&str> {
    let name = table.columns[column].name.as_str();
    let is_named = table.naming == Naming::Certain && table.columns.len() > 1;
    match &table.columns[column].content {
        Content::Margin => Some("empty"),
        Content::Label(what) => Some(what),
        Content::Other(what) => Some(what),
        Content::Ragged => Some("lists of unequal length"),
        _ if is_named && names::is_index(name, column) => Some("an index"),
        _ if is_named && names::is_label(name) => Some("a label"),
        _ => None,
    }
}

/// The columns that `options` picks, or else all that hold coordinates.
pub fn choose(table: &Table, options: &ReadOptions) -> Result<Vec<usize>, FileError> {
    if options.columns.is_empty() {
        return coordinates(table, options);
    }
    let names = NameIndex::of(table);
    let picks = options
        .columns
        .iter()
        .map(|pick| picked(table, &names, pick.trim()));
    Ok(picks.collect::<Result<Vec<_>, _>>()?.concat())
}

/// The columns that hold coordinates, whatever is picked.
pub fn coordinates(table: &Table, options: &ReadOptions) -> Result<Vec<usize>, FileError> {
    let content = |column: usize| &table.columns[column].content;
    let is_unfilled = |column: usize| {
        const REMARKS: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];
        *content(column) == Content::Missing
            && (options.skip_incomplete
                || REMARKS.contains(&names::plain(&table.columns[column].name).as_str()))
    };
    let (doubtful, sure): (Vec<usize>, Vec<usize>) = (0..table.columns.len())
        .filter(|&column| reason_to_leave_out(table, column).is_none() && !is_unfilled(column))
        .partition(|&column| matches!(content(column), Content::Ambiguous { .. }));
    for &column in &doubtful {
        if let Content::Ambiguous {
            doubt,
            leans_to_label,
        } = content(column)
            && !(*leans_to_label && sure.len() > usize::from(column > 0))
        {
            let mut all = [&sure[..], &doubtful].concat();
            all.sort_unstable();
            let mut advice = format!("{} takes the numbers", flag_for(table, &all));
            if !sure.is_empty() {
                advice += &format!(", and {} leaves them out", flag_for(table, &sure));
            }
            return Err(table.error(format!("{doubt}; {advice}")));
        }
    }
    if sure.is_empty() {
        let reasons = (0..table.columns.len()).map(|column| {
            let reason = reason_to_leave_out(table, column).unwrap_or("empty");
            format!("{} ({reason})", table.describe(column))
        });
        return Err(table.error(format!(
            "no column holds coordinates: there are {}; --columns picks among them",
            listed(reasons, 6)
        )));
    }
    // A key or a count beside such lists is hardly what was meant.
    let is_key = |&column: &usize| {
        *content(column) == Content::Integers
            && (sure.len() == 1 || names::suggests_label(&table.columns[column].name))
    };
    if let Some(ragged) =
        (0..table.columns.len()).find(|&column| *content(column) == Content::Ragged)
        && sure.iter().all(is_key)
    {
        return Err(table.error(format!(
            "the lists in {} differ in length, so they are no points; {} takes the rest",
            table.describe(ragged),
            flag_for(table, &sure)
        )));
    }
    vectors_or_scalars(table, sure)
}

/// A column of vectors is the coordinates by itself, or no part of them.
fn vectors_or_scalars(table: &Table, columns: Vec<usize>) -> Result<Vec<usize>, FileError> {
    let content = |column: &usize| &table.columns[*column].content;
    let (elements, scalars): (Vec<usize>, Vec<usize>) = columns
        .iter()
        .partition(|column| matches!(content(column), Content::Element { .. }));
    let vectors: Vec<&[usize]> = elements.chunk_by(|a, b| content(a) == content(b)).collect();
    let is_whole = |column: &usize| {
        matches!(
            content(column),
            Content::Integers | Content::Element { is_whole: true, .. }
        )
    };
    let is_key =
        |column: &&usize| is_whole(column) && names::suggests_label(&table.columns[**column].name);
    let measures = scalars.iter().filter(|column| !is_key(column)).count();
    let has_floats = |columns: &[usize]| !columns.iter().all(is_whole);
    let floats: Vec<&[usize]> = vectors
        .iter()
        .copied()
        .filter(|vector| has_floats(vector))
        .collect();
    match (&vectors[..], &floats[..]) {
        ([], _) => Ok(scalars),
        ([vector], _) | (_, [vector]) if measures == 0 => Ok(vector.to_vec()),
        _ if measures > 1 && floats.iter().all(|vector| vector.len() <= measures) => Ok(scalars),
        (_, [vector]) if !has_floats(&scalars) => Ok(vector.to_vec()),
        _ => {
            let choices = vectors.iter().copied().chain([&scalars[..]]);
            let flags = choices
                .filter(|choice| !choice.is_empty())
                .map(|choice| flag_for(table, choice));
            Err(table.error(format!(
                "it is not clear which columns are the coordinates; say {}",
                flags.collect::<Vec<_>>().join(" or ")
            )))
        }
    }
}

fn picked(table: &Table, names: &NameIndex, pick: &str) -> Result<Vec<usize>, FileError> {
    if let Some(column) = names.find(pick)? {
        return Ok(vec![column]);
    }
    let width = table.columns.len();
    let is_element = |column: &usize| matches!(&table.columns[*column].content, Content::Element { vector, .. } if vector == pick);
    let elements: Vec<usize> = (0..width).filter(is_element).collect();
    // A struct's member can be picked by its full name too.
    let is_member = |column: &usize| matches!(&table.columns[*column].content, Content::Element { vector, .. } if format!("{vector}.{}", table.columns[*column].name) == pick);
    match names::positions(pick) {
        _ if !elements.is_empty() => Ok(elements),
        _ if let Some(member) = (0..width).find(is_member) => Ok(vec![member]),
        Some(range) if !range.is_empty() && *range.end() < width => Ok(range.collect()),
        Some(_) => Err(table.error(format!(
            "{} is out of range for --columns: the columns are 0 to {}",
            quoted(pick),
            width - 1
        ))),
        _ => Err(table.error(names::absent(table, pick, &Vec::from_iter(0..width)))),
    }
}
