//! What calamine does not do for the binary formats .xls and .xlsb, which needs a look at their records.
//!
//! A sheet is given by its position among all of the workbook's.

use std::collections::BTreeSet;
use std::io::{Cursor, Read, Write};
use std::ops::Range;

use super::sheet::Hidden;
use super::xlsx::linked;
use super::zipped_xml::Archive;

fn inclusive(first: u32, last: u32) -> Range<u32> {
    first..last.saturating_add(1)
}

fn u16_at(record: &[u8], offset: usize) -> Option<u32> {
    Some(u16::from_le_bytes(*record.get(offset..)?.first_chunk()?).into())
}

fn u32_at(record: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*record.get(offset..)?.first_chunk()?))
}

fn whole(mut reader: impl Read) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).ok().map(|_| bytes)
}

/// Both binary formats are a run of records: a type, a length and that many bytes. `number` reads the first two.
fn records(
    mut bytes: &[u8],
    number: fn(&mut &[u8]) -> Option<u32>,
) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (number(&mut bytes)?, number(&mut bytes)?);
        Some((kind, bytes.split_off(..length as usize)?))
    })
}

pub fn hidden_in_xlsb(bytes: &[u8], sheet: usize) -> Option<Hidden> {
    const ROW: u32 = 0;
    const COLUMNS: u32 = 60;
    const SHEET: u32 = 156;
    // Seven bits a byte, from the lowest.
    let number = |bytes: &mut &[u8]| {
        let last = bytes.iter().take(4).position(|byte| *byte < 0x80)?;
        Some(
            bytes
                .split_off(..=last)?
                .iter()
                .rev()
                .fold(0, |number, byte| number << 7 | u32::from(byte & 0x7f)),
        )
    };
    let (archive, book) = (&mut Archive::new(bytes).ok()?, "xl/workbook.bin");
    let listing = whole(archive.member(book).ok()?)?;
    let (_, entry) = records(&listing, number)
        .filter(|(kind, _)| *kind == SHEET)
        .nth(sheet)?;
    let letters =
        (0..u32_at(entry, 8)? as usize).map(|at| char::from_u32(u16_at(entry, 12 + 2 * at)?));
    let link: String = letters.collect::<Option<_>>()?;
    let path = linked(archive, book, |id| id == link).ok()?;
    let mut hidden = Hidden::default();
    for (kind, record) in records(&whole(archive.member(&path).ok()?)?, number) {
        match kind {
            ROW if record.get(11)? & 0x10 != 0 => hidden
                .rows
                .push(inclusive(u32_at(record, 0)?, u32_at(record, 0)?)),
            COLUMNS if record.get(16)? & 1 != 0 => hidden
                .columns
                .push(inclusive(u32_at(record, 0)?, u32_at(record, 4)?)),
            _ => {}
        }
    }
    Some(hidden)
}

fn xls_records(stream: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    records(stream, |bytes| u16_at(bytes.split_off(..2)?, 0))
}

/// The name and the bytes of the stream that holds an .xls file's records.
fn xls_stream(bytes: &[u8]) -> Option<(&'static str, Vec<u8>)> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    ["Workbook", "Book"]
        .into_iter()
        .find_map(|name| Some((name, whole(file.open_stream(name).ok()?)?)))
}

pub fn hidden_in_xls(bytes: &[u8], sheet: usize) -> Option<Hidden> {
    const END: u32 = 0x0a;
    const COLUMNS: u32 = 0x7d;
    const SHEET: u32 = 0x85;
    const ROW: u32 = 0x208;
    let (_, stream) = xls_stream(bytes)?;
    let (_, entry) = xls_records(&stream)
        .filter(|(kind, _)| *kind == SHEET)
        .nth(sheet)?;
    let mut hidden = Hidden::default();
    for (kind, record) in xls_records(stream.get(u32_at(entry, 0)? as usize..)?) {
        match kind {
            ROW if record.get(12)? & 0x20 != 0 => hidden
                .rows
                .push(inclusive(u16_at(record, 0)?, u16_at(record, 0)?)),
            COLUMNS if record.get(8)? & 1 != 0 => hidden
                .columns
                .push(inclusive(u16_at(record, 0)?, u16_at(record, 2)?)),
            END => break,
            _ => {}
        }
    }
    Some(hidden)
}

/// A copy of an .xls file without its empty rows and columns.
pub struct Compacted {
    pub bytes: Vec<u8>,
    /// The original number of each row, and of each column.
    pub numbers: [Vec<u32>; 2],
}

/// Calamine fills in every cell of an .xls sheet up to the farthest, so a file that is mostly empty is compacted first.
pub fn compacted_xls(bytes: &[u8]) -> Option<Compacted> {
    /// Each of these begins with its row and its column.
    const CELLS: [u32; 7] = [0x06, 0xd6, 0xfd, 0x203, 0x204, 0x205, 0x27e];
    /// A run of numbers, which ends with its last column.
    const RUN: u32 = 0xbd;
    let (name, mut stream) = xls_stream(bytes)?;
    // The offset of each number of a row (axis 0) or a column (axis 1).
    let (mut fields, mut used, mut offset) = (Vec::new(), [BTreeSet::new(), BTreeSet::new()], 4);
    for (kind, record) in xls_records(&stream) {
        if kind == RUN || CELLS.contains(&kind) {
            let last = if kind == RUN {
                record.len().checked_sub(2)?
            } else {
                2
            };
            used[0].insert(u16_at(record, 0)?);
            used[1].extend(u16_at(record, 2)?..=u16_at(record, last)?.min(255));
            fields.extend([(offset, 0), (offset + 2, 1)]);
            fields.extend((kind == RUN).then_some((offset + last, 1)));
        }
        offset += record.len() + 4;
    }
    let area = (*used[0].last()? as usize + 1) * (*used[1].last()? as usize + 1);
    if area < 100_000 + 2 * used[0].len() * used[1].len() {
        return None;
    }
    let numbers = used.map(Vec::from_iter);
    for (offset, axis) in fields {
        let rank = numbers[axis]
            .binary_search(&u16_at(&stream, offset)?)
            .ok()?;
        stream[offset..offset + 2].copy_from_slice(&(rank as u16).to_le_bytes());
    }
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).ok()?;
    file.create_stream(name)
        .and_then(|mut out| out.write_all(&stream).and_then(|()| out.flush()))
        .ok()?;
    Some(Compacted {
        bytes: file.into_inner().into_inner(),
        numbers,
    })
}
