//! Answers in the user's terms: the files' row numbers, the queries' labels and the columns' names.

use std::collections::HashSet;
use std::ops::Range;

use hullbench_scenarios::files::{Dataset, Label};
use hullbench_solvers::Verdict;
use rayon::prelude::*;

use super::batch::{Answer, Asked, Batch};
use crate::out::text::{
    push_integer, push_json_list, push_json_number, push_json_numbers, push_json_object,
};
use crate::out::{Cell, Column, Kind, Rows, coordinate_names, unused_name};

#[derive(Clone, Copy)]
enum Field {
    Query,
    Label(usize),
    Verdict,
    Distance,
    DistanceLow,
    Depth,
    End(usize),
    Nearest(usize),
    Weights,
}

/// What is the same for every batch.
pub struct Layout<'a> {
    pub points: &'a Dataset,
    pub queries: &'a Dataset,
    pub labels: Vec<&'a Label>,
    pub asked: Asked,
    pub columns: Vec<Column>,
    fields: Vec<Field>,
}

impl<'a> Layout<'a> {
    pub fn new(points: &'a Dataset, queries: &'a Dataset, asked: Asked) -> Self {
        let number = |field, name: &str| (field, Column::new(name, Kind::Number));
        let mut columns = vec![
            (Field::Query, Column::new("query", Kind::Integer)),
            (Field::Verdict, Column::new("verdict", Kind::Text)),
        ];
        if asked.depth {
            columns.push(number(Field::Depth, "depth"));
        }
        if asked.along.is_some() {
            columns.extend([number(Field::End(0), "low"), number(Field::End(1), "high")]);
        }
        if asked.project {
            columns.push(number(Field::Distance, "distance"));
            columns.push(number(Field::DistanceLow, "distance_low"));
            let names = coordinate_names(points).enumerate();
            columns.extend(
                names.map(|(at, name)| number(Field::Nearest(at), &format!("nearest_{name}"))),
            );
            columns.push((Field::Weights, Column::new("weights", Kind::Text)));
        }
        // Programs rely on our names, so a label that has one of them gives way.
        let mut taken = HashSet::new();
        for (_, column) in &mut columns {
            column.name = unused_name(&column.name, "_", &mut taken);
        }
        let labels: Vec<&Label> = (queries.labels.iter())
            .filter(|label| !label.is_spare)
            .collect();
        let (free, clashing): (Vec<_>, Vec<_>) =
            (0..labels.len()).partition(|&at| !taken.contains(&labels[at].name.to_lowercase()));
        let mut names = vec![String::new(); labels.len()];
        for at in free.into_iter().chain(clashing) {
            names[at] = unused_name(&labels[at].name, "_label", &mut taken);
        }
        let label = |(at, name)| (Field::Label(at), Column::new(name, Kind::Text));
        columns.splice(1..1, names.into_iter().enumerate().map(label));
        let (fields, columns) = columns.into_iter().unzip();
        Self {
            points,
            queries,
            labels,
            asked,
            columns,
            fields,
        }
    }
}

/// Consecutive rows of the queries' file: a batch's answers, and the skipped rows among them.
pub struct Sheet<'a> {
    pub layout: &'a Layout<'a>,
    pub batch: &'a Batch,
    pub rows: Range<usize>,
    /// The cells of the column `weights`, if a table is written.
    weights: Vec<String>,
}

impl<'a> Sheet<'a> {
    pub fn new(
        layout: &'a Layout<'a>,
        batch: &'a Batch,
        rows: Range<usize>,
        is_table: bool,
    ) -> Self {
        let mut sheet = Self {
            layout,
            batch,
            rows,
            weights: Vec::new(),
        };
        if is_table && layout.asked.project {
            let cell = |query| {
                let mut text = Vec::new();
                if let Some(nearest) = sheet.answer(query).and_then(|answer| answer.nearest) {
                    sheet.push_weights(&mut text, b"", &nearest.weights);
                }
                String::from_utf8(text).expect("numbers are ASCII")
            };
            sheet.weights = sheet.rows.clone().into_par_iter().map(cell).collect();
        }
        sheet
    }

