//! The rows that a pass reads, from the longest down: all of a copy's, or some of them.

use crate::kernel::screen::GROUP;

/// Its lists go by *place*, and are padded to whole groups.
#[derive(Debug)]
pub(crate) struct Selection {
    pub(super) len: usize,
    /// The rows by falling length, to within a per cent.
    pub(super) rows: Vec<u32>,
    /// For a part of the rows, their places among all.
    pub(super) places: Option<Vec<u32>>,
    /// Their sizes, and their squared lengths before decorrelation.
    pub(super) sizes: Vec<f32>,
    pub(super) squares: Vec<f32>,
    /// For each group, a length that no row from there on exceeds.
    pub(super) lengths: Vec<f32>,
}

impl Selection {
    /// All the rows, from their `lengths`. The other two are also asked for the row after the last.
    pub(super) fn of_all(
        lengths: &[f32],
        size: impl Fn(usize) -> f32,
        square: impl Fn(usize) -> f32,
    ) -> Self {
        let (len, mut rows) = (lengths.len(), by_falling(lengths));
        let longest = rows
            .chunks(GROUP)
            .rev()
            .scan(0.0, |longest: &mut f32, rows| {
                *longest = (rows.iter())
                    .fold(*longest, |longest, &row| lengths[row as usize].max(longest));
                Some(*longest)
            });
        let mut lengths: Vec<f32> = longest.collect();
        lengths.reverse();
        rows.resize(len.next_multiple_of(GROUP), len as u32);
        Self {
            len,
            places: None,
            sizes: rows.iter().map(|&row| size(row as usize)).collect(),
            squares: rows.iter().map(|&row| square(row as usize)).collect(),
            rows,
            lengths,
        }
    }

    /// Of all the rows, those at these ascending `places`.
    pub(crate) fn part(&self, mut places: Vec<u32>) -> Self {
        fn picked<T: Copy>(values: &[T], places: &[u32]) -> Vec<T> {
            places.iter().map(|&place| values[place as usize]).collect()
        }
        let len = places.len();
        places.resize(
            len.next_multiple_of(GROUP),
            places.last().copied().unwrap_or(0),
        );
        let length = |&place: &u32| self.lengths[place as usize / GROUP];
        Self {
            len,
            rows: picked(&self.rows, &places),
            sizes: picked(&self.sizes, &places),
            squares: picked(&self.squares, &places),
            lengths: places.iter().step_by(GROUP).map(length).collect(),
            places: Some(places),
        }
    }

    pub(crate) fn rows(&self) -> &[u32] {
        &self.rows[..self.len]
    }

    /// No row is longer than this.
    pub(crate) fn longest(&self) -> f64 {
        self.lengths.first().map_or(0.0, |&length| length.into())
    }
}

/// The rows in order of falling length, by a counting sort on the leading bits.
fn by_falling(lengths: &[f32]) -> Vec<u32> {
    let top = lengths
        .iter()
        .map(|length| length.to_bits() >> 16)
        .max()
        .unwrap_or(0);
    let bucket = |length: f32| (top - (length.to_bits() >> 16)).min(4095) as usize;
    let mut starts = vec![0_u32; 4097];
    lengths
        .iter()
        .for_each(|&length| starts[bucket(length) + 1] += 1);
    (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
    let mut order = vec![0; lengths.len()];
    for (row, &length) in lengths.iter().enumerate() {
        order[starts[bucket(length)] as usize] = row as u32;
        starts[bucket(length)] += 1;
    }
    order
}
