//! What each field of a Parquet file is.
//!
//! Types come from Parquet's own schema. Many writers add Arrow's, which alone tells durations, periods and time zones.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as PhysicalType};
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::{ColumnDescriptor, Type as Node};
use polars_arrow_format::ipc::planus::ReadAsRoot;
use polars_arrow_format::ipc::{self as arrow, FieldRef, MessageHeaderRef, MessageRef, TypeRef};
use serde_json::Value;

use super::value::{ValueType, Zone};
use crate::formats::guard::guarded;
use crate::formats::time::SECOND;
use crate::rounding::{DigitCounts, StoredPrecision};
use crate::table::{Column, Content};

/// A name, and how many fields before it have the same.
pub type FieldKey = (String, usize);

#[derive(Clone, Debug, PartialEq)]
pub enum FieldKind {
    /// One value in each row.
    Scalar,
    /// A list of numbers in each row.
    List,
    /// Named values in each row.
    Struct,
    /// Any other nesting.
    Nested,
    /// pandas' index, which is stored as a scalar is.
    Index,
    /// pandas' interval: a struct of two ends, and the brackets that show which of them belong to it.
    Interval([char; 2]),
    /// A key in the name of the part's folder.
    FolderKey(String),
    /// An index that pandas declares and does not store: its start and its step.
    RangeIndex(i64, i64),
}

/// A column as Parquet stores it. A nested field may have several.
pub struct Leaf {
    /// Its position in each row group.
    pub index: usize,
    /// Its path within the field.
    pub name: String,
    pub value_type: ValueType,
}

pub struct Field {
    pub key: FieldKey,
    pub kind: FieldKind,
    pub leaves: Vec<Leaf>,
    /// Whether only Arrow's schema, which cannot be read, could tell its integers from durations.
    may_be_time: bool,
}

