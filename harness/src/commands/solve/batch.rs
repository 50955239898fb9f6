//! The verified answers to consecutive queries.

use hullbench_solvers::check::Rejection;
use hullbench_solvers::{Answers, End, Failure, Nearest, Projection, Stop, Verdict};

/// What is wanted besides the verdicts.
#[derive(Clone, Copy)]
pub struct Asked {
    pub project: bool,
    pub depth: bool,
    /// A column of the matrix.
    pub along: Option<usize>,
    /// Whether each query is the row of the points with its number, which is left out of its hull.
    pub leave_one_out: bool,
}

/// A measure that may not exist, or why it is unknown.
pub type Measured<T> = Result<Option<T>, String>;

#[derive(Default)]
pub struct Batch {
    /// How many queries came before, without the skipped ones.
    pub first: usize,
    /// For each query; `None` is undecided.
    pub inside: Vec<Option<bool>>,
    /// With their certificates, for the first queries: at least all whose proofs are to be written.
    pub verdicts: Vec<Verdict>,
    /// This and the next two are empty unless asked for.
    pub nearest: Vec<Option<Nearest>>,
    pub depths: Vec<Measured<f64>>,
    /// The low end and the high end.
    pub spans: Vec<Measured<[End; 2]>>,
    /// The answers that the checker turned down, in order. Their verdicts are withdrawn.
    pub rejected: Vec<(usize, Rejection)>,
}

/// One of a batch's answers.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    inside: Option<bool>,
    pub proof: Option<&'a Verdict>,
    pub nearest: Option<&'a Nearest>,
    pub depth: Option<&'a Measured<f64>>,
    pub span: Option<&'a Measured<[End; 2]>>,
    is_rejected: bool,
}

impl Batch {
    pub fn answer(&self, index: usize) -> Answer<'_> {
        let rejection = self.rejected.binary_search_by_key(&index, |entry| entry.0);
        Answer {
            inside: self.inside[index],
            proof: self.verdicts.get(index),
            nearest: self.nearest.get(index).and_then(Option::as_ref),
            depth: self.depths.get(index),
            span: self.spans.get(index),
            is_rejected: rejection.is_ok(),
        }
    }

    /// Takes in the first queries' verdicts, and returns the places of the near misses.
    pub fn accept(&mut self, answers: Answers<Verdict>) -> Vec<usize> {
        self.add_verdicts(answers.values, answers.failures);
        answers.near_misses
    }

    /// The same, with the nearest points.
    pub fn accept_projections(&mut self, answers: Answers<Projection>) -> Vec<usize> {
        let parts = (answers.values.into_iter())
            .map(|found| found.map_or((None, None), |found| (Some(found.verdict), found.nearest)));
        let verdicts;
        (verdicts, self.nearest) = parts.unzip();
        self.add_verdicts(verdicts, answers.failures);
        answers.near_misses
    }

    /// The `failures` stand for the missing `verdicts`.
    fn add_verdicts(&mut self, verdicts: Vec<Option<Verdict>>, failures: Vec<(usize, Failure)>) {
        for verdict in verdicts {
            self.inside.push(verdict.as_ref().map(Verdict::is_inside));
            self.verdicts
                .push(verdict.unwrap_or(Verdict::Undecided(Stop::Stalled)));
        }
        for (index, failure) in failures {
            match failure {
                Failure::Undecided(stop) => self.verdicts[index] = Verdict::Undecided(stop),
                Failure::Rejected(rejection) => self.rejected.push((index, rejection)),
                _ => {}
            }
        }
    }
}

impl Answer<'_> {
    /// Nothing if there is no depth, and NaN if it is unknown.
    pub fn depth_number(&self) -> Option<f64> {
        *self.depth?.as_ref().unwrap_or(&Some(f64::NAN))
    }

    /// Likewise for the low end, 0, or the high end, 1.
    pub fn end_number(&self, end: usize) -> Option<f64> {
        (self.span?.as_ref()).map_or(Some(f64::NAN), |ends| Some(ends.as_ref()?[end].t))
    }

    pub fn word(&self) -> &'static str {
        match self.inside {
            Some(true) => "inside",
            Some(false) => "outside",
            None => "undecided",
        }
    }

    pub fn reason(&self, stop: &Stop) -> &'static str {
        if self.is_rejected {
            "rejected"
        } else {
            stop.name()
        }
    }
}

/// How many of `inside` are `wanted`.
pub fn count(inside: &[Option<bool>], wanted: Option<bool>) -> usize {
    inside.iter().map(|&flag| usize::from(flag == wanted)).sum()
}
