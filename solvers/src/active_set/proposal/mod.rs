//! A batch's first try at its answers, by passes over a quantised copy and a fast form of Wolfe's method.
//!
//! An answer stands only if it meets the same test as a search's. Any other query is left to a search, with the rows
//! that were found.

mod face;
mod few_columns;
mod gram_corral;
mod in_step;
mod inverse_factor;
mod lanes;
mod nearest;
mod verdict;

pub(super) use self::face::Sides;
use crate::Verdict;

pub(super) struct Proposal<T = Verdict> {
    pub(super) answer: Option<T>,
    /// Distinct rows that a further search may start from.
    pub(super) seeds: Vec<usize>,
}

impl<T> Default for Proposal<T> {
    fn default() -> Self {
        Self::unfinished(Vec::new())
    }
}

impl<T> Proposal<T> {
    fn of(answer: T) -> Self {
        Self {
            answer: Some(answer),
            seeds: Vec::new(),
        }
    }

    fn unfinished(mut seeds: Vec<usize>) -> Self {
        seeds.sort_unstable();
        seeds.dedup();
        Self {
            answer: None,
            seeds,
        }
    }
}