    /// The answer to this row of the file, unless it was skipped.
    pub fn answer(&self, query: usize) -> Option<Answer<'_>> {
        let skipped_before = self.layout.queries.skipped.binary_search(&query).err()?;
        Some(self.batch.answer(query - skipped_before - self.batch.first))
    }

    fn push_weights(&self, line: &mut Vec<u8>, key: &[u8], weights: &[(usize, f64)]) {
        line.extend(key);
        push_json_list(line, *b"[]", weights, |line, &(row, weight)| {
            line.push(b'[');
            push_integer(line, self.layout.points.row_number(row));
            line.push(b',');
            push_json_number(line, Some(weight));
            line.push(b']');
        });
    }

    /// What is unknown has no field, since `null` says that it does not exist.
    fn push_measures(&self, answer: Answer, line: &mut Vec<u8>) {
        if let Some(nearest) = answer.nearest {
            push_number(line, br#","distance":"#, Some(nearest.distance));
            push_number(line, br#","distance_low":"#, Some(nearest.distance_low));
            line.extend(br#","nearest":"#);
            push_json_numbers(line, &nearest.point);
            self.push_weights(line, br#","nearest_weights":"#, &nearest.weights);
        }
        if let Some(&Ok(depth)) = answer.depth {
            push_number(line, br#","depth":"#, depth);
        }
        if let Some(Ok(ends)) = answer.span {
            push_number(line, br#","low":"#, answer.end_number(0));
            push_number(line, br#","high":"#, answer.end_number(1));
            if let Some([low, high]) = ends {
                self.push_weights(line, br#","low_weights":"#, &low.weights);
                self.push_weights(line, br#","high_weights":"#, &high.weights);
            }
        }
    }

    fn push_proof(&self, answer: Answer, line: &mut Vec<u8>) {
        let Some(proof) = answer.proof else { return };
        match proof {
            Verdict::Inside { weights } => self.push_weights(line, br#","weights":"#, weights),
            Verdict::Outside { normal } => {
                line.extend(br#","normal":"#);
                push_json_numbers(line, normal);
            }
            Verdict::Undecided(stop) => push_word(line, br#","reason":"#, answer.reason(stop)),
        }
    }
}

pub fn verdict_word(answer: Option<Answer>) -> &'static str {
    answer.map_or("skipped", |answer| answer.word())
}

fn push_word(line: &mut Vec<u8>, key: &[u8], word: &str) {
    line.extend(key);
    line.push(b'"');
    line.extend(word.as_bytes());
    line.push(b'"');
}

fn push_number(line: &mut Vec<u8>, key: &[u8], value: Option<f64>) {
    line.extend(key);
    push_json_number(line, value);
}

impl Rows for Sheet<'_> {
    fn count(&self) -> usize {
        self.rows.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let query = self.rows.start + row;
        let nearest = || self.answer(query)?.nearest;
        match self.layout.fields[column] {
            Field::Query => Cell::Integer(query),
            Field::Label(at) => self.layout.labels[at].get(query).into(),
            Field::Verdict => Cell::Text(verdict_word(self.answer(query))),
            Field::Distance => nearest().map(|nearest| nearest.distance).into(),
            Field::DistanceLow => nearest().map(|nearest| nearest.distance_low).into(),
            Field::Depth => self
                .answer(query)
                .and_then(|answer| answer.depth_number())
                .into(),
            Field::End(end) => self
                .answer(query)
                .and_then(|answer| answer.end_number(end))
                .into(),
            Field::Nearest(at) => nearest().map(|nearest| nearest.point[at]).into(),
            Field::Weights => self.weights[row].as_str().into(),
        }
    }

    fn json(&self, row: usize, line: &mut Vec<u8>) {
        let query = self.rows.start + row;
        let answer = self.answer(query);
        line.extend(br#"{"query":"#);
        push_integer(line, query);
        if !self.layout.labels.is_empty() {
            line.extend(br#","labels":"#);
            let labels = self.layout.labels.iter();
            push_json_object(
                line,
                labels.map(|label| (label.name.as_str(), label.get(query).into())),
            );
        }
        push_word(line, br#","verdict":"#, verdict_word(answer));
        if let Some(answer) = answer {
            self.push_proof(answer, line);
            self.push_measures(answer, line);
        }
        line.push(b'}');
    }
}
