//! The library's answers, spread over columns.

use hullbench_solvers::memory::{self, Shortage};
use hullbench_solvers::{Answers, Crossing, End, Failure, Nearest, Projection, Verdict, Vertices};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Arrays, Flags, Numbers, Shape, Weights};

pub type Results<'py> = PyResult<Bound<'py, PyDict>>;

/// The arrays that hold one kind of answer.
pub trait OfAnswers: Arrays {
    type Answer: 'static;

    const KEEPS_CERTIFICATES: bool = true;

    /// What the arrays take for each query.
    fn bytes(shape: Shape) -> usize;

    fn start(shape: Shape) -> Self;

    /// `None` is undecided.
    fn add(&mut self, answers: &[Option<Self::Answer>]);
}

/// The answers of a call, batch by batch, and why the first that is missing is so.
pub struct Collector<A> {
    arrays: A,
    reason: Option<String>,
}

impl<A: OfAnswers> Collector<A> {
    pub fn new(shape: Shape) -> Result<Self, Shortage> {
        let bytes = (shape.count as u64).saturating_mul(A::bytes(shape) as u64);
        memory::ensure("the answers to so many queries", bytes)?;
        Ok(Self {
            arrays: A::start(shape),
            reason: None,
        })
    }

    pub fn add(&mut self, answers: Answers<A::Answer>) {
        if let (None, Some((_, failure))) = (&self.reason, answers.failures.first()) {
            self.reason = Some(failure.to_string());
        }
        self.arrays.add(&answers.values);
    }

    pub fn finish(self, py: Python<'_>) -> Results<'_> {
        let results = PyDict::new(py);
        self.arrays.store(&results)?;
        (self.reason).map_or(Ok(()), |reason| results.set_item("reason", reason))?;
        Ok(results)
    }
}

/// What `store` makes of `outcome`, or else why there is none.
pub fn results<'py, T>(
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

pub fn indices(rows: Vec<usize>) -> Vec<isize> {
    rows.into_iter().map(|row| row as isize).collect()
}

pub fn store_vertices(results: &Bound<'_, PyDict>, found: Vertices) -> PyResult<()> {
    results.set_item("rows", indices(found.rows).into_pyarray(results.py()))?;
    results.set_item("hidden", found.hidden)?;
    results.set_item("finer_eps", found.finer_eps)
}

impl OfAnswers for Flags {
    type Answer = bool;

    const KEEPS_CERTIFICATES: bool = false;

    fn bytes(_: Shape) -> usize {
        1
    }

    fn start(shape: Shape) -> Self {
        Self::new("inside", shape.count)
    }

    fn add(&mut self, answers: &[Option<bool>]) {
        self.extend(answers);
    }
}

pub type Depths = (Flags, Numbers);

impl OfAnswers for Depths {
    type Answer = f64;

    const KEEPS_CERTIFICATES: bool = false;

    fn bytes(_: Shape) -> usize {
        9
    }

    fn start(Shape { count, .. }: Shape) -> Self {
        (
            Flags::new("is_found", count),
            Numbers::new("depth", count, 1),
        )
    }

    fn add(&mut self, depths: &[Option<f64>]) {
        self.0.extend(&Vec::from_iter(
            depths.iter().map(|depth| depth.map(|_| true)),
        ));
        self.1.extend(depths);
    }
}

pub type Projections = (Verdicts, Distances);

impl OfAnswers for Projections {
    type Answer = Projection;

    fn bytes(shape: Shape) -> usize {
        Verdicts::bytes(shape) + 8 * (2 + shape.dim)
    }

    fn start(shape: Shape) -> Self {
        (Verdicts::start(shape), Distances::new(shape))
    }

    fn add(&mut self, projections: &[Option<Projection>]) {
        for projection in projections.iter().map(Option::as_ref) {
            let nearest = projection.and_then(|projection| projection.nearest.as_ref());
            self.0.push(
                nearest
                    .and(projection)
                    .map(|projection| &projection.verdict),
                nearest,
            );
            self.1.push(nearest);
        }
    }
}

pub struct Verdicts {
    inside: Flags,
    weights: Weights,
    normals: Numbers,
}

impl OfAnswers for Verdicts {
    type Answer = Verdict;

    fn bytes(shape: Shape) -> usize {
        1 + 16 * shape.terms + 8 * shape.dim
    }

    fn start(shape: Shape) -> Self {
        Self {
            inside: Flags::new("inside", shape.count),
            weights: Weights::new("", shape.count, shape.terms),
            normals: Numbers::new("normal", shape.count, shape.dim),
        }
    }

