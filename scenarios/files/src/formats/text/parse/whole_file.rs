//! What the first block left open, and only the whole file can settle.

use super::cells::ParsedText;
use super::footer::is_total;
use crate::encoding::lenient;
use crate::error::quoted;
use crate::formats::text::blocks::Blocks;
use crate::formats::text::cell::Cell;
use crate::formats::text::decimal::DecimalVotes;
use crate::formats::text::records::Records;
use crate::formats::text::shape::MarkedLine;
use crate::options::Decimal;

impl ParsedText {
    /// Where the first rows left the mark open and it matters, the first later ones to need a mark decide.
    pub fn settle_decimal(&mut self) -> Result<(), String> {
        let Some(first) = self.layout.open_votes.take() else {
            return Ok(());
        };
        let layout = &self.layout;
        let has_commas = self
            .parsed
            .stats
            .columns
            .iter()
            .any(|column_stats| column_stats.has_commas);
        if !has_commas && first.result(layout.delimiter, &layout.origin).1.is_empty() {
            return Ok(());
        }
        let mut votes = DecimalVotes::new(
            layout.shape.width,
            &layout.header.names,
            &layout.options.columns,
        );
        let mut from = layout.start;
        for block in Blocks::new(&self.stream, layout.head_size) {
            let bytes = block?.bytes;
            let text = lenient(&bytes);
            let mut records = Records::new(
                &text,
                text.floor_char_boundary(from.0),
                from.1,
                layout.delimiter,
            );
            let mut cells = Vec::new();
            while let Some(place) = records.next(&mut cells) {
                let judge = |mark| layout.shape.judge(&cells, mark, layout.options.comments);
                if place.mark.map(judge) == Some(MarkedLine::Comment)
                    || cells == layout.header_cells
                {
                    continue;
                }
                for (column, cell) in cells.iter().enumerate() {
                    if self.stored.get(column) == Some(&true) {
                        votes.add(place.line, column, cell);
                    }
                }
            }
            from = (0, records.line);
            if votes.winner().is_some() {
                break;
            }
        }
        let (decimal, questions) = votes.result(layout.delimiter, &layout.origin);
        self.layout.decimal = decimal;
        self.layout.deferred.extend(questions);
        match self.layout.decimal {
            Decimal::Point => Ok(()),
            Decimal::Comma => self.read_again(),
        }
    }

    /// A last row labelled Total is left out if it adds up, or could be no point anyway.
    pub fn settle_totals(&mut self) -> Result<(), String> {
        let Some(totals) = &self.parsed.stats.footer.totals else {
            return Ok(());
        };
        let cells = || {
            totals
                .iter()
                .map(|text| Cell::read(text, self.layout.decimal))
        };
        let (places, width) = (self.places(), self.stored_width());
        let adds_up = |(column, cell): (usize, Cell)| {
            let total = cell
                .value()
                .filter(|_| self.stored.get(column) == Some(&true))?;
            let values = self
                .parsed
                .values
                .iter()
                .skip(places[column])
                .step_by(width)
                .filter(|value| !value.is_nan());
            let (sum, size) = values.fold((0.0, 0.0), |(sum, size), value| {
                (sum + value, size + value.abs())
            });
            (size > 0.0).then_some((total - sum).abs() <= 0.01 * size)
        };
        let sums: Vec<bool> = cells().enumerate().filter_map(adds_up).collect();
        let is_sum = 2 * sums.iter().filter(|&&is| is).count() > sums.len();
        let (counts, shape) = (self.layout.shape.count(cells()), &self.layout.shape);
        let is_point =
            counts.words == 0 && counts.values == shape.is_numeric.iter().filter(|&&is| is).count();
        // A label that other rows have too is that of a group.
        let is_group = self
            .parsed
            .stats
            .summary
            .as_ref()
            .is_some_and(|(_, label)| totals.contains(label));
        match totals.iter().find(|label| is_total(label) && !is_group) {
            _ if is_sum && !is_group => Ok(()),
            Some(_) if !is_point => Ok(()),
            Some(label) if self.layout.origin.is_transposed() => Err(format!(
                "the last column is labelled {}, but is not the sum of the others; delete it, or keep it with --skip-footer 0",
                quoted(label)
            )),
            Some(label) => Err(format!(
                "the last row is labelled {}, but is not the sum of the others; --skip-footer {} leaves it out, and --skip-footer {} keeps it",
                quoted(label),
                self.parsed.stats.footer.remarks + 1,
                self.parsed.stats.footer.remarks
            )),
            None => {
                self.layout.has_totals = false;
                self.read_again()
            }
        }
    }
}
