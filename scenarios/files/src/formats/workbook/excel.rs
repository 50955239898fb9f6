//! Excel's .xlsx, .xlsb and .xls, whose cells calamine decodes.

use std::io::Cursor;

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets};

use super::sheet::{Sheet, Value};
use super::{records, xlsx};
use crate::error::quoted;
use crate::formats::{time, unsupported};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, String> {
    let compacted = records::compacted_xls(bytes);
    let bytes = compacted
        .as_ref()
        .map_or(bytes, |compacted| &compacted.bytes);
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|_| unsupported::no_workbook(bytes))?;
    let all = book.sheets_metadata().iter().enumerate();
    let (positions, sheets): (Vec<usize>, Vec<(&str, bool)>) = all
        .filter(|(_, sheet)| sheet.typ == SheetType::WorkSheet)
        .map(|(position, sheet)| {
            (
                position,
                (sheet.name.as_str(), sheet.visible == SheetVisible::Visible),
            )
        })
        .unzip();
    let (mut sheet, found) = Sheet::pick(&sheets, wanted)?;
    let mut recalculates = false;
    match book {
        Sheets::Xlsx(_) => (sheet.hidden, recalculates) = xlsx::hidden(bytes, positions[found])?,
        Sheets::Xlsb(_) => {
            sheet.hidden = records::hidden_in_xlsb(bytes, positions[found]).unwrap_or_default()
        }
        _ => sheet.hidden = records::hidden_in_xls(bytes, positions[found]).unwrap_or_default(),
    }
    add_cells(&mut book, &mut sheet, recalculates)
        .map_err(|error| format!("sheet {} cannot be read: {error}", quoted(&sheet.name)))?;
    if let Some([rows, columns]) = compacted.as_ref().map(|compacted| &compacted.numbers) {
        for cell in &mut sheet.cells {
            (cell.row, cell.column) = (rows[cell.row as usize], columns[cell.column as usize]);
        }
    }
    Ok(sheet)
}

/// `recalculates` is whether the workbook asks to be calculated when it is opened.
fn add_cells(
    book: &mut Workbook,
    sheet: &mut Sheet,
    recalculates: bool,
) -> Result<(), calamine::Error> {
    let name = &sheet.name.clone();
    match book {
        Sheets::Xlsx(book) => {
            let mut cells = book.worksheet_cells_reader(name)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata()? {
                let (data, is_formula) = (Data::from(cell.value), cell.formula.is_some());
                // A script cannot calculate. It stores no result, or else a placeholder and asks for calculation.
                let is_placeholder = match &data {
                    Data::Empty => true,
                    Data::Float(0.0) | Data::Int(0) => recalculates,
                    Data::DateTime(moment) => recalculates && moment.as_f64() == 0.0,
                    Data::String(text) => recalculates && text.is_empty(),
                    _ => false,
                };
                sheet.has_stale_results |= is_formula && recalculates;
                sheet.add(
                    cell.pos,
                    if is_formula && is_placeholder {
                        Value::Uncalculated
                    } else {
                        value(&data)
                    },
                );
            }
        }
        Sheets::Xlsb(book) => {
            let mut cells = book.worksheet_cells_reader(name)?;
            while let Some(cell) = cells.next_cell()? {
                sheet.add(cell.get_position(), value(&cell.get_value().clone().into()));
            }
        }
        book => {
            let cells = book.worksheet_range(name)?;
            let (top, left) = cells.start().unwrap_or_default();
            for (row, column, data) in cells.used_cells() {
                sheet.add((top + row as u32, left + column as u32), value(data));
            }
        }
    }
    Ok(())
}

fn value(data: &Data) -> Value {
    match data {
        Data::Int(whole) => Value::Number(*whole as f64),
        Data::Float(number) => Value::Number(*number),
        Data::Bool(truth) => Value::Boolean(*truth),
        Data::Error(error) => Value::error(&error.to_string()),
        Data::DateTime(moment) => Value::Text(date(moment).into()),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            Value::Text(text.as_str().into())
        }
        Data::Empty => Value::Text("".into()),
    }
}

/// Excel counts days, and shows nothing finer than a millisecond.
fn date(moment: &ExcelDateTime) -> String {
    let nanoseconds = i128::from((moment.as_f64() * 86_400_000.0).round() as i64) * 1_000_000;
    if moment.is_duration() || moment.as_f64() < 1.0 {
        return time::clock(nanoseconds);
    }
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    match nanoseconds % time::DAY {
        0 => date,
        rest => format!(
            "{date} {}{}",
            if rest < 36_000 * time::SECOND {
                "0"
            } else {
                ""
            },
            time::clock(rest)
        ),
    }
}
