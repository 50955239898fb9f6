//! Scans of g_j = y·(v_j − p) over all the points.

use std::ops::{ControlFlow, Range};

pub(crate) use super::team::BLOCK;
use super::{prefetch, sweep, team};
use crate::Points;

/// A value and its row. Of equal values the lower row wins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Least {
    /// The value.
    pub value: f64,
    /// Its row.
    pub index: usize,
}

impl Least {
    /// The least of no values.
    pub const NONE: Self = Self {
        value: f64::INFINITY,
        index: 0,
    };

    /// The least of `values`, with its place among them.
    pub fn of(values: &[f64]) -> Self {
        let mut least = Self::NONE;
        least.include(0, values);
        least
    }

    /// Takes in the `values` of the rows from `first` on, which must come after all rows seen so far.
    #[inline]
    pub fn include(&mut self, first: usize, values: &[f64]) {
        let value = minimum(values);
        if value < self.value {
            let at = values.iter().position(|&other| other == value).unwrap_or(0);
            *self = Self {
                value,
                index: first + at,
            };
        }
    }

    /// The lesser of the two.
    pub fn merge(self, other: Self) -> Self {
        if (other.value, other.index) < (self.value, self.index) {
            other
        } else {
            self
        }
    }
}

#[inline]
pub(crate) fn minimum(values: &[f64]) -> f64 {
    extreme(values, f64::INFINITY, |a, b| if a < b { a } else { b })
}

#[inline]
pub(crate) fn maximum(values: &[f64]) -> f64 {
    extreme(values, f64::NEG_INFINITY, |a, b| if a > b { a } else { b })
}

#[inline(always)]
fn extreme(values: &[f64], worst: f64, better: impl Fn(f64, f64) -> f64) -> f64 {
    let (eights, rest) = values.as_chunks::<8>();
    let mut lanes = [worst; 8];
    for eight in eights {
        for lane in 0..8 {
            lanes[lane] = better(eight[lane], lanes[lane]);
        }
    }
    lanes
        .iter()
        .chain(rest)
        .fold(worst, |best, &value| better(value, best))
}

/// The points as seen from a query.
#[derive(Clone, Copy)]
pub(crate) struct Scan<'a> {
    pub(crate) points: Points<'a>,
    pub(crate) origin: &'a [f64],
}

impl<'a> Scan<'a> {
    pub(super) fn rows_from(&self, first: usize) -> &'a [f64] {
        &self.points.as_slice()[first * self.points.dim()..]
    }

    /// g_j for one row, bit for bit as a scan computes it.
    #[inline]
    pub(crate) fn product(&self, y: &[f64], index: usize) -> f64 {
        let mut product = [0.0];
        sweep::centred(self.points.row(index), self.origin, y, &mut product);
        product[0]
    }

    /// g_j for each of `rows`, which may be far apart.
    pub(crate) fn products_of<'s>(
        &'s self,
        y: &'s [f64],
        rows: &'s [usize],
    ) -> impl Iterator<Item = f64> + 's {
        const ROWS_AHEAD: usize = 4;
        rows.iter().enumerate().map(move |(place, &row)| {
            if let Some(&later) = rows.get(place + ROWS_AHEAD) {
                prefetch(self.points.row(later));
            }
            self.product(y, row)
        })
    }

    /// Every g_j.
    pub(crate) fn products(&self, y: &[f64], out: &mut [f64]) {
        team::fill(out, y.len(), |first, part| {
            sweep::centred(self.rows_from(first), self.origin, y, part)
        });
    }

    /// Every ‖v_j − p‖².
    pub(crate) fn squares(&self, out: &mut [f64]) {
        team::fill(out, self.origin.len(), |first, part| {
            for (index, squares) in part.chunks_mut(BLOCK).enumerate() {
                let unused = &mut [0.0; BLOCK][..squares.len()];
                sweep::centred_with_squares(
                    self.rows_from(first + index * BLOCK),
                    self.origin,
                    self.origin,
                    unused,
                    squares,
                );
            }
        });
    }

    /// Folds `visit(state, first_row, products, squares)` over blocks of rows; `squares` is empty unless asked for.
    pub(crate) fn fold<const SQUARES: bool, T: Send>(
        &self,
        y: &[f64],
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, usize, &mut [f64], &[f64]) + Sync,
        merge: impl Fn(T, T) -> T + Sync,
    ) -> T {
        let visit_share = |state: &mut T, rows: Range<usize>| {
            let (mut products, mut squares) = ([0.0; BLOCK], [0.0; BLOCK]);
            for first in rows.clone().step_by(BLOCK) {
                let count = BLOCK.min(rows.end - first);
                let (products, squares) = (
                    &mut products[..count],
                    &mut squares[..if SQUARES { count } else { 0 }],
                );
                if SQUARES {
                    sweep::centred_with_squares(
                        self.rows_from(first),
                        self.origin,
                        y,
                        products,
                        squares,
                    );
                } else {
                    sweep::centred(self.rows_from(first), self.origin, y, products);
                }
                visit(state, first, products, squares);
            }
            ControlFlow::Continue(())
        };
        team::fold(0..self.points.len(), y.len(), start, visit_share, merge)
    }

    /// The least g_j: one pass.
    pub(crate) fn least(&self, y: &[f64]) -> Least {
        self.fold::<false, _>(
            y,
            || Least::NONE,
            |least, first, products, _| least.include(first, products),
            Least::merge,
        )
    }

    /// The first of `rows` for which `accept(j, g_j)` holds.
    ///
    /// `accept` sees every row before the one returned, and perhaps some after it.
    #[inline]
    pub(crate) fn find(
        &self,
        y: &[f64],
        rows: Range<usize>,
        accept: impl Fn(usize, f64) -> bool + Sync,
    ) -> Option<usize> {
        // A small buffer serves the first rows, where most searches end.
        let early = rows.end.min(rows.start + 64);
        self.find_in::<16>(y, rows.start..early, 4, &accept)
            .or_else(|| self.find_late(y, early..rows.end, &accept))
    }

    /// As [`Self::find`], for a search that is past its first rows.
    #[inline]
    pub(super) fn find_late(
        &self,
        y: &[f64],
        rows: Range<usize>,
        accept: &(impl Fn(usize, f64) -> bool + Sync),
    ) -> Option<usize> {
        team::find(rows, y.len(), 16, |block| {
            if block.len() <= 64 {
                self.find_in::<64>(y, block, 64, accept)
            } else {
                self.find_in::<BLOCK>(y, block, BLOCK, accept)
            }
        })
    }

    /// Takes `stride` rows at first and more as it goes on.
    #[inline]
    fn find_in<const LONGEST: usize>(
        &self,
        y: &[f64],
        rows: Range<usize>,
        stride: usize,
        accept: &impl Fn(usize, f64) -> bool,
    ) -> Option<usize> {
        let mut products = [0.0; LONGEST];
        let mut first = rows.start;
        while first < rows.end {
            let count = (stride + (first - rows.start) / 16 * 4)
                .min(LONGEST)
                .min(rows.end - first);
            sweep::centred(
                self.rows_from(first),
                self.origin,
                y,
                &mut products[..count],
            );
            if let Some(at) = (0..count).find(|&at| accept(first + at, products[at])) {
                return Some(first + at);
            }
            first += count;
        }
        None
    }
}
