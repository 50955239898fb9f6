//! `ChunkedHull` and its steps. The Python layer makes the sweeps, by itself or with Dask.

use std::cell::Cell;
use std::sync::Arc;

use hullbench_solvers::chunks::{self, ChunkError, ChunkOptions};
use hullbench_solvers::{Answers, Failure, Points, Tolerance};
use numpy::PyArray2;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::answers::{
    Collector, OfAnswers, Projections, Results, Verdicts, results, store_vertices,
};
use crate::arrays::{Flags, Shape};
use crate::job::{self, Caller};
use crate::rows::Rows;

type Array<'py> = Bound<'py, PyArray2<f64>>;

type Sweep<'a> = &'a mut dyn FnMut(&chunks::Step) -> Result<chunks::Findings, ChunkError>;
type Pickled<'py> = PyResult<(Bound<'py, PyType>, (Bound<'py, PyBytes>,))>;

pyo3::create_exception!(
    hullbench._core,
    ChangedError,
    PyValueError,
    "The points differ from what the first sweep saw."
);

fn raised(error: ChunkError) -> PyErr {
    match error {
        ChunkError::Source(error) => match error.downcast::<PyErr>() {
            Ok(error) => *error,
            Err(error) => PyRuntimeError::new_err(error.to_string()),
        },
        ChunkError::Memory { .. } => PyMemoryError::new_err(format!(
            "{error}; pass a larger `memory`, of at most half of what is available"
        )),
        ChunkError::Changed(_) => ChangedError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

fn pickled<'py>(object: &Bound<'py, PyAny>, value: &impl Serialize) -> Pickled<'py> {
    let bytes =
        postcard::to_stdvec(value).map_err(|error| PyValueError::new_err(error.to_string()))?;
    Ok((object.get_type(), (PyBytes::new(object.py(), &bytes),)))
}

fn unpickled<T: DeserializeOwned>(bytes: &[u8]) -> PyResult<T> {
    postcard::from_bytes(bytes).map_err(|error| {
        PyValueError::new_err(format!(
            "every machine needs the same version of hullbench ({error})"
        ))
    })
}

#[pyclass(frozen, module = "hullbench._core")]
pub struct Step(Arc<chunks::Step>);

#[pyclass(frozen, module = "hullbench._core")]
pub struct Findings(chunks::Findings);

#[pymethods]
impl Findings {
    #[new]
    fn new(pickle: &[u8]) -> PyResult<Self> {
        unpickled(pickle).map(Self)
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> Pickled<'py> {
        pickled(this, &this.get().0)
    }

    fn ends_sweep(&self) -> bool {
        self.0.ends_sweep()
    }
}

#[pymethods]
impl Step {
    #[new]
    fn new(pickle: &[u8]) -> PyResult<Self> {
        unpickled(pickle).map(|step| Self(Arc::new(step)))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> Pickled<'py> {
        pickled(this, &*this.get().0)
    }

    fn chunk_rows(&self) -> usize {
        self.0.chunk_rows()
    }

    fn buffer_bytes(&self) -> usize {
        self.0.buffer_bytes()
    }

    /// `earlier`, with what this chunk adds.
    fn run(
        &self,
        earlier: &Findings,
        first_row: usize,
        chunk: Array<'_>,
        threads: usize,
    ) -> PyResult<Findings> {
        let (py, step, mut all, chunk) = (
            chunk.py(),
            self.0.clone(),
            earlier.0.clone(),
            Rows::of(chunk)?,
        );
        let found = job::run(py, threads, false, move |_| {
            Ok(step.run(&mut all, first_row, chunk.values()).map(|()| all))
        })?;
        found.map(Findings).map_err(raised)
    }

    /// The `parts` stay as they are, since Dask may need them again.
    fn merge(
        &self,
        py: Python<'_>,
        parts: Vec<PyRef<Findings>>,
        threads: usize,
    ) -> PyResult<Findings> {
        let (step, parts) = (
            self.0.clone(),
            Vec::from_iter(parts.iter().map(|part| part.0.clone())),
        );
        let merged = job::run(py, threads, false, move |_| {
            let mut parts = parts.into_iter();
            let mut all = parts.next().unwrap_or_default();
            Ok(parts
                .try_for_each(|part| step.merge(&mut all, part))
                .map(|()| all))
        })?;
        merged.map(Findings).map_err(raised)
    }
}

#[pyclass(frozen, module = "hullbench._core")]
pub struct ChunkedHull {
    hull: Arc<chunks::ChunkedHull>,
    threads: usize,
}

/// The result of `work`, whose sweeps are made by the Python function `sweep` on the calling thread.
fn with_sweeps<T: Send + 'static>(
    sweep: &Bound<'_, PyAny>,
    threads: usize,
    work: impl FnOnce(Sweep) -> Result<T, ChunkError> + Send + 'static,
) -> PyResult<Result<T, ChunkError>> {
    let function = Arc::new(sweep.clone().unbind());
    job::run(sweep.py(), threads, false, move |caller: &Caller| {
        Ok(work(&mut |step| {
            let (function, step) = (function.clone(), Step(Arc::new(step.clone())));
            let found = caller.ask(move |py| {
                let found = function.bind(py).call1((step,))?;
                Ok(found.cast::<Findings>()?.get().0.clone())
            });
            found.map_err(|error| ChunkError::Source(error.into()))
        }))
    })
}

