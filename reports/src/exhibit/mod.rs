//! What a report shows: tables, plots and findings, as data that can be saved and published.

mod data_files;
mod escape;
mod finding;
mod html;
mod latex;
mod markdown;
mod plot;
mod publish;
mod svg;
mod table;
pub(crate) mod terminal;

use serde::{Deserialize, Serialize};

pub use finding::{Finding, Standing};
pub use plot::{Axis, Plot, Series, Stroke};
pub use publish::ExhibitError;
pub use table::{Cell, Table};

/// Everything on one report page.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exhibits {
    /// The page's heading.
    pub title: String,
    /// Paragraphs that say what was run and how to read the page.
    pub introduction: Vec<String>,
    /// What a reader must know before trusting the page, such as missing records.
    pub warnings: Vec<String>,
    /// Names and values that say how it was measured: machine, version, seed.
    pub facts: Vec<(String, String)>,
    /// The rows of the claims table.
    pub findings: Vec<Finding>,
    /// The plots.
    pub plots: Vec<Plot>,
    /// The tables.
    pub tables: Vec<Table>,
}

impl Exhibits {
    /// An empty page with a heading and an opening paragraph.
    pub fn new(title: impl Into<String>, introduction: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            introduction: vec![introduction.into()],
            ..Self::default()
        }
    }

    /// The findings as a table.
    pub fn claims_table(&self) -> Table {
        finding::claims_table(&self.findings)
    }
}