impl Field {
    pub fn unstored(name: &str, kind: FieldKind) -> Self {
        Self {
            key: (name.into(), 0),
            kind,
            leaves: Vec::new(),
            may_be_time: false,
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(&self.leaves[..], [leaf] if leaf.value_type == ValueType::Null)
    }

    /// The field as one column of a table.
    pub fn column(&self) -> Column {
        let content = match (&self.kind, &self.leaves[..]) {
            (FieldKind::Scalar | FieldKind::List, [leaf]) => return self.column_of(leaf),
            (FieldKind::Index | FieldKind::RangeIndex(..), _) => Content::Label("an index".into()),
            (FieldKind::Interval(_), _) => Content::Label("intervals".into()),
            (FieldKind::FolderKey(_), _) => Content::Label("a folder's key".into()),
            _ => Content::Other("nested"),
        };
        Column {
            name: self.key.0.clone(),
            content,
            ..Column::default()
        }
    }

    pub fn column_of(&self, leaf: &Leaf) -> Column {
        Column {
            name: self.key.0.clone(),
            content: match &leaf.value_type {
                whole if whole.is_whole() => Content::Integers,
                number if number.is_number() => Content::Numbers,
                ValueType::Null => Content::Label("empty".into()),
                ValueType::Text | ValueType::Uuid => Content::Label("text".into()),
                ValueType::Binary => Content::Other("binary"),
                _ => Content::Label("dates or times".into()),
            },
            written: match leaf.value_type {
                ValueType::Half => StoredPrecision::Half,
                ValueType::Single => StoredPrecision::Single,
                ValueType::Decimal(decimals) => StoredPrecision::Text(DigitCounts {
                    decimals,
                    digits: 0,
                }),
                _ => StoredPrecision::Unknown,
            },
            conversion: match leaf.value_type {
                ValueType::Boolean => Some("true and false are 1 and 0"),
                ValueType::Integer(true) if self.may_be_time => {
                    Some("Arrow's types cannot be read, so durations would pass for integers")
                }
                _ => None,
            },
            unit: None,
        }
    }
}

pub fn fields(metadata: &FileMetaData) -> Vec<Field> {
    let entry = |key: &str| {
        metadata
            .key_value_metadata()?
            .iter()
            .find(|entry| entry.key == key)?
            .value
            .as_deref()
    };
    let encoded =
        entry("ARROW:schema").map(|text| BASE64_STANDARD.decode(text).unwrap_or_default());
    let arrow = encoded
        .as_deref()
        .map(|bytes| guarded(|| Ok(arrow_fields(bytes))).ok().flatten());
    let schema = metadata.schema_descr();
    let mut columns = schema.columns().iter().enumerate().peekable();
    let (mut fields, mut namesakes) = (Vec::new(), HashMap::new());
    for (position, node) in schema.root_schema().get_fields().iter().enumerate() {
        let in_arrow = arrow
            .iter()
            .flatten()
            .find_map(|fields| fields.get(position))
            .copied();
        let in_arrow = in_arrow.filter(|field| field.name().ok().flatten() == Some(node.name()));
        let mut arrow_leaves = Vec::new();
        in_arrow.inspect(|&field| add_arrow_leaves(field, 0, &mut arrow_leaves));
        let (mut leaves, mut depth) = (Vec::new(), 0);
        while let Some((index, column)) =
            columns.next_if(|(index, _)| schema.get_column_root_idx(*index) == position)
        {
            let path = column.path().parts()[1..].iter().map(String::as_str);
            let is_list = |part: &&str| {
                column.max_rep_level() > 0
                    && matches!(*part, "list" | "element" | "item" | "key_value")
            };
            let name = path
                .filter(|part| !is_list(part))
                .collect::<Vec<_>>()
                .join(".");
            let stored = stored_type(column);
            let refined = arrow_leaves
                .get(leaves.len())
                .and_then(|&field| refined_type(&stored, field));
            leaves.push(Leaf {
                index,
                name,
                value_type: refined.unwrap_or(stored),
            });
            depth = depth.max(column.max_rep_level());
        }
        let count = namesakes.entry(node.name()).or_insert(0);
        fields.push(Field {
            key: (node.name().into(), std::mem::replace(count, *count + 1)),
            kind: kind(node, &leaves, depth, in_arrow),
            leaves,
            may_be_time: matches!(arrow, Some(None)),
        });
    }
    if let Some(pandas) = entry("pandas").and_then(|text| serde_json::from_str(text).ok()) {
        mark_index(&pandas, metadata.num_rows(), &mut fields);
    }
    fields
}

/// `depth` is how deeply the field's lists are nested.
fn kind(node: &Node, leaves: &[Leaf], depth: i16, in_arrow: Option<FieldRef>) -> FieldKind {
    let closed = in_arrow.and_then(|field| extension(field, "pandas.interval", "closed"));
    match (depth, leaves) {
        (0, _) if node.is_primitive() => FieldKind::Scalar,
        (0, [_, _]) if let Some(closed) = closed.as_deref() => FieldKind::Interval([
            if matches!(closed, "left" | "both") {
                '['
            } else {
                '('
            },
            if matches!(closed, "right" | "both") {
                ']'
            } else {
                ')'
            },
        ]),
        (0, [_, ..]) if node.get_basic_info().logical_type_ref().is_none() => FieldKind::Struct,
        (1, [leaf]) if leaf.value_type.is_number() => FieldKind::List,
        _ => FieldKind::Nested,
    }
}

fn stored_type(column: &ColumnDescriptor) -> ValueType {
    use ConvertedType as Old;
    let nanoseconds = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 1_000_000,
        TimeUnit::MICROS => 1000,
        TimeUnit::NANOS => 1,
    };
    let utc = Zone::parse("+00:00");
    match (
        column.logical_type_ref(),
        column.converted_type(),
        column.physical_type(),
    ) {
        (Some(LogicalType::Unknown), ..) => ValueType::Null,
        (Some(LogicalType::Float16), ..) => ValueType::Half,
        (Some(LogicalType::Uuid), ..) => ValueType::Uuid,
        (Some(LogicalType::Time(time)), ..) => ValueType::Duration(nanoseconds(&time.unit)),
        (Some(LogicalType::Timestamp(time)), ..) => ValueType::Timestamp(
            nanoseconds(&time.unit),
            utc.filter(|_| time.is_adjusted_to_u_t_c),
        ),
        // A type that is newer than this reader may be stored as numbers, and yet be none.
        (Some(LogicalType::_Unknown { .. }), Old::NONE, _) => ValueType::Binary,
        (_, Old::DECIMAL, _) => ValueType::Decimal(column.type_scale().unsigned_abs()),
        (_, Old::DATE, _) => ValueType::Date,
        (_, Old::TIME_MILLIS, _) => ValueType::Duration(1_000_000),
        (_, Old::TIME_MICROS, _) => ValueType::Duration(1000),
        (_, Old::TIMESTAMP_MILLIS, _) => ValueType::Timestamp(1_000_000, utc),
        (_, Old::TIMESTAMP_MICROS, _) => ValueType::Timestamp(1000, utc),
        (_, Old::INTERVAL, _) => ValueType::Interval,
        (_, Old::UTF8 | Old::ENUM | Old::JSON, _) => ValueType::Text,
        (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64, _) => {
            ValueType::Integer(false)
        }
        (.., PhysicalType::BOOLEAN) => ValueType::Boolean,
        (.., PhysicalType::INT32 | PhysicalType::INT64) => ValueType::Integer(true),
        (.., PhysicalType::INT96) => ValueType::Timestamp(1000, None),
        (.., PhysicalType::FLOAT) => ValueType::Single,
        (.., PhysicalType::DOUBLE) => ValueType::Double,
        _ => ValueType::Binary,
    }
}

