//! Transposes a table of typed columns, such as an array or a Parquet file. Text is transposed before it is parsed.

use super::choice;
use super::remedies::with_remedies;
use crate::error::{FileError, listed};
use crate::formats::first_row_is_header;
use crate::grid::Grid;
use crate::label::Texts;
use crate::names;
use crate::options::{ReadOptions, Request};
use crate::table::{CellError, Cells, Column, Content, Naming, Numbers, Opened, Table};

/// The transposed numbers, and after them one column of labels: the former header.
struct Transposed {
    grid: Grid,
    header: Texts,
}

impl Cells for Transposed {
    fn numbers(
        self: Box<Self>,
        columns: &[usize],
        allows_gaps: bool,
    ) -> Result<Numbers, CellError> {
        if columns.contains(&self.grid.width) {
            return Err("the header cannot be a coordinate".into());
        }
        Box::new(self.grid).numbers(columns, allows_gaps)
    }

    fn texts(&self, columns: &[usize]) -> Result<Vec<Texts>, String> {
        let of_column = |&column: &usize| match column == self.grid.width {
            true => Ok(self.header.clone()),
            false => self.grid.texts(&[column]).map(|mut texts| texts.remove(0)),
        };
        columns.iter().map(of_column).collect()
    }
}

/// Whether the first of the `chosen` columns holds years, wavelengths or the like, by the rules for a header in text.
fn begins_with_names(
    table: &Table,
    cells: &dyn Cells,
    chosen: &[usize],
    request: Request,
) -> Result<bool, FileError> {
    const SAMPLED_POINTS: usize = 50;
    const SAMPLED_COORDINATES: usize = 1000;
    if table.naming != Naming::Certain || chosen.len() < 2 {
        return Ok(false);
    }
    let sampled = &chosen[..chosen.len().min(SAMPLED_POINTS)];
    let texts = cells.texts(sampled).map_err(|reason| table.error(reason))?;
    let mut sample = String::new();
    for (&column, texts) in sampled.iter().zip(&texts) {
        sample += &names::plain(&table.columns[column].name)
            .replace(|letter: char| letter.is_numeric(), "n");
        (0..table.rows.min(SAMPLED_COORDINATES))
            .for_each(|row| sample.extend(["\t", texts.get(row)]));
        sample.push('\n');
    }
    let options = &ReadOptions {
        header: request.options.header,
        ..ReadOptions::default()
    };
    first_row_is_header(sample, Request { options, ..request }).ok_or_else(|| {
        table.error(format!(
            "{} may be a point or the names of the coordinates; say --header or --no-header",
            table.describe(chosen[0])
        ))
    })
}

/// Its first column of labels names the coordinates, and its header labels the points.
pub fn transposed((table, cells): Opened, request: Request) -> Result<Opened, FileError> {
    let options = request.options;
    let mut chosen = choice::coordinates(&table, options)?;
    let content = |column: usize| &table.columns[column].content;
    let is_axis = |column: &usize| {
        options.header != Some(false) && names::is_axis(&table.columns[*column].name)
    };
    let axis = chosen
        .iter()
        .position(is_axis)
        .filter(|_| chosen.len() > 1)
        .map(|at| chosen.remove(at));
    let others: Vec<usize> = (0..table.columns.len())
        .filter(|column| {
            chosen.binary_search(column).is_err() && *content(*column) != Content::Margin
        })
        .collect();
    let is_label = |column: &usize| matches!(content(*column), Content::Label(_));
    let mut naming = others.iter().copied().find(is_label).or(others
        .iter()
        .copied()
        .find(|&column| matches!(content(column), Content::Numbers | Content::Integers)));
    let is_index = |column: usize| choice::reason_to_leave_out(&table, column) == Some("an index");
    if let Some(axis) = axis {
        naming = naming
            .filter(|&column| column < axis && !is_index(column))
            .or(Some(axis));
    } else if naming.is_none_or(|column| column > chosen[0] && !is_index(column))
        && begins_with_names(&table, &*cells, &chosen, request)?
    {
        naming = Some(chosen.remove(0));
    }
    let names = naming.and_then(|column| cells.texts(&[column]).ok()?.pop());
    let numbers = cells
        .numbers(&chosen, options.skip_incomplete)
        .map_err(|fault| with_remedies(&table, &[], fault))?;
    let grid = Grid {
        values: numbers.values,
        width: chosen.len(),
        is_valid: !numbers.has_gaps,
    };
    let named = |row: usize| Column {
        name: names.as_ref().map_or("", |names| names.get(row)).into(),
        written: table.columns[chosen[0]].written,
        ..Column::default()
    };
    let mut columns: Vec<Column> = (0..table.rows).map(named).collect();
    if table.naming == Naming::Certain && options.labels {
        columns.push(Column {
            name: "header".into(),
            content: Content::Label("text".into()),
            ..Column::default()
        });
    }
    let cells = Transposed {
        grid: grid.transposed().map_err(|reason| table.error(reason))?,
        header: chosen
            .iter()
            .map(|&column| &table.columns[column].name)
            .collect(),
    };
    let mut remarks = vec!["transposed".to_owned()];
    remarks.extend(table.remarks.iter().cloned());
    let dropped: Vec<usize> = others
        .into_iter()
        .filter(|&column| Some(column) != naming)
        .collect();
    if !dropped.is_empty() {
        let names = dropped.iter().map(|&column| table.describe(column));
        remarks.push(format!("left out {} as no point", listed(names, 8)));
    }
    remarks.extend(naming.map(|column| format!("names in {}", table.describe(column))));
    let naming = names.map_or(Naming::None, |_| Naming::Certain);
    let transposed = Table {
        path: table.path,
        remarks,
        ..Table::new(columns, naming, chosen.len())
    };
    Ok((transposed, Box::new(cells)))
}
