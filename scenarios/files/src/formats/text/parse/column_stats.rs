//! What the cells of one column were, and so what the column is.

use crate::error::quoted;
use crate::formats::text::cell::{Cell, Notation};
use crate::formats::text::layout::Layout;
use crate::rounding::StoredPrecision;
use crate::table::{Column, Content, complaint, is_coordinate};

/// A cell's line, and what to say of it.
pub type LineNote = (usize, String);

#[derive(Clone, Copy, PartialEq, Eq)]
enum NotationKind {
    Boolean,
    Percent,
    Fraction,
    Money,
    Unit,
}

/// Plain numbers are not counted, so that they cost nothing.
#[derive(Clone, Default)]
pub struct ColumnStats {
    words: usize,
    blanks: usize,
    missing: usize,
    malformed: usize,
    formatted: usize,
    whole_amounts: usize,
    /// The first formatted number's kind, its sign or unit, and its line and text.
    notation: Option<(NotationKind, String, LineNote)>,
    /// The first cell that is wrong, and the first that is missing.
    flaw: Option<LineNote>,
    pub gap: Option<LineNote>,
    /// Whether a number had a comma in it.
    pub has_commas: bool,
}

impl ColumnStats {
    pub fn add(&mut self, cell: Cell, text: &str, line: usize) {
        let (count, first, complaint) = match cell {
            Cell::Number(value) if is_coordinate(value) => return,
            Cell::Formatted(value, notation) if is_coordinate(value) => {
                return self.add_formatted(value, notation, text, line);
            }
            Cell::Number(value) | Cell::Formatted(value, _) => {
                (&mut self.malformed, &mut self.flaw, complaint(value))
            }
            Cell::Blank => (&mut self.blanks, &mut self.gap, ""),
            Cell::Missing => (&mut self.missing, &mut self.gap, "is a missing value"),
            Cell::Word => (&mut self.words, &mut self.flaw, "is not a number"),
            Cell::Malformed => (&mut self.malformed, &mut self.flaw, "is not a number"),
            Cell::OtherMark => {
                let complaint = "has a different decimal mark from the rest; --decimal sets it";
                (&mut self.malformed, &mut self.flaw, complaint)
            }
        };
        *count += 1;
        first.get_or_insert_with(|| match cell {
            Cell::Blank => (line, "the cell is empty".into()),
            _ => (line, format!("{} {complaint}", quoted(text))),
        });
    }

    fn add_formatted(&mut self, value: f64, notation: Notation, text: &str, line: usize) {
        let (kind, sign) = match notation {
            Notation::Boolean => (NotationKind::Boolean, ""),
            Notation::Percent => (NotationKind::Percent, "%"),
            Notation::Fraction => (NotationKind::Fraction, ""),
            Notation::Money(sign) => (NotationKind::Money, sign),
            Notation::Unit(unit) => (NotationKind::Unit, unit),
        };
        self.formatted += 1;
        self.whole_amounts += usize::from(value.fract() == 0.0);
        self.note_notation(kind, sign, || (line, quoted(text)));
    }

    fn note_notation(&mut self, kind: NotationKind, sign: &str, spot: impl FnOnce() -> LineNote) {
        match &self.notation {
            None => self.notation = Some((kind, sign.into(), spot())),
            Some((first, first_sign, (_, shown)))
                if (*first, first_sign.as_str()) != (kind, sign) && self.flaw.is_none() =>
            {
                let (line, text) = spot();
                self.flaw = Some((
                    line,
                    format!("{text} is not in the same form or unit as {shown} above it"),
                ));
            }
            Some(_) => {}
        }
    }

    /// Adds the statistics of later rows, whose lines count from `base`.
    pub fn append(&mut self, later: Self, base: usize) {
        let moved = |(line, text): LineNote| (base + line, text);
        if let Some((kind, sign, spot)) = later.notation {
            self.note_notation(kind, &sign, || moved(spot));
        }
        self.flaw = self.flaw.take().or(later.flaw.map(moved));
        self.gap = self.gap.take().or(later.gap.map(moved));
        self.words += later.words;
        self.blanks += later.blanks;
        self.missing += later.missing;
        self.malformed += later.malformed;
        self.formatted += later.formatted;
        self.whole_amounts += later.whole_amounts;
        self.has_commas |= later.has_commas;
    }

    fn plain(&self, rows: usize) -> usize {
        rows - self.words - self.blanks - self.missing - self.malformed - self.formatted
    }

    fn kind(&self) -> Option<NotationKind> {
        self.notation.as_ref().map(|(kind, ..)| *kind)
    }

    pub fn is_blank(&self, rows: usize) -> bool {
        self.blanks == rows
    }

    /// The first cell that can be no coordinate, missing ones aside.
    pub fn fault(&self, rows: usize) -> Option<LineNote> {
        let mixed = self.notation.as_ref().filter(|(kind, ..)| {
            self.plain(rows) > 0
                && matches!(
                    kind,
                    NotationKind::Boolean | NotationKind::Percent | NotationKind::Unit
                )
        });
        let mixed = mixed.map(|(_, _, (line, text))| {
            (
                *line,
                format!("{text} is not a plain number, as others in its column are"),
            )
        });
        self.flaw.clone().into_iter().chain(mixed).min()
    }

    /// Column `index` of `layout`, which has `rows` cells.
    pub fn column(&self, rows: usize, index: usize, layout: &Layout) -> Column {
        let plain = self.plain(rows);
        let is_numeric = matches!(
            self.kind(),
            Some(NotationKind::Percent | NotationKind::Fraction | NotationKind::Money)
        );
        let numbers = plain + if is_numeric { self.formatted } else { 0 };
        let content = match &self.notation {
            _ if self.blanks + self.missing == rows => Content::Missing,
            // A few words among numbers are mistakes, which must be reported and not dropped.
            _ if self.words > numbers => Content::Label(match numbers {
                0 => "text".into(),
                _ => format!("text, but for {numbers} of {rows} cells"),
            }),
            Some((kind @ (NotationKind::Fraction | NotationKind::Unit), _, (line, text)))
                if plain == 0 =>
            {
                Content::Ambiguous {
                    doubt: match kind {
                        NotationKind::Unit => format!(
                            "{}: {text} may be a measurement or a label",
                            layout.cell(*line, index)
                        ),
                        _ => format!(
                            "{}: {text} may be a fraction, or a date or a label",
                            layout.cell(*line, index)
                        ),
                    },
                    leans_to_label: *kind == NotationKind::Unit
                        && 2 * self.whole_amounts >= self.formatted,
                }
            }
            _ => Content::Numbers,
        };
        Column {
            name: layout.name(index).into(),
            content,
            written: match self.kind() {
                Some(NotationKind::Fraction) => StoredPrecision::Unknown,
                _ => StoredPrecision::Text(layout.digit_counts(index)),
            },
            unit: self
                .notation
                .as_ref()
                .map(|(_, sign, _)| sign.clone())
                .filter(|sign| !sign.is_empty()),
            conversion: self.kind().map(|kind| match kind {
                NotationKind::Boolean => "true and false are 1 and 0",
                NotationKind::Percent => "percentages are hundredths",
                NotationKind::Fraction => "a/b is a fraction",
                NotationKind::Money => "currency signs are dropped",
                NotationKind::Unit => "units are dropped",
            }),
        }
    }
}
