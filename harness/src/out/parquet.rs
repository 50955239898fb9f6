//! Parquet, one row group at a time.

use std::fs::File;
use std::sync::Arc;

use anyhow::{Context, Result};
use parquet::basic::{Compression, LogicalType, Type as PhysicalType};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use rayon::prelude::*;

use super::rows::{Cell, Column, Kind, Rows};

/// A row group is written once it holds this many cells.
const GROUP_CELLS: usize = 1 << 19;

/// One column of the open row group. Only the values of its own kind are used.
#[derive(Default)]
struct Pending {
    /// 1 for each value, and 0 for each null.
    levels: Vec<i16>,
    integers: Vec<i64>,
    numbers: Vec<f64>,
    /// The texts one after another, and the length of each.
    letters: Vec<u8>,
    lengths: Vec<usize>,
}

impl Pending {
    fn push(&mut self, cell: Cell) {
        self.levels.push(i16::from(!matches!(cell, Cell::Empty)));
        match cell {
            Cell::Empty => {}
            Cell::Integer(value) => self.integers.push(value as i64),
            Cell::Number(value) => self.numbers.push(value),
            Cell::Text(text) => {
                self.letters.extend(text.as_bytes());
                self.lengths.push(text.len());
            }
        }
    }
}

pub struct Writer {
    file: SerializedFileWriter<File>,
    columns: Vec<(Kind, Pending)>,
}

impl Writer {
    pub fn new(file: File, columns: &[Column]) -> Result<Self> {
        let fields = columns.iter().map(field).collect::<Result<_>>()?;
        let schema = Type::group_type_builder("root")
            .with_fields(fields)
            .build()?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None);
        Ok(Self {
            file: SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties.build()))?,
            columns: columns
                .iter()
                .map(|column| (column.kind, Pending::default()))
                .collect(),
        })
    }

    pub fn append(&mut self, rows: &impl Rows) -> Result<()> {
        let group_rows = GROUP_CELLS.div_ceil(self.columns.len());
        for first in (0..rows.count()).step_by(group_rows) {
            self.columns
                .par_iter_mut()
                .enumerate()
                .for_each(|(column, (_, slot))| {
                    // Threads that push to neighbouring vectors would fight over their lengths.
                    let mut pending = std::mem::take(slot);
                    for row in first..rows.count().min(first + group_rows) {
                        pending.push(rows.cell(row, column));
                    }
                    *slot = pending;
                });
            if self.columns[0].1.levels.len() >= group_rows {
                self.write_group()?;
            }
        }
        Ok(())
    }

    pub fn close(mut self) -> Result<()> {
        if !self.columns[0].1.levels.is_empty() {
            self.write_group()?;
        }
        self.file.close()?;
        Ok(())
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.file.next_row_group()?;
        for (kind, pending) in &mut self.columns {
            let mut column = group.next_column()?.context("a column is missing")?;
            let pending = std::mem::take(pending);
            let levels = Some(&pending.levels[..]);
            match kind {
                Kind::Integer => {
                    column
                        .typed::<Int64Type>()
                        .write_batch(&pending.integers, levels, None)
                }
                Kind::Number => {
                    column
                        .typed::<DoubleType>()
                        .write_batch(&pending.numbers, levels, None)
                }
                Kind::Text => {
                    let (letters, mut end) = (ByteArray::from(pending.letters), 0);
                    let texts = pending.lengths.iter().map(|&length| {
                        end += length;
                        letters.slice(end - length, length)
                    });
                    column.typed::<ByteArrayType>().write_batch(
                        &texts.collect::<Vec<_>>(),
                        levels,
                        None,
                    )
                }
            }?;
            column.close()?;
        }
        group.close()?;
        Ok(())
    }
}

fn field(column: &Column) -> Result<Arc<Type>> {
    let (physical, logical) = match column.kind {
        Kind::Integer => (PhysicalType::INT64, None),
        Kind::Number => (PhysicalType::DOUBLE, None),
        Kind::Text => (PhysicalType::BYTE_ARRAY, Some(LogicalType::String)),
    };
    Ok(Arc::new(
        Type::primitive_type_builder(&column.name, physical)
            .with_logical_type(logical)
            .build()?,
    ))
}
