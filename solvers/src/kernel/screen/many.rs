//! The rows of lowest score for many probes at once, as an integer matrix product.
//!
//! The rows are whitened, and are read from the longest down. By Cauchy–Schwarz a probe may stop where the rest are
//! too short to matter; and one that has found plenty of rows behind its plane need not go on.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::layout::{Block, LANES, Pairs, Panel, WORD};
use super::{Columns, GROUP, Kernels, Probe, Screen, allocate, portable};
use crate::Points;
use crate::kernel::scan::Least;
use crate::kernel::whitening::Whitening;
use crate::kernel::{norm, prefetch, team, vectorised};

/// A block's widened codes stay in the first or second cache while the panels pass over it.
const BLOCK_CODES: usize = 16_000;

/// The rows before the first place at which a probe may stop. Each later stretch adds half as many as came before.
const FIRST_STRETCH: usize = 256;

/// Bytes. A copy up to this size is put in order, after which a pass need not gather its rows. A larger one stays as it
/// is, since moving it would take its memory again, and its passes serve enough probes to repay the gathering.
const MOST_BYTES_TO_MOVE: usize = 16 << 20;

/// A quantised copy of the whitened rows.
#[derive(Debug)]
pub(crate) struct SortedScreen {
    screen: Screen,
    /// Whether the screen's codes have been moved into `order`.
    is_in_order: bool,
    /// The rows by falling length, to within a per cent; and in that order their sizes, and their squared lengths
    /// as far as the codes tell. All fill whole groups.
    order: Vec<u32>,
    sizes: Vec<f32>,
    squares: Vec<f32>,
    /// For each group, a length that no row from there on exceeds.
    lengths: Vec<f32>,
}

/// A linear function of the whitened rows, and the rows that it is to bring back.
pub(crate) struct Request {
    probe: Probe,
    length: f64,
    /// What each unit of a row's squared length adds to its score.
    curvature: f32,
    /// The most rows wanted.
    pub(crate) count: usize,
    /// No value at or above this is listed.
    pub(crate) cutoff: f64,
    /// The rest need not be read once none of them can be below this.
    pub(crate) enough: f64,
    /// Or once so many rows are certainly below zero.
    pub(crate) plenty: usize,
    /// A row that must not be listed.
    pub(crate) without: Option<usize>,
}

impl Request {
    /// For shift + slopes·z. `None` at scales where the bounds would not hold.
    pub(crate) fn new(slopes: &[f64], shift: f64, count: usize) -> Option<Self> {
        Some(Self {
            probe: Probe::new(slopes, shift)?,
            length: Some(norm(slopes)).filter(|length| (1e-140..1e140).contains(length))?,
            curvature: 0.0,
            count,
            cutoff: f64::INFINITY,
            enough: f64::INFINITY,
            plenty: usize::MAX,
            without: None,
        })
    }

    /// For ‖z‖²/2 − image·z, whose lowest rows are about the nearest to `image`. Their values bound nothing.
    pub(crate) fn nearest(image: &[f64], count: usize) -> Option<Self> {
        let slopes: Vec<f64> = image.iter().map(|value| -value).collect();
        let mut request = Self::new(&slopes, 0.0, count)?;
        (request.curvature, request.probe.slack) = ((0.5 / request.probe.unit) as f32, 0.0);
        request.curvature.is_normal().then_some(request)
    }

    /// For normal·(v − origin), where the rows v have this `whitening`.
    pub(crate) fn along(
        whitening: &Whitening,
        normal: &[f64],
        origin: &[f64],
        count: usize,
    ) -> Option<Self> {
        let terms = (normal.iter().zip(&whitening.centre).zip(origin))
            .map(|((entry, centre), origin)| entry * (centre - origin));
        let (shift, size) = terms.fold((0.0, 0.0), |(shift, size), term| {
            (shift + term, size + term.abs())
        });
        let rounding = (normal.len() + 4) as f64 * (4.0 * f64::EPSILON * size + f64::MIN_POSITIVE);
        Self::new(&whitening.slopes_in_z(normal), shift - rounding, count)
    }
}

