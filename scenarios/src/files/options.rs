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
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    /// The character between cells; a space stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The name of a text encoding, such as `shift_jis`.
    pub encoding: Option<String>,
    /// Lines to pass over at the top.
    pub skip_rows: usize,
}