    fn add(&mut self, verdicts: &[Option<Verdict>]) {
        verdicts
            .iter()
            .for_each(|verdict| self.push(verdict.as_ref(), None));
    }
}

impl Verdicts {
    /// A nearest point gives an outside query weights too.
    fn push(&mut self, verdict: Option<&Verdict>, nearest: Option<&Nearest>) {
        let (flag, weights, normal) = match verdict {
            Some(Verdict::Inside { weights }) => (Some(true), &weights[..], None),
            Some(Verdict::Outside { normal }) => (Some(false), &[][..], Some(&normal[..])),
            Some(Verdict::Undecided(_)) | None => (None, &[][..], None),
        };
        self.inside.push(flag);
        (self.weights).push(nearest.map_or(weights, |nearest| &nearest.weights));
        self.normals.push(normal);
    }
}

impl Arrays for Verdicts {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()> {
        (self.inside, (self.weights, self.normals)).store(arrays)
    }
}

pub struct Distances {
    high: Numbers,
    low: Numbers,
    points: Numbers,
    loose: Vec<isize>,
}

impl Distances {
    pub fn new(shape: Shape) -> Self {
        Self {
            high: Numbers::new("distance", shape.count, 1),
            low: Numbers::new("distance_low", shape.count, 1),
            points: Numbers::new("nearest", shape.count, shape.dim),
            loose: Vec::new(),
        }
    }

    pub fn push(&mut self, nearest: Option<&Nearest>) {
        if nearest.is_some_and(|nearest| !nearest.is_tight()) {
            self.loose.push(self.high.count() as isize);
        }
        self.high.push_one(nearest.map(|nearest| nearest.distance));
        (self.low).push_one(nearest.map(|nearest| nearest.distance_low));
        self.points.push(nearest.map(|nearest| &nearest.point[..]));
    }
}

impl Arrays for Distances {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()> {
        arrays.set_item("loose", self.loose.into_pyarray(arrays.py()))?;
        (self.high, (self.low, self.points)).store(arrays)
    }
}

struct Ends {
    places: Numbers,
    points: Numbers,
    weights: Weights,
    normals: Numbers,
}

impl Ends {
    fn new(prefix: &'static str, shape: Shape) -> Self {
        let numbers = |name, width| Numbers::new(&format!("{prefix}{name}"), shape.count, width);
        Self {
            places: numbers("t", 1),
            points: numbers("point", shape.dim),
            weights: Weights::new(prefix, shape.count, shape.terms),
            normals: numbers("normal", shape.dim),
        }
    }

    fn push(&mut self, end: Option<&End>) {
        self.places.push_one(end.map(|end| end.t));
        self.points.push(end.map(|end| &end.point[..]));
        self.weights.push(end.map_or(&[], |end| &end.weights));
        self.normals.push(end.map(|end| &end.normal[..]));
    }
}

impl Arrays for Ends {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()> {
        ((self.places, self.points), (self.weights, self.normals)).store(arrays)
    }
}

pub struct Crossings {
    hits: Flags,
    entries: Ends,
    exits: Ends,
    normals: Numbers,
}

impl OfAnswers for Crossings {
    type Answer = Crossing;

    fn bytes(shape: Shape) -> usize {
        1 + 8 * shape.dim + 2 * (8 + 16 * shape.dim + 16 * shape.terms)
    }

    fn start(shape: Shape) -> Self {
        Self {
            hits: Flags::new("hit", shape.count),
            entries: Ends::new("entry_", shape),
            exits: Ends::new("exit_", shape),
            normals: Numbers::new("normal", shape.count, shape.dim),
        }
    }

    fn add(&mut self, crossings: &[Option<Crossing>]) {
        crossings
            .iter()
            .for_each(|crossing| self.push(crossing.as_ref()));
    }
}

impl Crossings {
    fn push(&mut self, crossing: Option<&Crossing>) {
        let (hit, ends, normal) = match crossing {
            Some(Crossing::Through { entry, exit }) => (Some(true), Some((entry, exit)), None),
            Some(Crossing::Miss { normal }) => (Some(false), None, Some(&normal[..])),
            _ => (None, None, None),
        };
        self.hits.push(hit);
        self.entries.push(ends.map(|ends| ends.0));
        self.exits.push(ends.map(|ends| ends.1));
        self.normals.push(normal);
    }
}

impl Arrays for Crossings {
    fn store(self, arrays: &Bound<'_, PyDict>) -> PyResult<()> {
        ((self.hits, self.normals), (self.entries, self.exits)).store(arrays)
    }
}