/// The type that Arrow's `field` gives to values that are `stored` so, if it says more.
fn refined_type(stored: &ValueType, field: FieldRef) -> Option<ValueType> {
    let nanoseconds = |unit| match unit {
        arrow::TimeUnit::Second => SECOND,
        arrow::TimeUnit::Millisecond => 1_000_000,
        arrow::TimeUnit::Microsecond => 1000,
        arrow::TimeUnit::Nanosecond => 1,
    };
    if let Some(frequency) = extension(field, "pandas.period", "freq") {
        return Some(ValueType::Period(frequency));
    }
    Some(match (stored, field.type_().ok()??) {
        (_, TypeRef::Null(_)) => ValueType::Null,
        (ValueType::Binary, TypeRef::FloatingPoint(_)) => ValueType::Half,
        (ValueType::Binary, TypeRef::Int(int)) => ValueType::Integer(int.is_signed().ok()?),
        (ValueType::Integer(_), TypeRef::Duration(time)) => {
            ValueType::Duration(nanoseconds(time.unit().ok()?))
        }
        (ValueType::Integer(_), TypeRef::Time(time)) => {
            ValueType::Duration(nanoseconds(time.unit().ok()?))
        }
        (ValueType::Integer(_), TypeRef::Date(_)) => ValueType::Timestamp(1_000_000, None),
        (ValueType::Integer(_), TypeRef::Timestamp(time)) => ValueType::Timestamp(
            nanoseconds(time.unit().ok()?),
            time.timezone().ok()?.and_then(Zone::parse),
        ),
        (ValueType::Timestamp(unit, _), TypeRef::Timestamp(time)) => {
            ValueType::Timestamp(*unit, Some(Zone::parse(time.timezone().ok()??)?))
        }
        _ => return None,
    })
}

fn arrow_fields(message: &[u8]) -> Option<Vec<FieldRef<'_>>> {
    // Newer writers begin with a mark and a length.
    let message = message
        .strip_prefix(&[0xff; 4])
        .map_or(Some(message), |rest| rest.get(4..))?;
    let MessageHeaderRef::Schema(schema) =
        MessageRef::read_as_root(message).ok()?.header().ok()??
    else {
        return None;
    };
    schema.fields().ok()??.iter().map(Result::ok).collect()
}

/// Arrow's fields without children come in the order of Parquet's leaves. Only a damaged schema is this deep.
fn add_arrow_leaves<'a>(field: FieldRef<'a>, depth: usize, leaves: &mut Vec<FieldRef<'a>>) {
    match field
        .children()
        .ok()
        .flatten()
        .filter(|children| !children.is_empty() && depth < 16)
    {
        Some(children) => children
            .iter()
            .flatten()
            .for_each(|child| add_arrow_leaves(child, depth + 1, leaves)),
        None => leaves.push(field),
    }
}

/// A parameter of the field's extension type, if that has this `name`.
fn extension(field: FieldRef, name: &str, parameter: &str) -> Option<String> {
    let entries = field.custom_metadata().ok()??;
    let entry = |key: &str| {
        entries
            .iter()
            .flatten()
            .find(|entry| entry.key().ok().flatten() == Some(key))?
            .value()
            .ok()?
    };
    (entry("ARROW:extension:name")? == name).then_some(())?;
    let parameters: Value = serde_json::from_str(entry("ARROW:extension:metadata")?).ok()?;
    parameters[parameter].as_str().map(String::from)
}

/// pandas stores its index as columns, or as a range, and says which in the footer.
fn mark_index(pandas: &Value, rows: i64, fields: &mut Vec<Field>) {
    for index in pandas["index_columns"].as_array().into_iter().flatten() {
        let is_it = |field: &&mut Field| {
            Some(field.key.0.as_str()) == index.as_str()
                && !matches!(field.kind, FieldKind::Interval(_))
        };
        if let Some(field) = fields.iter_mut().find(is_it) {
            field.kind = FieldKind::Index;
        } else if let (Some(name), [Some(start), Some(step), Some(stop)]) = (
            index["name"].as_str(),
            ["start", "step", "stop"].map(|key| index[key].as_i64()),
        ) {
            // A table that was filtered or split keeps the range of the whole.
            let end = i128::from(start) + i128::from(step) * i128::from(rows);
            if (end - i128::from(stop)).abs() < i128::from(step).abs()
                && fields.iter().all(|field| field.key.0 != name)
            {
                fields.push(Field::unstored(name, FieldKind::RangeIndex(start, step)));
            }
        }
    }
}
