//! One way to split a file's first lines, with its cost, which is what it leaves unexplained: ragged rows,
//! numbers buried in words, and lines passed over.

use super::sample::{Head, Record, check_lengths, sample};
use super::structure::{RecordFit, Structure, structures};
use super::weights::{cost, skipped_line};
use crate::formats::text::cell::Cell;
use crate::formats::text::origin::Origin;
use crate::formats::text::records::{WHITESPACE, is_quoted};
use crate::options::ReadOptions;

/// The delimiters, from the rarest in ordinary text, each with the cost of a number that it buries in a cell.
pub const DELIMITERS: [(u8, f64); 5] = [
    (b';', cost::BURIED_BY_RARE_DELIMITER),
    (b'\t', cost::BURIED_BY_RARE_DELIMITER),
    (b'|', cost::BURIED_BY_RARE_DELIMITER),
    (b',', cost::BURIED_BY_COMMA),
    (WHITESPACE, cost::BURIED_WHOLE_NUMBER),
];

pub struct Candidate<'a> {
    pub delimiter: u8,
    pub records: Vec<Record<'a>>,
    pub structure: Structure,
    pub cost: f64,
}

impl<'a> Candidate<'a> {
    pub fn cheapest(
        head: Head<'a>,
        delimiter: u8,
        options: &ReadOptions,
        origin: &Origin,
    ) -> Result<Option<Self>, String> {
        let records = sample(head, delimiter);
        // The other delimiters need not be tried on such a line, which takes long.
        if records
            .iter()
            .any(|record| record.len() > 1 && record.numbers() > 0)
        {
            check_lengths(&records, origin)?;
        }
        let costed = structures(&records, options.comments)
            .into_iter()
            .map(|structure| (misfit(&records, &structure), structure));
        let Some((_, structure)) = costed.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(None);
        };
        let mut candidate = Self {
            delimiter,
            records,
            structure,
            cost: 0.0,
        };
        candidate.cost = candidate.cost(head.text);
        Ok(Some(candidate))
    }

    pub fn rows(&self) -> impl Iterator<Item = &Record<'a>> + Clone {
        self.structure.rows.iter().map(|&at| &self.records[at])
    }

    pub fn first_row(&self) -> &Record<'a> {
        &self.records[self.structure.rows[0]]
    }

    /// The line just above the rows, if it is neither their header nor a comment.
    pub fn title(&self) -> Option<&Record<'a>> {
        let last = self
            .structure
            .above
            .last()
            .filter(|_| self.structure.header.is_none());
        last.map(|&at| &self.records[at])
    }

    pub fn splits(&self) -> bool {
        self.rows()
            .any(|row| row.len() > 1 && row.cells.iter().any(|cell| cell.value().is_some()))
    }

    pub fn agrees_with(&self, other: &Self) -> bool {
        let numbers = |row: &Record<'a>| {
            let cells = row.cells.iter().zip(&row.texts);
            let texts = cells
                .filter(|(cell, _)| cell.is_number())
                .map(|(_, text)| *text);
            (row.place.line, texts.collect::<Vec<_>>())
        };
        self.rows()
            .zip(other.rows())
            .all(|(ours, theirs)| numbers(ours) == numbers(theirs))
    }

    /// The cost of passing over lines that are rows to a flawless `rival`.
    pub fn neglect(&self, rival: &Self) -> f64 {
        if rival.irregularity() > 0.0 {
            return 0.0;
        }
        let taken = self.structure.header.iter().chain(&self.structure.rows);
        let lines: Vec<usize> = taken.map(|&at| self.records[at].place.line).collect();
        let seen = self.records.last().map_or(0, |last| last.place.line);
        let is_neglected = |line: &usize| *line <= seen && lines.binary_search(line).is_err();
        let neglected = rival
            .rows()
            .map(|row| row.place.line)
            .filter(is_neglected)
            .count();
        cost::NEGLECTED_ROW * neglected as f64 / (neglected + self.structure.rows.len()) as f64
    }

    /// Whether it is sound, and explains what `best` cannot: the line above the rows, or numbers within words.
    pub fn challenges(&self, best: &Self, text: &str) -> bool {
        let header = self.structure.header.map(|at| self.records[at].place.line);
        // Between spaces, any title may pass for a header.
        let explains_title = self.delimiter != WHITESPACE
            && best
                .title()
                .is_some_and(|title| Some(title.place.line) == header);
        let is_as_well_headed = header.is_some() || best.structure.header.is_none();
        self.irregularity() == 0.0
            && (explains_title
                || (is_as_well_headed && best.buried_numbers(text) >= cost::BURIED_LIMIT))
    }

    fn mean(&self, of_row: impl Fn(&Record) -> f64) -> f64 {
        self.rows().map(of_row).sum::<f64>() / self.structure.rows.len() as f64
    }

    /// The cost of ragged rows, and of the empty columns that runs of aligning tabs make.
    pub fn irregularity(&self) -> f64 {
        let shape = &self.structure.shape;
        let ragged = self.mean(|row| f64::from(u8::from(!shape.fits(&row.texts))));
        let is_blank = |column: usize| {
            self.rows()
                .all(|row| row.texts.get(column).is_none_or(|text| text.is_empty()))
        };
        let has_hole = (0..shape.needed)
            .skip_while(|&column| is_blank(column))
            .any(is_blank);
        cost::ANY_RAGGED_ROW * ragged.ceil()
            + cost::RAGGED_ROW * ragged
            + if has_hole { cost::EMPTY_COLUMN } else { 0.0 }
    }

    /// The cost of the numbers that are buried in words.
    pub fn buried_numbers(&self, text: &str) -> f64 {
        self.mean(|row| {
            let cells = row
                .cells
                .iter()
                .zip(&row.texts)
                .filter(|(cell, word)| cell.value().is_none() && !is_quoted(text, word));
            cells.map(|(_, word)| buried(word)).sum()
        })
    }

    /// Where commas and spaces both occur, either may be within the numbers: 1 200,5.
    fn delimiters_in_numbers(&self) -> f64 {
        let cost = |(cell, text): (&Cell, &&str)| match (cell, self.delimiter) {
            (Cell::Number(_) | Cell::Formatted(..), WHITESPACE) => {
                cost::COMMA_IN_NUMBER * text.matches(',').count() as f64
            }
            (Cell::Number(_), b',') if text.contains(' ') => cost::SPACE_IN_NUMBER,
            _ => 0.0,
        };
        self.mean(|row| row.cells.iter().zip(&row.texts).map(cost).sum())
    }

    fn cost(&self, text: &str) -> f64 {
        let mut cost = cost::BASE
            + self.irregularity()
            + self.buried_numbers(text)
            + self.delimiters_in_numbers();
        if self.delimiter == WHITESPACE {
            // A writer that separates with tabs means its spaces to be within cells.
            let mixes = |row: &Record| {
                let line = text[row.place.offset..row.next.0].trim();
                line.contains('\t') && line.split('\t').any(|part| part.trim().contains(' '))
            };
            cost += cost::WHITESPACE_DELIMITER
                + cost::SPACES_BETWEEN_TABS * self.mean(|row| f64::from(u8::from(mixes(row))));
        }
        match (self.structure.header, self.title()) {
            (Some(_), _) => cost,
            (None, None) => cost::NO_HEADER_FACTOR * cost,
            (None, Some(_)) => cost::NO_HEADER_FACTOR * cost + cost::UNEXPLAINED_TITLE,
        }
    }
}

