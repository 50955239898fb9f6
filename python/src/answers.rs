//! The library's answers, spread over columns.

use hullbench_solvers::{Crossing, End, Nearest, Verdict};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Arrays, Flags, Numbers, Shape, Weights};

pub struct Verdicts {
    inside: Flags,
    weights: Weights,
    normals: Numbers,
}

impl Verdicts {
    pub fn new(shape: Shape) -> Self {
        Self {
            inside: Flags::new("inside", shape.count),
            weights: Weights::new("", shape.count, shape.terms),
            normals: Numbers::new("normal", shape.count, shape.dim),
        }
    }

    /// `None` is undecided. A nearest point gives an outside query weights too.
    pub fn push(&mut self, verdict: Option<&Verdict>, nearest: Option<&Nearest>) {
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

impl Crossings {
    pub fn new(shape: Shape) -> Self {
        Self {
            hits: Flags::new("hit", shape.count),
            entries: Ends::new("entry_", shape),
            exits: Ends::new("exit_", shape),
            normals: Numbers::new("normal", shape.count, shape.dim),
        }
    }

    /// `None` is undecided.
    pub fn push(&mut self, crossing: Option<&Crossing>) {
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
