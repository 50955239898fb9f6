//! OpenDocument spreadsheets. Calamine would fill in every empty cell, and reads some errors as 0.

use std::collections::HashSet;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::sheet::{Sheet, Value};
use super::zipped_xml::{Archive, attribute, count, damaged, is_true};
use crate::formats::text::is_error_value;
use crate::formats::time;

/// One element can stand for any number of equal cells, so a small file could ask for more than any memory.
const MOST_CELLS: u64 = 100_000_000;

pub fn is_ods(bytes: &[u8]) -> bool {
    Archive::new(bytes).is_ok_and(|mut archive| archive.member("content.xml").is_ok())
}

pub fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, String> {
    let mut content = ContentReader::default();
    Archive::new(bytes)?.walk("content.xml", |event| content.take(event))?;
    if content.is_in_table {
        return Err(damaged("a sheet has no end"));
    }
    let names: Vec<(&str, bool)> = content
        .sheets
        .iter()
        .map(|(sheet, shows)| (sheet.name.as_str(), *shows))
        .collect();
    let (picked, found) = Sheet::pick(&names, wanted)?;
    Ok(Sheet {
        has_others: picked.has_others,
        ..content.sheets.swap_remove(found).0
    })
}

/// The state of one pass over content.xml.
#[derive(Default)]
struct ContentReader {
    style: String,
    hidden_styles: HashSet<String>,
    /// Each with whether it shows.
    sheets: Vec<(Sheet, bool)>,
    is_in_table: bool,
    cells: u64,
    /// The rows that the open row stands for, and the next column.
    rows: std::ops::Range<u32>,
    column: u32,
    /// The open cell's tag and text. For each open element within it, whether its text is the cell's, as a comment's is not.
    cell: Option<BytesStart<'static>>,
    text: String,
    within: Vec<bool>,
}

impl ContentReader {
    fn take(&mut self, event: Event) -> Result<(), String> {
        if self.cell.is_some() {
            return self.take_in_cell(event);
        }
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(tag) if tag.local_name().as_ref() == "table" => self.is_in_table = false,
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: BytesStart) {
        let text = |name: &str| attribute(&tag, name).unwrap_or_default().into_owned();
        let repeated =
            |first: u32, name: &str| first..first.saturating_add(count(&tag, name).unwrap_or(1));
        let is_hidden = || matches!(text("visibility").as_str(), "collapse" | "filter");
        match (tag.local_name().as_ref(), self.sheets.last_mut()) {
            ("style", _) => self.style = text("name"),
            ("table-properties", _) if text("display") == "false" => {
                _ = self.hidden_styles.insert(self.style.clone())
            }
            ("table", _) => {
                let shows = !self.hidden_styles.contains(&text("style-name"));
                self.sheets.push((
                    Sheet {
                        name: text("name"),
                        ..Sheet::default()
                    },
                    shows,
                ));
                (self.rows, self.column, self.is_in_table) = (0..0, 0, true);
            }
            ("table-column", Some((sheet, _))) => {
                let columns = repeated(self.column, "number-columns-repeated");
                self.column = columns.end;
                sheet.hidden.columns.extend(is_hidden().then_some(columns));
            }
            ("table-row", Some((sheet, _))) => {
                (self.rows, self.column) = (repeated(self.rows.end, "number-rows-repeated"), 0);
                sheet
                    .hidden
                    .rows
                    .extend(is_hidden().then(|| self.rows.clone()));
            }
            ("table-cell" | "covered-table-cell", Some(_)) => self.cell = Some(tag.to_owned()),
            _ => {}
        }
    }

