//! Every weight and threshold of the sniffer. They are judgements, which the tests on many layouts hold in place.

/// What a way of splitting the lines leaves unexplained. Costs are averaged over the rows, and the least wins.
pub mod cost {
    /// A rival that gives other numbers must cost this many times the best, or the user is asked.
    pub const CLEAR_RATIO: f64 = 2.0;
    /// Every candidate costs this much, so that the ratio of two flawless ones is defined.
    pub const BASE: f64 = 0.1;
    /// Spaces split almost any text, so they lose a tie.
    pub const WHITESPACE_DELIMITER: f64 = 0.25;
    /// The factor on the cost of a candidate that finds no header.
    pub const NO_HEADER_FACTOR: f64 = 3.0;
    /// A line just above the rows that is not their header.
    pub const UNEXPLAINED_TITLE: f64 = 0.5;

    /// Any row with too few or too many cells, and then each such row.
    pub const ANY_RAGGED_ROW: f64 = 1.0;
    pub const RAGGED_ROW: f64 = 8.0;
    /// An empty column within the table, as runs of aligning tabs make.
    pub const EMPTY_COLUMN: f64 = 0.5;
    /// A line that is passed over, though it is a row to a flawless rival.
    pub const NEGLECTED_ROW: f64 = 8.0;
    /// A row that is split at spaces, though it has tabs between cells that hold spaces.
    pub const SPACES_BETWEEN_TABS: f64 = 4.0;
    /// A comma within a number between spaces, and a space within a number between commas.
    pub const COMMA_IN_NUMBER: f64 = 1.5;
    pub const SPACE_IN_NUMBER: f64 = 2.0;

    /// A number that is buried in a text cell, where another delimiter would set it free.
    /// The rarer that delimiter is in ordinary text, the more it costs.
    pub const BURIED_BY_RARE_DELIMITER: f64 = 6.0;
    pub const BURIED_BY_COMMA: f64 = 3.0;
    /// Labels often hold one whole number between spaces: `Plot 7`.
    pub const BURIED_WHOLE_NUMBER: f64 = 1.0;
    /// Each of several numbers together, or one with decimals.
    pub const BURIED_IN_RUN: f64 = 3.0;
    /// Each number of a cell that is nothing but numbers and spaces.
    pub const BURIED_IN_NUMBERS_ONLY: f64 = 6.0;
    /// A text cell that looks like parts of several cells: `5 a 2`.
    pub const JOINED_CELLS: f64 = 4.0;
    /// From this cost of buried numbers, a flawless rival is always put to the user.
    pub const BURIED_LIMIT: f64 = 3.0;
}

/// Among the structures for one delimiter, the cost of a line that is passed over. A ragged row costs 1.
pub mod skipped_line {
    pub const WITHOUT_NUMBERS: f64 = 0.1;
    pub const WORDS_AND_NUMBERS: f64 = 0.2;
    pub const ONLY_NUMBERS: f64 = 0.75;
}

/// The evidence that a first row with numbers in it is a header, roughly in doublings of the odds.
pub mod evidence {
    /// From this much the row is the header, and from this much the user is asked.
    pub const CERTAIN: f64 = 6.0;
    pub const ASK: f64 = 3.5;

    /// The other file of a pair begins with the same row, and then goes on differently.
    pub const SAME_FIRST_ROW: f64 = 1.5;
    /// The row heads queries whose points have no header of numbers.
    pub const POINTS_LACK_IT: f64 = -2.0;
    /// A word stands above a column of numbers.
    pub const WORD_ABOVE_NUMBERS: f64 = 4.0;
    /// A column of labels begins with a usual heading, such as `site`.
    pub const KNOWN_HEADING: f64 = 4.0;
    /// It begins with a word of another form than the rest.
    pub const UNLIKE_LABEL: f64 = 1.5;
    /// The first cell is empty, above numbers.
    pub const EMPTY_CORNER: f64 = 2.0;

    /// The most that one number can give, and the most that two to five can.
    pub const MOST_OF_ONE_NUMBER: f64 = 2.0;
    pub const MOST_OF_FEW_NUMBERS: f64 = CERTAIN - 0.5;
    /// The most that the numbers can count against a heading beside them.
    pub const LEAST_OF_NUMBERS: f64 = -0.5;

    /// The numbers rise or fall throughout, or they do not.
    pub const MONOTONE: f64 = 0.5;
    pub const NOT_MONOTONE: f64 = -1.0;
    /// Most other rows are not monotone. This is for three to five numbers, and for more.
    pub const ALONE_MONOTONE: [f64; 2] = [0.5, 1.5];
    /// Most other rows are not evenly spaced, as it is. This is for three numbers, up to nine, and more.
    pub const ALONE_EVEN: [f64; 3] = [0.5, 2.0, 4.0];
    /// Steps are even if they differ from the first by less than this share of it.
    pub const STEP_TOLERANCE: f64 = 0.1;
    /// No other row consists of years.
    pub const YEARS: f64 = 3.0;
    /// The numbers count from 0, as pandas names columns. A mere `0,1` must also be far from all the values.
    pub const COUNTING: f64 = 2.0;
    pub const COUNTING_PAIR: f64 = 3.0;

    /// Numbers are far larger or smaller than others if they differ by this factor.
    pub const SIZE_RATIO: f64 = 5.0;
    /// They are far larger than a row below them. Up to two rows count.
    pub const FAR_LARGER: f64 = 1.0;
    /// They are also of the size of wavelengths or wavenumbers.
    pub const SPECTRAL: f64 = 1.5;
    pub const FAR_SMALLER: f64 = 1.0;
    /// No other row consists of whole numbers. This is for three to nine other rows, and for more.
    pub const ALONE_WHOLE: [f64; 2] = [1.0, 2.0];
    /// No other row consists of multiples of ten.
    pub const ALONE_ROUND: f64 = 1.0;
    /// Every number has more than two decimals, as measurements do.
    pub const MANY_DECIMALS: f64 = -1.0;
}