#[pymethods]
impl ChunkedHull {
    #[new]
    fn new(
        shape: (usize, usize),
        settings: (f64, f64, usize),
        memory: u64,
        skip_incomplete: bool,
        sweep: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let ((rows, dim), (eps, atol, threads)) = (shape, settings);
        let mut options = ChunkOptions::default();
        (options.tolerance, options.atol) = (Tolerance::PerColumn(eps), atol);
        (options.memory, options.skip_incomplete) = (memory, skip_incomplete);
        let hull = with_sweeps(sweep, threads, move |sweep| {
            chunks::ChunkedHull::new(rows, dim, options, sweep)
        })?;
        Ok(Self {
            hull: Arc::new(hull.map_err(raised)?),
            threads,
        })
    }

    fn complete_rows(&self) -> usize {
        self.hull.complete_rows()
    }

    fn contains<'py>(&self, queries: Array<'py>, sweep: &Bound<'py, PyAny>) -> Results<'py> {
        self.in_slices::<Flags>(queries, sweep, |hull, queries, sweep| {
            hull.contains(queries, sweep)
        })
    }

    fn query<'py>(&self, queries: Array<'py>, sweep: &Bound<'py, PyAny>) -> Results<'py> {
        self.in_slices::<Verdicts>(queries, sweep, |hull, queries, sweep| {
            hull.query(queries, sweep)
        })
    }

    fn project<'py>(&self, queries: Array<'py>, sweep: &Bound<'py, PyAny>) -> Results<'py> {
        self.in_slices::<Projections>(queries, sweep, |hull, queries, sweep| {
            hull.project(queries, sweep)
        })
    }

    fn vertices<'py>(&self, sweep: &Bound<'py, PyAny>) -> Results<'py> {
        let hull = self.hull.clone();
        let outcome: Result<_, Failure> =
            match with_sweeps(sweep, self.threads, move |sweep| hull.vertices(sweep))? {
                Ok((vertices, _)) => Ok(vertices),
                Err(ChunkError::Unproved(failure)) => Err(failure),
                Err(error) => return Err(raised(error)),
            };
        results(sweep.py(), outcome, store_vertices)
    }
}

type Call<T> = fn(&chunks::ChunkedHull, Points, Sweep) -> Result<Answers<T>, ChunkError>;

impl ChunkedHull {
    fn in_slices<'py, A: OfAnswers>(
        &self,
        queries: Array<'py>,
        sweep: &Bound<'py, PyAny>,
        call: Call<A::Answer>,
    ) -> Results<'py> {
        let (hull, queries) = (self.hull.clone(), Rows::of(queries)?);
        let shape = Shape::of(&queries, hull.complete_rows());
        let mut collector = Collector::<A>::new(shape).map_err(job::Refusal::from)?;
        let collected = with_sweeps(sweep, self.threads, move |sweep| {
            let has_swept = Cell::new(false);
            let mut sweep = |step: &chunks::Step| {
                has_swept.set(true);
                sweep(step)
            };
            for slice in queries
                .values()
                .chunks(hull.slice_size().saturating_mul(queries.dim()))
            {
                collector.add(call(&hull, Points::new(slice, queries.dim())?, &mut sweep)?);
            }
            if !has_swept.get() {
                hull.check_unchanged(sweep)?;
            }
            Ok(collector)
        })?;
        collected.map_err(raised)?.finish(sweep.py())
    }
}
