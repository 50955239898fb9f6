//! The rows of lowest score for many probes at once, as an integer matrix product.
//!
//! The rows are whitened, and are read from the longest down. By Cauchy–Schwarz a probe may stop where the rest are
//! too short to matter; and one that has found plenty of rows behind its plane need not go on.

mod lowest;
mod request;
mod selection;

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use self::lowest::Lowest;
pub(crate) use self::request::{Listing, Request};
pub(crate) use self::selection::Selection;
use super::layout::{Block, Code, LANES, Layout, Product, WORD};
use super::portable::Portable;
use super::{Columns, GROUP, Kernels, Screen, allocate};
use crate::Points;
use crate::kernel::whitening::Whitening;
use crate::kernel::{prefetch, team, vectorised};

/// A block's codes stay in the first or second cache while the panels pass over it.
const BLOCK_BYTES: usize = 24_000;

/// The rows before the first place at which a probe may stop. Each later stretch adds half as many as came before.
const FIRST_STRETCH: usize = 256;

/// Bytes. A copy up to this size is put in order, after which a pass need not gather its rows. A larger one stays as it
/// is, since moving it would take its memory again, and its passes serve enough probes to repay the gathering.
const MOST_BYTES_TO_MOVE: usize = 16 << 20;

/// A quantised copy of the whitened rows.
#[derive(Debug)]
pub(crate) struct SortedScreen {
    screen: Screen,
    /// Whether the screen's codes have been moved into the order of `all`.
    is_in_order: bool,
    pub(crate) all: Selection,
}

