//! What calamine does not tell of an .xlsx file: which rows and columns are hidden, and whether formulas are still to be calculated.

use super::sheet::Hidden;
use super::zipped_xml::{Archive, attribute, count, damaged, is_true};

/// The path of the member that `from` links to, under an identifier or a type that `is_wanted`.
pub fn linked(
    archive: &mut Archive,
    from: &str,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<String, String> {
    let (folder, name) = from.split_at(from.rfind('/').map_or(0, |slash| slash + 1));
    let mut found = None;
    archive.tags(&format!("{folder}_rels/{name}.rels"), |_, tag| {
        if ["Id", "Type"]
            .iter()
            .any(|key| attribute(tag, key).is_some_and(|value| is_wanted(&value)))
        {
            found = attribute(tag, "Target").map(String::from);
        }
    })?;
    let target = found.ok_or_else(|| damaged("a link between its parts is missing"))?;
    let is_whole = target.starts_with('/') || target.starts_with(folder);
    Ok(if is_whole {
        target
    } else {
        format!("{folder}{target}")
    })
}

fn workbook_path(archive: &mut Archive) -> Result<String, String> {
    let path = linked(archive, "", |kind| kind.ends_with("/officeDocument"))?;
    Ok(path.trim_start_matches('/').into())
}

/// What is hidden in the sheet at this position, and whether the workbook asks to be calculated when it is opened.
pub fn hidden(bytes: &[u8], sheet: usize) -> Result<(Hidden, bool), String> {
    let archive = &mut Archive::new(bytes)?;
    let book = workbook_path(archive).unwrap_or_else(|_| "xl/workbook.xml".into());
    let (mut links, mut recalculates) = (Vec::new(), false);
    archive.tags(&book, |name, tag| match name {
        "sheet" => links.push(attribute(tag, "id").map(String::from)),
        // XlsxWriter marks a workbook for manual calculation by calcOnSave alone.
        "calcPr" => {
            let is_manual = attribute(tag, "calcOnSave").as_deref() == Some("0")
                && count(tag, "calcId") == Some(124_519);
            recalculates = is_true(tag, "fullCalcOnLoad") || is_manual;
        }
        _ => {}
    })?;
    let link = links.get(sheet).cloned().flatten().unwrap_or_default();
    let (mut hidden, mut row) = (Hidden::default(), 0_u32);
    // A sheet that cannot be read is reported when its cells are.
    let _ = linked(archive, &book, |id| id == link).and_then(|path| {
        archive.tags(&path, |name, tag| match name {
            "row" => {
                row = count(tag, "r").unwrap_or(row.saturating_add(1));
                hidden
                    .rows
                    .extend(is_true(tag, "hidden").then_some(row.saturating_sub(1)..row));
            }
            "col"
                if let (true, Some(first), Some(last)) =
                    (is_true(tag, "hidden"), count(tag, "min"), count(tag, "max")) =>
            {
                hidden.columns.push(first.saturating_sub(1)..last);
            }
            _ => {}
        })
    });
    Ok((hidden, recalculates))
}
