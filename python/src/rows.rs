//! NumPy's memory, borrowed for as long as a hull or a job needs it.

use hullbench_solvers::{InputError, Points};
use numpy::{PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The rows of a C-ordered f64 array, which this keeps alive.
pub struct Rows {
    values: &'static [f64],
    dim: usize,
    _array: Py<PyArray2<f64>>,
}

impl Rows {
    pub fn of(array: Bound<'_, PyArray2<f64>>) -> PyResult<Self> {
        if !array.is_c_contiguous() {
            return Err(PyValueError::new_err("the array is not in C order"));
        }
        #[allow(unsafe_code, reason = "the only way not to copy")]
        // SAFETY: `_array` owns a reference, and NumPy neither frees nor resizes an array that has
        // one. The points are a copy, or the caller has promised not to write them; queries are only lent for a call.
        let values = unsafe { &*std::ptr::from_ref::<[f64]>(array.as_slice()?) };
        Ok(Self {
            values,
            dim: array.shape()[1],
            _array: array.unbind(),
        })
    }

    pub fn values(&self) -> &[f64] {
        self.values
    }

    pub fn dim(&self) -> usize {
        self.dim
    }

    pub fn size(&self) -> usize {
        self.values.len()
    }

    pub fn count(&self) -> usize {
        self.values.len() / self.dim.max(1)
    }

    /// The rows that pair with `batch`, which starts at row `first`.
    pub fn beside(&self, first: usize, batch: Points) -> Result<Points<'_>, InputError> {
        let rest = self.values.get(first * self.dim..).unwrap_or_default();
        Points::new(&rest[..rest.len().min(batch.len() * self.dim)], self.dim)
    }

    /// Checks every value, on the current pool.
    pub fn points(&self) -> Result<Points<'_>, InputError> {
        Points::new(self.values, self.dim)
    }
}
