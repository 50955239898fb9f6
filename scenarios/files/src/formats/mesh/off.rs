//! Geomview's OFF: a keyword, the counts of vertices, faces and edges, the vertices, and then the faces.

use super::lines::{Lines, Vertices, axes};
use crate::rounding::StoredPrecision;
use crate::source::Stream;

const NO_COUNTS: &str = "the counts of vertices and faces are missing";

/// What the letters before OFF say of each vertex.
#[derive(Clone, Copy, Default)]
struct Variant {
    /// `n`: the dimension comes before the counts.
    has_dimension: bool,
    /// `4`: a last coordinate divides the others.
    is_homogeneous: bool,
    /// `N`, `C` and `ST`: the numbers of a normal, a colour and texture coordinates follow.
    extras: usize,
}

/// The keyword's meaning, and what follows it on the line. Some data sets run the counts on: OFF490 518 0.
fn keyword(line: &str) -> Option<(Variant, &str)> {
    let (letters, rest) = line.split('#').next()?.split_once("OFF")?;
    let is_keyword = letters.chars().all(|letter| "STCN4n".contains(letter))
        && (rest.trim() == "BINARY"
            || rest
                .split_whitespace()
                .all(|word| word.parse::<f64>().is_ok()));
    let extras = [('N', 3), ('C', 4), ('S', 2)]
        .into_iter()
        .filter(|(letter, _)| letters.contains(*letter));
    let variant = Variant {
        has_dimension: letters.contains('n'),
        is_homogeneous: letters.contains('4'),
        extras: extras.map(|(_, count)| count).sum(),
    };
    is_keyword.then_some((variant, rest))
}

/// Whether a file with these `first` and `second` lines is OFF. The keyword is optional where the extension says so.
pub fn is_heading(first: &str, extension: &str, second: &str) -> bool {
    let are_counts = |line: &str| {
        line.split_whitespace()
            .take(2)
            .all(|word| word.parse::<usize>().is_ok())
    };
    let words = |line: &str| line.split_whitespace().count();
    match keyword(first) {
        // A table's first row may be labelled OFF, but then its second is labelled too.
        Some(_) => !second.starts_with(char::is_alphabetic),
        None => extension == "off" && are_counts(first) && (words(first) > 1 || words(second) == 3),
    }
}

/// The keyword of a binary file, and the bytes after its line.
fn binary_heading(bytes: &[u8]) -> Option<(Variant, &[u8])> {
    let end = memchr::memchr(b'\n', bytes)?;
    let (variant, rest) = keyword(str::from_utf8(&bytes[..end]).ok()?)?;
    rest.contains("BINARY")
        .then_some((variant, &bytes[end + 1..]))
}

pub fn is_binary(start: &[u8]) -> bool {
    binary_heading(start).is_some()
}

pub fn read_binary(bytes: &[u8]) -> Result<Vertices, String> {
    let (variant, bytes) = binary_heading(bytes).ok_or(NO_COUNTS)?;
    let counts = 3 + usize::from(variant.has_dimension);
    let number = |(at, word): (usize, &[u8; 4])| match at < counts {
        true => f64::from(u32::from_be_bytes(*word)),
        false => f64::from(f32::from_be_bytes(*word)),
    };
    let numbers: Vec<f64> = bytes.as_chunks().0.iter().enumerate().map(number).collect();
    let found = vertices_in(&numbers, variant, StoredPrecision::Single);
    Ok(found.ok_or("the OFF mesh is truncated or damaged")?.0)
}

/// Nearly every file has a vertex a line, often with more numbers than its keyword says. The format also lets lines break anywhere.
pub fn read(stream: &Stream) -> Result<Vertices, String> {
    read_by_line(&mut Lines::new(stream))
        .or_else(|error| read_freely(&mut Lines::new(stream)).ok_or(error))
}

/// What the first line says, and its numbers. In place of the keyword, Qhull writes the dimension.
fn heading(line: &str) -> (Variant, &str) {
    let has_dimension = !line.contains(char::is_whitespace);
    keyword(line).unwrap_or((
        Variant {
            has_dimension,
            ..Variant::default()
        },
        line,
    ))
}

