//! The rows of lowest score for many probes at once, as an integer matrix product.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::layout::{Block, LANES, Pairs, Panel, TILE};
use super::{GROUP, Kernels, Probe, Screen, portable};
use crate::kernel::scan::Least;
use crate::kernel::{team, vectorised};

/// A block's widened codes stay in the second cache while the panels pass over it.
const BLOCK_CODES: usize = 48_000;

/// A copy up to this size stays in cache, so each panel may as well read it alone.
const CACHED_BYTES: usize = 1 << 22;

/// A probe, and the rows that it is to bring back.
pub(crate) struct Ask {
    pub(super) probe: Probe,
    pub(super) count: usize,
    cut: f32,
    /// A row that must not be listed.
    pub(crate) without: Option<usize>,
}

impl Ask {
    /// At most `count` rows, and none that is known to be above `cutoff`.
    pub(crate) fn new(probe: Probe, count: usize, cutoff: f64) -> Self {
        Self {
            cut: probe.cut(cutoff).next_up(),
            probe,
            count,
            without: None,
        }
    }
}

/// Distances with each column stretched by a factor of its own.
#[derive(Debug)]
pub(crate) struct RowNorms {
    /// The squared factor for each column of z, the largest being 1.
    stretches: Vec<f32>,
    /// Each row's squared distance from the centre.
    squares: Vec<f32>,
}

impl Screen {
    /// Reads the codes once.
    pub(crate) fn norms(&self, scale: &[f64]) -> RowNorms {
        let spans = || {
            self.columns
                .spread
                .iter()
                .zip(scale)
                .map(|(spread, scale)| spread * scale)
        };
        let widest = spans().fold(f64::MIN_POSITIVE, f64::max);
        let mut stretches: Vec<f32> = spans().map(|span| (span / widest).powi(2) as f32).collect();
        stretches.resize(scale.len().next_multiple_of(super::WORD), 0.0);
        let mut squares = vec![0.0; self.sizes.len()];
        let share = team::share_rows(self.rows, self.stride);
        squares[..self.rows]
            .par_chunks_mut(share)
            .enumerate()
            .for_each(|(index, squares)| {
                vectorised(
                    #[inline(always)]
                    || {
                        for (row, square) in (index * share..).zip(squares) {
                            *square = stretched_square(self.codes_from(row), &stretches)
                                * self.sizes[row].powi(2);
                        }
                    },
                );
            });
        RowNorms { stretches, squares }
    }

    /// A probe whose lowest rows under `norms` are those nearest `query`, as far as the codes tell.
    pub(crate) fn probe_near(&self, query: &[f64], norms: &RowNorms) -> Option<Probe> {
        let offsets = query
            .iter()
            .zip(&self.columns.centre)
            .map(|(value, centre)| value - centre);
        let slopes: Vec<f64> = offsets
            .zip(&self.columns.inverse)
            .zip(&norms.stretches)
            .map(|((offset, inverse), &stretch)| -2.0 * offset * inverse * f64::from(stretch))
            .collect();
        Probe::new(&slopes, 0.0).map(|probe| Probe {
            slack: 0.0,
            ..probe
        })
    }

    /// For each probe, its lowest rows with their bounds, in no fixed order.
    pub(crate) fn lowest(&self, asks: &[Ask], norms: Option<&RowNorms>) -> Vec<Vec<Least>> {
        let squares = norms.map_or(&[][..], |norms| &norms.squares);
        let is_cached = self.rows * self.stride <= CACHED_BYTES;
        let lists: Vec<Lowest> = if is_cached && asks.len() > LANES {
            let alone = |asks| {
                let mut worker = Worker::new(asks);
                self.score_rows(
                    &[self.panel(asks)],
                    squares,
                    0..self.rows.div_ceil(GROUP),
                    &mut worker,
                );
                worker.lists
            };
            asks.par_chunks(LANES)
                .with_max_len(1)
                .flat_map_iter(alone)
                .collect()
        } else {
            let panels: Vec<Panel> = asks.chunks(LANES).map(|asks| self.panel(asks)).collect();
            let visit = |worker: &mut Worker, groups| {
                self.score_rows(&panels, squares, groups, worker);
                ControlFlow::Continue(())
            };
            let groups = 0..self.rows.div_ceil(GROUP);
            team::fold(
                groups,
                self.stride,
                || Worker::new(asks),
                visit,
                Worker::merge,
            )
            .lists
        };
        lists
            .into_par_iter()
            .zip(asks)
            .map(|(list, ask)| list.into_bounds(&ask.probe))
            .collect()
    }