/// What a request brings back.
pub(crate) struct Listing {
    /// The lowest of the rows read, with lower bounds on their values, in no fixed order.
    pub(crate) rows: Vec<Least>,
    /// A lower bound on the values of the rows that were not read.
    pub(crate) unread: f64,
    pub(crate) rows_read: usize,
    /// Whether it found plenty of rows below zero.
    pub(crate) has_plenty: bool,
}

impl Listing {
    /// Of a pass that has read all `n` rows.
    pub(crate) fn of_all(rows: Vec<Least>, n: usize) -> Self {
        Self {
            rows,
            unread: f64::INFINITY,
            rows_read: n,
            has_plenty: false,
        }
    }
}

impl SortedScreen {
    /// One pass. `None` without the memory.
    pub(crate) fn build(points: Points, whitening: &Whitening) -> Option<Self> {
        Self::build_with(Kernels::best(), points, whitening)
    }

    pub(super) fn build_with(
        kernels: Kernels,
        points: Points,
        whitening: &Whitening,
    ) -> Option<Self> {
        let (n, dim) = (points.len(), whitening.dim());
        let mut screen = match whitening.only_scales() {
            false => Screen::encode(
                kernels,
                points,
                Columns::new(vec![0.0; dim], vec![1.0; dim]),
                Some(whitening),
            ),
            true => Screen::encode(
                kernels,
                points,
                Columns::new(whitening.centre.clone(), whitening.spread.clone()),
                None,
            ),
        }?;
        // Each code is within half of the true value over the row's size.
        let (mut lengths, blur) = (vec![0.0; n], 0.51 * (dim as f32).sqrt());
        let share = team::share_rows(n, dim / 8 + 1);
        lengths
            .par_chunks_mut(share)
            .enumerate()
            .for_each(|(index, lengths)| {
                vectorised(
                    #[inline(always)]
                    || {
                        for (row, length) in (index * share..).zip(lengths) {
                            let square: i32 = screen.codes_from(row)[..dim]
                                .iter()
                                .map(|&code| i32::from(code).pow(2))
                                .sum();
                            *length = ((square as f32).sqrt() * 1.0001 + blur) * screen.sizes[row];
                        }
                    },
                );
            });
        let mut order = by_falling(&lengths);
        let longest = order
            .chunks(GROUP)
            .rev()
            .scan(0.0, |longest: &mut f32, rows| {
                *longest = rows
                    .iter()
                    .fold(*longest, |longest, &row| lengths[row as usize].max(longest));
                Some(*longest)
            });
        let mut longest: Vec<f32> = longest.collect();
        longest.reverse();
        order.resize(n.next_multiple_of(GROUP), n as u32);
        let sizes: Vec<f32> = order
            .iter()
            .map(|&row| screen.sizes[row as usize])
            .collect();
        let square = |(&row, size): (&u32, &f32)| {
            lengths.get(row as usize).map_or(f32::MAX, |length| {
                (length - blur * size).powi(2).min(f32::MAX)
            })
        };
        let squares = order.iter().zip(&sizes).map(square).collect();
        let (stride, is_in_order) = (screen.stride, n * screen.stride <= MOST_BYTES_TO_MOVE);
        if is_in_order {
            let mut codes = allocate(screen.codes.len())?;
            let rows = codes
                .par_chunks_mut(stride)
                .zip(&order)
                .with_min_len(team::PARALLEL_VALUES / stride + 1);
            rows.for_each(|(codes, &row)| {
                codes.copy_from_slice(&screen.codes[row as usize * stride..][..stride])
            });
            screen.codes = codes;
        }
        Some(Self {
            screen,
            is_in_order,
            order,
            sizes,
            squares,
            lengths: longest,
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.screen.rows * self.screen.stride
    }

    /// What each request brings back does not depend on the others, nor on whether it `shares_rows` among threads.
    pub(crate) fn lowest(&self, requests: &[Request], shares_rows: bool) -> Vec<Listing> {
        let mut lists: Vec<Lowest> = requests.iter().map(Lowest::new).collect();
        let mut listings: Vec<Option<Listing>> = requests.iter().map(|_| None).collect();
        let (mut live, mut panels, mut wide): (Vec<usize>, _, _) =
            ((0..requests.len()).collect(), Vec::new(), Vec::new());
        let mut first = 0;
        while !live.is_empty() {
            let end = (first + first / 2)
                .max(FIRST_STRETCH)
                .next_multiple_of(GROUP)
                .min(self.order.len());
            if panels.is_empty() {
                panels = live
                    .chunks(LANES)
                    .map(|live| self.panel(live.iter().map(|&place| &requests[place].probe)))
                    .collect();
            }
            if shares_rows {
                let start = || {
                    (
                        lists.iter().map(Lowest::emptied).collect::<Vec<_>>(),
                        Vec::new(),
                    )
                };
                let visit = |(lists, wide): &mut (Vec<Lowest>, Vec<i16>), groups: Range<usize>| {
                    self.score_rows(
                        &panels,
                        groups.start * GROUP..groups.end * GROUP,
                        lists,
                        wide,
                    );
                    ControlFlow::Continue(())
                };
                let merge = |mut a: (Vec<Lowest>, _), b: (Vec<Lowest>, _)| {
                    a.0.iter_mut()
                        .zip(b.0)
                        .for_each(|(list, other)| list.absorb(other));
                    a
                };
                let found = team::fold(
                    first / GROUP..end / GROUP,
                    self.screen.stride * panels.len(),
                    start,
                    visit,
                    merge,
                )
                .0;
                lists
                    .iter_mut()
                    .zip(found)
                    .for_each(|(list, other)| list.absorb(other));
            } else {
                self.score_rows(&panels, first..end, &mut lists, &mut wide);
            }
            first = end;
            let (longest, before) = (self.lengths.get(end / GROUP), live.len());
            let mut places = std::mem::take(&mut live).into_iter();
            lists.retain_mut(|list| {
                let place = places.next().expect("a place for each list");
                let Request {
                    probe,
                    length,
                    enough,
                    plenty,
                    ..
                } = &requests[place];
                let unread = longest.map_or(f64::INFINITY, |&longest| {
                    probe.shift - length * f64::from(longest)
                });
                // Which rows were ever listed depends on the threads, so those that are listed now decide.
                let has_plenty =
                    list.behind >= *plenty && list.listed_behind(probe, &self.sizes) >= *plenty;
                if unread < *enough && !has_plenty {
                    live.push(place);
                    return true;
                }
                listings[place] = Some(Listing {
                    rows: list.bounds(probe, &self.order),
                    unread,
                    rows_read: end.min(self.screen.rows),
                    has_plenty,
                });
                false
            });
            if live.len() < before {
                panels.clear();
            }
        }
        listings.into_iter().flatten().collect()
    }

    fn panel<'p>(&self, probes: impl Iterator<Item = &'p Probe>) -> Panel {
        let mut panel = Panel {
            weights: vec![Pairs::default(); self.screen.stride / 2],
            slacks: [0.0; LANES],
        };
        for (lane, probe) in probes.enumerate() {
            for (pairs, &pair) in panel.weights.iter_mut().zip(probe.weights.as_chunks().0) {
                pairs.0[lane] = pair;
            }
            panel.slacks[lane] = probe.slack;
        }
        panel
    }

    /// `places` are whole groups of the order.
    fn score_rows(
        &self,
        panels: &[Panel],
        places: Range<usize>,
        lists: &mut [Lowest],
        wide: &mut Vec<i16>,
    ) {
        let (stride, n) = (self.screen.stride, self.screen.rows);
        let block_rows = (BLOCK_CODES / stride).clamp(1, 512).next_multiple_of(GROUP);
        for first in places.clone().step_by(block_rows) {
            let places = first..places.end.min(first + block_rows);
            self.widen(places.clone(), wide);
            let block = Block {
                codes: wide[..places.len() * stride].as_chunks().0,
                sizes: &self.sizes[places.clone()],
            };
            let squares = &self.squares[places];
            let least_square = squares.iter().copied().fold(f32::MAX, f32::min);
            for (panel, lists) in panels.iter().zip(lists.chunks_mut(LANES)) {
                let mut cuts = std::array::from_fn(|lane| {
                    lists
                        .get(lane)
                        .map_or(f32::NEG_INFINITY, |list| list.linear_cut(least_square))
                });
                let hit = |row: usize, lane: usize, score: f32| {
                    let list = &mut lists[lane];
                    let score = score + list.curvature * squares[row];
                    if first + row < n
                        && score <= list.cut
                        && list.without != self.order[first + row]
                    {
                        list.push(
                            first + row,
                            score,
                            score + 2.0 * panel.slacks[lane] * block.sizes[row],
                        );
                    }
                    list.linear_cut(least_square)
                };
                match self.screen.kernels {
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

    /// The codes of the rows at `places`, in 16 bits. A row's last word runs into the next row, which writes over it.
    fn widen(&self, places: Range<usize>, wide: &mut Vec<i16>) {
        const ROWS_AHEAD: usize = 8;
        let (stride, words) = (self.screen.stride, self.screen.stride.div_ceil(WORD));
        wide.resize(wide.len().max(places.len() * stride + WORD), 0);
        vectorised(
            #[inline(always)]
            || {
                if self.is_in_order {
                    let codes = &self.screen.codes_from(places.start)[..places.len() * stride];
                    return (wide.iter_mut().zip(codes))
                        .for_each(|(wide, &code)| *wide = code.into());
                }
                for (row, place) in places.enumerate() {
                    if let Some(&later) = self.order.get(place + ROWS_AHEAD) {
                        prefetch(&self.screen.codes_from(later as usize)[..stride]);
                    }
                    let codes = &self
                        .screen
                        .codes_from(self.order[place] as usize)
                        .as_chunks::<WORD>()
                        .0[..words];
                    for (wide, codes) in wide[row * stride..]
                        .as_chunks_mut::<WORD>()
                        .0
                        .iter_mut()
                        .zip(codes)
                    {
                        *wide = codes.map(i16::from);
                    }
                }
            },
        );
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

/// The lowest scores seen. A key orders as its score and then its place, which makes selecting cheap.
struct Lowest {
    keys: Vec<u64>,
    count: usize,
    cut: f32,
    curvature: f32,
    without: u32,
    /// The score of a value of zero, and the rows found certainly below it.
    zero: f32,
    behind: usize,
}

/// Turns a float's bits into an integer of the same order, and back.
fn flip(bits: i32) -> i32 {
    bits ^ ((bits >> 31) as u32 >> 1) as i32
}

fn score_of(key: u64) -> f32 {
    f32::from_bits(flip((key >> 32) as i32 ^ i32::MIN) as u32)
}

impl Lowest {
    fn new(request: &Request) -> Self {
        Self {
            keys: Vec::with_capacity(2 * request.count),
            count: request.count,
            cut: request.probe.cut(request.cutoff).next_up(),
            curvature: request.curvature,
            without: request.without.map_or(u32::MAX, |row| row as u32),
            zero: request.probe.cut(0.0),
            behind: 0,
        }
    }

    fn emptied(&self) -> Self {
        Self {
            keys: Vec::new(),
            behind: 0,
            ..*self
        }
    }

    /// What the linear part of a score must be below, for a row of at least this squared length to be listed.
    #[inline(always)]
    fn linear_cut(&self, square: f32) -> f32 {
        if self.curvature == 0.0 {
            self.cut
        } else {
            (self.cut.next_up() - self.curvature * square).next_up()
        }
    }

    fn absorb(&mut self, other: Self) {
        self.keys.extend(other.keys);
        self.behind += other.behind;
        self.trim();
    }

    /// The row at `place` has this `score`, and its value's score is at most `ceiling`.
    #[inline(always)]
    fn push(&mut self, place: usize, score: f32, ceiling: f32) {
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

    fn listed_behind(&mut self, probe: &Probe, sizes: &[f32]) -> usize {
        self.trim();
        self.keys
            .iter()
            .filter(|&&key| {
                score_of(key) + 2.0 * probe.slack * sizes[key as u32 as usize] < self.zero
            })
            .count()
    }

    fn bounds(&mut self, probe: &Probe, order: &[u32]) -> Vec<Least> {
        self.trim();
        let entry = |&key: &u64| Least {
            value: probe.bound(score_of(key)),
            index: order[key as u32 as usize] as usize,
        };
        self.keys.iter().map(entry).collect()
    }
}
