//! Reads the rows of one leaf column in one row group, some at a time.
//!
//! Parquet stores a null, or the bounds of a list, as two levels beside each value. The definition level counts the
//! optional fields and lists above the value that are there. The repetition level is 0 where a row begins.

use std::io::{BufReader, Read};
use std::sync::Arc;

use bytes::Bytes;
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::errors::ParquetError;
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;

use super::schema::Leaf;
use super::value::{Stored, ValueType};
use crate::error::quoted;
use crate::label::Texts;
use crate::source::{Source, SourceReader};

const WRONG_LENGTH: &str = "it has another length than the footer declares";

#[derive(Clone)]
pub struct SharedSource(pub Arc<Source>);

impl Length for SharedSource {
    fn len(&self) -> u64 {
        self.0.size()
    }
}

impl ChunkReader for SharedSource {
    type T = BufReader<SourceReader<Arc<Source>>>;

    fn get_read(&self, offset: u64) -> Result<Self::T, ParquetError> {
        Ok(BufReader::with_capacity(
            1 << 10,
            SourceReader {
                source: self.0.clone(),
                offset,
            },
        ))
    }

    fn get_bytes(&self, offset: u64, length: usize) -> Result<Bytes, ParquetError> {
        if offset.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF(
                "it lies beyond the end of the file".into(),
            ));
        }
        let mut bytes = vec![0; length];
        self.0.at(offset).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

pub struct Chunk {
    reader: ColumnReader,
    column: ColumnDescPtr,
    value_type: ValueType,
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
}

impl Chunk {
    /// Ready to read from row `first_row` of the `group`.
    pub fn open(
        source: &SharedSource,
        group: &RowGroupMetaData,
        leaf: &Leaf,
        first_row: usize,
    ) -> Result<Self, String> {
        let chunk = group
            .columns()
            .get(leaf.index)
            .ok_or("a chunk is missing")?;
        let pages = SerializedPageReader::new(
            Arc::new(source.clone()),
            chunk,
            group.num_rows() as usize,
            None,
        );
        let column = chunk.column_descr_ptr();
        let reader = get_column_reader(
            column.clone(),
            Box::new(pages.map_err(|error| error.to_string())?),
        );
        let mut chunk = Self {
            reader,
            column,
            value_type: leaf.value_type.clone(),
            definitions: Vec::new(),
            repetitions: Vec::new(),
        };
        chunk.skip(first_row)?;
        Ok(chunk)
    }

    pub fn skip(&mut self, rows: usize) -> Result<(), String> {
        self.decode(rows, 0, &mut Vec::new(), |_| ())
    }

    /// Passes over `skipped` rows. Then it keeps the levels of `rows` rows, and converts their values that are not null.
    fn decode<T>(
        &mut self,
        skipped: usize,
        rows: usize,
        out: &mut Vec<T>,
        mut convert: impl FnMut(Stored) -> T,
    ) -> Result<(), String> {
        let (definitions, repetitions) = (&mut self.definitions, &mut self.repetitions);
        definitions.clear();
        repetitions.clear();
        out.clear();
        macro_rules! decode {
            ($reader:ident, |$value:ident| $stored:expr) => {{
                let mut values = Vec::new();
                let skipped = $reader
                    .skip_records(skipped)
                    .map_err(|error| error.to_string())?;
                let read =
                    $reader.read_records(rows, Some(definitions), Some(repetitions), &mut values);
                out.extend(values.iter().map(|$value| convert($stored)));
                skipped + read.map_err(|error| error.to_string())?.0
            }};
        }
        let is_unsigned = self.value_type == ValueType::Integer(false);
        let count = match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                decode!(reader, |truth| Stored::Integer((*truth).into()))
            }
            ColumnReader::Int32ColumnReader(reader) => {
                decode!(reader, |whole| Stored::Integer(if is_unsigned {
                    (*whole as u32).into()
                } else {
                    (*whole).into()
                }))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                decode!(reader, |whole| Stored::Integer(if is_unsigned {
                    (*whole as u64).into()
                } else {
                    (*whole).into()
                }))
            }
            ColumnReader::Int96ColumnReader(reader) => {
                decode!(reader, |moment| Stored::Integer(moment.to_micros().into()))
            }
            ColumnReader::FloatColumnReader(reader) => {
                decode!(reader, |number| Stored::Single(*number))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                decode!(reader, |number| Stored::Double(*number))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                decode!(reader, |bytes| Stored::Bytes(bytes.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                decode!(reader, |bytes| Stored::Bytes(bytes.data()))
            }
        };
        (count == skipped + rows)
            .then_some(())
            .ok_or(WRONG_LENGTH.into())
    }

