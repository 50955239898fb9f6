//! The scans that a solver makes over the points. Each counts its own dot products.

use std::ops::Range;

use crate::active_set::shortlist::{Wanted, least_rows, nearest_rows};
use crate::kernel::scan::{self, Least};
use crate::kernel::sweep;
use crate::meter::Meter;
use crate::problem::Problem;

/// What an iterative method learns from its first pass.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Start {
    /// The row of the point nearest the query.
    pub nearest: usize,
    /// R, the distance to the farthest point.
    pub radius: f64,
}

/// Below, g_j = y·(v_j − p). Results and counts depend neither on the threads nor on screening.
///
/// A scan panics if `y` does not have the points' dimension, or if a row does not exist.
impl Problem<'_> {
    /// Makes one pass, to find the nearest and the farthest point.
    pub fn start(&self, meter: &mut Meter) -> Start {
        meter.count(self.points.len());
        let (nearest, farthest) = self.scan().fold::<true, _>(
            self.query,
            || (Least::NONE, 0.0_f64),
            |(nearest, farthest), first, _, squares| {
                nearest.include(first, squares);
                *farthest = farthest.max(scan::maximum(squares));
            },
            |a, b| (a.0.merge(b.0), a.1.max(b.1)),
        );
        Start {
            nearest: nearest.index,
            radius: farthest.sqrt(),
        }
    }

    /// As [`Self::start`], and also returns every ‖v_j − p‖².
    pub fn start_with_squares(&self, meter: &mut Meter) -> (Start, Vec<f64>) {
        meter.count(self.points.len());
        let mut squares = vec![0.0; self.points.len()];
        self.scan().squares(&mut squares);
        (
            Start {
                nearest: Least::of(&squares).index,
                radius: scan::maximum(&squares).sqrt(),
            },
            squares,
        )
    }

    /// As [`Self::start`], and also returns the `count` nearest rows with their ‖v_j − p‖², nearest first.
    pub fn start_with_nearest(&self, count: usize, meter: &mut Meter) -> (Start, Vec<Least>) {
        meter.count(self.points.len());
        let (rows, farthest) = nearest_rows(
            self.scan(),
            Wanted::least(count.clamp(1, self.points.len())),
        );
        let start = Start {
            nearest: rows.first().map_or(0, |row| row.index),
            radius: farthest.sqrt(),
        };
        (start, ascending(rows, count))
    }

    /// The g_j of one row.
    #[inline]
    pub fn product(&self, y: &[f64], row: usize, meter: &mut Meter) -> f64 {
        meter.count(1);
        self.scan().product(self.checked(y), row)
    }

    /// Writes every g_j into `out`, which has one entry for each point.
    pub fn products(&self, y: &[f64], out: &mut [f64], meter: &mut Meter) {
        assert_eq!(out.len(), self.points.len(), "one entry for each point");
        meter.count(self.points.len());
        self.scan().products(self.checked(y), out);
    }

    /// Writes the g_j of each of `rows` into `out`, which is as long. It is quicker than one row at a time.
    pub fn products_of(&self, y: &[f64], rows: &[usize], out: &mut [f64], meter: &mut Meter) {
        assert_eq!(out.len(), rows.len(), "one entry for each row");
        meter.count(rows.len());
        sweep::centred_picks(
            self.points.as_slice(),
            rows,
            self.query,
            self.checked(y),
            out,
        );
    }

    /// The `count` least g_j below `level` with their rows, least first.
    pub fn least_rows(&self, y: &[f64], count: usize, level: f64, meter: &mut Meter) -> Vec<Least> {
        meter.count(self.points.len());
        let wanted = Wanted {
            cutoff: level,
            ..Wanted::least(count.clamp(1, self.points.len()))
        };
        ascending(least_rows(self.screened(), self.checked(y), wanted), count)
    }

    /// The least g_j, and its row.
    pub fn least(&self, y: &[f64], meter: &mut Meter) -> Least {
        meter.count(self.points.len());
        self.screened().least(self.checked(y))
    }

    /// The first of `rows` whose g_j is at most `level`.
    #[inline]
    pub fn first_at_most(
        &self,
        y: &[f64],
        level: f64,
        rows: Range<usize>,
        meter: &mut Meter,
    ) -> Option<usize> {
        self.find(y, rows, |_| level, |_, product| product <= level, meter)
    }

    /// The first of `rows` for which `accept(j, g_j)` holds. The rows up to that one are counted.
    ///
    /// Screening may keep from `accept` a row from `first` on whose g_j is above `level(first)`,
    /// and threads may show it rows after the one returned.
    #[inline]
    pub fn find(
        &self,
        y: &[f64],
        rows: Range<usize>,
        level: impl Fn(usize) -> f64 + Sync,
        accept: impl Fn(usize, f64) -> bool + Sync,
        meter: &mut Meter,
    ) -> Option<usize> {
        assert!(
            rows.start <= rows.end && rows.end <= self.points.len(),
            "there are no rows {rows:?}"
        );
        let found = (self.screened()).find(self.checked(y), rows.clone(), level, accept);
        meter.count(found.map_or(rows.end, |row| row + 1) - rows.start);
        found
    }

    /// Makes one pass, and calls `visit(state, first_row, products)` on each run of adjacent rows.
    ///
    /// Each thread has a state from `start`, and sees its rows in ascending order. `merge` joins two states, and must
    /// give the same result however the rows were shared. Screening may skip a row whose g_j is above `level(state)`.
    pub fn fold<T: Send>(
        &self,
        y: &[f64],
        start: impl Fn() -> T + Sync,
        level: impl Fn(&T) -> f64 + Sync,
        visit: impl Fn(&mut T, usize, &mut [f64]) + Sync,
        merge: impl Fn(T, T) -> T + Sync,
        meter: &mut Meter,
    ) -> T {
        meter.count(self.points.len());
        (self.screened()).fold(self.checked(y), start, level, visit, merge)
    }

    /// The kernels take the length of a row from `y`, so a wrong one would misread the points in silence.
    #[inline]
    fn checked<'y>(&self, y: &'y [f64]) -> &'y [f64] {
        assert_eq!(y.len(), self.query.len(), "y has the points' dimension");
        y
    }
}

fn ascending(mut rows: Vec<Least>, count: usize) -> Vec<Least> {
    rows.sort_unstable_by(|a, b| a.value.total_cmp(&b.value).then(a.index.cmp(&b.index)));
    rows.truncate(count);
    rows
}
