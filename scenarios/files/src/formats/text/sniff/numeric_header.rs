//! Whether a first row with numbers in it names the columns, as wavelengths, years and pandas' 0, 1, 2 do.

use super::axis::Axis;
use super::sample::Record;
use super::weights::evidence::{self as weight, ASK, CERTAIN};
use crate::formats::text::cell::Cell;
use crate::formats::text::origin::Origin;
use crate::formats::text::records::is_quoted;
use crate::formats::text::shape::RowShape;
use crate::names::{is_axis, plain};
use crate::options::{Request, Role};

/// The evidence that the first of `rows` is a header, roughly in doublings of the odds.
pub fn evidence(
    text: &str,
    rows: &[&Record],
    shape: &RowShape,
    request: Request,
    origin: &Origin,
) -> f64 {
    let top = rows[0];
    let rest: Vec<&Record> = rows[1..]
        .iter()
        .copied()
        .filter(|row| shape.fits(&row.texts))
        .collect();
    if rest.is_empty() {
        return 0.0;
    }
    let is_in_quotes = |row: &Record| {
        let numbers = row
            .cells
            .iter()
            .zip(&row.texts)
            .skip(1)
            .filter(|(cell, _)| cell.is_number());
        numbers
            .map(|(_, cell)| is_quoted(text, cell) && !cell.contains(','))
            .collect::<Vec<_>>()
    };
    let quotes = is_in_quotes(top);
    // R and spreadsheets put names in quotes, and numbers not.
    let is_text = !quotes.is_empty()
        && !quotes.contains(&false)
        && rest.iter().all(|row| !is_in_quotes(row).contains(&true));
    let index = || rest.iter().map(|row| row.texts[0]);
    if !shape.fits(&top.texts) {
        let is_printed =
            counts_from(0, top.texts.iter().copied()) && counts_from(0, index()) && rest.len() > 1;
        return if top.len() + 1 == shape.needed && (is_text || is_printed) {
            CERTAIN
        } else {
            0.0
        };
    }
    if is_text || is_known(top, request.known_names) {
        return CERTAIN;
    }
    if top.len() > 1 && top.texts[0].is_empty() {
        let is_index = counts_from(0, index())
            || (counts_from(1, index()) && rest.len() > 2)
            || rest.iter().all(|row| row.cells[0] == Cell::Word);
        if is_index || (top.len() > 2 && counts_from(0, top.texts[1..].iter().copied())) {
            return CERTAIN;
        }
    }
    if let Some(evidence) = pandas(top, &rest) {
        return evidence;
    }
    // A sheet does not show whether 4 was 4.0, and seldom lacks a header.
    if origin.is_sheet && top.len() > 1 && counts_from(0, top.texts.iter().copied()) {
        return ASK;
    }
    by_appearance(top, &rest, shape, request)
}

/// The evidence in how the first row differs from the rest.
fn by_appearance(top: &Record, rest: &[&Record], shape: &RowShape, request: Request) -> f64 {
    let counts = shape.count(top.cells.iter().copied());
    let is_number = |name: &&str| Cell::read_either(name).is_number();
    let of_words = match counts.words {
        // The rows of a matrix may differ in any way.
        0 if request.options.is_matrix => return 0.0,
        // Queries seldom have a header of numbers that the points lack.
        0 if request.role == Role::Queries && !request.known_names.iter().any(is_number) => {
            weight::POINTS_LACK_IT
        }
        0 => 0.0,
        many if many > 1 && many >= counts.values => CERTAIN,
        _ => weight::WORD_ABOVE_NUMBERS,
    };
    let Some(axis) = Axis::of(top, rest, shape) else {
        return of_words;
    };
    // One number is too little to judge by, and a few cannot be sure without a word beside them.
    let of_numbers = match axis.len() {
        1 => axis.evidence().min(weight::MOST_OF_ONE_NUMBER),
        2..6 => axis.evidence().min(weight::MOST_OF_FEW_NUMBERS),
        _ => axis.evidence(),
    };
    of_words + (of_label(top, rest, shape) + of_numbers.max(weight::LEAST_OF_NUMBERS)).max(0.0)
}

/// Whether `top` repeats the points' header of numbers, which a query hardly does.
fn is_known(top: &Record, names: &[&str]) -> bool {
    let numbers = |cells: &mut dyn Iterator<Item = Cell>| -> Vec<f64> {
        cells
            .filter(|cell| cell.is_number())
            .filter_map(Cell::value)
            .collect()
    };
    let mut known = numbers(&mut names.iter().map(|name| Cell::read_either(name)));
    let mut found = numbers(&mut top.cells.iter().copied());
    // The names may be in another order, but 1, 0 is more likely a point.
    if known.iter().any(|name| *name > 3.0) {
        known.sort_by(f64::total_cmp);
        found.sort_by(f64::total_cmp);
    }
    let mut places = top.cells.iter().zip(&top.texts).zip(names);
    !known.is_empty()
        && (known == found
            || places.any(|((cell, text), name)| *cell == Cell::Word && text == name))
}

fn counts_from<'a>(first: usize, cells: impl Iterator<Item = &'a str>) -> bool {
    cells
        .zip(first..)
        .all(|(cell, number)| cell == number.to_string())
}

/// For 0, 1, 2, … above rows that are not all whole.
fn pandas(top: &Record, rest: &[&Record]) -> Option<f64> {
    let is_whole = |row: &&Record| row.texts.iter().all(|cell| cell.parse::<i64>().is_ok());
    if top.len() < 2 || !counts_from(0, top.texts.iter().copied()) || rest.iter().any(is_whole) {
        return None;
    }
    // pandas writes a whole float as 1.0. Other programs write 1, so two such cells are no evidence.
    let has_whole_floats = rest
        .iter()
        .flat_map(|row| &row.texts)
        .any(|cell| cell.ends_with(".0"));
    Some(match (top.len(), rest.len()) {
        (4.., _) => CERTAIN,
        _ if has_whole_floats => CERTAIN,
        (2, ..4) => 0.0,
        _ => ASK,
    })
}

/// How much the first row's labels look like headings.
fn of_label(top: &Record, rest: &[&Record], shape: &RowShape) -> f64 {
    const HEADINGS: &str = "id name label class group sample samples sampleid samplename site station \
        species country region state city date time year subject patient gene item product type category \
        source wavelength wavenumber nm spectrum file filename unit treatment variable";
    let of_column = |column: usize| {
        let label = *top.texts.get(column)?;
        let others = || rest.iter().filter_map(|row| row.texts.get(column).copied());
        let has_digit = |text: &str| text.contains(|letter: char| letter.is_ascii_digit());
        if top.cells[column] != Cell::Word || others().any(|other| other == label) {
            return None;
        }
        let is_unlike = !has_digit(label) && others().all(has_digit);
        let is_longer = label.len() > 3 && others().all(|other| other.len() <= 2);
        let key = plain(label);
        Some(
            match HEADINGS.split(' ').any(|heading| heading == key) || is_axis(label) {
                true => weight::KNOWN_HEADING,
                false if (is_unlike || is_longer) && rest.len() > 1 => weight::UNLIKE_LABEL,
                false => 0.0,
            },
        )
    };
    let labels = (0..shape.width).filter(|&column| shape.is_text[column]);
    let corner = if top.texts[0].is_empty() && shape.is_numeric[0] {
        weight::EMPTY_CORNER
    } else {
        0.0
    };
    labels.filter_map(of_column).fold(corner, f64::max)
}
