//! `contains` for a few plain queries, as a loop makes them. Reading them in Python would take longer than answering.

use hullbench_solvers::{Ask, Points};
use numpy::{PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

use crate::job;
use crate::prepared::{FEW_QUERIES, Prepared};

/// The verdicts, or `None` for anything unusual, which the general call then answers or explains.
pub fn contains<'py>(
    prepared: &Prepared,
    settle: fn(Ask) -> Ask,
    queries: &Bound<'py, PyAny>,
) -> Option<Bound<'py, PyAny>> {
    let (py, dim) = (queries.py(), prepared.hull().points().dim());
    let (values, is_one) = read(queries, dim)?;
    (prepared.is_brief_for(values.len() / dim) && job::can_work_here()).then_some(())?;
    let ask = || {
        settle(prepared.hull().ask(Points::new(&values, dim).ok()?))
            .contains()
            .ok()?
            .all()
            .ok()
    };
    let inside = py.detach(ask)?;
    if !is_one {
        return Some(PyArray1::from_vec(py, inside).into_any());
    }
    static SCALARS: PyOnceLock<[Py<PyAny>; 2]> = PyOnceLock::new();
    let scalars = SCALARS.get_or_try_init(py, || {
        let numpy = py.import("numpy")?;
        PyResult::Ok([
            numpy.getattr("False_")?.unbind(),
            numpy.getattr("True_")?.unbind(),
        ])
    });
    Some(scalars.ok()?[usize::from(inside[0])].bind(py).clone())
}

/// The values of a small array of f64, or of a list or tuple of numbers; and whether they are one query's.
/// A subclass may carry names or a mask, so it is not read here.
fn read(queries: &Bound<'_, PyAny>, dim: usize) -> Option<(Vec<f64>, bool)> {
    if let Ok(array) = queries.cast_exact::<PyArrayDyn<f64>>() {
        let is_one = match *array.shape() {
            [columns] if columns == dim && dim > 1 => true,
            [..=FEW_QUERIES, columns] if columns == dim => false,
            _ => return None,
        };
        return Some((
            array.is_c_contiguous().then(|| array.to_vec().ok())??,
            is_one,
        ));
    }
    let is_row =
        queries.is_exact_instance_of::<PyList>() || queries.is_exact_instance_of::<PyTuple>();
    (is_row && dim > 1 && queries.len().ok()? == dim).then_some(())?;
    let number = |cell: PyResult<Bound<'_, PyAny>>| {
        let cell = cell
            .ok()
            .filter(|cell| cell.is_instance_of::<PyFloat>() || cell.is_instance_of::<PyInt>())?;
        cell.extract::<f64>().ok()
    };
    Some((
        queries
            .try_iter()
            .ok()?
            .map(number)
            .collect::<Option<_>>()?,
        true,
    ))
}