    fn panel(&self, asks: &[Ask]) -> Panel {
        let mut panel = Panel {
            weights: vec![Pairs::default(); self.stride / 2],
            slacks: [0.0; LANES],
            square_factors: [0.0; LANES],
        };
        for (lane, Ask { probe, .. }) in asks.iter().enumerate() {
            for (pairs, &pair) in panel.weights.iter_mut().zip(probe.weights.as_chunks().0) {
                pairs.0[lane] = pair;
            }
            panel.slacks[lane] = probe.slack;
            panel.square_factors[lane] = probe.unit.recip() as f32;
        }
        panel
    }

    fn score_rows(
        &self,
        panels: &[Panel],
        squares: &[f32],
        groups: Range<usize>,
        worker: &mut Worker,
    ) {
        let block_rows = (BLOCK_CODES / self.stride)
            .clamp(1, 512)
            .next_multiple_of(TILE);
        let end = groups.end * GROUP;
        for first in (groups.start * GROUP..end).step_by(block_rows) {
            let rows = first..end.min(first + block_rows);
            worker.wide.resize(rows.len() * self.stride, 0);
            vectorised(
                #[inline(always)]
                || {
                    worker
                        .wide
                        .iter_mut()
                        .zip(self.codes_from(first))
                        .for_each(|(wide, &code)| *wide = code.into())
                },
            );
            let block = Block {
                codes: worker.wide.as_chunks().0,
                sizes: &self.sizes[rows.clone()],
                squares: squares.get(rows).unwrap_or_default(),
            };
            for (panel, lists) in panels.iter().zip(worker.lists.chunks_mut(LANES)) {
                let mut cuts = std::array::from_fn(|lane| {
                    lists.get(lane).map_or(f32::NEG_INFINITY, |list| list.cut)
                });
                let hit = |row: usize, lane: usize, score| {
                    if first + row < self.rows && lists[lane].without != Some(first + row) {
                        lists[lane].push(first + row, score);
                    }
                    lists[lane].cut
                };
                match self.kernels {
                    #[cfg(target_arch = "x86_64")]
                    Kernels::Avx2(_, Some(vnni)) => vnni.below_cuts(block, panel, &mut cuts, hit),
                    #[cfg(target_arch = "x86_64")]
                    Kernels::Avx2(simd, None) => {
                        super::avx2::below_cuts(simd, block, panel, &mut cuts, hit)
                    }
                    Kernels::Portable => portable::below_cuts(block, panel, &mut cuts, hit),
                }
            }
        }
    }
}

#[inline(always)]
fn stretched_square(codes: &[i8], stretches: &[f32]) -> f32 {
    let mut sums = [0.0; super::WORD];
    for (codes, stretches) in codes
        .as_chunks::<{ super::WORD }>()
        .0
        .iter()
        .zip(stretches.as_chunks::<{ super::WORD }>().0)
    {
        for lane in 0..super::WORD {
            sums[lane] += f32::from(codes[lane]).powi(2) * stretches[lane];
        }
    }
    sums.iter().sum()
}

struct Worker {
    lists: Vec<Lowest>,
    wide: Vec<i16>,
}

impl Worker {
    fn new(asks: &[Ask]) -> Self {
        let list = |&Ask {
                        count,
                        cut,
                        without,
                        ..
                    }: &Ask| Lowest {
            without,
            keys: Vec::with_capacity(2 * count),
            count,
            cut,
        };
        Self {
            lists: asks.iter().map(list).collect(),
            wide: Vec::new(),
        }
    }

    fn merge(mut self, other: Self) -> Self {
        self.lists
            .iter_mut()
            .zip(other.lists)
            .for_each(|(list, other)| list.keys.extend(other.keys));
        self
    }
}

/// The lowest scores seen. A key orders as its score and then its row, which makes selecting cheap.
struct Lowest {
    keys: Vec<u64>,
    without: Option<usize>,
    count: usize,
    cut: f32,
}

/// Turns a float's bits into an integer of the same order, and back.
fn flip(bits: i32) -> i32 {
    bits ^ ((bits >> 31) as u32 >> 1) as i32
}

fn score_of(key: u64) -> f32 {
    f32::from_bits(flip((key >> 32) as i32 ^ i32::MIN) as u32)
}

impl Lowest {
    #[inline(always)]
    fn push(&mut self, row: usize, score: f32) {
        // Adding zero turns −0 into 0.
        let order = (flip((score + 0.0).to_bits() as i32) ^ i32::MIN) as u32;
        self.keys.push(u64::from(order) << 32 | row as u64);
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

    fn into_bounds(mut self, probe: &Probe) -> Vec<Least> {
        self.trim();
        let entry = |&key: &u64| Least {
            value: probe.bound(score_of(key)),
            index: key as u32 as usize,
        };
        self.keys.iter().map(entry).collect()
    }
}
