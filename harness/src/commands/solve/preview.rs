//! The first answers, as a table for people.

use hullbench_reports::exhibit::Table;
use hullbench_reports::units::significant;
use hullbench_scenarios::files::Dataset;
use hullbench_solvers::{Nearest, Stop, Verdict};

use super::batch::Answer;
use super::sheet::{Layout, Sheet, verdict_word};

pub const SHOWN_ROWS: usize = 40;
const SHOWN_LABELS: usize = 2;
const SHOWN_LETTERS: usize = 30;
const SHOWN_TERMS: usize = 3;

pub struct Preview {
    table: Table,
    wanted: usize,
}

impl Preview {
    pub fn new(layout: &Layout) -> Self {
        let mut columns = vec!["query"];
        let labels = layout.labels.iter().take(SHOWN_LABELS);
        columns.extend(labels.map(|label| label.name.as_str()));
        columns.push("verdict");
        if layout.asked.depth {
            columns.push("depth");
        }
        if layout.asked.along.is_some() {
            columns.extend(["low", "high"]);
        }
        if layout.asked.project {
            columns.extend(["distance", "nearest point", "weights"]);
        } else {
            columns.push("proof");
        }
        let table = Table::new("answers", "Answers", columns);
        let rows = layout.queries.file_rows();
        Self {
            table: match rows.saturating_sub(SHOWN_ROWS) {
                0 => table,
                more => table.with_note(format!("… and {more} more.")),
            },
            wanted: rows.min(SHOWN_ROWS),
        }
    }

    /// Tells whether the table is then full.
    pub fn add(&mut self, sheet: &Sheet) -> bool {
        let layout = sheet.layout;
        for query in sheet.rows.start..sheet.rows.end.min(self.wanted) {
            let answer = sheet.answer(query);
            let labels = layout.labels.iter().take(SHOWN_LABELS);
            let mut cells = vec![query.to_string()];
            cells.extend(labels.map(|label| shortened(label.get(query))));
            cells.push(verdict_word(answer).into());
            if layout.asked.depth {
                cells.push(measure(answer.and_then(|answer| answer.depth_number())));
            }
            if layout.asked.along.is_some() {
                cells.extend(
                    [0, 1].map(|end| measure(answer.and_then(|answer| answer.end_number(end)))),
                );
            }
            let proof = || proof(answer, layout.points);
            match answer.and_then(|answer| answer.nearest) {
                Some(nearest) => cells.extend([
                    distance(nearest),
                    vector(&nearest.point),
                    combination(&nearest.weights, layout.points),
                ]),
                None if layout.asked.project => cells.extend(["-".into(), "-".into(), proof()]),
                None => cells.push(proof()),
            }
            self.table.push(cells);
        }
        sheet.rows.end >= self.wanted
    }

    pub fn to_terminal(&self, width: usize) -> String {
        self.table.to_terminal(width)
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(SHOWN_LETTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn measure(value: Option<f64>) -> String {
    match value {
        Some(value) if value.is_nan() => "unknown".into(),
        Some(value) => significant(value, 6),
        None => "-".into(),
    }
}

/// Both bounds, where they are not the same.
pub fn distance(nearest: &Nearest) -> String {
    let [low, high] = [nearest.distance_low, nearest.distance].map(|bound| significant(bound, 6));
    if nearest.is_tight() || low == high {
        high
    } else {
        format!("{low} to {high}")
    }
}

fn proof(answer: Option<Answer>, points: &Dataset) -> String {
    let Some((answer, proof)) = answer.and_then(|answer| Some((answer, answer.proof?))) else {
        return "none: a cell is missing".into();
    };
    match proof {
        Verdict::Inside { weights } => combination(weights, points),
        Verdict::Outside { normal } => format!("normal {}", vector(normal)),
        Verdict::Undecided(stop @ (Stop::Skipped(_) | Stop::Failed(_))) => stop.to_string(),
        Verdict::Undecided(stop) => format!("none: {}", answer.reason(stop)),
    }
}

/// A convex combination: all its terms, or else the largest.
fn combination(weights: &[(usize, f64)], points: &Dataset) -> String {
    let mut weights = weights.to_vec();
    let mut rest = None;
    if weights.len() > SHOWN_TERMS {
        weights.sort_by(|a, b| b.1.total_cmp(&a.1));
        rest = Some(format!("{} more", weights.drain(SHOWN_TERMS - 1..).count()));
    }
    let term = |(row, weight)| {
        format!(
            "{} × row {}",
            significant(weight, 3),
            points.row_number(row)
        )
    };
    weights
        .into_iter()
        .map(term)
        .chain(rest)
        .collect::<Vec<_>>()
        .join(" + ")
}

/// The first few coordinates.
fn vector(values: &[f64]) -> String {
    let shown: Vec<String> = values
        .iter()
        .take(SHOWN_TERMS)
        .map(|&value| significant(value, 4))
        .collect();
    let rest = if values.len() > SHOWN_TERMS {
        ", …"
    } else {
        ""
    };
    format!("({}{rest})", shown.join(", "))
}
