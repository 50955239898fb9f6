//! `hullbench._core`: the library's calls on arrays of f64. The Python layer does the rest.

mod answers;
mod arrays;
mod few;
mod job;
mod prepared;
mod rows;

use std::sync::Arc;

use hullbench_solvers::{Answers, Ask, Failure, InputError, Options, Points, Tolerance};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use self::answers::{Crossings, Distances, Verdicts};
use self::arrays::{Arrays, Flags, Numbers, Shape};
use self::prepared::{BRIEF_VALUES, Prepared};
use self::rows::Rows;

type Array<'py> = Bound<'py, PyArray2<f64>>;
type Without<'py> = Option<Bound<'py, PyArray1<usize>>>;
type Results<'py> = PyResult<Bound<'py, PyDict>>;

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
        let prepared = job::run(py, threads, is_brief, move |_| Prepared::of(rows, options))?;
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
        let start = |shape: Shape| Flags::new("inside", shape.count);
        self.in_batches(
            queries,
            without,
            start,
            |ask, _, _| ask.contains(),
            Flags::extend,
        )
    }

    fn query<'py>(&self, queries: Array<'py>, without: Without<'py>) -> Results<'py> {
        self.in_batches(
            queries,
            without,
            Verdicts::new,
            |ask, _, _| ask.query(),
            |columns, verdicts| {
                verdicts
                    .iter()
                    .for_each(|verdict| columns.push(verdict.as_ref(), None))
            },
        )
    }

    fn project<'py>(&self, queries: Array<'py>, without: Without<'py>) -> Results<'py> {
        let start = |shape| (Verdicts::new(shape), Distances::new(shape));
        self.in_batches(
            queries,
            without,
            start,
            |ask, _, _| ask.project(),
            |(verdicts, distances), projections| {
                for projection in projections.iter().map(Option::as_ref) {
                    let nearest = projection.and_then(|projection| projection.nearest.as_ref());
                    verdicts.push(
                        nearest
                            .and(projection)
                            .map(|projection| &projection.verdict),
                        nearest,
                    );
                    distances.push(nearest);
                }
            },
        )
    }

    fn depth<'py>(&self, queries: Array<'py>, without: Without<'py>) -> Results<'py> {
        let start = |Shape { count, .. }| {
            (
                Flags::new("is_found", count),
                Numbers::new("depth", count, 1),
            )
        };
        self.in_batches(
            queries,
            without,
            start,
            |ask, _, _| ask.depth(),
            |(is_found, values), depths| {
                is_found.extend(
                    &depths
                        .iter()
                        .map(|depth| depth.map(|_| true))
                        .collect::<Vec<_>>(),
                );
                values.extend(depths);
            },
        )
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
        self.in_batches(
            origins,
            without,
            Crossings::new,
            call,
            |columns, crossings| {
                crossings
                    .iter()
                    .for_each(|crossing| columns.push(crossing.as_ref()))
            },
        )
    }

    fn vertices<'py>(&self, py: Python<'py>) -> Results<'py> {
        let (prepared, verify) = (self.prepared.clone(), self.verify);
        let outcome = job::run(py, self.threads, prepared.is_small(), move |abandoned| {
            Ok(match verify {
                true => prepared.hull().verified_vertices(|_| abandoned.flow()),
                false => prepared
                    .hull()
                    .find_vertices(|_| abandoned.flow())
                    .map_err(Failure::Undecided),
            })
        })?;
        results(py, outcome, |results, found| {
            results.set_item("rows", indices(found.rows).into_pyarray(py))?;
            results.set_item("hidden", found.hidden)?;
            results.set_item("finer_eps", found.finer_eps)
        })
    }

    fn facets<'py>(&self, py: Python<'py>, memory: Option<u64>) -> Results<'py> {
        let prepared = self.prepared.clone();
        let outcome = job::run(py, self.threads, prepared.is_small(), move |abandoned| {
            Ok(prepared
                .hull()
                .find_facets(memory.unwrap_or(u64::MAX), |_| abandoned.flow()))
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

    /// Has `call` answer the queries batch by batch, given the place of each batch, and `add` put the answers in the
    /// arrays that `start` makes.
    fn in_batches<'py, A: Arrays, T>(
        &self,
        queries: Array<'py>,
        without: Without<'py>,
        start: impl FnOnce(Shape) -> A + Send + 'static,
        call: impl Fn(Ask, usize, Points) -> Result<Answers<T>, InputError> + Send + 'static,
        add: impl Fn(&mut A, &[Option<T>]) + Send + 'static,
    ) -> Results<'py> {
        let py = queries.py();
        let (prepared, queries, checking) =
            (self.prepared.clone(), Rows::of(queries)?, self.checking());
        let without = without.map(|rows| rows.to_vec()).transpose()?;
        let (arrays, reason) = job::run(
            py,
            self.threads,
            prepared.is_brief_for(queries.count()),
            move |abandoned| {
                let (hull, count) = (prepared.hull(), queries.count());
                let (n, dim) = (hull.points().len(), hull.points().dim());
                let (mut arrays, mut reason, mut first) = (
                    start(Shape {
                        count,
                        dim,
                        terms: n.min(dim + 1),
                    }),
                    None,
                    0,
                );
                let batches = (count > 0)
                    .then(|| hull.batches(queries.points()?))
                    .transpose()?;
                for batch in batches
                    .into_iter()
                    .flatten()
                    .take_while(|_| !abandoned.is_set())
                {
                    let ask = checking(hull.ask(batch));
                    let rows = without
                        .as_ref()
                        .map(|rows| rows.get(first..first + batch.len()).unwrap_or_default());
                    let answers = call(rows.map_or(ask, |rows| ask.without(rows)), first, batch)?;
                    reason = reason.or(answers
                        .failures
                        .first()
                        .map(|(_, failure)| failure.to_string()));
                    add(&mut arrays, &answers.values);
                    first += batch.len();
                }
                Ok((arrays, reason))
            },
        )?;
        let results = PyDict::new(py);
        arrays.store(&results)?;
        reason.map_or(Ok(()), |reason| results.set_item("reason", reason))?;
        Ok(results)
    }
}

/// What `store` makes of `outcome`, or else why there is none.
fn results<'py, T>(
    py: Python<'py>,
    outcome: Result<T, Failure>,
    store: impl FnOnce(&Bound<'py, PyDict>, T) -> PyResult<()>,
) -> Results<'py> {
    let results = PyDict::new(py);
    match outcome {
        Ok(found) => store(&results, found)?,
        Err(Failure::Refused(reason)) => results.set_item("refusal", reason)?,
        Err(failure) => results.set_item("failure", failure.to_string())?,
    }
    Ok(results)
}

fn indices(rows: Vec<usize>) -> Vec<isize> {
    rows.into_iter().map(|row| row as isize).collect()
}

// The list of thread pools relies on the GIL to survive a fork.
#[pymodule(gil_used = true)]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Hull>()
}
