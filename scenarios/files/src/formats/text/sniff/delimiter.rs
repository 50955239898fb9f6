//! Tries every delimiter, and takes one only if it is clearly the best.

use super::candidate::{Candidate, DELIMITERS};
use super::overlooked;
use super::sample::{Head, Record, check_lengths, sample};
use super::weights::cost;
use crate::error::quoted;
use crate::formats::text::cell::Cell;
use crate::formats::text::origin::Origin;
use crate::formats::text::records::{NONE, WHITESPACE};
use crate::options::{Decimal, ReadOptions};

pub fn best<'a>(
    head: Head<'a>,
    options: &ReadOptions,
    given: Option<u8>,
    origin: &Origin,
) -> Result<Candidate<'a>, String> {
    let weigh = |delimiter| Candidate::cheapest(head, delimiter, options, origin);
    if let Some(delimiter) = given {
        return weigh(delimiter)?.ok_or_else(|| no_numbers(head, delimiter, origin));
    }
    let text = &head.text.as_bytes()[head.start..];
    let has = |byte: u8| memchr::memchr(byte, text).is_some();
    let delimiters = DELIMITERS
        .into_iter()
        .map(|(delimiter, _)| delimiter)
        .filter(|&delimiter| match delimiter {
            b',' if options.decimal == Some(Decimal::Comma) => false,
            WHITESPACE => has(b' ') || has(b'\t'),
            _ => has(delimiter),
        });
    let mut rivals = Vec::new();
    for delimiter in delimiters.clone() {
        rivals.extend(weigh(delimiter)?.filter(Candidate::splits));
    }
    for at in 0..rivals.len() {
        let neglect = rivals.iter().map(|rival| rivals[at].neglect(rival));
        rivals[at].cost += neglect.fold(0.0, f64::max);
    }
    let Some(cheapest) = rivals.iter().min_by(|a, b| a.cost.total_cmp(&b.cost)) else {
        let likeliest = delimiters.clone().next().unwrap_or(NONE);
        return weigh(NONE)?.ok_or_else(|| no_numbers(head, likeliest, origin));
    };
    if let Some(mark) = overlooked::separator(cheapest, head.text) {
        let remedy = match u8::try_from(mark) {
            Ok(byte) if byte.is_ascii() => format!("say {}", flag(byte)),
            _ => "replace it with a semicolon".into(),
        };
        return Err(format!(
            "{} seems to have {} between its cells; if so, {remedy}, and otherwise say {}",
            origin.line(cheapest.first_row().place.line),
            quoted(&mark.to_string()),
            flag(cheapest.delimiter)
        ));
    }
    let is_close = |rival: &&Candidate| {
        (rival.cost < cost::CLEAR_RATIO * cheapest.cost || rival.challenges(cheapest, head.text))
            && !rival.agrees_with(cheapest)
    };
    if let Some(rival) = rivals.iter().find(is_close) {
        let [one, other] = [cheapest, rival].map(|candidate| flag(candidate.delimiter));
        return Err(format!(
            "{} can be split into cells in two ways, which give different numbers; say {one} or {other}",
            origin.line(cheapest.first_row().place.line)
        ));
    }
    // Where they give the same numbers, the rarer delimiter is the surer guide to the names.
    let is_as_good = |rival: &Candidate| {
        rival.delimiter == cheapest.delimiter
            || (rival.agrees_with(cheapest) && rival.irregularity() == 0.0)
    };
    let place = rivals.iter().position(is_as_good).unwrap_or(0);
    let best = rivals.swap_remove(place);
    check(&best, head, options, origin)?;
    Ok(best)
}

fn flag(delimiter: u8) -> String {
    match delimiter {
        b'\t' => "--delimiter tab".into(),
        WHITESPACE => "--delimiter space".into(),
        ..b' ' => format!("--delimiter $'\\x{delimiter:02x}'"),
        _ => format!("--delimiter '{}'", char::from(delimiter)),
    }
}

fn no_numbers(head: Head, delimiter: u8, origin: &Origin) -> String {
    let records = sample(head, delimiter);
    let lines: Vec<&Record> = records
        .iter()
        .filter(|record| record.place.mark.is_none())
        .collect();
    if let Err(reason) = check_lengths(&records, origin) {
        return reason;
    }
    match lines[..] {
        [] if records.is_empty() => "the file is empty".into(),
        [] => "the file is empty but for comments".into(),
        [only] => format!(
            "{} is the only row, and has no numbers: it begins with {}",
            origin.line(only.place.line),
            quoted(only.texts[0])
        ),
        [.., last] => format!(
            "no numbers were found: {} is {}{}",
            origin.cell(last.place.line, 0),
            quoted(last.texts[0]),
            if !origin.is_sheet {
                "; --delimiter and --decimal say how to read them"
            } else {
                ""
            }
        ),
    }
}

/// Refuses the best candidate if it is poor, or if the lines are as likely to be one number each.
fn check(
    best: &Candidate,
    head: Head,
    options: &ReadOptions,
    origin: &Origin,
) -> Result<(), String> {
    let place = origin.line(best.first_row().place.line);
    let is_spaced = best.delimiter == WHITESPACE;
    if is_spaced
        && best.structure.header.is_none()
        && best.buried_numbers(head.text) >= cost::BURIED_LIMIT
        && best.irregularity() == 0.0
    {
        let cells = best.first_row().texts.iter();
        let odd = cells
            .clone()
            .find(|text| text.contains([',', ';', '|']) && !Cell::read_either(text).is_number());
        if let Some(odd) = odd {
            return Err(format!(
                "{place} has numbers between spaces, but also {}; say which character separates the cells, with --delimiter",
                quoted(odd)
            ));
        }
    }
    let line = |record: &Record| head.text[record.place.offset..record.next.0].trim();
    let is_one_number = |row: &Record| matches!(Cell::read_either(line(row)), Cell::Number(_));
    if !(is_spaced || (best.delimiter == b',' && options.decimal.is_none()))
        || !best.rows().all(is_one_number)
    {
        return Ok(());
    }
    let tails = || best.rows().filter_map(|row| row.texts.get(1));
    let is_name = |title: &str| {
        let words = title.split(' ').count();
        words == 1
            || title.contains(['(', '['])
            || (words <= 3 && !tails().any(|tail| *tail == "0"))
    };
    let has_name = best
        .title()
        .is_some_and(|title| title.len() == 1 || is_spaced)
        && best.title().map(line).is_some_and(is_name);
    // No program writes a whole number as 05.
    let has_padding = best.structure.header.is_none()
        && tails().any(|tail| tail.len() > 1 && tail.starts_with('0'));
    match (has_name || has_padding, is_spaced) {
        (false, _) => Ok(()),
        (true, false) => Err(format!(
            "{place} may be one number or two; say --decimal comma for one, or --decimal point for two"
        )),
        (true, true) => Err(format!(
            "{place} may be one number or several; say --delimiter ';' for one, or --delimiter space"
        )),
    }
}