fn read_by_line(lines: &mut Lines) -> Result<Vertices, String> {
    let mut line = lines.expect(|| NO_COUNTS.into())?;
    let (variant, mut text) = heading(line.text);
    let (mut counts, first) = (Vec::new(), usize::from(variant.has_dimension));
    loop {
        for word in text.split_whitespace() {
            counts.push(line.count(Some(word))?);
        }
        if counts.len() > first + 3 {
            return Err(line.error("there are more than three counts"));
        } else if counts.len() > first {
            break;
        }
        line = lines.expect(|| NO_COUNTS.into())?;
        text = line.text;
    }
    let (dimension, count) = (
        if variant.has_dimension { counts[0] } else { 3 },
        counts[first],
    );
    if dimension == 0 {
        return Err("the OFF mesh declares 0 dimensions".into());
    }
    let stored = dimension.saturating_add(usize::from(variant.is_homogeneous));
    let (mut vertices, mut length) = (Vertices::default(), None);
    for done in 0..count {
        let line = lines.expect(|| format!("it declares {count} vertices, but holds {done}"))?;
        let numbers = vertices.add(line, line.text.split_whitespace(), stored)?;
        // A count that is too large would make vertices of the faces.
        if *length.get_or_insert(numbers) != numbers
            || (variant.extras == 0 && (1..3).contains(&(numbers - stored)))
        {
            return Err(line.error(format_args!(
                "vertex {done} of the {count} declared has {numbers} numbers, and may be a face"
            )));
        }
    }
    if let Some(line) = lines.next()? {
        let mut words = line.text.split_whitespace();
        let corners = words.next().and_then(|word| word.parse::<usize>().ok());
        if corners.is_none_or(|corners| corners == 0 || words.count() < corners) {
            return Err(line.error(format_args!(
                "this is no face, yet the {count} vertices declared have been read"
            )));
        }
    }
    if variant.is_homogeneous && count > 0 {
        vertices.values = vertices
            .values
            .chunks(stored)
            .flat_map(|vertex| variant.coordinates(vertex, dimension))
            .collect();
        vertices.columns = axes(dimension, StoredPrecision::Unknown);
    }
    Ok(vertices)
}

/// Without line breaks to go by, a wrong count shows only in the faces, so every one of them must be valid.
fn read_freely(lines: &mut Lines) -> Option<Vertices> {
    let (mut variant, mut numbers, mut line_ends) = (None, Vec::new(), Vec::new());
    while let Some(line) = lines.next().ok()? {
        let mut text = line.text;
        variant.get_or_insert_with(|| {
            let (variant, rest) = heading(text);
            text = rest;
            variant
        });
        for word in text.split_whitespace() {
            numbers.push(line.number(word).ok()?);
        }
        line_ends.push(numbers.len());
    }
    let (vertices, faces, start) = vertices_in(&numbers, variant?, StoredPrecision::Unknown)?;
    let count = vertices.values.len() / vertices.columns.len();
    // A face's colour runs to the end of its line. Faces without one may share a line.
    let faces_fit = |have_colours: bool| {
        let end = (0..faces).try_fold(start, |at, _| {
            let corners = numbers
                .get(at + 1..)?
                .get(..whole(numbers[at]).filter(|&corners| corners > 0)?)?;
            let end = at + 1 + corners.len();
            let line_end = line_ends[line_ends.partition_point(|&line_end| line_end < end)];
            let is_valid = corners
                .iter()
                .all(|&corner| whole(corner).is_some_and(|corner| corner < count));
            is_valid.then_some(if have_colours && line_end - end <= 4 {
                line_end
            } else {
                end
            })
        });
        end == Some(numbers.len())
    };
    (faces_fit(false) || faces_fit(true)).then_some(vertices)
}

fn whole(number: f64) -> Option<usize> {
    (number >= 0.0 && number.fract() == 0.0).then_some(number as usize)
}

/// From all the numbers after the keyword: the vertices, the count of faces, and where the faces begin.
fn vertices_in(
    numbers: &[f64],
    variant: Variant,
    precision: StoredPrecision,
) -> Option<(Vertices, usize, usize)> {
    let first = usize::from(variant.has_dimension);
    let count = |at: usize| whole(*numbers.get(at)?).filter(|&count| count <= numbers.len());
    let dimension = if variant.has_dimension {
        count(0).filter(|&dimension| dimension > 0)?
    } else {
        3
    };
    let length = dimension + usize::from(variant.is_homogeneous) + variant.extras;
    let stored = numbers
        .get(first + 3..)?
        .get(..count(first)?.checked_mul(length)?)?;
    let values = stored
        .chunks(length)
        .flat_map(|vertex| variant.coordinates(vertex, dimension));
    let vertices = Vertices {
        values: values.collect(),
        columns: axes(dimension, precision),
        has_more: variant.extras > 0,
    };
    Some((vertices, count(first + 1)?, first + 3 + stored.len()))
}

impl Variant {
    fn coordinates(self, vertex: &[f64], dimension: usize) -> impl Iterator<Item = f64> {
        let divisor = if self.is_homogeneous {
            vertex[dimension]
        } else {
            1.0
        };
        vertex[..dimension].iter().map(move |value| value / divisor)
    }
}
