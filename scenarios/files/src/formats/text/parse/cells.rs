//! Text whose rows have been parsed, and its cells.

use super::parallel::{self, ParsedRows};
use super::rows::Keep;
use crate::formats::text::layout::Layout;
use crate::grid::Grid;
use crate::label::Texts;
use crate::source::Stream;
use crate::table::{CellError, Cells, Numbers};

pub struct ParsedText {
    pub stream: Stream,
    pub layout: Layout,
    /// The columns whose values are in `parsed`. Those that began as words take no room.
    pub stored: Vec<bool>,
    pub parsed: ParsedRows,
}

impl ParsedText {
    pub fn read_again(&mut self) -> Result<(), String> {
        self.parsed.values = Default::default();
        self.parsed = parallel::run(&self.stream, &self.layout, Keep::Numbers(&self.stored))?;
        Ok(())
    }

    /// The place of a stored column within a row of values.
    pub fn places(&self) -> Vec<usize> {
        let before = self.stored.iter().scan(0, |count, &is| {
            Some(std::mem::replace(count, *count + usize::from(is)))
        });
        before.collect()
    }

    /// Where the table's `columns` are in the text. The table puts a line of labels last.
    fn in_text(&self, columns: &[usize]) -> Vec<usize> {
        let shift = usize::from(self.layout.has_label_line);
        columns
            .iter()
            .map(|column| (column + shift) % self.stored.len())
            .collect()
    }

    pub fn stored_width(&self) -> usize {
        self.stored.iter().filter(|&&is| is).count()
    }
}

impl Cells for ParsedText {
    fn numbers(
        mut self: Box<Self>,
        columns: &[usize],
        allows_gaps: bool,
    ) -> Result<Numbers, CellError> {
        let (asked, columns) = (columns, &self.in_text(columns));
        let as_asked =
            |column: usize| Some(asked[columns.iter().position(|&other| other == column)?]);
        if let Some(error) = self
            .layout
            .deferred
            .iter()
            .find(|error| columns.contains(&error.column))
        {
            let text = format!(
                "{}: {}",
                self.layout.cell(error.line, error.column),
                error.reason
            );
            return Err(CellError {
                column: as_asked(error.column),
                is_gap: false,
                text,
            });
        }
        let stats = &self.parsed.stats;
        let faults = columns.iter().flat_map(|&column| {
            let counts = &stats.columns[column];
            let gap = counts
                .gap
                .clone()
                .filter(|_| !allows_gaps)
                .map(|spot| (spot, true));
            let flaw = counts.fault(stats.rows).map(|spot| (spot, false));
            gap.into_iter()
                .chain(flaw)
                .map(move |((line, text), is_gap)| (line, column, is_gap, text))
        });
        let faults: Vec<_> = faults.collect();
        if let Some((line, column, is_gap, text)) = faults.iter().min() {
            let mut text = format!("{}: {text}", self.layout.cell(*line, *column));
            let is_all_words = faults
                .iter()
                .filter(|fault| fault.0 == *line && !fault.2)
                .count()
                == columns.len();
            if is_all_words
                && !self.layout.origin.is_transposed()
                && columns.len() > 1
                && *line > self.layout.first_row_line
            {
                text += &format!(
                    "; if that line is the header, --skip-rows {} passes over what is above it",
                    line - 1
                );
            } else if *line == self.layout.first_row_line
                && self.layout.header_line.is_none()
                && (!is_gap || (*column == 0 && stats.columns[0].is_blank(1)))
            {
                text += &format!(
                    "; if {} is the header, say --header",
                    self.layout.origin.line(*line)
                );
            }
            return Err(CellError {
                column: as_asked(*column),
                is_gap: *is_gap,
                text,
            });
        }
        let has_gaps = allows_gaps
            && (stats.empty_rows > 0
                || columns
                    .iter()
                    .any(|&column| stats.columns[column].gap.is_some()));
        if columns.iter().any(|&column| !self.stored[column]) {
            columns
                .iter()
                .for_each(|&column| self.stored[column] = true);
            self.read_again()?;
        }
        let places = self.places();
        let mut grid = Grid {
            width: self.stored_width(),
            values: self.parsed.values,
            is_valid: true,
        };
        grid.select(
            &columns
                .iter()
                .map(|&column| places[column])
                .collect::<Vec<_>>(),
        );
        Ok(Numbers {
            values: grid.values,
            has_gaps,
        })
    }

    fn texts(&self, columns: &[usize]) -> Result<Vec<Texts>, String> {
        Ok(parallel::run(
            &self.stream,
            &self.layout,
            Keep::Texts(&self.in_text(columns)),
        )?
        .stats
        .texts)
    }
}
