//! Names in lines that are no plain header, and what tells names from units and prose.

use crate::formats::text::cell::Cell;
use crate::formats::text::records::{WHITESPACE, extent, split};

use crate::formats::text::shape::RowShape;
use crate::table::Naming;

/// Finds a name for each column of rows with this shape and delimiter.
pub struct NameSplitter<'a> {
    pub shape: &'a RowShape,
    pub delimiter: u8,
}

impl NameSplitter<'_> {
    /// NumPy writes a header as a comment, "# x,y", and a first name may start with the mark: "% Si,% Mg".
    pub fn in_comment(&self, line: &str, mark: &str) -> Option<(Vec<String>, Naming)> {
        let (shape, is_spaced) = (self.shape, self.delimiter == WHITESPACE);
        let bare = line.trim_start_matches(['#', '%', '/']);
        let is_part_of_name = bare.contains(mark)
            || (!is_spaced
                && (mark == "%"
                    || bare.starts_with(char::from(self.delimiter))
                    || bare.starts_with(" of ")));
        let bare = bare.trim_start_matches(' ');
        let fit = |line: &str| {
            let texts = split(line, self.delimiter);
            let is_name =
                |text: &&str| !Cell::read_either(text).is_number() && !text.ends_with(':');
            let fits =
                (shape.needed..=shape.width).contains(&extent(&texts)) && texts.iter().all(is_name);
            let has_words = texts
                .iter()
                .any(|text| text.contains(char::is_alphanumeric));
            (fits && has_words).then(|| texts.into_iter().map(String::from).collect::<Vec<_>>())
        };
        let first = if is_part_of_name { line } else { bare };
        if shape.width < 2 || mark == "```" {
            return None;
        }
        let Some(mut names) = fit(first).or_else(|| fit(bare)) else {
            return Some((self.resplit(first)?, Naming::Possible));
        };
        // Between spaces, any remark of the right length would pass for names, unless they are short.
        let is_certain = |name: &String| {
            let name = name.trim_start_matches(['%', ' ']);
            !name.contains(' ') && (!is_spaced || name.len() <= 3 || name.contains('_'))
        };
        let is_certain = names.iter().all(is_certain) || (!is_spaced && !line.contains(", "));
        names.resize(shape.width, String::new());
        Some((
            names,
            if is_certain {
                Naming::Certain
            } else {
                Naming::Possible
            },
        ))
    }

    /// Names set apart by wide gaps or by another delimiter, or by spaces that also part "% Si" and "t (s)".
    pub fn resplit(&self, line: &str) -> Option<Vec<String>> {
        let apart = |parts: &mut dyn Iterator<Item = &str>| {
            let names = parts.map(str::trim).filter(|part| !part.is_empty());
            names.map(String::from).collect::<Vec<_>>()
        };
        let mut words: Vec<String> = Vec::new();
        for word in line.split_whitespace() {
            match words
                .last_mut()
                .filter(|name| word.starts_with(['(', '[']) || *name == "%")
            {
                Some(name) => *name += &format!(" {word}"),
                None => words.push(word.into()),
            }
        }
        let splits = [
            apart(&mut line.split([',', ';', '\t'])),
            apart(&mut line.split('\t').flat_map(|part| part.split("  "))),
            if is_prose(line) { Vec::new() } else { words },
        ];
        let is_name = |name: &String| Cell::read_either(name) == Cell::Word && !name.ends_with(':');
        let fits = |names: &Vec<String>| names.len() > 1 && names.len() == self.shape.width;
        splits
            .into_iter()
            .find(|names| fits(names) && names.iter().all(is_name))
    }
}

/// Whether `line` reads as a title does: "My data".
pub fn is_prose(line: &str) -> bool {
    let is_lower_word = |word: &str| word.len() > 1 && word.chars().all(char::is_lowercase);
    line.starts_with(char::is_uppercase) && line.split_whitespace().skip(1).all(is_lower_word)
}

/// Whether two of the names are the same, or one between others is empty, as in a row of group names.
pub fn has_twins(names: &[String]) -> bool {
    let named = names
        .iter()
        .rposition(|name| !name.is_empty())
        .map_or(0, |last| last + 1);
    let first = names
        .iter()
        .position(|name| !name.is_empty())
        .unwrap_or(0)
        .min(named);
    let mut sorted: Vec<&String> = names[first..named].iter().collect();
    sorted.sort_unstable();
    sorted.windows(2).any(|pair| pair[0] == pair[1]) || sorted.iter().any(|name| name.is_empty())
}

pub fn is_units(texts: &[&str]) -> bool {
    const UNITS: &str = "% ‰ m mm cm km µm um nm g kg mg µg s ms min h K °C °F ° deg Pa kPa MPa hPa bar \
        ppm ppb Hz kHz mV mA kW kJ mol mL ml wt% a.u. unit units m² m³";
    let is_unit = |text: &&str| {
        text.starts_with(['(', '[', '<'])
            || Cell::read_either(text) == Cell::Missing
            || UNITS
                .split(' ')
                .any(|unit| text.split('/').next() == Some(unit))
    };
    let mut filled: Vec<&str> = texts
        .iter()
        .copied()
        .filter(|text| !text.is_empty())
        .collect();
    filled.sort_unstable();
    2 * filled.iter().filter(|text| is_unit(text)).count() > filled.len()
        || filled.contains(&"-")
        || filled.windows(2).any(|pair| pair[0] == pair[1])
}
