//! NumPy's .npy format.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use half::f16;
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr, WriterBuilder};
use pulp::Arch;
use rayon::prelude::*;

use crate::error::{FileError, unreadable};
use crate::grid::{by_position, check, shown_at};
use crate::label::Texts;
use crate::rounding::StoredPrecision;
use crate::source::Source;
use crate::table::{CellError, Column, Naming, Opened, Ranges, Table, are_coordinates};

pub const MAGIC: &[u8] = b"\x93NUMPY";

const HAS_FIELDS: &str =
    "the array has named fields; save a plain numeric one, or a data frame as Parquet";

/// NumPy's own limit on a header's length.
const LONGEST_HEADER: usize = 10_000;

/// Values converted at a time: few enough to stay in cache.
const CHUNK: usize = 1 << 15;

/// Values that one thread fills in a row: a huge page, so that threads do not wait on the same fault.
const PART: usize = 1 << 18;

pub fn open(source: Source) -> Result<Opened, String> {
    let (array, table) = Array::open(source)?;
    Ok((table, Box::new(array)))
}

impl Ranges for Array {
    fn rows(&self) -> usize {
        self.rows
    }

    fn read(
        &self,
        columns: &[usize],
        first_row: usize,
        out: &mut [f64],
        allows_gaps: bool,
    ) -> Result<bool, CellError> {
        let is_valid = self
            .read_columns(columns, first_row, out)
            .map_err(unreadable)?;
        if !is_valid {
            check(out, columns, allows_gaps, |row, column| {
                by_position(first_row + row, column)
            })?;
        }
        Ok(allows_gaps && !is_valid)
    }

    fn texts_at(&self, columns: &[usize], rows: &[usize]) -> Result<Vec<Texts>, String> {
        shown_at(rows, columns.len(), |first_row, out| {
            (self.read_columns(columns, first_row, out).map(drop)).map_err(unreadable)
        })
    }
}

/// An array in a file, of which any rows can be read.
struct Array {
    items: Items,
    rows: usize,
    width: usize,
    /// Whether the file holds one column after another.
    is_by_column: bool,
}

impl Array {
    fn open(source: Source) -> Result<(Self, Table), String> {
        let (header, start) = read_header(source.at(0))?;
        let (rows, width) = match *header.shape() {
            [rows] => (rows, 1),
            [rows, width] => (rows, width),
            ref shape => {
                return Err(format!(
                    "the array has shape {shape:?}, but must have one or two dimensions; reshape it to a point a row"
                ));
            }
        };
        let DType::Plain(kind) = header.dtype() else {
            return Err(HAS_FIELDS.into());
        };
        if rows == 0 || width == 0 {
            return Err(format!("the array is empty: its shape is {rows} x {width}"));
        }
        let present = source.size().saturating_sub(start);
        let items = Items::new(source, start, &kind)?;
        let needed = u128::from(rows) * u128::from(width) * items.size as u128;
        if needed > u128::from(present) {
            return Err(format!(
                "the file is truncated or damaged: its header declares {rows} x {width} values ({needed} bytes), but {present} bytes follow"
            ));
        }
        let (rows, width) = (rows as usize, width as usize);
        let column = Column {
            written: match (kind.type_char(), items.size) {
                (TypeChar::Float, 2) => StoredPrecision::Half,
                (TypeChar::Float, 4) => StoredPrecision::Single,
                _ => StoredPrecision::Unknown,
            },
            ..Column::default()
        };
        let mut table = Table::new(vec![column; width], Naming::None, rows);
        table.is_flat = header.shape().len() == 1;
        if let more @ 1.. = u128::from(present) - needed {
            table
                .remarks
                .push(format!("passed over {more} bytes after the array"));
        }
        let is_by_column = header.order() == Order::Fortran && rows.min(width) > 1;
        Ok((
            Self {
                items,
                rows,
                width,
                is_by_column,
            },
            table,
        ))
    }

    /// As [`Self::read_rows`], for some of the columns.
    fn read_columns(
        &self,
        columns: &[usize],
        first_row: usize,
        out: &mut [f64],
    ) -> io::Result<bool> {
        if columns.iter().copied().eq(0..self.width) {
            return self.read_rows(first_row, out);
        }
        let height = PART.div_ceil(self.width);
        let fill = |rows: &mut Vec<f64>, (index, out): (usize, &mut [f64])| {
            rows.resize(out.len() / columns.len() * self.width, 0.0);
            let is_valid = self.read_rows(first_row + index * height, rows)?;
            for (out, row) in out
                .chunks_exact_mut(columns.len())
                .zip(rows.chunks_exact(self.width))
            {
                (out.iter_mut().zip(columns)).for_each(|(out, &column)| *out = row[column]);
            }
            Ok(is_valid)
        };
        let parts = out.par_chunks_mut(height * columns.len()).enumerate();
        parts
            .map_init(Vec::new, fill)
            .try_reduce(|| true, |a, b| Ok(a & b))
    }

