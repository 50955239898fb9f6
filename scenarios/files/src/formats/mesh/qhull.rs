//! Qhull's point format: the dimension and the count of points, in either order, and then the coordinates.
//!
//! Lines may break anywhere, and whatever is no number begins a comment. So the format has no mark,
//! and is told from a plain table by its two sizes.

use super::lines::Lines;
use crate::options::{Request, Role};
use crate::source::Stream;

fn numbers(line: &str) -> impl Iterator<Item = f64> {
    let words = line.split('#').next().unwrap_or("").split_whitespace();
    words.map_while(|word| fast_float2::parse(word).ok())
}

/// The coordinates and the dimension of a file that begins with the lines `start`, if it is in this format.
pub fn read(
    stream: &Stream,
    start: &[&str],
    request: Request,
) -> Result<Option<(Vec<f64>, usize)>, String> {
    let options = request.options;
    let widths: Vec<usize> = start
        .iter()
        .map(|line| numbers(line).count())
        .filter(|&width| width > 0)
        .collect();
    let mut sizes = start.iter().flat_map(|line| numbers(line));
    let mut size = || {
        sizes
            .next()
            .filter(|size| (1.0..4e9).contains(size) && size.fract() == 0.0)
    };
    let (Some(first), Some(second)) = (
        size().map(|size| size as usize),
        size().map(|size| size as usize),
    ) else {
        return Ok(None);
    };
    let (sizes_are_apart, rows) = match &widths[..] {
        [1, 1, rows @ ..] => (true, rows),
        [_, rows @ ..] => (false, rows),
        [] => return Ok(None),
    };
    // Where a line is a point, its length tells which size is the dimension. Qhull itself takes the smaller.
    let evident = [first, second]
        .into_iter()
        .find(|size| rows.first() == Some(size) && *size > 1);
    let dimension = evident.unwrap_or(if second == 1 {
        first
    } else {
        first.min(second)
    });
    let count = first * second / dimension;
    // A table of two columns may begin with the very row that would be its size.
    let lines = start.iter().filter(|line| !line.starts_with('#'));
    let words: Vec<usize> = lines.map(|line| line.split_whitespace().count()).collect();
    let is_even = |lengths: &[usize]| lengths.iter().all(|length| *length == lengths[0]);
    let is_table_shaped = !sizes_are_apart && (is_even(&widths) || is_even(&words));
    let has_header = start
        .iter()
        .find(|line| !line.starts_with('#'))
        .is_some_and(|line| numbers(line).count() == 0);
    let is_said = options.qhull || start.iter().take(2).any(|line| line.contains("rbox"));
    let is_plain = options.header.is_some()
        || options.is_matrix
        || has_header
        || widths.iter().any(|&width| width != 2)
        || evident != Some(2);
    if dimension < 2
        || (!is_said && (widths.iter().all(|&width| width == 1) || (is_table_shaped && is_plain)))
    {
        return Ok(None);
    }
    let is_declared = sizes_are_apart && evident.is_some();
    let (mut lines, mut all, mut size_line) = (Lines::new(stream), Vec::new(), 0);
    while let Some(line) = lines
        .next()?
        .filter(|_| is_declared || all.len() <= 2 + dimension * count)
    {
        size_line = if all.len() < 2 {
            line.number
        } else {
            size_line
        };
        all.extend(numbers(line.text));
    }
    let values = all.split_off(all.len().min(2));
    if values.len() != dimension * count {
        return match is_declared {
            true => Err(format!(
                "it declares {count} points of dimension {dimension}, in Qhull's format, but holds {} numbers; --skip-rows {size_line} reads those as a table",
                values.len()
            )),
            false => Ok(None),
        };
    }
    if is_said || !is_table_shaped {
        return Ok(Some((values, dimension)));
    }
    // Among a few small whole numbers, a row such as `3 2` is far likelier to be a point.
    let stands_out = count > 9
        || values
            .chunks(2)
            .all(|row| row.iter().any(|value| value.fract() != 0.0));
    if count < 3 || !(first == 2 || stands_out) {
        return Ok(None);
    }
    let alone = format!(" or --skip-rows {size_line}");
    Err(format!(
        "line {size_line} may be a point, or the size of the table as in Qhull's format; say --no-header for a point, and --qhull{} for the size",
        if request.role == Role::Alone {
            &alone
        } else {
            ""
        }
    ))
}
