//! One query's answer, for programs and for people.

use hullbench_reports::exhibit::Table;
use hullbench_reports::units::significant;
use hullbench_solvers::check::Checker;
use hullbench_solvers::{Nearest, Projection, Stop, Verdict};
use serde_json::{Value, json};

use crate::output;

const SHOWN_ROWS: usize = 40;
const SHOWN_TERMS: usize = 3;

pub struct Answer {
    verdict: Verdict,
    /// The outer option is whether a projection was asked for.
    nearest: Option<Option<Nearest>>,
    is_rejected: bool,
}

impl From<Verdict> for Answer {
    fn from(verdict: Verdict) -> Self {
        Self {
            verdict,
            nearest: None,
            is_rejected: false,
        }
    }
}

impl From<Projection> for Answer {
    fn from(projection: Projection) -> Self {
        Self {
            nearest: Some(projection.nearest),
            ..projection.verdict.into()
        }
    }
}

impl Answer {
    /// Withdraws a verdict that the checker rejects.
    pub fn verify(&mut self, checker: &Checker, query: &[f64]) {
        if self.word() != "undecided"
            && let Err(rejection) = checker.verify(query, &self.verdict)
        {
            output::note(format_args!(
                "warning: a certificate was rejected: {rejection}"
            ));
            *self = Self {
                is_rejected: true,
                ..Verdict::Undecided(Stop::Stalled).into()
            };
        }
    }

    pub fn word(&self) -> &'static str {
        match self.verdict {
            Verdict::Inside { .. } => "inside",
            Verdict::Outside { .. } => "outside",
            Verdict::Undecided(_) => "undecided",
        }
    }

    pub fn is_complete(&self) -> bool {
        self.word() != "undecided" && self.nearest != Some(None)
    }

    fn reason(&self, stop: &Stop) -> &'static str {
        if self.is_rejected {
            "rejected"
        } else {
            stop.name()
        }
    }

    pub fn to_json(&self, row: usize) -> Value {
        let mut line = json!({ "query": row, "verdict": self.word() });
        match &self.verdict {
            Verdict::Inside { weights } => line["weights"] = json!(weights),
            Verdict::Outside { normal } => line["normal"] = json!(normal),
            Verdict::Undecided(stop) => line["reason"] = json!(self.reason(stop)),
        }
        if let Some(Some(nearest)) = &self.nearest {
            line["distance"] = json!(nearest.distance);
            line["nearest"] = json!(nearest.point);
        }
        line
    }

    fn proof(&self) -> String {
        match &self.verdict {
            Verdict::Inside { weights } if weights.len() > SHOWN_TERMS => {
                format!("a mix of {} rows", weights.len())
            }
            Verdict::Inside { weights } => weights
                .iter()
                .map(|(row, weight)| format!("{} × row {row}", significant(*weight, 3)))
                .collect::<Vec<_>>()
                .join(" + "),
            Verdict::Outside { normal } => format!("normal {}", vector(normal)),
            Verdict::Undecided(stop @ Stop::Skipped(_)) => stop.to_string(),
            Verdict::Undecided(stop) => format!("none: {}", self.reason(stop)),
        }
    }
}

/// The first few coordinates.
pub fn vector(values: &[f64]) -> String {
    let shown: Vec<String> = values
        .iter()
        .take(SHOWN_TERMS)
        .map(|&value| significant(value, 4))
        .collect();
    format!(
        "({}{})",
        shown.join(", "),
        if values.len() > SHOWN_TERMS {
            ", …"
        } else {
            ""
        }
    )
}

pub fn table(answers: &[Answer], with_projection: bool) -> Table {
    let columns: &[&str] = if with_projection {
        &["query", "verdict", "distance", "nearest point"]
    } else {
        &["query", "verdict", "proof"]
    };
    let mut table = Table::new("answers", "Answers", columns.iter().copied());
    for (row, answer) in answers.iter().enumerate().take(SHOWN_ROWS) {
        let rest = match &answer.nearest {
            Some(Some(nearest)) => vec![significant(nearest.distance, 6), vector(&nearest.point)],
            _ if with_projection => vec!["-".into(), answer.proof()],
            _ => vec![answer.proof()],
        };
        table.push(
            [row.to_string(), answer.word().into()]
                .into_iter()
                .chain(rest),
        );
    }
    match answers.len().saturating_sub(SHOWN_ROWS) {
        0 => table,
        more => table.with_note(format!("… and {more} more.")),
    }
}
