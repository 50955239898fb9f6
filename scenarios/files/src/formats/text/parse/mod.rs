//! Reads text whose layout is known, and describes it as a table.

mod cells;
mod column_stats;
mod footer;
mod parallel;
mod rows;
mod whole_file;

use self::cells::ParsedText;
use self::rows::Keep;
use super::layout::Layout;

use crate::error::{counted, quoted};
use crate::options::Decimal;
use crate::source::Stream;
use crate::table::{Column, Content, Naming, Opened, Table};

pub fn table(stream: Stream, layout: Layout) -> Result<Opened, String> {
    let stored: Vec<bool> = layout
        .shape
        .is_text
        .iter()
        .map(|is_text| !is_text)
        .collect();
    let parsed = parallel::run(&stream, &layout, Keep::Numbers(&stored))?;
    let mut text = ParsedText {
        stream,
        layout,
        stored,
        parsed,
    };
    text.settle_decimal()?;
    text.settle_totals()?;
    let lines = text.layout.first_row_line..text.parsed.stats.lines;
    text.layout
        .deferred
        .retain(|error| lines.contains(&error.line));
    let stats = &text.parsed.stats;
    if stats.rows == 0 {
        return Err("the file has no complete rows".into());
    }
    let rows = stats.rows
        + if text.layout.options.skip_incomplete {
            stats.empty_rows
        } else {
            0
        };
    let mut table = Table::new(text.columns(), text.layout.header.naming, rows);

    table.is_transposed = text.layout.origin.is_transposed();
    table.remarks = text.remarks();
    table.top = text.layout.header.top.take();
    if text.layout.has_label_line {
        // Positions count a transposed file's lines without its header, so the labels come last.
        table.columns.rotate_left(1);
    }
    Ok((table, Box::new(text)))
}

impl ParsedText {
    fn columns(&self) -> Vec<Column> {
        let (layout, stats) = (&self.layout, &self.parsed.stats);
        let is_blank = |column: &usize| stats.columns[*column].is_blank(stats.rows);
        let all = 0..layout.shape.width;
        let filled = all.clone().take_while(is_blank).count()
            ..all.end - all.clone().rev().take_while(is_blank).count();
        let column = |index: usize| {
            let mut column = stats.columns[index].column(stats.rows, index, layout);
            // An empty column within a table is missing data, unless the header or aligning tabs explain it.
            let is_explained = !filled.contains(&index)
                || layout.header.naming == Naming::Certain
                || layout.delimiter == b'\t';
            if column.name.is_empty() && is_blank(&index) && is_explained {
                column.content = Content::Margin;
            }
            // A column with a deferred error must not be dropped for being empty.
            if column.content == Content::Missing
                && layout.deferred.iter().any(|error| error.column == index)
            {
                column.content = Content::Numbers;
            }
            if index == 0 && layout.has_label_line {
                (column.name, column.content) = ("header".into(), Content::Label("text".into()));
            }
            column
        };
        all.map(column).collect()
    }

    fn remarks(&self) -> Vec<String> {
        let (layout, stats) = (&self.layout, &self.parsed.stats);
        let origin = &layout.origin;
        let (row, on) = if origin.is_transposed() {
            ("column", "in")
        } else {
            ("row", "on")
        };
        let mut remarks = vec![match (layout.header_line, layout.header.naming) {
            (Some(line), Naming::Certain) => format!("header {on} {}", origin.line(line)),
            (Some(line), _) => format!("names, perhaps, {on} {}", origin.line(line)),
            (None, _) => "no header".into(),
        }];
        remarks.splice(..0, layout.remarks.iter().cloned());
        if layout.decimal == Decimal::Comma {
            remarks.push("decimal commas".into());
        }
        let passed = [
            (&layout.titles, "titles or units"),
            (&stats.comments, "comments"),
            (&stats.repeats, "repeated headers or rules"),
        ];
        for (lines, what) in passed.into_iter().filter(|(lines, _)| lines.count > 0) {
            remarks.push(format!("passed over {what} {on} {}", origin.lines(lines)));
        }
        if stats.empty_rows > 0 && !layout.options.skip_incomplete {
            remarks.push(format!(
                "passed over {}",
                counted(stats.empty_rows, &format!("empty {row}"))
            ));
        }
        if stats.footer.totals.is_some() {
            remarks.push(format!("left out the last {row}, of totals"));
        }
        if stats.footer.remarks > 0 {
            remarks.push(format!(
                "passed over {}",
                counted(stats.footer.remarks, "closing line")
            ));
        }
        if stats.marked.count > 0 && !origin.is_sheet {
            remarks.push(format!(
                "took {} for data, not comments (see --comments)",
                origin.lines(&stats.marked)
            ));
        }
        if let Some((line, label)) = &stats.summary {
            remarks.push(format!(
                "took {} for data, though it is labelled {}",
                origin.line(*line),
                quoted(label)
            ));
        }
        if stats.is_legacy {
            remarks.push(
                "not UTF-8, so words were read as windows-1252 (--encoding names another)".into(),
            );
        }
        remarks
    }
}
