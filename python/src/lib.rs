//! `hullbench._core`: the library's calls on arrays of f64. The Python layer does the rest.

mod answers;
mod arrays;
mod chunks;
mod few;
mod job;
mod prepared;
mod rows;

use std::sync::Arc;

use hullbench_solvers::{Answers, Ask, InputError, Options, Points, Tolerance, memory};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

use self::answers::{
    Collector, Crossings, Depths, OfAnswers, Projections, Results, Verdicts, indices, results,
    store_vertices,
};
use self::arrays::{Flags, Shape};
use self::prepared::{BRIEF_VALUES, Prepared};
use self::rows::Rows;

type Array<'py> = Bound<'py, PyArray2<f64>>;
type Without<'py> = Option<Bound<'py, PyArray1<usize>>>;

#[pyclass(frozen, module = "hullbench._core")]
struct Hull {
    prepared: Arc<Prepared>,
    threads: usize,
    verify: bool,
    process: u32,
}

#[pymethods]
impl Hull {
    #[new]
    fn new(points: Array<'_>, eps: f64, atol: f64, threads: usize, verify: bool) -> PyResult<Self> {
        let py = points.py();
        let rows = Rows::of(points)?;
        let mut options = Options::default();
        (options.tolerance, options.atol) = (Tolerance::PerColumn(eps), atol);
        let is_brief = rows.size() <= 2 * BRIEF_VALUES;
        let prepared = job::run(py, threads, is_brief, move |_| {
            Ok(Prepared::of(rows, options)?)
        })?;
        Ok(Self {
            prepared: Arc::new(prepared),
            threads,
            verify,
            process: std::process::id(),
        })
    }

    fn contains_few<'py>(&self, queries: &Bound<'py, PyAny>) -> Option<Bound<'py, PyAny>> {
        // After a fork the Python layer prepares the hull anew.
        (self.process == std::process::id())
            .then(|| few::contains(&self.prepared, self.checking(), queries))?
    }

    fn contains<'py>(&self, queries: Array<'py>, without: Without<'py>) -> Results<'py> {
        self.in_batches::<Flags>(queries, without, |ask, _, _| ask.contains())
    }

    fn query<'py>(&self, queries: Array<'py>, without: Without<'py>) -> Results<'py> {
        self.in_batches::<Verdicts>(queries, without, |ask, _, _| ask.query())
    }

    fn project<'py>(&self, queries: Array<'py>, without: Without<'py>) -> Results<'py> {
        self.in_batches::<Projections>(queries, without, |ask, _, _| ask.project())
    }

    fn depth<'py>(&self, queries: Array<'py>, without: Without<'py>) -> Results<'py> {
        self.in_batches::<Depths>(queries, without, |ask, _, _| ask.depth())
    }

    fn ray<'py>(
        &self,
        origins: Array<'py>,
        directions: Array<'py>,
        without: Without<'py>,
    ) -> Results<'py> {
        let directions = Rows::of(directions)?;
        let call = move |ask: Ask, first: usize, origins: Points| {
            if first == 0 {
                // So that a bad value is placed among them all, not within its batch.
                directions.points()?;
            }
            ask.ray(directions.beside(first, origins)?)
        };
        self.in_batches::<Crossings>(origins, without, call)
    }

    fn vertices<'py>(&self, py: Python<'py>) -> Results<'py> {
        let (prepared, verify) = (self.prepared.clone(), self.verify);
        let outcome = job::run(py, self.threads, prepared.is_small(), move |caller| {
            Ok(match verify {
                true => prepared.hull().verified_vertices(|_| caller.flow()),
                false => prepared.hull().unverified_vertices(|_| caller.flow()),
            })
        })?;
        results(py, outcome, store_vertices)
    }

    fn facets<'py>(&self, py: Python<'py>) -> Results<'py> {
        let prepared = self.prepared.clone();
        let outcome = job::run(py, self.threads, prepared.is_small(), move |caller| {
            Ok(prepared.hull().find_facets(u64::MAX, |_| caller.flow()))
        })?;
        results(py, outcome, |results, facets| {
            results.set_item("equations", facets.equations.into_pyarray(py))?;
            results.set_item("simplices", indices(facets.simplices).into_pyarray(py))?;
            results.set_item("vertices", indices(facets.vertices).into_pyarray(py))?;
            results.set_item("volume", facets.volume)?;
            results.set_item("area", facets.area)?;
            results.set_item("dimension", facets.dimension)
        })
    }
}

impl Hull {
    fn checking(&self) -> fn(Ask) -> Ask {
        if self.verify {
            |ask| ask
        } else {
            |ask| ask.unchecked()
        }
    }

    /// Has `call` answer the queries batch by batch, given the place of each batch.
    fn in_batches<'py, A: OfAnswers>(
        &self,
        queries: Array<'py>,
        without: Without<'py>,
        call: impl Fn(Ask, usize, Points) -> Result<Answers<A::Answer>, InputError> + Send + 'static,
    ) -> Results<'py> {
        let py = queries.py();
        let (prepared, queries, checking) =
            (self.prepared.clone(), Rows::of(queries)?, self.checking());
        let without = without.map(|rows| rows.to_vec()).transpose()?;
        let is_brief = prepared.is_brief_for(queries.count());
        let collector = job::run(py, self.threads, is_brief, move |caller| {
            let (hull, mut first) = (prepared.hull(), 0);
            let count = queries.count();
            let batches = (count > 0)
                .then(|| hull.batches(queries.points()?))
                .transpose()?;
            let mut collector = Collector::<A>::new(Shape::of(&queries, hull.points().len()))?;
            let most = hull.queries_at_once(count, A::KEEPS_CERTIFICATES, u64::MAX)?;
            let cut = |batch| cut(batch, most);
            for batch in
                (batches.into_iter().flatten().flat_map(cut)).take_while(|_| !caller.has_left())
            {
                let batch = batch?;
                let ask = checking(hull.ask(batch));
                let rows = without
                    .as_ref()
                    .map(|rows| rows.get(first..first + batch.len()).unwrap_or_default());
                collector.add(call(
                    rows.map_or(ask, |rows| ask.without(rows)),
                    first,
                    batch,
                )?);
                first += batch.len();
            }
            Ok(collector)
        })?;
        collector.finish(py)
    }
}

/// `batch` in parts of at `most` so many rows. A whole batch is spared another look at its values.
fn cut(batch: Points<'_>, most: usize) -> impl Iterator<Item = Result<Points<'_>, InputError>> {
    (batch.as_slice().chunks(most * batch.dim())).map(move |values| match batch.len() <= most {
        true => Ok(batch),
        false => Points::new(values, batch.dim()),
    })
}

/// Raises `MemoryError` unless there are so many `bytes` left for `what`.
#[pyfunction]
fn ensure_memory(what: &str, bytes: u64) -> PyResult<()> {
    Ok(memory::ensure(what, bytes).map_err(job::Refusal::from)?)
}

// The list of thread pools relies on the GIL to survive a fork.
#[pymodule(gil_used = true)]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add(
        "ChangedError",
        module.py().get_type::<chunks::ChangedError>(),
    )?;
    module.add_function(wrap_pyfunction!(ensure_memory, module)?)?;
    module.add_class::<chunks::ChunkedHull>()?;
    module.add_class::<chunks::Findings>()?;
    module.add_class::<chunks::Step>()?;
    module.add_class::<Hull>()
}
