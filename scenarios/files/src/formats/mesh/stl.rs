//! STL: a list of triangles, each with its own copy of its three corners.

use std::collections::HashSet;

use super::lines::{Lines, Vertices, axes};
use crate::rounding::StoredPrecision;

/// A title of 80 bytes, which may well begin with `solid` as text does, and the count of triangles.
const HEADER: usize = 84;

/// A normal and three corners in f32, and two spare bytes.
const TRIANGLE: usize = 50;

fn declared(bytes: &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(..HEADER)?.last_chunk()?))
}

/// The format has no mark, but its count gives its size. As text, those four bytes would count over 2²⁷.
pub fn is_binary(start: &[u8], extension: &str, size: Option<u64>) -> bool {
    declared(start).is_some_and(|count| {
        let fits = size == Some(HEADER as u64 + TRIANGLE as u64 * u64::from(count));
        count < 1 << 27 && (extension == "stl" || (fits && count > 0))
    })
}

pub fn is_text(lines: &[&str]) -> bool {
    let begins = |line: &str, keyword: &str| {
        line.get(..keyword.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(keyword))
    };
    lines.iter().take(3).any(|line| begins(line, "facet"))
        && lines
            .iter()
            .any(|line| begins(line, "outer") && line.to_lowercase().contains(" loop"))
        || lines
            .first()
            .is_some_and(|line| begins(line, "solid") && line.contains("outer loop"))
}

pub fn read_binary(bytes: &[u8]) -> Result<Vertices, String> {
    let count = declared(bytes).unwrap_or(0) as usize;
    let (triangles, rest) = bytes
        .get(HEADER..)
        .unwrap_or_default()
        .as_chunks::<TRIANGLE>();
    // A writer that cannot seek leaves the count at 0.
    if triangles.len() != count && (count > 0 || !rest.is_empty()) {
        return Err(format!(
            "the STL mesh is truncated or damaged: it declares {count} triangles, but holds {}",
            triangles.len()
        ));
    }
    let numbers = triangles
        .iter()
        .flat_map(|triangle| triangle[12..48].as_chunks().0);
    let corners: Vec<f64> = numbers
        .map(|bytes| f32::from_le_bytes(*bytes).into())
        .collect();
    Ok(distinct(&corners, StoredPrecision::Single))
}

pub fn read(lines: &mut Lines) -> Result<Vertices, String> {
    let (mut corners, mut lacking, mut is_closed) = (Vec::new(), 0, false);
    while let Some(line) = lines.next()? {
        let mut words = line.text.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if lacking > 0 {
                corners.push(line.number(word)?);
                lacking -= 1;
            } else if is("vertex") {
                (lacking, is_closed) = (3, false);
            } else if is("endsolid") || is("end") {
                is_closed = true;
            }
            // A solid's name may be any words.
            if (is("solid") || is("endsolid")) && !line.text.contains("outer loop") {
                words.by_ref().for_each(drop);
            }
        }
    }
    if !is_closed {
        return Err("the STL mesh is truncated: it has no `endsolid`".into());
    }
    Ok(distinct(&corners, StoredPrecision::Unknown))
}

/// Each corner once, in the order in which they first appear.
fn distinct(corners: &[f64], precision: StoredPrecision) -> Vertices {
    let mut seen = HashSet::new();
    // Adding 0 makes −0 the same as 0.
    let new = corners
        .as_chunks::<3>()
        .0
        .iter()
        .filter(|corner| seen.insert(corner.map(|value| (value + 0.0).to_bits())));
    Vertices::new(new.flatten().copied().collect(), axes(3, precision))
}
