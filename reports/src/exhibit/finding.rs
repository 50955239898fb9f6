//! What a source says, beside what was measured.

use serde::{Deserialize, Serialize};

use super::Table;

/// Whether the measurements bear a claim out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Standing {
    /// They do.
    Holds,
    /// They do not.
    Fails,
    /// The records that would tell are missing.
    NotMeasured,
}

impl Standing {
    /// The words in a claims table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "does not hold",
            Self::NotMeasured => "not measured",
        }
    }
}

/// One row of a claims table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// Where the claim is made, such as "table 3.2"; may be empty.
    pub source: String,
    /// What the source says.
    pub says: String,
    /// What this run measured.
    pub measured: String,
    /// Whether the claim holds.
    pub standing: Standing,
}

impl Finding {
    /// A claim that was measured.
    pub fn new(says: impl Into<String>, measured: impl Into<String>, holds: bool) -> Self {
        Self {
            source: String::new(),
            says: says.into(),
            measured: measured.into(),
            standing: if holds {
                Standing::Holds
            } else {
                Standing::Fails
            },
        }
    }

    /// A claim that was not measured, and why.
    pub fn not_measured(says: impl Into<String>, why: impl Into<String>) -> Self {
        Self {
            standing: Standing::NotMeasured,
            ..Self::new(says, why, false)
        }
    }

    /// Says where the claim is made.
    pub fn at(mut self, source: impl Into<String>) -> Self {
        self.source = source.into();
        self
    }
}

/// How many claims hold, in a sentence.
pub(super) fn tally(findings: &[Finding]) -> String {
    let count = |standing| findings.iter().filter(|f| f.standing == standing).count();
    let (held, failed) = (count(Standing::Holds), count(Standing::Fails));
    match count(Standing::NotMeasured) {
        0 => format!("Claims that hold: {held}; that do not: {failed}."),
        open => format!("Claims that hold: {held}; that do not: {failed}; not measured: {open}."),
    }
}

pub(super) fn claims_table(findings: &[Finding]) -> Table {
    let columns = ["where", "the source says", "this run measured", "verdict"];
    let mut table = Table::new("claims", "Claims", columns).with_note(tally(findings));
    for finding in findings {
        table.push([
            finding.source.as_str(),
            &finding.says,
            &finding.measured,
            finding.standing.name(),
        ]);
    }
    table
}
