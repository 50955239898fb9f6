//! Finds columns by name, and knows what some names mean.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::error::{FileError, listed, quoted};
use super::table::{Content, Naming, Table};

/// A name without its case, spaces and punctuation.
pub fn plain(name: &str) -> String {
    name.chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Whether pandas, R or a spreadsheet's user gives this name to the row numbers.
pub fn is_index(name: &str, column: usize) -> bool {
    (name.is_empty() && column == 0)
        || name.starts_with("Unnamed: ")
        || name.starts_with("__index_level_")
        || matches!(name, "...1" | "__null_dask_index__")
        || (column == 0 && matches!(name, "#" | "№"))
}

/// Whether this name marks a column as no coordinate, even when it holds numbers.
pub fn is_label(name: &str) -> bool {
    const NAMES: [&str; 8] = [
        "id", "index", "label", "class", "name", "rowid", "rownames", "rowname",
    ];
    NAMES.contains(&plain(name).as_str())
}

/// Whether whole numbers under this name are likely to identify or group the rows: `sample_id`, `PlotNo`.
pub fn suggests_label(name: &str) -> bool {
    const WORDS: &str = "id ids idx index no nr num number key code uid uuid fid objectid row label \
        class cluster group target category subject sample patient participant fold batch replicate";
    let is_known = |word: &str| {
        WORDS
            .split(' ')
            .any(|known| word.eq_ignore_ascii_case(known))
    };
    let mut words = name
        .split(|letter: char| !letter.is_alphabetic())
        .filter(|word| !word.is_empty());
    let (first, last) = (words.clone().next(), words.next_back().unwrap_or(""));
    let hump = last
        .char_indices()
        .rfind(|&(at, letter)| letter.is_uppercase() && last[..at].ends_with(char::is_lowercase));
    is_known(&last[hump.map_or(0, |(at, _)| at)..])
        || first.is_some_and(|word| word.eq_ignore_ascii_case("id"))
        || last.strip_suffix("id").is_some_and(is_known)
}

/// Whether this heads an axis along which things were measured, perhaps with its unit: `year`, `Wavelength (nm)`.
pub fn is_axis(name: &str) -> bool {
    const AXES: [&str; 7] = [
        "year",
        "years",
        "month",
        "time",
        "wavelength",
        "wavenumber",
        "frequency",
    ];
    let (word, unit) = name.split_at(
        name.find(|letter: char| !letter.is_alphabetic())
            .unwrap_or(name.len()),
    );
    let is_unit = unit.is_empty()
        || unit.trim_start().starts_with(['(', '[', '/'])
        || ["nm", "um", "s", "ms", "min", "hz"].contains(&plain(unit).as_str());
    is_unit && AXES.iter().any(|axis| word.eq_ignore_ascii_case(axis))
}

/// A table's columns by their plain names.
pub struct NameIndex<'a> {
    table: &'a Table,
    columns: HashMap<String, Vec<usize>>,
}

impl<'a> NameIndex<'a> {
    pub fn of(table: &'a Table) -> Self {
        let mut columns: HashMap<String, Vec<usize>> = HashMap::new();
        if table.naming != Naming::None {
            for (column, name) in table.names().enumerate() {
                columns.entry(plain(name)).or_default().push(column);
            }
        }
        Self { table, columns }
    }

    /// An exact match, or else the only one that differs in case or punctuation.
    pub fn find(&self, name: &str) -> Result<Option<usize>, FileError> {
        let key = plain(name);
        let alike = self.columns.get(&key).map_or(&[][..], Vec::as_slice);
        let is_exact = |column: &usize| self.table.columns[*column].name == name;
        let exact: Vec<usize> = alike.iter().copied().filter(is_exact).collect();
        // 1.5 is not 15, nor is + the same as -.
        let is_word = !name.starts_with(|letter: char| letter.is_ascii_digit())
            && key.contains(char::is_alphabetic);
        match if exact.is_empty() && is_word { alike } else { &exact[..] } {
            [] => Ok(None),
            [column] => Ok(Some(*column)),
            _ => Err(self.table.error(format!(
                "more than one column is called {}; rename them, pick by position with --columns, or pair them in order with --by-position",
                quoted(name)
            ))),
        }
    }
}

/// Says that `name` is absent, and which of the columns `among` may have been meant.
pub fn absent(table: &Table, name: &str, among: &[usize]) -> String {
    let key = plain(name);
    let likeness = |column: usize| {
        let other = plain(&table.columns[column].name);
        let is_within =
            other.len().min(key.len()) > 1 && (key.contains(&other) || other.contains(&key));
        // Only the starts are compared, since the time grows with the square of the length.
        let [key, other] = [&key, &other].map(|name| &name[..name.floor_char_boundary(64)]);
        strsim::normalized_damerau_levenshtein(key, other) + f64::from(u8::from(is_within))
    };
    let rated = among.iter().rev().map(|&column| (likeness(column), column));
    let hint = match rated.max_by(|a, b| a.0.total_cmp(&b.0)) {
        _ if table.naming == Naming::None => " (the file has no header)".into(),
        Some((0.5.., nearest)) => format!(" (the nearest is {})", table.describe(nearest)),
        Some(_) => {
            let names = among.iter().map(|&column| table.describe(column));
            format!(" (this file has {})", listed(names, 8))
        }
        None => String::new(),
    };
    format!("there is no column {}{hint}", quoted(name))
}

/// The flag that picks `columns`, as it would be typed.
pub fn flag_for(table: &Table, columns: &[usize]) -> String {
    let name = |column: usize| match &table.columns[column].content {
        Content::Element { vector, .. } => vector.as_str(),
        _ => table.columns[column].name.as_str(),
    };
    let is_typable = |name: &&str| {
        name.starts_with(char::is_alphabetic)
            && name
                .chars()
                .all(|letter| letter.is_alphanumeric() || "_.".contains(letter))
    };
    let mut names: Vec<&str> = columns.iter().map(|&column| name(column)).collect();
    names.dedup();
    if names.len() <= 6 && names.iter().all(is_typable) {
        return format!("--columns {}", names.join(","));
    }
    let runs = columns.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    format!("--columns {}", runs.collect::<Vec<_>>().join(","))
}

/// The columns that a pick such as `3` or `2-5` gives by position.
pub fn positions(pick: &str) -> Option<RangeInclusive<usize>> {
    let (from, to) = pick.split_once('-').unwrap_or((pick, pick));
    Some(from.trim().parse().ok()?..=to.trim().parse().ok()?)
}
