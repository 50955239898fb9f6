//! The legend, in rows below the axes, where it covers no data.

use unicode_width::UnicodeWidthStr;

use super::{LETTER, LINE, marks, text};
use crate::exhibit::Stroke;
use crate::exhibit::drawing::{Key, LIMIT_LABEL, Look};
use crate::exhibit::escape::one_line;
use crate::exhibit::terminal::wrap;

const MARGIN: f64 = 12.0;
const SAMPLE: f64 = 34.0;

/// The legend with its first row at `top`, and the height of the canvas that holds it.
pub(super) fn draw(key: &Key, width: f64, top: f64) -> (String, f64) {
    let named = key.legend.iter();
    let mut entries: Vec<_> = named
        .map(|series| {
            (
                series.label.as_str(),
                Some((series.stroke, key.look(&series.label))),
            )
        })
        .collect();
    entries.extend(key.has_limits.then_some((LIMIT_LABEL, None)));

    let room = width - 2.0 * MARGIN;
    let widest = entries.iter().map(|(label, _)| label.width()).max();
    let entry_width = SAMPLE + 12.0 + LETTER * widest.unwrap_or(0) as f64;
    let columns = ((room / entry_width) as usize).max(1);
    let letters = ((room - SAMPLE - 6.0) / LETTER) as usize;

    let (mut legend, mut y) = (String::new(), top);
    for row in entries.chunks(columns) {
        let mut height = 1;
        for (column, (label, key)) in row.iter().enumerate() {
            let x = MARGIN + column as f64 * room / columns as f64;
            legend += &sample(*key, x, y - 4.0);
            let lines = wrap(&one_line(label), letters);
            for (level, line) in lines.iter().enumerate() {
                legend += &text(x + SAMPLE + 6.0, y + LINE * level as f64, "", line);
            }
            height = height.max(lines.len());
        }
        y += LINE * height as f64;
    }
    (legend, y - 6.0)
}

fn sample(key: Option<(Stroke, Look)>, x: f64, y: f64) -> String {
    let middle = [(x + SAMPLE / 2.0, y)];
    let Some((stroke, look)) = key else {
        return marks::crosses(&middle, "#57606a");
    };
    let line = marks::line(stroke, look, &[(x, y), (x + SAMPLE, y)]);
    match stroke {
        Stroke::Guide | Stroke::Area => line,
        _ => line + &marks::markers(look, &middle),
    }
}
