//! What a source says, beside what was measured.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::student;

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
    /// Other instances, or another run, could fall on either side.
    TooClose,
    /// Ours is only shown beside the source's, which measures another machine or another thing.
    NotJudged,
}

impl Standing {
    /// The words in a claims table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "does not hold",
            Self::NotMeasured => "not measured",
            Self::TooClose => "too close to call",
            Self::NotJudged => "not judged",
        }
    }

    /// Whether a quantity that lies between `low` and `high` is in `allowed`.
    pub fn of_interval((low, high): (f64, f64), allowed: RangeInclusive<f64>) -> Self {
        if allowed.contains(&low) && allowed.contains(&high) {
            Self::Holds
        } else if high < *allowed.start() || low > *allowed.end() {
            Self::Fails
        } else {
            Self::TooClose
        }
    }

    /// Whether the mean of `values` is in `allowed`, by Student's 95% interval.
    pub fn of_mean(values: &[f64], allowed: RangeInclusive<f64>) -> Self {
        let (mean, margin) = (student::mean(values), student::margin(values));
        Self::of_interval((mean - margin, mean + margin), allowed)
    }

    /// Lower is kinder to the claim.
    pub(crate) fn severity(self) -> u8 {
        match self {
            Self::Holds => 0,
            Self::TooClose => 1,
            Self::NotJudged => 2,
            Self::NotMeasured => 3,
            Self::Fails => 4,
        }
    }
}

/// What a claim is about, which says how far it carries over to another program and machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum About {
    /// Counts and values, which carry over.
    #[default]
    Method,
    /// Which method takes less time, which also depends on how each was written.
    Ranking,
    /// Seconds and time limits.
    Machine,
}

impl About {
    /// The word in a claims table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Method => "method",
            Self::Ranking => "ranking in time",
            Self::Machine => "machine",
        }
    }
}

/// A further way to take a claim, shown under the one that decides it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// How the claim is taken.
    pub name: String,
    /// What this run measured.
    pub measured: String,
    /// Whether the claim holds when taken so.
    pub standing: Standing,
    /// Whether it departs from the source, and so could not have decided the claim.
    pub is_aside: bool,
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
    /// What it is about.
    #[serde(default)]
    pub about: About,
    /// How the claim is taken, where there is a choice; else empty.
    #[serde(default)]
    pub reading: String,
    /// The other ways in which it was taken.
    #[serde(default)]
    pub others: Vec<Reading>,
}

impl Finding {
    /// A claim that was measured, and that chance plays no part in.
    pub fn new(says: impl Into<String>, measured: impl Into<String>, holds: bool) -> Self {
        let standing = if holds {
            Standing::Holds
        } else {
            Standing::Fails
        };
        Self::judged(says, measured, standing)
    }

    /// A claim with any verdict, such as that of [`Standing::of_mean`].
    pub fn judged(
        says: impl Into<String>,
        measured: impl Into<String>,
        standing: Standing,
    ) -> Self {
        Self {
            source: String::new(),
            says: says.into(),
            measured: measured.into(),
            standing,
            about: About::Method,
            reading: String::new(),
            others: Vec::new(),
        }
    }

    /// A claim that was not measured, and why.
    pub fn not_measured(says: impl Into<String>, why: impl Into<String>) -> Self {
        Self::judged(says, why, Standing::NotMeasured)
    }

    /// Says where the claim is made.
    pub fn at(mut self, source: impl Into<String>) -> Self {
        self.source = source.into();
        self
    }

    /// Says what the claim is about. One about the author's machine loses its verdict.
    pub fn about(mut self, about: About) -> Self {
        self.about = about;
        match about {
            About::Machine => self.shown_only(),
            _ => self,
        }
    }

    /// Takes away its verdict, and keeps the figures.
    pub fn shown_only(mut self) -> Self {
        let others = self.others.iter_mut().map(|other| &mut other.standing);
        for standing in others.chain([&mut self.standing]) {
            if *standing != Standing::NotMeasured {
                *standing = Standing::NotJudged;
            }
        }
        self
    }

    /// Shows under it a variant that departs from the source, such as our own form of the method.
    pub fn beside(
        mut self,
        name: impl Into<String>,
        measured: impl Into<String>,
        standing: Standing,
    ) -> Self {
        self.others.push(Reading {
            name: name.into(),
            measured: measured.into(),
            standing,
            is_aside: true,
        });
        self
    }

    /// What was measured, after the reading if it has a name.
    pub(super) fn evidence(&self) -> String {
        match self.reading.as_str() {
            "" => self.measured.clone(),
            reading => format!("{reading}: {}", self.measured),
        }
    }
}

impl Reading {
    /// Such as "or each instance" or "aside, our sparse form".
    pub(super) fn label(&self) -> String {
        let prefix = if self.is_aside { "aside," } else { "or" };
        format!("{prefix} {}", self.name)
    }
}
