//! The lines after a table's last row: totals, sources and notes.

use crate::formats::text::layout::Layout;
use crate::formats::text::records::{comment_mark, split};

#[derive(Default)]
pub struct Footer {
    /// Where it begins.
    pub offset: usize,
    /// Its lines, other than blank ones and the totals.
    pub remarks: usize,
    /// The cells of a last row that is labelled as a total.
    pub totals: Option<Vec<String>>,
}

/// Whether a row with this label is a total by its label alone, as against only if it adds up.
pub fn is_total(label: &str) -> bool {
    is_among(label, "total,totals,grand total,sum")
}

fn may_be_total(label: &str) -> bool {
    is_total(label)
        || is_among(
            label,
            "all,summe,gesamt,somme,suma,soma,somma,totale,totaal,razem,Итого,Всего,合計,合计,합계",
        )
}

/// Whether a row with this label is likely to sum up the others.
pub fn is_summary(label: &str) -> bool {
    label.len() <= 12
        && (is_total(label) || is_among(label, "subtotal,mean,average,median,sd,std,stdev,min,max"))
}

fn is_among(label: &str, known: &str) -> bool {
    let label = label.trim_end_matches(':');
    known
        .split(',')
        .any(|known| label.eq_ignore_ascii_case(known))
}

/// The footer of the last block's `text`, whose rows begin at `start`. It leaves at least one line.
pub fn find(text: &str, start: usize, layout: &Layout) -> Result<Footer, String> {
    let mut footer = Footer {
        offset: text.len(),
        ..Footer::default()
    };
    let is_content = |letter: char| {
        !letter.is_whitespace() && letter != char::from(layout.delimiter) && letter != '\u{1a}'
    };
    let last_line = |end: usize| {
        let last = start + text[start..end].rfind(is_content)?;
        let offset = start + text[start..last].rfind(['\n', '\r'])? + 1;
        let line = text[offset..end].split(['\n', '\r']).next()?;
        text[start..offset]
            .contains(is_content)
            .then_some((offset, line))
    };
    if let Some(count) = layout.options.skip_footer {
        for _ in 0..count {
            (footer.offset, _) = last_line(footer.offset).ok_or(format!(
                "--skip-footer {count} leaves no rows, or reaches beyond the last 16 kB"
            ))?;
        }
        footer.remarks = count;
        return Ok(footer);
    }
    // A line with an odd number of quotes ends a cell that began above it.
    while let Some((offset, line)) = last_line(footer.offset)
        && comment_mark(line).is_none()
        && line.matches('"').count().is_multiple_of(2)
    {
        let cells = split(line, layout.delimiter);
        if layout.shape.is_closing_line(line, &cells, layout.delimiter) {
            footer.remarks += 1;
        } else if layout.has_totals && cells.iter().any(|cell| may_be_total(cell)) {
            footer.totals = Some(cells.into_iter().map(String::from).collect());
            footer.offset = offset;
            break;
        } else {
            break;
        }
        footer.offset = offset;
    }
    Ok(footer)
}
