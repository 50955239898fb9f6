//! Scans that want only the low g_j, and so can skip the rows that the [`Screen`] puts above a level.
//!
//! They return what plain scans would, bit for bit. Whether the screen is used changes only the time.

use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

use super::scan::{BLOCK, Least, Scan};
use super::screen::{GROUP, Probe, Screen};
use super::{prefetch, sweep, team};
use crate::Points;

/// In fewer dimensions a plain scan is as fast.
const FEWEST_COLUMNS: usize = 12;

/// Making a probe costs as much as reading this many rows.
const FEWEST_ROWS: usize = 128;

/// Building costs two or three passes and a sample of rows. Most solves that outlast these go on far longer.
const PASSES_BEFORE_BUILDING: usize = 4;
const ROWS_BEFORE_BUILDING: usize = 20_000;

/// With more rows than this in doubt, the rest of a block is read plainly.
const MOST_DOUBTS: usize = BLOCK / 8;

/// A block that defeats the screen puts it aside for this many blocks; one that does not earns one back.
const PENALTY: isize = 3;

/// A screen that is built once enough plain scans have been made to pay for it.
#[derive(Debug)]
pub(crate) struct LazyScreen {
    screen: OnceLock<Option<Screen>>,
    is_claimed: AtomicBool,
    /// The rows to scan plainly before the screen is built, or tried again.
    plain_rows_due: AtomicIsize,
}

impl LazyScreen {
    pub(crate) fn new(points: Points, is_allowed: bool) -> Self {
        let due = PASSES_BEFORE_BUILDING * points.len() + ROWS_BEFORE_BUILDING;
        Self {
            screen: if is_allowed && Screen::fits(points) {
                OnceLock::new()
            } else {
                None.into()
            },
            is_claimed: AtomicBool::new(false),
            plain_rows_due: AtomicIsize::new(due as isize),
        }
    }

    pub(crate) fn is_built(&self) -> bool {
        matches!(self.screen.get(), Some(Some(_)))
    }

    /// The screen, built now if need be.
    pub(crate) fn force(
        &self,
        points: Points,
        bounds: Option<(&[f64], &[f64])>,
    ) -> Option<&Screen> {
        super::get_or_make(&self.screen, || {
            self.is_claimed.store(true, Relaxed);
            self.plain_rows_due.store(0, Relaxed);
            Screen::build(points, bounds)
        })
        .as_ref()
    }
}

/// A [`Scan`] with a screen to hand.
#[derive(Clone, Copy)]
pub(crate) struct Screened<'a> {
    pub(crate) scan: Scan<'a>,
    pub(crate) lazy: &'a LazyScreen,
    /// Each column's least and greatest value, if they are known.
    pub(crate) bounds: Option<(&'a [f64], &'a [f64])>,
}

impl<'a> Screened<'a> {
    fn probe(&self, y: &[f64], rows: usize) -> Option<(&'a Screen, Probe)> {
        let lazy = self.lazy;
        if y.len() < FEWEST_COLUMNS || rows < FEWEST_ROWS || lazy.plain_rows_due.load(Relaxed) > 0 {
            return None;
        }
        let screen = match lazy.screen.get() {
            Some(screen) => screen.as_ref(),
            None if lazy.is_claimed.swap(true, Relaxed) => None,
            None => lazy.force(self.scan.points, self.bounds),
        }?;
        Some((screen, screen.probe(y, self.scan.origin)?))
    }

    fn note_plain(&self, rows: usize) {
        if self.lazy.plain_rows_due.load(Relaxed) > 0 {
            self.lazy.plain_rows_due.fetch_sub(rows as isize, Relaxed);
        }
    }

