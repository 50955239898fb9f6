//! What settles a file's ambiguities.

/// The mark between a number's whole and fractional parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// 1.5, and 1,234.5
    Point,
    /// 1,5, and 1.234,5
    Comma,
}

/// How to read a file. What is left unset is worked out from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The coordinates: names, positions from 0, or ranges such as `2-5`.
    pub columns: Vec<String>,
    /// Whether the file holds a point in each column.
    pub transpose: bool,
    /// Whether the first row with numbers in it names the columns.
    pub header: Option<bool>,
    /// The character between cells; a space stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The name of a text encoding, such as `shift_jis`.
    pub encoding: Option<String>,
    /// Lines to pass over at the top.
    pub skip_rows: usize,
    /// Lines to pass over at the end, not counting blank ones. Unset, totals and closing remarks are.
    pub skip_footer: Option<usize>,
    /// Whether a line that starts with `#`, `%` or `//` is a comment even if it has the shape of a row.
    pub comments: Option<bool>,
    /// The sheet of a workbook, in place of the first.
    pub sheet: Option<String>,
    /// The sheet that holds the queries, where that is not `sheet`.
    pub query_sheet: Option<String>,
    /// Whether rows with missing coordinates are left out. Otherwise they are errors.
    pub skip_incomplete: bool,
    /// Whether the queries' columns pair with the points' in order, whatever their names.
    pub by_position: bool,
    /// Whether to keep the columns that are no coordinates. Of a pair, only the queries' are kept.
    pub labels: bool,
    /// Whether the file is a matrix, whose first row is no header merely for being unlike the rest.
    pub is_matrix: bool,
    /// Whether text that begins with its dimension and its count of points is in Qhull's format, even if they could be a point.
    pub qhull: bool,
    /// The most bytes that the points of a [`Dataset`](super::Dataset) may take. A larger .npy or Parquet file is left
    /// to be read in [chunks](super::Dataset::chunks), and any other is refused.
    pub room: Option<u64>,
    /// The most bytes that the queries may take, together with the points if those are held. More are refused.
    pub room_with_queries: Option<u64>,
}

impl ReadOptions {
    /// Queries are always held.
    pub(super) fn room_for(&self, role: Role) -> u64 {
        (self.room.filter(|_| role != Role::Queries)).unwrap_or(u64::MAX)
    }

    /// The room of a file that is held whatever its size, if it has the queries.
    pub(super) fn query_room(&self, role: Role) -> u64 {
        (self.room_with_queries.filter(|_| role == Role::Queries)).unwrap_or(u64::MAX)
    }

    /// For a caller that takes a bare matrix.
    pub(super) fn whole(&self) -> Self {
        Self {
            room: None,
            ..self.clone()
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The one file that is read.
    Alone,
    Points,
    Queries,
}

/// All that bears on reading one file.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) role: Role,
    /// For queries, the names in the points' header.
    pub(super) known_names: &'a [&'a str],
}
