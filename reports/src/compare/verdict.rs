//! The verdict on one row of a comparison, and on all of them together.

use super::interval::Interval;
use crate::units;

/// An inconclusive ratio above this is too large to let pass, however wide its interval.
const ALARMING_RATIO: f64 = 2.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Verdict {
    /// What got worse.
    Regression(Vec<String>),
    /// It is no worse than is tolerated.
    Same,
    /// The words say in what.
    Better(&'static str),
    /// It passes, with this to be said.
    Noted(String),
    /// The interval holds both tolerable and intolerable ratios.
    Inconclusive {
        has_interval: bool,
        is_alarming: bool,
    },
    /// There is nothing to compare; the words say why.
    NotCompared(&'static str),
}

impl Verdict {
    /// `threshold` is the rise to tolerate, as a share.
    pub(super) fn on_ratio(Interval { centre, margin }: Interval, threshold: f64) -> Self {
        let tolerated = threshold.ln_1p();
        if centre - margin > tolerated {
            Self::Regression(vec!["slower".into()])
        } else if centre + margin < -tolerated {
            Self::Better("faster")
        } else if centre + margin <= tolerated {
            Self::Same
        } else {
            Self::Inconclusive {
                has_interval: margin.is_finite(),
                is_alarming: centre > tolerated.max(ALARMING_RATIO.ln()),
            }
        }
    }

    /// This verdict on time, joined by that on `work`.
    pub(super) fn with_work(self, work: Self) -> Self {
        match (self, work) {
            (time, Self::Regression(faults)) => time.with_faults(faults),
            (time @ Self::Regression(_), _) => time,
            (
                _,
                work @ Self::Inconclusive {
                    is_alarming: true, ..
                },
            ) => work,
            // The answers were judged, and no number of rounds may narrow the scatter of a random method enough.
            (Self::Same, Self::Inconclusive { .. }) => Self::Noted("ok; work inconclusive".into()),
            (Self::Same, work) => work,
            (time, _) => time,
        }
    }

    /// The verdict on costs that may rise.
    pub(super) fn accepted(self) -> Self {
        match self {
            Self::Regression(faults) => Self::Noted(format!("accepted: {}", faults.join(", "))),
            Self::Inconclusive { .. } => Self::Noted("accepted".into()),
            other => other,
        }
    }

    pub(super) fn into_faults(self) -> Vec<String> {
        match self {
            Self::Regression(faults) => faults,
            _ => Vec::new(),
        }
    }

    pub(super) fn with_faults(self, mut faults: Vec<String>) -> Self {
        if faults.is_empty() {
            return self;
        }
        faults.extend(self.into_faults());
        Self::Regression(faults)
    }

    pub(super) fn text(&self) -> String {
        match self {
            Self::Regression(faults) => format!("REGRESSION: {}", faults.join(", ")),
            Self::Same => "ok".into(),
            Self::Noted(words) => words.clone(),
            Self::Better(words) | Self::NotCompared(words) => (*words).into(),
            Self::Inconclusive {
                has_interval: true, ..
            } => "inconclusive".into(),
            Self::Inconclusive { .. } => "inconclusive: too few samples".into(),
        }
    }
}

/// How many rows have each verdict.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub(super) regressions: usize,
    passed: usize,
    inconclusive: usize,
    alarming: usize,
    not_compared: usize,
}

impl Counts {
    pub(super) fn add(&mut self, verdict: &Verdict) {
        match verdict {
            Verdict::Regression(_) => self.regressions += 1,
            Verdict::Same | Verdict::Better(_) | Verdict::Noted(_) => self.passed += 1,
            Verdict::Inconclusive { is_alarming, .. } => {
                self.inconclusive += 1;
                self.alarming += usize::from(*is_alarming);
            }
            Verdict::NotCompared(_) => self.not_compared += 1,
        }
    }

    pub(super) fn passes(self) -> bool {
        self.regressions == 0 && self.alarming == 0 && self.passed > 0
    }

    pub(super) fn needs_more_samples(self) -> bool {
        self.regressions == 0 && self.inconclusive > 0 && !self.passes()
    }

    pub(super) fn conclusion(self) -> String {
        let rows = self.regressions + self.passed + self.inconclusive + self.not_compared;
        let mut text = if self.regressions > 0 {
            format!("{} found.", units::counted(self.regressions, "regression"))
        } else if self.passed == 0 && self.inconclusive == 0 {
            "NOT PASSED: nothing could be judged.".into()
        } else if self.passed == 0 {
            "NOT PASSED: no time could be judged.".into()
        } else if self.alarming > 0 {
            let count = units::counted(self.alarming, "inconclusive row");
            format!("NOT PASSED: the ratio is above {ALARMING_RATIO} in {count}.")
        } else if self.passed < rows {
            format!(
                "No regression found in the {} that could be judged.",
                units::counted(self.passed, "row")
            )
        } else {
            "No regression found.".into()
        };
        let of_all = |count: usize| format!(" {count} of {}", units::counted(rows, "row"));
        if self.inconclusive > 0 {
            let verb = if self.inconclusive == 1 { "is" } else { "are" };
            text += &format!(
                "{} {verb} inconclusive; more samples or rounds would narrow the intervals.",
                of_all(self.inconclusive)
            );
        }
        if self.not_compared > 0 {
            text += &format!("{} could not be compared.", of_all(self.not_compared));
        }
        text
    }
}