    /// As [`Scan::fold`], but `visit(state, first_row, products)` may not see a row whose g_j is above `level(state)`.
    pub(crate) fn fold<T: Send>(
        &self,
        y: &[f64],
        start: impl Fn() -> T + Sync,
        level: impl Fn(&T) -> f64 + Sync,
        visit: impl Fn(&mut T, usize, &mut [f64]) + Sync,
        merge: impl Fn(T, T) -> T + Sync,
    ) -> T {
        let n = self.scan.points.len();
        let Some((screen, probe)) = self.probe(y, n) else {
            self.note_plain(n);
            return self.scan.fold::<false, _>(
                y,
                start,
                |state, first, products, _| visit(state, first, products),
                merge,
            );
        };
        let visit_share = |(state, debt): &mut (T, isize), rows: Range<usize>| {
            for first in rows.clone().step_by(BLOCK) {
                let block = first..rows.end.min(first + BLOCK);
                *debt += self.sift(screen, &probe, y, block, level(state), |first, products| {
                    visit(state, first, products);
                    level(state)
                });
            }
            ControlFlow::Continue(())
        };
        // Waking a thread takes as long as ever, while the rows take a quarter of the time.
        let (state, debt) = team::fold(
            0..n,
            y.len() / 4,
            || (start(), 0),
            visit_share,
            |a, b| (merge(a.0, b.0), a.1 + b.1),
        );
        self.put_aside(debt);
        state
    }

    fn put_aside(&self, debt: isize) {
        if debt > 0 {
            self.lazy.plain_rows_due.store(PENALTY * debt, Relaxed);
        }
    }

    /// Shows `visit` the rows of one block that may be at or below `level`, which it returns anew.
    /// The result is the block's debt in rows: positive if the screen did not pay.
    #[inline]
    fn sift(
        &self,
        screen: &Screen,
        probe: &Probe,
        y: &[f64],
        rows: Range<usize>,
        level: f64,
        mut visit: impl FnMut(usize, &mut [f64]) -> f64,
    ) -> isize {
        const RUN: usize = 32;
        let mut scores = [f32::INFINITY; BLOCK];
        screen.scores(
            probe,
            rows.start,
            &mut scores[..rows.len().next_multiple_of(GROUP)],
        );
        let (mut cut, mut doubts) = (probe.cut(level), 0);
        for (run, first) in scores
            .as_chunks::<RUN>()
            .0
            .iter()
            .zip(rows.clone().step_by(RUN))
        {
            // Without an early exit the loop vectorises.
            if !run.iter().fold(false, |any, &score| any | (score <= cut)) {
                continue;
            }
            if doubts > MOST_DOUBTS {
                let products = &mut [0.0; BLOCK][..rows.end - first];
                sweep::centred(self.scan.rows_from(first), self.scan.origin, y, products);
                visit(first, products);
                return PENALTY * rows.len() as isize;
            }
            for (_, row) in run
                .iter()
                .zip(first..rows.end)
                .filter(|(score, _)| **score <= cut)
                .take(4)
            {
                prefetch(self.scan.points.row(row));
            }
            for (&score, row) in run.iter().zip(first..rows.end) {
                if score <= cut {
                    doubts += 1;
                    cut = probe.cut(visit(row, &mut [self.scan.product(y, row)]));
                }
            }
        }
        -(rows.len() as isize)
    }

    /// The least g_j.
    pub(crate) fn least(&self, y: &[f64]) -> Least {
        self.fold(
            y,
            || Least::NONE,
            |least| least.value,
            |least, first, products| least.include(first, products),
            Least::merge,
        )
    }

    /// As [`Scan::find`], where `accept` need not see a row from `first` on whose g_j is above `level(first)`.
    #[inline]
    pub(crate) fn find(
        &self,
        y: &[f64],
        rows: Range<usize>,
        level: impl Fn(usize) -> f64 + Sync,
        accept: impl Fn(usize, f64) -> bool + Sync,
    ) -> Option<usize> {
        let early = rows.end.min(rows.start + FEWEST_ROWS);
        if let Some(row) = self.scan.find(y, rows.start..early, &accept) {
            return Some(row);
        }
        let rest = early..rows.end;
        let Some((screen, probe)) = self.probe(y, rest.len()) else {
            let found = self.scan.find_late(y, rest.clone(), &accept);
            self.note_plain(found.unwrap_or(rest.end) - rest.start);
            return found;
        };
        let debt = AtomicIsize::new(0);
        let found = team::find(rest, y.len() / 4, FEWEST_ROWS, |block| {
            let (mut found, level) = (None, level(block.start));
            let owed = self.sift(screen, &probe, y, block, level, |first, products| {
                found = found.or_else(|| {
                    (first..first + products.len()).find(|&row| accept(row, products[row - first]))
                });
                if found.is_some() {
                    f64::NEG_INFINITY
                } else {
                    level
                }
            });
            debt.fetch_add(owed, Relaxed);
            found
        });
        self.put_aside(debt.into_inner());
        found
    }
}
