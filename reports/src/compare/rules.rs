//! What a comparison tolerates.

use crate::record::Row;

/// How times are judged.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Timing {
    /// Not at all: only verdicts and work counts.
    Ignored,
    /// The runs were separate; this is the slowdown to tolerate, as a share.
    Separate(f64),
    /// Samples with the same number were taken back to back; this is the slowdown to tolerate.
    Paired(f64),
}

impl Timing {
    pub(super) fn threshold(self) -> Option<f64> {
        match self {
            Self::Ignored => None,
            Self::Separate(threshold) | Self::Paired(threshold) => Some(threshold),
        }
    }
}

/// How a comparison is judged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rules {
    /// How times are judged.
    pub timing: Timing,
    /// The rise in work to tolerate, as a share. By default none is, unless the counts vary from sample to sample.
    pub count_threshold: Option<f64>,
    /// Whether iterations are judged even where dot products are counted.
    pub judges_every_count: bool,
    /// Where more time or work is no regression: each is `SOLVER` or `SOLVER:SCENARIO`.
    pub accepted: Vec<String>,
    /// Whether the experiment is new, so that the base has no records and only the answers can be judged.
    pub is_first: bool,
}

impl Rules {
    /// The usual rules, with this way to judge times.
    pub fn new(timing: Timing) -> Self {
        Self {
            timing,
            count_threshold: None,
            judges_every_count: false,
            accepted: Vec::new(),
            is_first: false,
        }
    }

    /// The names by which [`Self::accepted`] can mean `row`.
    pub fn names_of(row: &Row) -> [String; 2] {
        [
            row.solver.clone(),
            format!("{}:{}", row.solver, row.scenario),
        ]
    }

    pub(super) fn accepts(&self, row: &Row) -> bool {
        (Self::names_of(row).iter()).any(|name| self.accepted.contains(name))
    }
}
