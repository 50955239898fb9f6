//! Reads NumPy's .npy format.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use rayon::prelude::*;

use super::error::unreadable;
use super::table::{Table, is_coordinate, transpose};
use crate::values::Values;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own limit on a header's length.
const LONGEST_HEADER: usize = 10_000;

/// Values converted at a time: few enough to stay in cache.
const CHUNK: usize = 1 << 14;

/// Values that one thread fills in a row: a huge page, so that threads do not wait on the same fault.
const PART: usize = 1 << 18;

/// Reads `source` from its start; `size` is its whole length.
pub(super) fn read(mut source: impl Read + Seek + Send, size: u64) -> Result<Table, String> {
    source.rewind().map_err(unreadable)?;
    let (header, header_bytes) = read_header(&mut source)?;
    let (rows, width) = match *header.shape() {
        [rows] => (rows, 1),
        [rows, width] => (rows, width),
        ref shape => {
            return Err(format!(
                "the array has shape {shape:?}, but must have one or two dimensions"
            ));
        }
    };
    let DType::Plain(kind) = header.dtype() else {
        return Err("the array has named fields; save a plain numeric one".into());
    };
    let (needed, present) = (
        u128::from(rows) * u128::from(width) * u128::from(kind.size_field()),
        size.saturating_sub(header_bytes),
    );
    if rows == 0 || width == 0 {
        return Err(format!("the array is empty: its shape is {rows} x {width}"));
    }
    let is_big = kind.endianness() == Endianness::Big;
    macro_rules! converter {
        ($number:ty) => {
            |bytes: &[u8], values: &mut [f64], is_big: bool| {
                for (value, bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
                    *value = if is_big {
                        <$number>::from_be_bytes(*bytes)
                    } else {
                        <$number>::from_le_bytes(*bytes)
                    } as f64;
                }
            }
        };
    }
    let convert: fn(&[u8], &mut [f64], bool) = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => converter!(f64),
        (TypeChar::Float, 4) => converter!(f32),
        (TypeChar::Int, 8) => converter!(i64),
        (TypeChar::Int, 4) => converter!(i32),
        (TypeChar::Int, 2) => converter!(i16),
        (TypeChar::Int, 1) => converter!(i8),
        (TypeChar::Uint, 8) => converter!(u64),
        (TypeChar::Uint, 4) => converter!(u32),
        (TypeChar::Uint, 2) => converter!(u16),
        (TypeChar::Uint | TypeChar::Bool, 1) => converter!(u8),
        _ => {
            return Err(format!(
                "the array's type is {kind}; save it as float64, float32 or integers"
            ));
        }
    };
    if needed > u128::from(present) {
        return Err(format!(
            "the file is truncated or damaged: its header declares {rows} x {width} values ({needed} bytes), but {present} bytes follow"
        ));
    }
    let (rows, width, item) = (rows as usize, width as usize, kind.size_field() as usize);
    let mut values = Values::zeroed(rows * width)
        .ok_or(format!("{rows} x {width} values do not fit in memory"))?;
    let all_are_coordinates = fill(&mut values, source, header_bytes, item, |bytes, chunk| {
        convert(bytes, chunk, is_big)
    })
    .map_err(unreadable)?;
    if header.order() == Order::Fortran {
        values = transpose(&values, rows).into();
    }
    Ok(Table {
        is_flat: header.shape().len() == 1,
        ..Table::of_numbers(values, width, all_are_coordinates)
    })
}

/// Converts the items of `item` bytes from `start` on into `values`. Returns whether all are coordinates.
///
/// Threads take turns to read, and meanwhile convert and fault in pages, which costs as much.
fn fill(
    values: &mut [f64],
    source: impl Read + Seek + Send,
    start: u64,
    item: usize,
    convert: impl Fn(&[u8], &mut [f64]) + Sync,
) -> io::Result<bool> {
    let source = Mutex::new(source);
    let fill_part = |bytes: &mut Vec<u8>, (index, part): (usize, &mut [f64])| {
        let mut all_are_coordinates = true;
        for (chunk, first) in part.chunks_mut(CHUNK).zip((index * PART..).step_by(CHUNK)) {
            bytes.resize(chunk.len() * item, 0);
            let mut source = source.lock().unwrap_or_else(PoisonError::into_inner);
            source.seek(SeekFrom::Start(start + (first * item) as u64))?;
            source.read_exact(bytes)?;
            drop(source);
            convert(bytes, chunk);
            all_are_coordinates &= chunk
                .iter()
                .fold(true, |all, &value| all & is_coordinate(value));
        }
        Ok(all_are_coordinates)
    };
    values
        .par_chunks_mut(PART)
        .enumerate()
        .map_init(Vec::new, fill_part)
        .try_reduce(|| true, |a, b| Ok(a & b))
}

/// The header and its length. Lengths and shapes are checked before npyz, which trusts them.
fn read_header(source: &mut impl Read) -> Result<(NpyHeader, u64), String> {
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
    let text = String::from_utf8_lossy(&bytes[10..]);
    if text.matches(['(', '[', '{']).count() > 4 {
        return Err("the array has named fields; save a plain numeric one".into());
    }
    let shape = text
        .split_once("shape")
        .and_then(|(_, rest)| rest.split_once('(')?.1.split_once(')'))
        .map_or("", |(shape, _)| shape);
    if shape
        .split(',')
        .filter_map(|side| side.trim().parse::<f64>().ok())
        .map(|side| side.max(1.0))
        .product::<f64>()
        > 1e17
    {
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
