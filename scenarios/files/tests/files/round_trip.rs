//! Random tables in every dialect, with awkward names and labels, give the same numbers back or are refused.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Random;

use crate::common::{gzip, read};
use crate::parquet::{numbers, parquet, words};
use crate::sheets::workbook;

const NAMES: [&str; 20] = [
    "x",
    "PC 1",
    "% Si",
    "%Mg",
    "# of legs",
    "#2",
    "Week 2 mean",
    "mass (kg)",
    "a,b",
    "a;b",
    "größe",
    "Na",
    "25%",
    "400nm",
    "1st",
    "t\"",
    "温度",
    "//n",
    "x|y",
    "1 2 3",
];

/// None ends in another delimiter and a number: `a;1,5` is two tables, and no reader could tell which.
const LABELS: [&str; 26] = [
    "a",
    "ford",
    "#7",
    "#ff0000",
    "# 3",
    "% fat",
    "%x",
    "//b",
    "10 mg",
    "Plot 1",
    "Plot 12 north",
    "a,1",
    "a;1;b",
    "x|3b",
    "5\" pipe",
    "Total",
    "mean",
    "2024-01-31",
    "31 Jan 2024",
    "12:30",
    "1a",
    "v",
    "f",
    "two\nlines",
    "Zoë",
    "tab\tb",
];

struct Table {
    /// A name for each column, the labels' among them.
    names: Option<Vec<String>>,
    /// Their column, and one for each row.
    labels: Option<(usize, Vec<&'static str>)>,
    /// As Rust writes them.
    numbers: Vec<Vec<String>>,
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    *choices.choose(random).unwrap()
}

impl Table {
    fn random(random: &mut Random) -> Self {
        let (rows, width) = (
            pick(random, &[1, 2, 3, 5, 12, 40]),
            random.random_range(1..=5),
        );
        let has_wavelengths = width > 1 && rows > 1 && random.random_ratio(1, 10);
        let sizes: &[f64] = if has_wavelengths {
            &[1.0]
        } else {
            &[1.0, 10.0, 900.0, 1e6]
        };
        let styles: Vec<(f64, usize)> = (0..width)
            .map(|_| (pick(random, sizes), random.random_range(0..6)))
            .collect();
        let mut number = |&(size, style): &(f64, usize)| {
            let value = size * random.random_range(-0.2..1.0);
            match style {
                4 => format!("{value:.4e}"),
                5 => value.to_string(),
                decimals => format!("{value:.decimals$}"),
            }
        };
        let numbers = (0..rows)
            .map(|_| styles.iter().map(&mut number).collect())
            .collect();
        let labels = random.random_bool(0.6).then(|| {
            let pool: Vec<&str> = (0..pick(random, &[1, 3, 20]))
                .map(|_| pick(random, &LABELS))
                .collect();
            (
                pick(random, &[0, 0, width, width / 2]),
                (0..rows).map(|_| pick(random, &pool)).collect(),
            )
        });
        let names = (has_wavelengths || random.random_bool(0.7)).then(|| {
            let mut names = NAMES.map(String::from).to_vec();
            names.shuffle(random);
            names.truncate(width);
            if has_wavelengths {
                names = (0..width).map(|at| (400 + 15 * at).to_string()).collect();
            }
            if let Some((column, _)) = labels {
                names.insert(
                    column,
                    pick(random, &["site", "name", "Sample name", "# tag"]).into(),
                );
            }
            names
        });
        Self {
            names,
            labels,
            numbers,
        }
    }

    /// The header and the rows, with each word and number as `word` and `number` write it.
    fn cells(
        &self,
        word: impl Fn(&str) -> String,
        number: impl Fn(&str) -> String,
    ) -> Vec<Vec<String>> {
        let header = self
            .names
            .iter()
            .map(|names| names.iter().map(|name| word(name)).collect());
        let rows = self.numbers.iter().enumerate().map(|(row, numbers)| {
            let mut cells: Vec<String> = numbers.iter().map(|text| number(text)).collect();
            if let Some((column, labels)) = &self.labels {
                cells.insert(*column, word(labels[row]));
            }
            cells
        });
        header.chain(rows).collect()
    }