    /// Fills `values` with whole rows, from `first_row` on. Returns whether all are coordinates.
    fn read_rows(&self, first_row: usize, values: &mut [f64]) -> io::Result<bool> {
        if self.is_by_column {
            return self.read_rows_by_column(first_row, values);
        }
        let parts = values.par_chunks_mut(PART).enumerate();
        parts
            .map_init(Vec::new, |bytes, (index, part)| {
                self.items
                    .read(first_row * self.width + index * PART, part, bytes)
            })
            .try_reduce(|| true, |a, b| Ok(a & b))
    }

    /// For a file that holds one column after another. It is transposed tile by tile, so it is never held twice.
    fn read_rows_by_column(&self, first_row: usize, values: &mut [f64]) -> io::Result<bool> {
        let (rows, width) = (self.rows, self.width);
        let strip_rows = (PART / width).clamp(1 << 10, 1 << 12).min(rows);
        let tile_columns = (CHUNK / strip_rows).min(width);
        let fill_strip = |(index, strip): (usize, &mut [f64])| {
            let (top, height) = (first_row + index * strip_rows, strip.len() / width);
            let (mut tile, mut bytes) = (vec![0.0; tile_columns * height], Vec::new());
            let mut is_valid = true;
            for left in (0..width).step_by(tile_columns) {
                let tile = &mut tile[..tile_columns.min(width - left) * height];
                // Whole columns follow one another in the file, and take one read.
                let run = if height == rows { tile.len() } else { height };
                for (at, run) in tile.chunks_mut(run).enumerate() {
                    is_valid &= self.items.read((left + at) * rows + top, run, &mut bytes)?;
                }
                for (row, out) in strip.chunks_exact_mut(width).enumerate() {
                    for (out, column) in out[left..].iter_mut().zip(tile.chunks_exact(height)) {
                        *out = column[row];
                    }
                }
            }
            Ok(is_valid)
        };
        let strips = values.par_chunks_mut(strip_rows * width).enumerate();
        strips.map(fill_strip).try_reduce(|| true, |a, b| Ok(a & b))
    }
}

type Convert = fn(&[u8], &mut [f64]);

/// The array's items, as they lie in the file.
struct Items {
    source: Source,
    start: u64,
    size: usize,
    /// `None` for those that are this machine's f64 already.
    convert: Option<Convert>,
    is_float: bool,
}

impl Items {
    fn new(source: Source, start: u64, kind: &TypeStr) -> Result<Self, String> {
        let is_big = kind.endianness() == Endianness::Big;
        macro_rules! converter {
            ($number:ty, $widen:expr) => {
                if is_big {
                    converter!(@ <$number>::from_be_bytes, $widen)
                } else {
                    converter!(@ <$number>::from_le_bytes, $widen)
                }
            };
            (@ $read:expr, $widen:expr) => {
                |bytes, values| {
                    Arch::new().dispatch(
                        #[inline(always)]
                        || {
                            for (value, bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
                                *value = $widen($read(*bytes));
                            }
                        },
                    )
                }
            };
        }
        let convert: Convert = match (kind.type_char(), kind.size_field()) {
            (TypeChar::Float, 8) => converter!(f64, f64::from),
            (TypeChar::Float, 4) => converter!(f32, f64::from),
            (TypeChar::Float, 2) => converter!(f16, f16::to_f64_const),
            (TypeChar::Int, 8) => converter!(i64, |whole| whole as f64),
            (TypeChar::Int, 4) => converter!(i32, f64::from),
            (TypeChar::Int, 2) => converter!(i16, f64::from),
            (TypeChar::Int, 1) => converter!(i8, f64::from),
            (TypeChar::Uint, 8) => converter!(u64, |whole| whole as f64),
            (TypeChar::Uint, 4) => converter!(u32, f64::from),
            (TypeChar::Uint, 2) => converter!(u16, f64::from),
            (TypeChar::Uint | TypeChar::Bool, 1) => converter!(u8, f64::from),
            _ => {
                return Err(format!(
                    "the array's type is {kind}; save it as floats or integers, with astype(float)"
                ));
            }
        };
        let (size, is_float) = (
            kind.size_field() as usize,
            kind.type_char() == TypeChar::Float,
        );
        let is_native = is_float && size == 8 && is_big == cfg!(target_endian = "big");
        Ok(Self {
            source,
            start,
            size,
            convert: (!is_native).then_some(convert),
            is_float,
        })
    }

