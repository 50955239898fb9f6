//! What the checked calls of a hull return.

use crate::Stop;
use crate::check::Rejection;

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// No engine found a certificate.
    #[error("{0}")]
    Undecided(Stop),
    /// An engine found a certificate, but the checker turned it down.
    #[error("rejected: {0}")]
    Rejected(Rejection),
    /// The call cannot be made for these points, for the reason given.
    #[error("{0}")]
    Refused(String),
    /// The caller broke the work off.
    #[error("interrupted")]
    Interrupted,
}

/// The answers to some queries. Each has passed the checker, unless they were asked for [unchecked](crate::Ask::unchecked).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answers<T> {
    /// One for each query. It is `None` just where `failures` has an entry.
    pub values: Vec<Option<T>>,
    /// The queries that have no answer, by their places in ascending order, each with the reason.
    pub failures: Vec<(usize, Failure)>,
    /// The places of the [near misses](crate::Ask::near_misses), in ascending order.
    pub near_misses: Vec<usize>,
}

impl<T> Answers<T> {
    pub(crate) fn open(count: usize) -> Self {
        Self {
            values: std::iter::repeat_with(|| None).take(count).collect(),
            failures: Vec::new(),
            near_misses: Vec::new(),
        }
    }

    /// `values`, less those that have a `stop` and those among the `rejections`.
    pub(crate) fn of(
        values: Vec<T>,
        stop: impl Fn(&T) -> Option<&Stop>,
        rejections: Vec<(usize, Rejection)>,
    ) -> Self {
        let stopped =
            |(place, value): (usize, &T)| Some((place, Failure::Undecided(stop(value)?.clone())));
        let mut failures: Vec<_> = values.iter().enumerate().filter_map(stopped).collect();
        let rejections = rejections
            .into_iter()
            .filter(|&(place, _)| stop(&values[place]).is_none());
        failures.extend(rejections.map(|(place, rejection)| (place, Failure::Rejected(rejection))));
        failures.sort_by_key(|failure| failure.0);
        let mut values: Vec<Option<T>> = values.into_iter().map(Some).collect();
        failures.iter().for_each(|&(place, _)| values[place] = None);
        Self {
            values,
            failures,
            near_misses: Vec::new(),
        }
    }

    /// Takes in the answers to the queries at `places`, which come after all that have failed so far.
    pub(crate) fn fill<U>(
        &mut self,
        places: &[usize],
        answers: Answers<U>,
        convert: impl Fn(U) -> T,
    ) {
        for (&place, value) in places.iter().zip(answers.values) {
            self.values[place] = value.map(&convert);
        }
        self.failures.extend(
            answers
                .failures
                .into_iter()
                .map(|(at, failure)| (places[at], failure)),
        );
        self.near_misses
            .extend(answers.near_misses.into_iter().map(|at| places[at]));
    }

    /// Every answer, or else the first query that has none.
    pub fn all(self) -> Result<Vec<T>, Unanswered> {
        match self.failures.into_iter().next() {
            Some((query, failure)) => Err(Unanswered { query, failure }),
            None => Ok(self.values.into_iter().flatten().collect()),
        }
    }
}

/// The error of [`Answers::all`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("query {query} has no answer ({failure})")]
#[non_exhaustive]
pub struct Unanswered {
    /// Its place among the queries, from 0.
    pub query: usize,
    /// The reason.
    pub failure: Failure,
}
