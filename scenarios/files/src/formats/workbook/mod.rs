//! Workbooks. People lay out a sheet as they do text, so it is written out as text and read as such.

mod excel;
mod ods;
mod records;
mod sheet;
mod xlsx;
mod zipped_xml;

use self::sheet::{Sheet, Value};
use super::guard::guarded;
use super::text::{self, DecimalVotes, DeferredError, Layout, Origin};
use crate::error::quoted;
use crate::options::{Decimal, ReadOptions, Request, Role};
use crate::source::Stream;
use crate::table::Opened;

const UNCALCULATED: &str = "its formula was never calculated, as in a workbook that a script wrote; open the workbook in a spreadsheet, recalculate it and save it";

pub fn open(bytes: &[u8], request: Request) -> Result<Opened, String> {
    let options = request.options;
    let for_queries = options
        .query_sheet
        .as_ref()
        .filter(|_| request.role == Role::Queries);
    let wanted = for_queries.or(options.sheet.as_ref()).map(String::as_str);
    let mut sheet = guarded(|| match ods::is_ods(bytes) {
        true => ods::read(bytes, wanted),
        false => excel::read(bytes, wanted),
    })?;
    let remarks = sheet.tidy();
    let others = if sheet.has_others {
        " (--sheet picks another)"
    } else {
        ""
    };
    let title = format!("sheet {}{others}", quoted(&sheet.name));
    let (mut table, cells) = read(&sheet, request).map_err(|mut reason| {
        // Formulas without values may be why there is no table.
        if let Some(cell) = sheet
            .cells
            .iter()
            .find(|cell| cell.value == Value::Uncalculated)
        {
            reason += &format!("; {}: {UNCALCULATED}", cell.name());
        }
        format!("{title}: {}", reason.replace("the file", "it"))
    })?;
    table.remarks.insert(0, title);
    table.remarks.extend(remarks);
    Ok((table, cells))
}

fn read(sheet: &Sheet, request: Request) -> Result<Opened, String> {
    let lay_out = |decimal: Decimal| {
        let options = &ReadOptions {
            delimiter: Some(b'\t'),
            decimal: Some(decimal),
            ..request.options.clone()
        };
        text::lay_out(
            Stream::of_text(sheet.as_text(decimal)),
            Request { options, ..request },
            &Origin::SHEET,
        )
    };
    let (mut stream, mut layout) = lay_out(request.options.decimal.unwrap_or(Decimal::Point))?;
    if request.options.decimal.is_none() {
        let (decimal, questions) = decimal_of_texts(sheet, &layout);
        if decimal == Decimal::Comma {
            (stream, layout) = lay_out(decimal)?;
        }
        layout.deferred = questions;
    }
    let mut is_reported = vec![false; layout.shape.width];
    let formulas: Vec<DeferredError> = rows(sheet, &layout)
        .filter(|&(_, column, value)| {
            *value == Value::Uncalculated && !std::mem::replace(&mut is_reported[column], true)
        })
        .map(|(line, column, _)| DeferredError {
            line,
            column,
            reason: UNCALCULATED.into(),
        })
        .collect();
    layout.deferred.extend(formulas);
    text::parse(stream, layout)
}

/// The cells below the header, each with its line and column in the text that is parsed.
fn rows<'a>(sheet: &'a Sheet, layout: &Layout) -> impl Iterator<Item = (usize, usize, &'a Value)> {
    sheet.cells.iter().filter_map(|cell| {
        let (line, column) = layout
            .origin
            .locate(cell.row as usize + 1, cell.column as usize)?;
        (line >= layout.first_row_line && column < layout.shape.width).then_some((
            line,
            column,
            &cell.value,
        ))
    })
}

/// Numbers that were typed as text keep the decimal mark of their writer.
fn decimal_of_texts(sheet: &Sheet, layout: &Layout) -> (Decimal, Vec<DeferredError>) {
    let mut votes = DecimalVotes::new(
        layout.shape.width,
        &layout.header.names,
        &layout.options.columns,
    );
    for (line, column, value) in rows(sheet, layout) {
        match value {
            Value::Text(text) => votes.add(line, column, text.trim()),
            // A true number has no mark, but shows that its column holds no labels.
            Value::Number(_) => votes.add(line, column, "0"),
            _ => {}
        }
    }
    votes.result(b'\t', &layout.origin)
}
