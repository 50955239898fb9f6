//! Parquet, from one file or a folder of parts. A column is decoded only if it is used.

mod chunk;
mod folder;
mod part;
mod rows;
mod schema;
mod value;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use self::part::Part;
use self::rows::{Address, Parts};
use self::schema::{Field, FieldKind, Leaf};
use super::guard::guarded;
use crate::error::{counted, listed, quoted};
use crate::names;
use crate::options::ReadOptions;
use crate::source::Source;
use crate::table::{Column, Content, Naming, Opened, Table};

/// Compression can pack values far tighter than text does, but not without bound.
const MOST_VALUES_PER_BYTE: u128 = 100_000;

/// What an open leaf holds: a page and a dictionary, which most writers keep to 1 MiB each.
const OPEN_LEAF_BYTES: u64 = 3 << 20;

/// So many stay open between chunks in any memory.
const FEWEST_OPEN_LEAVES: usize = 4;

pub fn open(source: Source, options: &ReadOptions) -> Result<Opened, String> {
    table(vec![Part::of_file(source)?], options)
}

pub fn open_folder(path: &Path, options: &ReadOptions) -> Result<Opened, String> {
    let (parts, others) = folder::parts(path)?;
    let count = counted(parts.len(), "part");
    let (mut table, cells) = table(parts, options)?;
    table
        .remarks
        .push(format!("{count} of Parquet, in the order of their names"));
    if !others.is_empty() {
        let names = listed(others.iter().map(|name| quoted(name)), 4);
        table.remarks.push(format!("passed over {names}"));
    }
    Ok((table, cells))
}

fn table(mut parts: Vec<Part>, options: &ReadOptions) -> Result<Opened, String> {
    parts.retain(|part| part.rows > 0);
    let all = || {
        parts
            .iter()
            .flat_map(|part| part.fields.iter().map(move |field| (part, field)))
    };
    // A part in which a column is all null does not know its type.
    let typed: HashMap<_, _> = all()
        .rev()
        .filter(|(_, field)| !field.is_null())
        .map(|found| (&found.1.key, found))
        .collect();
    let mut seen = HashSet::new();
    let fields: Vec<(&Field, Vec<(Column, Address)>)> = all()
        .filter(|(_, field)| seen.insert(&field.key))
        .map(|found| typed.get(&found.1.key).copied().unwrap_or(found))
        .map(|(part, field)| (field, columns_of(part, field)))
        .collect();
    let (columns, addresses): (Vec<Column>, Vec<Address>) =
        with_structs_opened(fields, options).into_iter().unzip();
    let rows = parts.iter().map(|part| part.rows as u128).sum::<u128>();
    if rows == 0 || columns.is_empty() {
        return Err("the table is empty".into());
    }
    let size: u128 = parts.iter().map(|part| u128::from(part.size)).sum();
    if rows * columns.len() as u128 > MOST_VALUES_PER_BYTE * size {
        return Err(format!(
            "the footer declares an impossible size of {rows} x {}",
            columns.len()
        ));
    }
    let table = Table::new(columns, Naming::Certain, rows as usize);
    let most_open = options.room.map_or(0, |room| room / 4 / OPEN_LEAF_BYTES);
    let parts = Parts {
        parts,
        addresses,
        most_open: (most_open as usize).max(FEWEST_OPEN_LEAVES),
        open: Default::default(),
    };
    Ok((table, Box::new(parts)))
}

fn address(field: &Field) -> Address {
    Address {
        key: field.key.clone(),
        member: None,
        length: 0,
        position: 0,
    }
}

/// One column for a field, or one for each position in its lists if those are vectors.
fn columns_of(part: &Part, field: &Field) -> Vec<(Column, Address)> {
    let (name, mut column) = (&field.key.0, field.column());
    if let (FieldKind::List, [leaf]) = (&field.kind, &field.leaves[..]) {
        match guarded(|| part.vector_length(leaf)) {
            Ok(Some(length)) => {
                column.content = Content::Element {
                    vector: name.clone(),
                    is_whole: leaf.value_type.is_whole(),
                };
                let element = |position: usize| {
                    let name = format!("{name}[{position}]");
                    (
                        Column {
                            name,
                            ..column.clone()
                        },
                        Address {
                            length,
                            position,
                            ..address(field)
                        },
                    )
                };
                return (0..length).map(element).collect();
            }
            Ok(None) => column.content = Content::Ragged,
            Err(_) => column.content = Content::Other("lists that cannot be decoded"),
        }
    }
    vec![(column, address(field))]
}

/// A struct gets a column for each member if `--columns` names it, or if it holds numbers and the other columns hardly hold points.
///
/// So a bounding box beside `x` and `y` stays one column, which is left out.
fn with_structs_opened(
    fields: Vec<(&Field, Vec<(Column, Address)>)>,
    options: &ReadOptions,
) -> Vec<(Column, Address)> {
    let columns = || {
        fields
            .iter()
            .flat_map(|(_, columns)| columns)
            .map(|(column, _)| column)
    };
    let is_measurement = |column: &&Column| match column.content {
        Content::Numbers
        | Content::Element {
            is_whole: false, ..
        } => !names::is_label(&column.name),
        Content::Integers => !names::is_label(&column.name) && !names::suggests_label(&column.name),
        _ => false,
    };
    let has_points = columns().filter(is_measurement).count() > 1;
    let is_opened = |field: &Field| {
        let is_named = |pick: &String| {
            let rest = pick.trim().strip_prefix(&field.key.0);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let is_member = |pick: &String| {
            field.leaves.iter().any(|leaf| leaf.name == pick.trim())
                && columns().all(|column| column.name != pick.trim())
        };
        let is_numeric = field.leaves.iter().all(|leaf| leaf.value_type.is_number());
        field.kind == FieldKind::Struct
            && ((is_numeric && !has_points)
                || options
                    .columns
                    .iter()
                    .any(|pick| is_named(pick) || is_member(pick)))
    };
    let opened: Vec<bool> = fields.iter().map(|(field, _)| is_opened(field)).collect();
    let mut uses: HashMap<String, usize> = HashMap::new();
    for ((field, _), &is_opened) in fields.iter().zip(&opened) {
        let members = field
            .leaves
            .iter()
            .filter(|_| is_opened)
            .map(|leaf| &leaf.name);
        members
            .chain([&field.key.0])
            .for_each(|name| *uses.entry(name.clone()).or_default() += 1);
    }
    let members = |field: &Field| {
        let (vector, is_whole) = (
            &field.key.0,
            field.leaves.iter().all(|leaf| leaf.value_type.is_whole()),
        );
        let member = |leaf: &Leaf| {
            let mut column = field.column_of(leaf);
            // Under its own name, a member pairs with a plain column of the other file.
            column.name = if uses[&leaf.name] == 1 {
                leaf.name.clone()
            } else {
                format!("{vector}.{}", leaf.name)
            };
            if leaf.value_type.is_number() {
                column.content = Content::Element {
                    vector: vector.clone(),
                    is_whole,
                };
            }
            (
                column,
                Address {
                    member: Some(leaf.name.clone()),
                    ..address(field)
                },
            )
        };
        field.leaves.iter().map(member).collect()
    };
    let all = fields.into_iter().zip(opened);
    all.flat_map(|((field, columns), is_opened)| if is_opened { members(field) } else { columns })
        .collect()
}
