//! The checks of input that every family makes.

use faer::MatRef;

use super::ProblemError;

/// Products of three such numbers do not overflow.
const LARGEST: f64 = 1e100;

/// `found` `unit`s of `name` must be `expected`, one for each `per`.
pub(crate) fn size(
    name: &'static str,
    unit: &'static str,
    found: usize,
    expected: usize,
    per: &'static str,
) -> Result<(), ProblemError> {
    if found == expected {
        return Ok(());
    }
    Err(ProblemError::Shape {
        name,
        unit,
        found,
        expected,
        per,
    })
}

/// A problem needs at least one unknown; `name` is the argument that sets their number.
pub(crate) fn unknowns(name: &'static str, count: usize) -> Result<(), ProblemError> {
    if count > 0 {
        return Ok(());
    }
    Err(ProblemError::Invalid {
        name,
        fault: "is empty: there must be at least one unknown".into(),
    })
}

/// Finite `values`, one for each of `expected` `per`s.
pub(crate) fn vector(
    name: &'static str,
    values: &[f64],
    expected: usize,
    per: &'static str,
) -> Result<(), ProblemError> {
    size(name, "entries", values.len(), expected, per)?;
    values
        .iter()
        .enumerate()
        .try_for_each(|(at, &value)| number(name, value, || format!("entry {at}")))
}

/// A finite matrix with a column for each of `unknowns`. Without rows, any width will do.
pub(crate) fn matrix(
    name: &'static str,
    matrix: MatRef<f64>,
    unknowns: usize,
) -> Result<(), ProblemError> {
    if matrix.nrows() > 0 {
        size(name, "columns", matrix.ncols(), unknowns, "unknown")?;
    }
    for row in 0..matrix.nrows() {
        for column in 0..unknowns {
            number(name, matrix[(row, column)], || {
                format!("row {row}, column {column}")
            })?;
        }
    }
    Ok(())
}

/// A finite setting for which `allowed` holds; `range` says so in words.
pub(crate) fn setting(
    name: &'static str,
    value: f64,
    allowed: bool,
    range: &'static str,
) -> Result<(), ProblemError> {
    if allowed && value.is_finite() {
        return Ok(());
    }
    Err(ProblemError::Setting { name, value, range })
}

/// A finite setting above 0.
pub(crate) fn positive(name: &'static str, value: f64) -> Result<(), ProblemError> {
    setting(name, value, value > 0.0, "a finite number above 0")
}

fn number(
    name: &'static str,
    value: f64,
    place: impl FnOnce() -> String,
) -> Result<(), ProblemError> {
    if value.abs() <= LARGEST {
        return Ok(());
    }
    Err(ProblemError::BadValue {
        name,
        place: place(),
        value,
    })
}
