//! What a report shows: tables, plots and findings, as data that can be saved and published.

mod claims;
mod data_files;
mod drawing;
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

pub use finding::{About, Finding, Reading, Standing};
pub use plot::{Axis, Plot, Series, Stroke, Tile};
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
    /// Computed sentences that the page opens with, after the count of its claims.
    #[serde(default)]
    pub highlights: Vec<String>,
    /// The names that the page uses, each with what it means.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub terms: Vec<(String, String)>,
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
        claims::table(&self.findings)
    }

    /// Adds to this page what another shows. The other's title and facts are left out.
    pub fn append(&mut self, other: Self) {
        self.introduction.extend(other.introduction);
        self.warnings.extend(other.warnings);
        self.highlights.extend(other.highlights);
        self.findings.extend(other.findings);
        self.plots.extend(other.plots);
        self.tables.splice(0..0, other.tables);
    }

    /// The lines that the page opens with.
    fn opening(&self) -> Vec<String> {
        let findings = &self.findings;
        [
            claims::verdict_counts(findings),
            claims::discrepancies(findings),
            self.highlights.clone(),
        ]
        .concat()
    }

    /// The plots that come before the claims, and the rest. If none is marked, the first two come first.
    fn main_plots_and_rest(&self) -> (Vec<&Plot>, Vec<&Plot>) {
        let (main, mut rest): (Vec<_>, Vec<_>) = self.plots.iter().partition(|plot| plot.is_main);
        match main.is_empty() {
            true => (rest.drain(..rest.len().min(2)).collect(), rest),
            false => (main, rest),
        }
    }
}
