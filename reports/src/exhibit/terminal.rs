//! Tables and findings as plain text.

use unicode_width::UnicodeWidthStr;

use super::escape::one_line;
use super::{Exhibits, Finding, Table, claims};

const GAP: &str = "  ";
const NARROWEST_TEXT_COLUMN: usize = 12;

impl Table {
    /// The title, the table and its note, within `width` columns if wrapping text allows.
    pub fn to_terminal(&self, width: usize) -> String {
        let table = self.shown();
        let header: Vec<String> = table.headings().map(one_line).collect();
        let body = table.texts(one_line, |text| text);
        let numeric = table.numeric_columns();
        let widths = column_widths(&header, &body, &numeric, width);
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();

        let mut text = paragraph(&self.title, "", width);
        for row in [&header, &rule].into_iter().chain(&body) {
            text += &row_lines(row, &widths, &numeric);
        }
        text + &paragraph(&self.note, "", width)
    }
}

impl Exhibits {
    /// The tables, then the claims, for a terminal of `width` columns.
    pub fn to_terminal(&self, width: usize) -> String {
        let mut parts = vec![paragraph(&self.title, "", width)];
        parts.extend(self.tables.iter().map(|table| table.to_terminal(width)));
        parts.push(self.claims_to_terminal(width));
        parts.push(self.highlights_to_terminal(width));
        parts.retain(|part| !part.is_empty());
        parts.join("\n")
    }

    /// The sentences that the page opens with, apart from those on its claims.
    pub fn highlights_to_terminal(&self, width: usize) -> String {
        let lines = self.highlights.iter();
        lines.map(|line| paragraph(line, "- ", width)).collect()
    }

    /// The claims alone; empty if there are none.
    pub fn claims_to_terminal(&self, width: usize) -> String {
        if self.findings.is_empty() {
            return String::new();
        }
        let entries: String = self
            .findings
            .iter()
            .map(|finding| entry(finding, width))
            .collect();
        let summary: String = claims::verdict_counts(&self.findings)
            .iter()
            .map(|line| paragraph(line, "", width))
            .collect();
        format!("Claims\n{entries}\n{summary}")
    }
}

fn entry(finding: &Finding, width: usize) -> String {
    let says = match finding.source.as_str() {
        "" => format!("{} [{}]", finding.says, finding.about.name()),
        source => format!("{} [{source}; {}]", finding.says, finding.about.name()),
    };
    let verdict = format!("{:<19}", finding.standing.name());
    let arrow = format!("{:>19}", "-> ");
    let mut text =
        paragraph(&says, &verdict, width) + &paragraph(&finding.evidence(), &arrow, width);
    for other in &finding.others {
        let line = format!(
            "{}: {}; {}",
            other.label(),
            other.measured,
            other.standing.name()
        );
        text += &paragraph(&line, &arrow, width);
    }
    text
}

/// `text` wrapped to `width`, hanging from `prefix`.
pub(crate) fn paragraph(text: &str, prefix: &str, width: usize) -> String {
    let indent = " ".repeat(prefix.width());
    let room = width
        .saturating_sub(indent.len())
        .max(NARROWEST_TEXT_COLUMN);
    wrap(&one_line(text), room)
        .iter()
        .enumerate()
        .map(|(index, line)| format!("{}{line}\n", if index == 0 { prefix } else { &indent }))
        .collect()
}

/// Lines of at most `width` columns, broken at spaces where there are any.
pub(crate) fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        if !line.is_empty() {
            if line.width() + 1 + word.width() > width {
                lines.push(std::mem::take(&mut line));
            } else {
                line.push(' ');
            }
        }
        for letter in word.chars() {
            line.push(letter);
            if line.width() > width.max(2) {
                line.pop();
                lines.push(std::mem::replace(&mut line, letter.to_string()));
            }
        }
    }
    lines.extend(Some(line).filter(|line| !line.is_empty()));
    lines
}

/// Natural widths, with the widest text columns narrowed until the table fits.
fn column_widths(
    header: &[String],
    body: &[Vec<String>],
    numeric: &[bool],
    room: usize,
) -> Vec<usize> {
    let widest_cell = |index: usize| body.iter().map(|row| row[index].width()).max().unwrap_or(0);
    let mut widths = Vec::new();
    let mut floors = Vec::new();
    for (index, name) in header.iter().enumerate() {
        let longest_word = name.split(' ').map(|word| word.width()).max().unwrap_or(0);
        widths.push(widest_cell(index).max(name.width()));
        floors.push(match numeric[index] {
            true => widest_cell(index).max(longest_word),
            false => NARROWEST_TEXT_COLUMN,
        });
    }
    let gaps = GAP.len() * widths.len().saturating_sub(1);
    while widths.iter().sum::<usize>() + gaps > room {
        let narrowable = (0..widths.len()).filter(|&index| widths[index] > floors[index]);
        // Wrapping a heading costs one line; wrapping cells costs one a row.
        match narrowable.max_by_key(|&index| (widths[index] > widest_cell(index), widths[index])) {
            Some(index) => widths[index] -= 1,
            None => break,
        }
    }
    widths
}

fn row_lines(row: &[String], widths: &[usize], numeric: &[bool]) -> String {
    let cells: Vec<Vec<String>> = row
        .iter()
        .zip(widths)
        .map(|(text, &width)| wrap(text, width))
        .collect();
    let height = cells.iter().map(Vec::len).max().unwrap_or(0);
    let line = |level: usize| {
        let padded = cells.iter().enumerate().map(|(index, lines)| {
            let text = lines.get(level).map_or("", String::as_str);
            let padding = " ".repeat(widths[index].saturating_sub(text.width()));
            match numeric[index] {
                true => padding + text,
                false => text.to_owned() + &padding,
            }
        });
        padded.collect::<Vec<_>>().join(GAP).trim_end().to_owned() + "\n"
    };
    (0..height).map(line).collect()
}
