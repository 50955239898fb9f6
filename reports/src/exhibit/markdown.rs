//! Tables in GitHub's Markdown.

use super::Table;
use super::escape::markdown;

impl Table {
    /// The title as a heading, the table and its note.
    pub fn to_markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let rule = |numeric| if numeric { "---:" } else { "---" }.to_owned();

        let mut text = format!("## {}\n\n", markdown(&self.title));
        text += &line(self.columns.iter().map(|name| markdown(name)).collect());
        text += &line(self.numeric_columns().into_iter().map(rule).collect());
        for row in self.full_rows() {
            text += &line(row.map(|cell| markdown(&cell.text())).collect());
        }
        if !self.note.is_empty() {
            text += &format!("\n{}\n", markdown(&self.note));
        }
        text
    }
}