    fn take_in_cell(&mut self, event: Event) -> Result<(), String> {
        let is_text = self.within.last() == Some(&true);
        match event {
            Event::Start(tag) => {
                let name = tag.local_name();
                let is_paragraph = self.within.is_empty() && name.as_ref() == "p";
                if is_paragraph || (is_text && matches!(name.as_ref(), "s" | "tab" | "line-break"))
                {
                    self.text
                        .extend((0..count(&tag, "c").unwrap_or(1).min(1000)).map(|_| ' '));
                }
                self.within
                    .push(is_paragraph || (is_text && name.as_ref() != "annotation"));
            }
            Event::Text(text) if is_text => self.text += &text.xml10_content(),
            Event::CData(text) if is_text => self.text += &text.xml10_content(),
            Event::GeneralRef(name) if is_text => match name.resolve_char_ref().map_err(damaged)? {
                Some(letter) => self.text.push(letter),
                None => self.text += resolve_predefined_entity(&name.xml10_content()).unwrap_or(""),
            },
            Event::End(_) if self.within.pop().is_none() => return self.close_cell(),
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), String> {
        let (Some(tag), Some((sheet, _))) = (self.cell.take(), self.sheets.last_mut()) else {
            return Ok(());
        };
        let first = self.column;
        self.column = first.saturating_add(count(&tag, "number-columns-repeated").unwrap_or(1));
        let Some(value) = value(&tag, &std::mem::take(&mut self.text)) else {
            return Ok(());
        };
        self.cells += self.rows.len() as u64 * u64::from(self.column - first);
        if self.cells > MOST_CELLS || self.rows.end > 1 << 24 || self.column > 1 << 16 {
            return Err("the workbook declares more cells than a spreadsheet can hold".into());
        }
        for row in self.rows.clone() {
            (first..self.column).for_each(|column| sheet.add((row, column), value.clone()));
        }
        Ok(())
    }
}

/// The value of a cell that shows `text`, unless it is empty.
fn value(tag: &BytesStart, text: &str) -> Option<Value> {
    let (has_paragraph, text) = (!text.is_empty(), text.trim());
    let get = |name: &str| attribute(tag, name);
    // OpenOffice stores an error as the number 0, and only shows it for what it is.
    let is_numeric = get("office:value").is_some();
    let is_marked = ["calcext:value-type", "office:value-type"]
        .iter()
        .any(|name| get(name).as_deref() == Some("error"));
    let is_code = text.split_once(':').is_some_and(|(word, code)| {
        word.chars().all(char::is_alphabetic)
            && code
                .trim()
                .parse()
                .is_ok_and(|code: u32| (500..600).contains(&code))
    });
    let is_formula = get("formula").is_some();
    if is_marked || ((is_numeric || is_formula) && is_error_value(text)) || (is_formula && is_code)
    {
        return Some(Value::error(text));
    }
    Some(if let Some(number) = get("office:value") {
        fast_float2::parse(number.trim()).map_or_else(|_| Value::Text(number.into()), Value::Number)
    } else if get("boolean-value").is_some() {
        Value::Boolean(is_true(tag, "boolean-value"))
    } else if let Some(date) = get("date-value") {
        Value::Text(date.trim_end_matches("T00:00:00").replace('T', " ").into())
    } else if let Some(duration) = get("time-value") {
        Value::Text(
            nanoseconds(&duration)
                .map_or_else(|| duration.into(), |length| time::clock(length).into()),
        )
    } else if let Some(stored) = get("string-value").filter(|stored| !stored.is_empty()) {
        Value::Text(stored.into())
    } else if !text.is_empty() {
        Value::Text(text.into())
    } else {
        // A formula whose result is empty text has a type, or at least a paragraph.
        return (is_formula && get("value-type").is_none() && !has_paragraph)
            .then_some(Value::Uncalculated);
    })
}

/// Of a duration such as `-PT00H30M00S`.
fn nanoseconds(duration: &str) -> Option<i128> {
    let parts = duration
        .trim_start_matches(['-', 'P'])
        .split_inclusive(['D', 'H', 'M', 'S']);
    let seconds = parts.map(|part| {
        let (amount, unit) = part.split_at_checked(part.len() - 1)?;
        let (_, seconds) = [("D", 86_400.0), ("H", 3600.0), ("M", 60.0), ("S", 1.0)]
            .into_iter()
            .find(|known| known.0 == unit)?;
        Some(amount.trim_start_matches('T').parse::<f64>().ok()? * seconds)
    });
    let length = i128::from((seconds.sum::<Option<f64>>()? * 1e6).round() as i64) * 1000;
    Some(if duration.starts_with('-') {
        -length
    } else {
        length
    })
}
