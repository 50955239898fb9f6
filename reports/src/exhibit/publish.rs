//! Exhibits in a folder: saved as data, and published in every format.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::escape::{file_stem, markdown};
use super::{Exhibits, Plot, Table, claims, html, latex};

const SAVED_FILE: &str = "exhibits.json";
const SAVED_VERSION: u32 = 2;
const TABLES: &str = "tables";
const PLOTS: &str = "plots";

/// Why exhibits could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("cannot {action} {}: {cause}", path.display())]
pub struct ExhibitError {
    action: &'static str,
    path: PathBuf,
    cause: String,
}

fn failure<E: ToString>(action: &'static str, path: &Path) -> impl Fn(E) -> ExhibitError {
    move |cause| ExhibitError {
        action,
        path: path.to_owned(),
        cause: cause.to_string(),
    }
}

#[derive(Serialize, Deserialize)]
struct Saved<T> {
    format_version: u32,
    exhibits: T,
}

impl Exhibits {
    /// Saves them in `folder`, from where `hullbench report` can publish them again.
    pub fn save(&self, folder: &Path) -> Result<(), ExhibitError> {
        let path = folder.join(SAVED_FILE);
        let saved = Saved {
            format_version: SAVED_VERSION,
            exhibits: self,
        };
        let json = serde_json::to_vec(&saved).map_err(failure("write", &path))?;
        write(&path, json)
    }

    /// The exhibits saved in `folder`, if it has any.
    pub fn load(folder: &Path) -> Result<Option<Self>, ExhibitError> {
        let path = folder.join(SAVED_FILE);
        if !path.exists() {
            return Ok(None);
        }
        let json = fs::read(&path).map_err(failure("read", &path))?;
        let saved: Saved<serde_json::Value> =
            serde_json::from_slice(&json).map_err(failure("read", &path))?;
        if saved.format_version > SAVED_VERSION {
            return Err(failure("read", &path)(format!(
                "it has format version {}, and this program reads up to {SAVED_VERSION}; \
                 use a newer hullbench",
                saved.format_version
            )));
        }
        serde_json::from_value(saved.exhibits).map_err(failure("read", &path))
    }

    /// Writes the page, the plots and every format of the tables. Returns the page's path.
    pub fn publish(&self, folder: &Path) -> Result<PathBuf, ExhibitError> {
        let mut claims = vec![self.claims_table(), claims::readings(&self.findings)];
        claims.retain(|table| !table.rows.is_empty());
        let mut tables = with_paths(TABLES, claims.iter().chain(&self.tables), |table| {
            &table.name
        });
        tables.sort_by_key(|(_, table)| !table.layout.is_main);
        let plots: Vec<(String, &Plot)> = with_paths(PLOTS, &self.plots, |plot| &plot.name);

        for (path, table) in &tables {
            write_table(&folder.join(path), table)?;
        }
        for (path, plot) in &plots {
            write(&folder.join(path).with_extension("svg"), plot.to_svg())?;
            write(&folder.join(path).with_extension("tex"), plot.to_pgfplots())?;
        }
        write(
            &folder.join("report.tex"),
            latex::document(&self.title, &tables, &plots),
        )?;
        write(&folder.join("report.md"), self.to_markdown(&tables, &plots))?;
        let page = folder.join("report.html");
        write(&page, html::page(self))?;
        Ok(page)
    }

    fn to_markdown(&self, tables: &[(String, &Table)], plots: &[(String, &Plot)]) -> String {
        let mut parts = vec![format!("# {}\n", markdown(&self.title))];
        let paragraph = |text: &String| markdown(text) + "\n";
        parts.extend(self.introduction.iter().map(paragraph));
        let warning = |text: &String| format!("**Warning:** {}", paragraph(text));
        parts.extend(self.warnings.iter().map(warning));
        let (main_tables, more_tables): (Vec<_>, Vec<_>) =
            tables.iter().partition(|(_, table)| table.layout.is_main);
        let item = |text: &String| format!("- {}", paragraph(text));
        parts.push(self.opening().iter().map(item).collect());
        parts.extend(main_tables.iter().map(|(_, table)| table.to_markdown()));
        let fact = |(name, value): &(String, String)| {
            format!("- {}: {}", markdown(name), paragraph(value))
        };
        // The SVG holds the plot's title.
        let figure = |(path, plot): &(String, &Plot)| {
            let title = markdown(&plot.title);
            let note = paragraph(&plot.note);
            format!("![{title}]({path}.svg)\n\n{note}")
        };
        let (main, rest): (Vec<_>, Vec<_>) = plots.iter().partition(|(_, plot)| plot.is_main);
        parts.extend(main.into_iter().map(figure));
        parts.extend(more_tables.iter().map(|(_, table)| table.to_markdown()));
        parts.extend(rest.into_iter().map(figure));
        for (heading, list) in [
            ("What the names mean", &self.terms),
            ("How it was measured", &self.facts),
        ] {
            let items: String = list.iter().map(fact).collect();
            parts.extend((!items.is_empty()).then(|| format!("## {heading}\n\n{items}")));
        }
        parts.retain(|part| !part.is_empty());
        parts.join("\n")
    }
}

/// Each item with a safe path in `folder`, without an extension, that no other has.
fn with_paths<'a, T>(
    folder: &str,
    items: impl IntoIterator<Item = &'a T>,
    name: fn(&T) -> &String,
) -> Vec<(String, &'a T)> {
    let mut taken = HashSet::new();
    let mut path_of = |item: &T| {
        let wanted = file_stem(name(item));
        let (mut stem, mut copy) = (wanted.clone(), 1);
        while !taken.insert(stem.clone()) {
            copy += 1;
            stem = format!("{wanted}-{copy}");
        }
        format!("{folder}/{stem}")
    };
    let items = items.into_iter();
    items.map(|item| (path_of(item), item)).collect()
}

fn write_table(stem: &Path, table: &Table) -> Result<(), ExhibitError> {
    write(&stem.with_extension("md"), table.to_markdown())?;
    write(&stem.with_extension("tex"), table.to_latex())?;
    let path = stem.with_extension("csv");
    write(&path, table.to_csv().map_err(failure("write", &path))?)?;
    let path = stem.with_extension("parquet");
    write(&path, table.to_parquet().map_err(failure("write", &path))?)
}

/// Replaces the file in one step, so that a full disk leaves the old one whole.
fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), ExhibitError> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(failure("create", folder))?;
    }
    let draft = path.with_added_extension(format!("{}.part", std::process::id()));
    let written = fs::write(&draft, contents).and_then(|()| fs::rename(&draft, path));
    if written.is_err() {
        // The first error is the one worth reporting.
        let _ = fs::remove_file(&draft);
    }
    written.map_err(failure("write", path))
}
