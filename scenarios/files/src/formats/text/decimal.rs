//! Decides whether a file's decimal mark is the point or the comma.
//!
//! A cell such as `0,5`, which is a number under one mark only, votes for that mark. `1,234` and `1.234` cannot vote.

use super::cell::{Cell, Notation};
use super::origin::{DeferredError, Origin};
use crate::error::quoted;
use crate::names;
use crate::options::Decimal;

pub struct DecimalVotes {
    columns: Vec<ColumnVotes>,
}

/// How likely a column is to hold coordinates. Only the likeliest columns that have voted are counted.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// A label such as `1,2` says nothing about numbers, so it is never counted.
    Label,
    Unused,
    #[default]
    Coordinate,
}

/// A cell's line and text.
type Example = Option<(usize, String)>;

#[derive(Default)]
struct ColumnVotes {
    standing_by_name: Standing,
    words: usize,
    numbers: usize,
    points: usize,
    commas: usize,
    /// The first cells that both marks make numbers of, with different values.
    ambiguous_comma: Example,
    ambiguous_point: Example,
    /// Signs that the points in those separate thousands: 900 beside 1.200.
    has_hundreds: bool,
    has_wholes: bool,
    has_trailing_zero: bool,
    is_money: bool,
}

impl ColumnVotes {
    fn standing(&self) -> Standing {
        match self.words {
            0 => self.standing_by_name,
            words if words < self.numbers => self.standing_by_name.min(Standing::Unused),
            _ => Standing::Label,
        }
    }
}

impl DecimalVotes {
    /// For `width` columns with this `header`, of which `--columns` names the `picks`.
    pub fn new(width: usize, header: &[String], picks: &[String]) -> Self {
        let of_column = |column: usize| {
            let name = header.get(column);
            let is_label = |name: &String| {
                width > 1 && (names::is_index(name, column) || names::is_label(name))
            };
            let is_picked = |pick: &String| {
                name.is_some_and(|name| names::plain(name) == names::plain(pick))
                    || names::positions(pick).is_some_and(|range| range.contains(&column))
            };
            let standing_by_name = match picks {
                _ if picks.iter().any(is_picked) => Standing::Coordinate,
                _ if name.is_some_and(is_label) => Standing::Label,
                [] => Standing::Coordinate,
                _ => Standing::Unused,
            };
            ColumnVotes {
                standing_by_name,
                ..ColumnVotes::default()
            }
        };
        Self {
            columns: (0..width).map(of_column).collect(),
        }
    }

    pub fn add(&mut self, line: usize, column: usize, text: &str) {
        let Some(votes) = self.columns.get_mut(column) else {
            return;
        };
        let as_point = Cell::read(text, Decimal::Point);
        votes.words += usize::from(as_point == Cell::Word);
        votes.numbers += usize::from(as_point.value().is_some() || as_point == Cell::OtherMark);
        if !text.contains(['.', ',']) {
            if let Cell::Number(whole) = as_point {
                votes.has_hundreds |= (100.0..1000.0).contains(&whole.abs());
                votes.has_wholes |= (1.0..1000.0).contains(&whole.abs());
            }
            return;
        }
        let example = || (line, text.to_owned());
        match (
            as_point,
            as_point.value(),
            Cell::read(text, Decimal::Comma).value(),
        ) {
            (_, None, None) => {}
            (_, None, Some(_)) => votes.commas += 1,
            (_, _, None)
            | (Cell::Formatted(_, Notation::Money("$" | "US$" | "£" | "¥" | "₹")), ..) => {
                votes.points += 1
            }
            _ if text.contains(',') => _ = votes.ambiguous_comma.get_or_insert_with(example),
            _ => {
                votes.ambiguous_point.get_or_insert_with(example);
                votes.has_trailing_zero |= text.ends_with('0');
                votes.is_money |= matches!(as_point, Cell::Formatted(_, Notation::Money(_)));
            }
        }
    }

    /// The votes for the point and for the comma, in the columns of at least this standing.
    fn count(&self, least: Standing) -> (usize, usize) {
        let counted = self
            .columns
            .iter()
            .filter(|votes| votes.standing() >= least);
        counted.fold((0, 0), |(points, commas), votes| {
            (points + votes.points, commas + votes.commas)
        })
    }

    /// The mark with more votes, if there are any.
    pub fn winner(&self) -> Option<Decimal> {
        let counts = [Standing::Coordinate, Standing::Unused].map(|least| self.count(least));
        let (points, commas) = counts.into_iter().find(|&count| count != (0, 0))?;
        Some(if commas > points {
            Decimal::Comma
        } else {
            Decimal::Point
        })
    }

    /// The mark of a file with this `delimiter`, and a question about each column that it does not settle.
    pub fn result(&self, delimiter: u8, origin: &Origin) -> (Decimal, Vec<DeferredError>) {
        let winner = self.winner();
        let is_comma = winner == Some(Decimal::Comma);
        let (points, commas) = self.count(if is_comma {
            Standing::Unused
        } else {
            Standing::Coordinate
        });
        let is_split = points > 0 && commas > 0;
        // "1,2" may well be a list where commas separate cells, or in a sheet's unused column of text.
        let may_be_lists = is_comma
            && (delimiter == b',' || (origin.is_sheet && self.count(Standing::Coordinate).1 == 0));
        let question = |(column, votes): (usize, &ColumnVotes)| {
            let (comma, point) = (
                votes.ambiguous_comma.as_ref(),
                votes.ambiguous_point.as_ref(),
            );
            let looks_grouped = votes.is_money
                || (delimiter != b',' && votes.has_wholes && votes.has_trailing_zero)
                || (delimiter == b';' && votes.has_hundreds);
            let (line, text) = match winner {
                None => comma.or(point.filter(|_| looks_grouped)),
                _ if votes.points + votes.commas > 0 => None,
                _ if is_split => point.or(comma),
                _ => point.filter(|_| may_be_lists),
            }?;
            let reason = format!(
                "the {} in {} may mark decimals or thousands; say --decimal comma or --decimal point",
                if text.contains(',') { "comma" } else { "point" },
                quoted(text)
            );
            Some(DeferredError {
                line: *line,
                column,
                reason,
            })
        };
        let questions = self.columns.iter().enumerate().filter_map(question);
        (winner.unwrap_or(Decimal::Point), questions.collect())
    }
}
