//! Notices a separator that is none of the usual delimiters, such as the colon in `a:1,5:2,5`.

use super::candidate::{Candidate, buried};
use super::sample::Record;
use super::weights::cost;
use crate::formats::text::cell::Cell;

/// A mark in the text cells of `best` at which its lines fall into numbers with more digits than it has read.
pub fn separator(best: &Candidate, text: &str) -> Option<char> {
    let line = |record: &Record| text[record.place.offset..record.next.0].trim();
    let cells = || best.rows().flat_map(|row| row.cells.iter().zip(&row.texts));
    let read: usize = (cells().filter(|(cell, _)| cell.is_number()))
        .map(|(_, text)| digits(text))
        .sum();
    let words = cells().filter(|(cell, _)| !cell.is_number());
    let mut marks = Vec::from_iter(words.flat_map(|(_, text)| text.chars().filter(may_separate)));
    marks.sort_unstable();
    // A separator is in every row, but for a few that are damaged.
    let rows = best.structure.rows.len();
    let common = marks
        .chunk_by(|a, b| a == b)
        .filter(|run| 2 * run.len() > rows);
    common.map(|run| run[0]).find(|&mark| {
        let lines = || best.rows().map(line);
        let parts = || lines().flat_map(|line| line.split(mark)).map(str::trim);
        let is_number = |part: &&str| Cell::read_either(unquoted(part)).is_number();
        if parts().filter(is_number).map(digits).sum::<usize>() <= read {
            return false;
        }
        let count = |record: &Record| line(record).matches(mark).count();
        let mut above = (best.structure.above.iter())
            .filter(|&&at| Some(at) >= best.structure.header)
            .map(|&at| &best.records[at]);
        let is_headed = above.any(|names| best.rows().any(|row| count(names) == count(row).max(1)));
        let left_buried: f64 = parts().filter(|part| !is_number(part)).map(buried).sum();
        let is_plausible = left_buried < cost::BURIED_LIMIT * rows as f64
            && !lines().all(|line| line.starts_with(mark) && line.matches(mark).count() == 1);
        let is_in_stamps = lines().all(|line| is_only_in_stamps(line, mark));
        match best.structure.header {
            Some(_) => is_headed && !is_in_stamps,
            None => is_headed || (is_plausible && !is_in_stamps),
        }
    })
}

fn digits(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}

fn unquoted(text: &str) -> &str {
    let inner = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inner.unwrap_or(text)
}

/// Whether `mark` is no usual delimiter, and has no place in a number or a name.
fn may_separate(mark: &char) -> bool {
    !mark.is_alphanumeric() && !mark.is_whitespace() && !",;|.+-−_'\"()[]{}%".contains(*mark)
}

/// Whether each `mark` in `line` stands as in a time of day or a date: 9:05:30, 3/12/2020.
fn is_only_in_stamps(line: &str, mark: char) -> bool {
    line.match_indices(mark).all(|(at, found)| {
        let before = (line[..at].bytes().rev()).take_while(u8::is_ascii_digit);
        let rest = &line[at + found.len()..];
        let after = rest.bytes().take_while(u8::is_ascii_digit);
        match (mark, before.count(), after.count()) {
            (':', 1 | 2, 2) => rest < "60",
            ('/', 1 | 2 | 4, 1 | 2 | 4) => true,
            _ => false,
        }
    })
}