    fn as_text(&self, random: &mut Random) -> String {
        let separator = pick(random, &[",", ",", ", ", ";", "\t", "|", " ", "   "]);
        let delimiter = separator.chars().next().unwrap();
        // A lone column of decimal commas is two columns, unless a flag says otherwise.
        let has_commas = random.random_bool(0.3) && self.numbers[0].len() > 1;
        let (quotes_words, has_index) = (
            random.random_bool(0.3),
            self.names.is_some() && random.random_bool(0.2),
        );
        let is_lone = self.numbers[0].len() == 1 && self.labels.is_none();
        let quoted = |text: &str, always: bool| match always
            || text.contains([delimiter, '"', '\n'])
            || (delimiter == ' ' && text.contains('\t'))
        {
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text.to_owned(),
        };
        let number = |text: &str| {
            quoted(
                &if has_commas {
                    text.replace('.', ",")
                } else {
                    text.into()
                },
                false,
            )
        };
        let mut rows = self.cells(|word| quoted(word, quotes_words || is_lone), number);
        if has_index {
            for (row, cells) in rows.iter_mut().enumerate() {
                cells.insert(
                    0,
                    row.checked_sub(1)
                        .map_or(quoted("", quotes_words || delimiter == ' '), |row| {
                            row.to_string()
                        }),
                );
            }
        }
        let opening = pick(
            random,
            &[
                "",
                "",
                "",
                "# made on day 3\n",
                "Results of run 7, as exported\n\n",
            ],
        );
        let ending = pick(random, &["\n", "\n", "", "\n\n", "\n# the end\n"]);
        let lines: Vec<String> = rows.iter().map(|cells| cells.join(separator)).collect();
        [opening, &lines.join("\n"), ending]
            .concat()
            .replace('\n', pick(random, &["\n", "\r\n", "\r"]))
    }

    fn as_parquet(&self) -> Vec<u8> {
        let column = |at: usize| {
            numbers(
                &self
                    .numbers
                    .iter()
                    .map(|row| row[at].parse().unwrap())
                    .collect::<Vec<f64>>(),
            )
        };
        let mut arrays: Vec<_> = (0..self.numbers[0].len()).map(column).collect();
        if let Some((column, labels)) = &self.labels {
            arrays.insert(*column, words(labels));
        }
        let names = self
            .names
            .clone()
            .unwrap_or_else(|| (0..arrays.len()).map(|at| at.to_string()).collect());
        parquet(names.iter().map(String::as_str).zip(arrays).collect())
    }
}

pub fn random_text(random: &mut Random) -> String {
    Table::random(random).as_text(random)
}

#[test]
fn a_table_gives_its_own_numbers_or_is_refused() {
    let cases = std::env::var("ROUND_TRIPS").map_or(3000, |cases| cases.parse().unwrap());
    let (mut refusals, mut misread) = (0, Vec::new());
    for seed in 0..cases {
        let random = &mut Random::seed_from_u64(seed);
        let table = Table::random(random);
        let text = table.as_text(random);
        let (format, bytes) = match random.random_range(0..20) {
            0 => ("Parquet", table.as_parquet()),
            1 | 2 => (
                "a sheet",
                workbook(&[("a", table.cells(str::to_owned, str::to_owned))]),
            ),
            3 => ("gzip", gzip(&text)),
            4 => (
                "UTF-16",
                format!("\u{feff}{text}")
                    .encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect(),
            ),
            5 => (
                "windows-1252",
                encoding_rs::WINDOWS_1252
                    .encode(&text.replace("温度", "°C"))
                    .0
                    .into(),
            ),
            6 => ("marked UTF-8", format!("\u{feff}{text}").into()),
            _ => ("UTF-8", text.clone().into()),
        };
        let values = table
            .numbers
            .iter()
            .flatten()
            .map(|text| text.parse().unwrap());
        match read(bytes) {
            Ok(found) if found == (values.collect(), table.numbers[0].len()) => {}
            Ok((found, width)) => misread.push(format!(
                "seed {seed}, as {format}, gave {} x {width}: {text:.200?}",
                found.len() / width
            )),
            Err(_) => refusals += 1,
        }
    }
    assert!(
        misread.is_empty(),
        "{} misread:\n{}",
        misread.len(),
        misread.join("\n")
    );
    assert!(refusals < cases / 5, "{refusals} of {cases} were refused");
}