/// A pass over some rows of a copy, with some instructions.
#[derive(Clone, Copy)]
struct Pass<'a, P> {
    screen: &'a Screen,
    selection: &'a Selection,
    /// Where the codes for each place are, unless they are at that place.
    slots: Option<&'a [u32]>,
    product: P,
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
        let (mut screen, unmapped) = match whitening.only_scales() {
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

        let square = |row: usize| {
            let by_codes = || Some((lengths.get(row)? - blur * screen.sizes[row]).powi(2));
            (unmapped.get(row).copied().or_else(by_codes))
                .map_or(f32::MAX, |square| square.min(f32::MAX))
        };
        let all = Selection::of_all(&lengths, |row| screen.sizes[row], square);
        let (stride, is_in_order) = (screen.stride, n * screen.stride <= MOST_BYTES_TO_MOVE);
        if is_in_order {
            let mut codes = allocate(screen.codes.len())?;
            let rows = codes
                .par_chunks_mut(stride)
                .zip(&all.rows)
                .with_min_len(team::PARALLEL_VALUES / stride + 1);
            rows.for_each(|(codes, &row)| {
                codes.copy_from_slice(&screen.codes[row as usize * stride..][..stride])
            });
            screen.codes = codes;
        }
        Some(Self {
            screen,
            is_in_order,
            all,
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.screen.rows * self.screen.stride
    }

    /// What each request brings back does not depend on the others, nor on whether it `shares_rows` among threads.
    pub(crate) fn lowest(
        &self,
        selection: &Selection,
        requests: &[Request],
        shares_rows: bool,
    ) -> Vec<Listing> {
        match self.screen.kernels {
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx2(_, Some(vnni)) => {
                self.pass(selection, vnni).lowest(requests, shares_rows)
            }
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx2(simd, None) => self.pass(selection, simd).lowest(requests, shares_rows),
            Kernels::Portable => self.pass(selection, Portable).lowest(requests, shares_rows),
        }
    }

    fn pass<'a, P>(&'a self, selection: &'a Selection, product: P) -> Pass<'a, P> {
        Pass {
            screen: &self.screen,
            selection,
            slots: match self.is_in_order {
                true => selection.places.as_deref(),
                false => Some(&selection.rows),
            },
            product,
        }
    }
}

impl<P: Product> Pass<'_, P> {
    fn lowest(self, requests: &[Request], shares_rows: bool) -> Vec<Listing> {
        let width = self.screen.stride.next_multiple_of(P::Panel::STEP);
        let probe = |&place: &usize| {
            (
                &requests[place].probe.weights[..],
                requests[place].probe.slack,
            )
        };
        let mut lists: Vec<Lowest> = requests.iter().map(Lowest::new).collect();
        let mut listings: Vec<Option<Listing>> = requests.iter().map(|_| None).collect();
        let (mut live, mut panels, mut wide): (Vec<usize>, _, _) =
            ((0..requests.len()).collect(), Vec::new(), Vec::new());
        let mut first = 0;
        while !live.is_empty() {
            let end = (first + first / 2)
                .max(FIRST_STRETCH)
                .next_multiple_of(GROUP)
                .min(self.selection.rows.len());
            if panels.is_empty() {
                panels =
                    (live
                        .par_chunks(LANES)
                        .with_min_len(if shares_rows { 2 } else { usize::MAX }))
                    .map(|live| P::Panel::new(width, live.iter().map(probe)))
                    .collect();
            }
            if shares_rows {
                let start = || {
                    (
                        lists.iter().map(Lowest::emptied).collect::<Vec<_>>(),
                        Vec::new(),
                    )
                };
                let visit = |(lists, wide): &mut (Vec<Lowest>, Vec<Code<P>>),
                             groups: Range<usize>| {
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
            let (longest, before) = (self.selection.lengths.get(end / GROUP), live.len());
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
                let has_plenty = list.behind >= *plenty
                    && list.listed_behind(probe, &self.selection.sizes) >= *plenty;
                if unread < *enough && !has_plenty {
                    live.push(place);
                    return true;
                }
                listings[place] = Some(Listing {
                    rows: list.bounds(probe, &self.selection.rows),
                    unread,
                    rows_read: end.min(self.selection.len),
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

    /// `places` are whole groups of the selection.
    fn score_rows(
        self,
        panels: &[P::Panel],
        places: Range<usize>,
        lists: &mut [Lowest],
        wide: &mut Vec<Code<P>>,
    ) {
        let (stride, n) = (
            self.screen.stride.next_multiple_of(P::Panel::STEP),
            self.selection.len,
        );
        let block_rows = (BLOCK_BYTES / size_of::<Code<P>>() / stride)
            .clamp(64, 1024)
            .next_multiple_of(GROUP);
        for first in places.clone().step_by(block_rows) {
            let places = first..places.end.min(first + block_rows);
            self.gather(places.clone(), wide);
            let block = Block {
                codes: &wide[..places.len() * stride],
                lengths: &self.selection.lengths[first / GROUP..places.end / GROUP],
                sizes: &self.selection.sizes[places.clone()],
            };
            let squares = &self.selection.squares[places];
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
                        && list.without != self.selection.rows[first + row]
                    {
                        list.push(
                            first + row,
                            score,
                            score + 2.0 * list.slack * block.sizes[row],
                        );
                    }
                    list.linear_cut(least_square)
                };
                self.product.below_cuts(block, panel, &mut cuts, hit);
            }
        }
    }

    /// The codes of the rows at `places`, as a product takes them. A row's last word runs into the next row, where the
    /// weights are zero or that row writes over it.
    fn gather(self, places: Range<usize>, wide: &mut Vec<Code<P>>) {
        const ROWS_AHEAD: usize = 8;
        let stride = self.screen.stride;
        let (width, words) = (
            stride.next_multiple_of(P::Panel::STEP),
            stride.div_ceil(WORD),
        );
        wide.resize(
            wide.len().max(places.len() * width + WORD),
            Default::default(),
        );
        vectorised(
            #[inline(always)]
            || {
                for (row, mut place) in places.enumerate() {
                    if let Some(slots) = self.slots {
                        if let Some(&later) = slots.get(place + ROWS_AHEAD) {
                            prefetch(&self.screen.codes_from(later as usize)[..stride]);
                        }
                        place = slots[place] as usize;
                    }
                    let codes = &self.screen.codes_from(place).as_chunks::<WORD>().0[..words];
                    for (wide, codes) in wide[row * width..]
                        .as_chunks_mut::<WORD>()
                        .0
                        .iter_mut()
                        .zip(codes)
                    {
                        *wide = codes.map(P::Panel::code);
                    }
                }
            },
        );
    }
}