/// How many lines a structure fails to account for. It decides among the structures of one delimiter.
fn misfit(records: &[Record], structure: &Structure) -> f64 {
    let ragged = structure
        .rows
        .iter()
        .filter(|&&at| !structure.shape.fits(&records[at].texts));
    let unheaded = structure
        .above
        .iter()
        .filter(|&&at| structure.header.is_none_or(|header| at > header));
    let passed_over =
        unheaded.map(
            |&at| match RecordFit::new(&records[at], &structure.shape).counts {
                counts if counts.values == 0 => skipped_line::WITHOUT_NUMBERS,
                counts if counts.words > 0 => skipped_line::WORDS_AND_NUMBERS,
                _ => skipped_line::ONLY_NUMBERS,
            },
        );
    ragged.count() as f64 + passed_over.sum::<f64>()
}

/// The cost of the numbers in a cell that another delimiter would set free.
pub fn buried(text: &str) -> f64 {
    let text = &text[..text.floor_char_boundary(200)];
    let is_number = |part: &&str| Cell::read_either(part.trim().trim_matches('"')).is_number();
    let cost = |&(delimiter, each): &(u8, f64)| {
        let parts = text.split(char::from(delimiter));
        if !text.as_bytes().contains(&delimiter) {
            0.0
        } else if delimiter != WHITESPACE {
            let is_free = |part: &&str| {
                is_number(part) || part.is_empty() || part.starts_with('"') || part.ends_with('"')
            };
            each * parts.filter(is_free).count() as f64
        } else {
            // Labels hold a whole number here and there, but seldom several together, or a fraction.
            let words: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
            let runs = words.chunk_by(|a, b| is_number(a) && is_number(b));
            let cost = |run: &[&str]| match run {
                [word] if !is_number(word) => 0.0,
                [word] if !word.contains('.') => each,
                _ if run.len() == words.len() => cost::BURIED_IN_NUMBERS_ONLY * run.len() as f64,
                _ => cost::BURIED_IN_RUN * run.len() as f64,
            };
            // Commas that are decimal marks leave the ends of two numbers round a word: 1,5 a 2,5.
            let is_flanked = matches!(words[..], [first, word, .., last] if is_number(&first) && is_number(&last) && !is_month(word));
            let holds_a_cell = words.iter().skip(1).any(|word| word.starts_with('"'))
                && words.iter().any(is_number);
            runs.map(cost).fold(
                if is_flanked || holds_a_cell {
                    cost::JOINED_CELLS
                } else {
                    0.0
                },
                f64::max,
            )
        }
    };
    DELIMITERS.iter().map(cost).fold(0.0, f64::max)
}

fn is_month(word: &str) -> bool {
    let mut months = "jan feb mar apr may jun jul aug sep oct nov dec".split(' ');
    months.any(|month| {
        word.get(..3)
            .is_some_and(|start| start.eq_ignore_ascii_case(month))
    })
}
