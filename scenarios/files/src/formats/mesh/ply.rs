//! Stanford's PLY: a header that declares elements and their properties, and then their items, as text or in binary.

use std::io::{self, BufRead, BufReader, Read};

use memchr::memmem;

use super::lines::{Line, Lines, Vertices};
use crate::error::{quoted, unreadable};
use crate::rounding::StoredPrecision;
use crate::source::Stream;
use crate::table::{Column, Content};

/// The type of a number in a binary file, with its size in bytes.
#[derive(Clone, Copy, PartialEq)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

struct Property {
    name: String,
    scalar: Scalar,
    /// For a list, the type of its length.
    length: Option<Scalar>,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

pub fn is_binary(start: &[u8]) -> bool {
    matches!(start, [b'p', b'l', b'y', b'\n' | b'\r', ..])
        && memmem::find(start, b"format binary_").is_some()
}

pub fn read(stream: &Stream) -> Result<Vertices, String> {
    let lines = &mut Lines::new(stream);
    let (encoding, elements) = read_header(lines)?;
    let at = elements.iter().position(|element| element.name == "vertex");
    let (needed, later) =
        elements.split_at(1 + at.ok_or("the PLY header declares no element `vertex`")?);
    let vertex = &needed[needed.len() - 1];
    let (values, has_more) = match encoding {
        Encoding::Text => {
            let values = read_items(needed, |element, values| text_item(lines, element, values))?;
            (
                values,
                lines.next()?.map(|line| format!("line {}: ", line.number)),
            )
        }
        _ => {
            let body = &mut binary_body(stream).map_err(unreadable)?;
            let values = read_items(needed, |element, values| {
                match binary_item(body, encoding, element, values) {
                    Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
                    result => result.map(|()| true).map_err(unreadable),
                }
            })?;
            (
                values,
                (!body.fill_buf().map_err(unreadable)?.trim_ascii().is_empty()).then(String::new),
            )
        }
    };
    if let Some(place) = has_more.filter(|_| later.iter().all(|element| element.count == 0)) {
        return Err(format!(
            "{place}there is more, after the {} vertices declared",
            vertex.count
        ));
    }
    let column = |property: &Property| Column {
        name: property.name.clone(),
        content: match property.name.to_lowercase().as_str() {
            "x" | "y" | "z" => Content::Numbers,
            _ => Content::Other("a property"),
        },
        written: match (encoding, property.scalar) {
            (Encoding::LittleEndian | Encoding::BigEndian, Scalar::Single) => {
                StoredPrecision::Single
            }
            _ => StoredPrecision::Unknown,
        },
        ..Column::default()
    };
    let numbers = vertex
        .properties
        .iter()
        .filter(|property| property.length.is_none());
    Ok(Vertices::new(values, numbers.map(column).collect()))
}

/// The numbers of the last of `elements`. `read` adds those of one item, or gives false at the end of the file.
fn read_items(
    elements: &[Element],
    mut read: impl FnMut(&Element, &mut Vec<f64>) -> Result<bool, String>,
) -> Result<Vec<f64>, String> {
    let mut values = Vec::new();
    for element in elements {
        values.clear();
        for done in (0..element.count).take_while(|_| !element.properties.is_empty()) {
            if !read(element, &mut values)? {
                return Err(format!(
                    "the file is truncated: it declares {} of {}, but holds {done}",
                    element.count,
                    quoted(&element.name)
                ));
            }
        }
    }
    Ok(values)
}

fn text_item(lines: &mut Lines, element: &Element, values: &mut Vec<f64>) -> Result<bool, String> {
    let Some(line) = lines.next()? else {
        return Ok(false);
    };
    let mut words = line.text.split_whitespace();
    let misfit = || {
        line.error(format_args!(
            "this does not have the {} properties of {}",
            element.properties.len(),
            quoted(&element.name)
        ))
    };
    for property in &element.properties {
        let word = words.next().ok_or_else(misfit)?;
        match property.length {
            None => values.push(line.number(word)?),
            Some(_) => (0..line.count(Some(word))?)
                .try_for_each(|_| words.next().map(drop).ok_or_else(misfit))?,
        }
    }
    words.next().map_or(Ok(true), |_| Err(misfit()))
}

/// The bytes after the header. Its last line ends as its first does, and the next byte may be any.
fn binary_body(stream: &Stream) -> io::Result<impl BufRead> {
    let (mut reader, mut line) = (BufReader::with_capacity(1 << 16, stream.open()), Vec::new());
    let end = match reader.fill_buf()? {
        [_, _, _, b'\r', next, ..] if *next != b'\n' => b'\r',
        _ => b'\n',
    };
    while line.trim_ascii() != b"end_header" {
        line.clear();
        if reader.read_until(end, &mut line)? == 0 {
            break;
        }
    }
    Ok(reader)
}

fn binary_item(
    body: &mut impl Read,
    encoding: Encoding,
    element: &Element,
    values: &mut Vec<f64>,
) -> io::Result<()> {
    for property in &element.properties {
        match property.length {
            None => values.push(property.scalar.read(body, encoding)?),
            Some(length) => {
                for _ in 0..length.read(body, encoding)? as u64 {
                    property.scalar.read(body, encoding)?;
                }
            }
        }
    }
    Ok(())
}

impl Scalar {
    fn named(name: &str, line: Line, encoding: Encoding) -> Result<Self, String> {
        Ok(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "int64" => Self::Signed(8),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Single,
            _ if matches!(name, "double" | "float64") || encoding == Encoding::Text => Self::Double,
            _ => return Err(line.error(format_args!("{} is no type of PLY", quoted(name)))),
        })
    }

    fn read(self, body: &mut impl Read, encoding: Encoding) -> io::Result<f64> {
        let size = match self {
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Single => 4,
            Self::Double => 8,
        };
        let (mut bytes, unused) = ([0; 8], 64 - 8 * size);
        body.read_exact(&mut bytes[..size])?;
        let bits = match encoding {
            Encoding::BigEndian => u64::from_be_bytes(bytes) >> unused,
            _ => u64::from_le_bytes(bytes),
        };
        Ok(match self {
            Self::Signed(_) => ((bits << unused) as i64 >> unused) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
        })
    }
}

fn read_header(lines: &mut Lines) -> Result<(Encoding, Vec<Element>), String> {
    let (mut encoding, mut elements) = (Encoding::Text, Vec::<Element>::new());
    loop {
        let line = lines.expect(|| "the PLY header has no `end_header`".into())?;
        match line.text.split_whitespace().collect::<Vec<_>>()[..] {
            ["end_header"] => return Ok((encoding, elements)),
            ["format", "ascii", ..] => encoding = Encoding::Text,
            ["format", "binary_little_endian", ..] => encoding = Encoding::LittleEndian,
            ["format", "binary_big_endian", ..] => encoding = Encoding::BigEndian,
            ["element", name, count] => elements.push(Element {
                name: name.into(),
                count: line.count(Some(count))?,
                properties: Vec::new(),
            }),
            ["property", ref list @ .., scalar, name] if matches!(list, [] | ["list", _]) => {
                let element = elements
                    .last_mut()
                    .ok_or_else(|| line.error("a property comes before any element"))?;
                element.properties.push(Property {
                    name: name.into(),
                    scalar: Scalar::named(scalar, line, encoding)?,
                    length: list
                        .last()
                        .map(|length| Scalar::named(length, line, encoding))
                        .transpose()?,
                });
            }
            ["format" | "element" | "property", ..] => {
                return Err(line.error("this is no declaration of PLY"));
            }
            _ => {}
        }
    }
}
