//! Growing columns, which become NumPy arrays without a copy.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::rows::Rows;

/// Flat arrays by name. The Python layer gives them their shapes.
pub trait Arrays: Send + 'static {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()>;
}

impl<A: Arrays, B: Arrays> Arrays for (A, B) {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()> {
        self.0.store(arrays)?;
        self.1.store(arrays)
    }
}

/// Rows of `width` numbers.
pub struct Numbers {
    name: String,
    width: usize,
    values: Vec<f64>,
}

impl Numbers {
    pub fn new(name: &str, count: usize, width: usize) -> Self {
        Self {
            name: name.into(),
            width,
            values: Vec::with_capacity(count * width),
        }
    }

    pub fn count(&self) -> usize {
        self.values.len() / self.width
    }

    /// What is missing is NaN.
    pub fn push(&mut self, row: Option<&[f64]>) {
        let end = self.values.len() + self.width;
        self.values.extend(row.unwrap_or_default());
        self.values.resize(end, f64::NAN);
    }

    pub fn extend(&mut self, values: &[Option<f64>]) {
        self.values
            .extend(values.iter().map(|value| value.unwrap_or(f64::NAN)));
    }

    pub fn push_one(&mut self, value: Option<f64>) {
        self.values.push(value.unwrap_or(f64::NAN));
    }
}

impl Arrays for Numbers {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()> {
        arrays.set_item(self.name, self.values.into_pyarray(arrays.py()))
    }
}

/// Rows and their weights, filled up to `width` with row −1 and weight 0.
pub struct Weights {
    prefix: &'static str,
    width: usize,
    rows: Vec<isize>,
    weights: Vec<f64>,
}

impl Weights {
    pub fn new(prefix: &'static str, count: usize, width: usize) -> Self {
        Self {
            prefix,
            width,
            rows: Vec::with_capacity(count * width),
            weights: Vec::with_capacity(count * width),
        }
    }

    pub fn push(&mut self, terms: &[(usize, f64)]) {
        assert!(
            terms.len() <= self.width,
            "a convex combination has at most m + 1 rows"
        );
        let end = self.rows.len() + self.width;
        self.rows.extend(terms.iter().map(|term| term.0 as isize));
        self.weights.extend(terms.iter().map(|term| term.1));
        self.rows.resize(end, -1);
        self.weights.resize(end, 0.0);
    }
}

impl Arrays for Weights {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()> {
        let (py, prefix) = (arrays.py(), self.prefix);
        arrays.set_item(format!("{prefix}rows"), self.rows.into_pyarray(py))?;
        arrays.set_item(format!("{prefix}weights"), self.weights.into_pyarray(py))
    }
}

/// Yes or no for each query, with a list of those that are neither.
pub struct Flags {
    name: &'static str,
    values: Vec<bool>,
    undecided: Vec<isize>,
}

impl Flags {
    pub fn new(name: &'static str, count: usize) -> Self {
        Self {
            name,
            values: Vec::with_capacity(count),
            undecided: Vec::new(),
        }
    }

    pub fn push(&mut self, flag: Option<bool>) {
        if flag.is_none() {
            self.undecided.push(self.values.len() as isize);
        }
        self.values.push(flag == Some(true));
    }

    pub fn extend(&mut self, flags: &[Option<bool>]) {
        // Without an early exit the loop vectorises.
        if flags.iter().fold(true, |all, flag| all & flag.is_some()) {
            self.values
                .extend(flags.iter().map(|&flag| flag == Some(true)));
        } else {
            flags.iter().for_each(|&flag| self.push(flag));
        }
    }
}

impl Arrays for Flags {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()> {
        arrays.set_item(self.name, self.values.into_pyarray(arrays.py()))?;
        arrays.set_item("undecided", self.undecided.into_pyarray(arrays.py()))
    }
}

/// The sizes of a call's arrays.
#[derive(Clone, Copy)]
pub struct Shape {
    pub count: usize,
    pub dim: usize,
    /// The most rows in a convex combination.
    pub terms: usize,
}

impl Shape {
    /// For `queries` against `n` points.
    pub fn of(queries: &Rows, n: usize) -> Self {
        Self {
            count: queries.count(),
            dim: queries.dim(),
            terms: n.min(queries.dim() + 1),
        }
    }
}
