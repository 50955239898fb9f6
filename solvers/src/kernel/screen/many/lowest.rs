//! The lowest scores that a pass has seen for one request.

use super::Request;
use crate::kernel::scan::Least;
use crate::kernel::screen::Probe;

/// A key orders as its score and then its place, which makes selecting cheap.
pub(super) struct Lowest {
    keys: Vec<u64>,
    count: usize,
    pub(super) cut: f32,
    pub(super) curvature: f32,
    pub(super) slack: f32,
    pub(super) without: u32,
    /// The score of a value of zero, and the rows found certainly below it.
    zero: f32,
    pub(super) behind: usize,
}

/// Turns a float's bits into an integer of the same order, and back.
fn flip(bits: i32) -> i32 {
    bits ^ ((bits >> 31) as u32 >> 1) as i32
}

fn score_of(key: u64) -> f32 {
    f32::from_bits(flip((key >> 32) as i32 ^ i32::MIN) as u32)
}

impl Lowest {
    pub(super) fn new(request: &Request) -> Self {
        Self {
            keys: Vec::with_capacity(2 * request.count),
            count: request.count,
            cut: request.probe.cut(request.cutoff).next_up(),
            curvature: request.curvature,
            slack: request.probe.slack,
            without: request.without.map_or(u32::MAX, |row| row as u32),
            zero: request.probe.cut(0.0),
            behind: 0,
        }
    }

    pub(super) fn emptied(&self) -> Self {
        Self {
            keys: Vec::new(),
            behind: 0,
            ..*self
        }
    }

    /// What the linear part of a score must be below, for a row of at least this squared length to be listed.
    #[inline(always)]
    pub(super) fn linear_cut(&self, square: f32) -> f32 {
        if self.curvature == 0.0 {
            self.cut
        } else {
            (self.cut.next_up() - self.curvature * square).next_up()
        }
    }

    pub(super) fn absorb(&mut self, other: Self) {
        self.keys.extend(other.keys);
        self.behind += other.behind;
        self.trim();
    }

    /// The row at `place` has this `score`, and its value's score is at most `ceiling`.
    #[inline(always)]
    pub(super) fn push(&mut self, place: usize, score: f32, ceiling: f32) {
        // Adding zero turns −0 into 0.
        let order = (flip((score + 0.0).to_bits() as i32) ^ i32::MIN) as u32;
        self.keys.push(u64::from(order) << 32 | place as u64);
        self.behind += usize::from(ceiling < self.zero);
        if self.keys.len() >= 2 * self.count {
            self.trim();
        }
    }

    #[inline(never)]
    fn trim(&mut self) {
        if self.keys.len() > self.count {
            self.cut = score_of(*self.keys.select_nth_unstable(self.count - 1).1);
            self.keys.truncate(self.count);
        }
    }

    pub(super) fn listed_behind(&mut self, probe: &Probe, sizes: &[f32]) -> usize {
        self.trim();
        self.keys
            .iter()
            .filter(|&&key| {
                score_of(key) + 2.0 * probe.slack * sizes[key as u32 as usize] < self.zero
            })
            .count()
    }

    pub(super) fn bounds(&mut self, probe: &Probe, order: &[u32]) -> Vec<Least> {
        self.trim();
        self.keys.sort_unstable();
        let entry = |&key: &u64| Least {
            value: probe.bound(score_of(key)),
            index: order[key as u32 as usize] as usize,
        };
        self.keys.iter().map(entry).collect()
    }
}