    /// For each of the rows just decoded, the definition levels of its list's items; `None` if the list is null.
    fn lists(&self) -> impl Iterator<Item = Option<&[i16]>> {
        let (item_level, mut rest) = (
            self.column.repeated_ancestor_def_level(),
            &self.definitions[..],
        );
        self.repetitions
            .chunk_by(|_, &next| next > 0)
            .map(move |row| match rest.split_off(..row.len())? {
                [level] if *level < item_level => (*level + 1 == item_level).then_some(&[][..]),
                items => Some(items),
            })
    }

    /// The lengths of the lists in the next `rows` rows, except those that are null.
    pub fn list_lengths(&mut self, rows: usize) -> Result<Vec<usize>, String> {
        self.decode(0, rows, &mut Vec::new(), |_| ())?;
        Ok(self.lists().flatten().map(<[i16]>::len).collect())
    }

    /// Fills `out` with the next `rows` rows, with NaN for null. A row is a list of `length`, or one number if that is 0.
    ///
    /// `first_row` is the first one's number in messages.
    pub fn numbers(
        &mut self,
        first_row: usize,
        rows: usize,
        length: usize,
        out: &mut Vec<f64>,
    ) -> Result<(), String> {
        let (value_type, width, mut wrong) = (&self.value_type.clone(), length.max(1), None);
        if *value_type == ValueType::Null {
            *out = vec![f64::NAN; rows * width];
            return Ok(());
        }
        if !(value_type.is_number() || *value_type == ValueType::Text) {
            return Err("it does not hold numbers".into());
        }
        if self.column.max_rep_level() != i16::from(length > 0) {
            return Err("its lists differ in length".into());
        }
        self.decode(0, rows, out, |value| {
            value_type.number(value).unwrap_or_else(|| {
                wrong.get_or_insert_with(|| value_type.label(value));
                f64::NAN
            })
        })?;
        if let Some(text) = wrong {
            return Err(format!("{} is not a number", quoted(&text)));
        }
        let is_full =
            out.len() == rows * width && (length == 0 || self.repetitions.len() == out.len());
        if is_full
            && self
                .repetitions
                .iter()
                .step_by(width)
                .all(|&level| level == 0)
        {
            return Ok(());
        }
        let (mut values, present) = (std::mem::take(out).into_iter(), self.column.max_def_level());
        let mut value = |level: &i16| {
            (*level == present)
                .then(|| values.next())
                .flatten()
                .unwrap_or(f64::NAN)
        };
        if length == 0 {
            out.extend(self.definitions.iter().map(&mut value));
        }
        for (list, row) in self.lists().zip(first_row..) {
            match list {
                None => out.resize(out.len() + length, f64::NAN),
                Some(items) if items.len() == length => out.extend(items.iter().map(&mut value)),
                Some(items) => {
                    return Err(format!(
                        "row {row} has {} numbers, where the first has {length}",
                        items.len()
                    ));
                }
            }
        }
        (out.len() == rows * width)
            .then_some(())
            .ok_or(WRONG_LENGTH.into())
    }

    /// Adds the next `rows` rows as labels. A list is written in brackets.
    pub fn add_labels(&mut self, rows: usize, texts: &mut Texts) -> Result<(), String> {
        let (value_type, mut labels) = (&self.value_type.clone(), Vec::new());
        self.decode(0, rows, &mut labels, |value| value_type.label(value))?;
        let (mut labels, present) = (labels.into_iter(), self.column.max_def_level());
        let mut label = |level: &i16| {
            (*level == present)
                .then(|| labels.next())
                .flatten()
                .unwrap_or_default()
        };
        if self.column.max_rep_level() == 0 {
            (0..rows)
                .for_each(|row| texts.push(&label(self.definitions.get(row).unwrap_or(&present))));
        }
        for list in self.lists() {
            let items =
                list.map(|items| items.iter().map(&mut label).collect::<Vec<_>>().join(", "));
            texts.push(&items.map_or(String::new(), |items| format!("[{items}]")));
        }
        Ok(())
    }
}
