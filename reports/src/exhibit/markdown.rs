//! Tables in GitHub's Markdown.

use super::Table;
use super::escape::markdown;

impl Table {
    /// The title as a heading, the table and its note.
    pub fn to_markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let rule = |numeric| if numeric { "---:" } else { "---" }.to_owned();

        let table = self.shown();
        let mut text = format!("## {}\n\n", markdown(&self.title));
        text += &line(table.headings().map(markdown).collect());
        text += &line(table.numeric_columns().into_iter().map(rule).collect());
        for row in table.texts(markdown, |text| format!("**{text}**")) {
            text += &line(row);
        }
        if !self.note.is_empty() {
            text += &format!("\n{}\n", markdown(&self.note));
        }
        text
    }
}