    /// Fills `values` from item `first` on. Returns whether all are coordinates.
    fn read(&self, first: usize, values: &mut [f64], bytes: &mut Vec<u8>) -> io::Result<bool> {
        let mut reader = self.source.at(self.start + (first * self.size) as u64);
        let mut is_valid = true;
        for chunk in values.chunks_mut(CHUNK) {
            if let Some(convert) = self.convert {
                bytes.resize(chunk.len() * self.size, 0);
                reader.read_exact(bytes)?;
                convert(bytes, chunk);
            } else {
                reader.read_exact(bytemuck::cast_slice_mut(chunk))?;
            }
            is_valid &= !self.is_float || are_coordinates(chunk);
        }
        Ok(is_valid)
    }
}

/// The header and its length. Lengths and shapes are checked before npyz, which trusts them.
fn read_header(mut source: impl Read) -> Result<(NpyHeader, u64), String> {
    let truncated = |_| "the file is truncated within its header".to_owned();
    let mut bytes = vec![0; 12];
    source.read_exact(&mut bytes).map_err(truncated)?;
    let length = match bytes[6] {
        1 => 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]])),
        _ => 12 + u32::from_le_bytes([bytes[8], bytes[9], bytes[10], bytes[11]]) as usize,
    };
    if !(13..=LONGEST_HEADER).contains(&length) {
        return Err(format!(
            "the header declares an impossible length of {length} bytes"
        ));
    }
    bytes.resize(length, 0);
    source.read_exact(&mut bytes[12..]).map_err(truncated)?;
    // Python 2 wrote long integers as 6L, and some strings as u'descr'.
    for at in 11..length - 1 {
        if let [b'0'..=b'9', b'L', _] | [b' ' | b'{', b'u', b'\''] = bytes[at - 1..=at + 1] {
            bytes[at] = b' ';
        }
    }
    let text = String::from_utf8_lossy(&bytes[10..]);
    if text.matches(['(', '[', '{']).count() > 4 {
        return Err(HAS_FIELDS.into());
    }
    if text.contains("'|O") {
        return Err(
            "the array's type is object; save it as floats or integers, with astype(float)".into(),
        );
    }
    let shape = text
        .split_once("shape")
        .and_then(|(_, rest)| rest.split_once('(')?.1.split_once(')'))
        .map_or("", |(shape, _)| shape);
    let sides = shape
        .split(',')
        .filter_map(|side| side.trim().parse::<f64>().ok());
    if sides.map(|side| side.max(1.0)).product::<f64>() > 1e17 {
        return Err(format!("the header declares an impossible shape ({shape})"));
    }
    let header = NpyHeader::from_reader(&bytes[..]).map_err(|error| {
        format!(
            "the header is damaged: {}",
            error.to_string().lines().next().unwrap_or_default()
        )
    })?;
    Ok((header, length as u64))
}

/// Writes `values` as an f64 array with rows of `cols`.
pub fn write_npy(path: &Path, values: &[f64], cols: usize) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        let mut file = BufWriter::with_capacity(1 << 20, File::create(path)?);
        let shape = [
            values.len().checked_div(cols).unwrap_or(0) as u64,
            cols as u64,
        ];
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&shape)
            .writer(&mut file)
            .begin_nd()?;
        writer.extend(values.iter().copied())?;
        writer.finish()?;
        file.flush()
    };
    write().map_err(|error| FileError::new(path, format!("cannot write: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_rows_can_be_read_in_either_order() {
        for (order, expected) in [
            ("False", [2.0, 3.0, 4.0, 5.0]),
            ("True", [1.0, 5.0, 2.0, 6.0]),
        ] {
            let header = format!("{{'descr': '|u1', 'fortran_order': {order}, 'shape': (4, 2)}}\n");
            let bytes = [
                MAGIC,
                &[1, 0, header.len() as u8, 0],
                header.as_bytes(),
                &[0, 1, 2, 3, 4, 5, 6, 7],
            ];
            let (array, _) = Array::open(Source::Memory(bytes.concat())).unwrap();
            let mut values = [0.0; 4];
            assert!(array.read_rows(1, &mut values).unwrap());
            assert_eq!(values, expected);
        }
    }
}
