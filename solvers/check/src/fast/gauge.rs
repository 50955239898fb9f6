//! The gauge of many points at once: each one's largest product b·y with a polytope's planes, with SIMD across the points.

use std::ops::Mul;

use super::sectors::Sectors;
use crate::fast::plan;
use crate::fast::widest::widest;
use crate::plain::whitening::Whitening;

/// The points that are mapped at once, and that share a pass over some planes.
const BLOCK: usize = 256;
const GROUP: usize = 16;

/// A squared length beyond which an overflow could pass for a small gauge.
const LONGEST: f64 = 1e200;

#[derive(Debug)]
pub(crate) struct Gauge {
    pub(crate) dim: usize,
    pub(crate) map: Whitening,
    /// One after another.
    pub(crate) planes: Vec<f64>,
    /// The same in f32.
    pub(crate) rough_planes: Vec<f32>,
    /// The largest squared length of a plane's b.
    pub(crate) longest: f64,
    /// The error of a gauge in f64, as a share of it.
    pub(crate) rounding: f64,
    /// A point whose squared length is at most this is below every plane.
    pub(crate) ball: f64,
    /// The planes that a point is tried against on average, if it is sorted by sector.
    pub(crate) tried: usize,
    pub(crate) sectors: Option<Sectors>,
}

/// How much a caller needs to know.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    /// The largest product with any plane at all.
    EveryPlane,
    /// The largest with the planes of the point's sector.
    Value,
    /// That, but 0 will do for a point that is below every plane.
    ValueOutside,
    /// That, and a lower bound will do for a point that is well outside.
    Side,
}

impl Gauge {
    /// The gauges of `points`, which are NaN where they are unknown; and the products that they took.
    pub(crate) fn of(&self, points: &[f64], need: Need) -> (Vec<f64>, usize) {
        let run = match self.dim {
            1 => Self::in_dimension::<1>,
            2 => Self::in_dimension::<2>,
            3 => Self::in_dimension::<3>,
            4 => Self::in_dimension::<4>,
            5 => Self::in_dimension::<5>,
            6 => Self::in_dimension::<6>,
            7 => Self::in_dimension::<7>,
            _ => Self::in_dimension::<8>,
        };
        run(self, points, need)
    }

    fn in_dimension<const M: usize>(&self, points: &[f64], need: Need) -> (Vec<f64>, usize) {
        let (points, planes) = (points.as_chunks::<M>().0, self.planes.as_chunks::<M>().0);
        let sectors = self.sectors.as_ref().filter(|_| need != Need::EveryPlane);
        let is_exact = matches!(need, Need::EveryPlane | Need::Value);
        let tries_planes = need == Need::EveryPlane || plan::tries_planes(M, self.tried);
        let is_direct = need == Need::EveryPlane
            || (tries_planes && plan::tries_every_plane(M, planes.len(), self.tried, is_exact));
        let (mut gauges, mut products) = (Vec::with_capacity(points.len()), M * points.len());
        let (mut columns, mut squares, mut found) = ([[0.0; BLOCK]; M], [0.0; BLOCK], [0.0; BLOCK]);
        // The points that wait for the planes, each with its place and its sector.
        let mut waiting: Vec<([f64; M], u32, u32)> = Vec::new();
        widest(
            #[inline(always)]
            || {
                let ball = if is_exact { -1.0 } else { self.ball };
                for block in points.chunks(BLOCK) {
                    let (first, count) = (gauges.len(), block.len());
                    self.whiten(block, &mut columns, &mut squares);
                    if is_direct {
                        every_plane::<f64, M, GROUP>(planes, &columns, count, &mut found);
                        gauges.extend((found[..count].iter().zip(&squares)).map(
                            |(&gauge, &square)| if square < LONGEST { gauge } else { f64::NAN },
                        ));
                        products += count * planes.len();
                        continue;
                    }
                    let beyond: usize = squares[..count]
                        .iter()
                        .map(|&square| usize::from(square > ball))
                        .sum();
                    if !is_exact
                        && tries_planes
                        && plan::sifts_in_f32(M, planes.len(), self.tried, beyond, count)
                    {
                        self.sift(&columns, &squares, count, need, &mut found);
                        products += count * planes.len();
                    } else {
                        (0..BLOCK).for_each(|lane| {
                            found[lane] = if squares[lane] <= ball { 0.0 } else { f64::NAN }
                        });
                    }
                    gauges.extend_from_slice(&found[..count]);
                    for word in (0..count.div_ceil(64)).filter(|_| tries_planes) {
                        let (found, squares) = (
                            &found.as_chunks::<64>().0[word],
                            &squares.as_chunks::<64>().0[word],
                        );
                        let mut marks = 0_u64;
                        for bit in 0..64 {
                            marks |=
                                u64::from(found[bit].is_nan() & (squares[bit] < LONGEST)) << bit;
                        }
                        marks &= u64::MAX >> (64 * (word + 1)).saturating_sub(count);
                        while marks != 0 {
                            let (lane, mut point) = (
                                (64 * word + marks.trailing_zeros() as usize) % BLOCK,
                                [0.0; M],
                            );
                            (0..M).for_each(|k| point[k] = columns[k][lane]);
                            let sector = if let Some(sectors) = sectors {
                                sectors.of(&point)
                            } else {
                                0
                            };
                            waiting.push((point, (first + lane) as u32, sector as u32));
                            marks &= marks - 1;
                        }
                    }
                }
                let (order, ends) =
                    by_sector(&waiting, sectors.map_or(1, |sectors| sectors.planes.len()));
                let mut start = 0;
                for (sector, &end) in ends.iter().enumerate() {
                    let numbers = sectors.map(|sectors| &sectors.planes[sector]);
                    let members = &order[std::mem::replace(&mut start, end as usize)..end as usize];
                    products += members.len() * numbers.map_or(planes.len(), Vec::len);
                    for group in members.chunks(GROUP) {
                        let mut group_columns = [[0.0; GROUP]; M];
                        for (lane, &member) in group.iter().enumerate().take(GROUP) {
                            let point = &waiting[member as usize].0;
                            (0..M).for_each(|k| group_columns[k][lane] = point[k]);
                        }
                        let largest = match numbers {
                            Some(numbers) => largest_products(
                                numbers.iter().map(|&number| &planes[number as usize]),
                                &group_columns,
                            ),
                            None => largest_products(planes.iter(), &group_columns),
                        };
                        for (&member, largest) in group.iter().zip(largest) {
                            gauges[waiting[member as usize].1 as usize] = largest;
                        }
                    }
                }
            },
        );
        (gauges, products)
    }

    /// Tries every plane in f32. A point gets 0 if it is surely below them all, a lower bound if that meets the `need`,
    /// and otherwise NaN.
    #[inline(always)]
    fn sift<const M: usize>(
        &self,
        columns: &[[f64; BLOCK]; M],
        squares: &[f64; BLOCK],
        count: usize,
        need: Need,
        found: &mut [f64; BLOCK],
    ) {
        // A product in f32 errs by at most (M + 3)·2⁻²⁴·‖b‖·‖y‖, which is under half of this where `squares` allows.
        const DOUBT: f64 = 1e-3;
        let longest = (DOUBT / (M + 3) as f64 / f64::from(f32::EPSILON)).powi(2) / self.longest;
        let outside = if need == Need::Side {
            1.0 + 2.0 * DOUBT
        } else {
            f64::INFINITY
        };
        let (mut rough, mut largest) = ([[0.0_f32; BLOCK]; M], [0.0; BLOCK]);
        for k in 0..M {
            (0..BLOCK).for_each(|lane| rough[k][lane] = columns[k][lane] as f32);
        }
        every_plane::<f32, M, { 2 * GROUP }>(
            self.rough_planes.as_chunks().0,
            &rough,
            count,
            &mut largest,
        );
        for lane in 0..BLOCK {
            let (gauge, is_short) = (f64::from(largest[lane]), squares[lane] < longest.min(1e30));
            let bound = if is_short & (gauge > outside) {
                gauge - DOUBT
            } else {
                f64::NAN
            };
            found[lane] = if is_short & (gauge < 1.0 - DOUBT - self.rounding) {
                0.0
            } else {
                bound
            };
        }
    }

    #[inline(always)]
    fn whiten<const M: usize>(
        &self,
        block: &[[f64; M]],
        columns: &mut [[f64; BLOCK]; M],
        squares: &mut [f64; BLOCK],
    ) {
        let Whitening {
            centre,
            start,
            forward,
            ..
        } = self.map;
        for lane in 0..block.len().min(BLOCK) {
            let mut square = 0.0;
            for k in 0..M {
                let mut y = start[k];
                for i in 0..M {
                    y = (block[lane][i] - centre[i]).mul_add(forward[i][k], y);
                }
                columns[k][lane] = y;
                square = y.mul_add(y, square);
            }
            squares[lane] = square;
        }
    }
}

/// The places in `waiting` in order of sector, and where each of the `sectors` ends among them.
fn by_sector<P>(waiting: &[(P, u32, u32)], sectors: usize) -> (Vec<u32>, Vec<u32>) {
    let (mut order, mut ends) = (vec![0; waiting.len()], vec![0; sectors + 1]);
    waiting
        .iter()
        .for_each(|entry| ends[entry.2 as usize + 1] += 1);
    (1..sectors).for_each(|sector| ends[sector] += ends[sector - 1]);
    for (place, entry) in waiting.iter().enumerate() {
        order[ends[entry.2 as usize] as usize] = place as u32;
        ends[entry.2 as usize] += 1;
    }
    ends.pop();
    (order, ends)
}

/// A precision for the products.
trait Real: Copy + Default + PartialOrd + Mul<Output = Self> {
    fn times_plus(self, factor: Self, sum: Self) -> Self;
}

impl Real for f32 {
    #[inline(always)]
    fn times_plus(self, factor: Self, sum: Self) -> Self {
        self.mul_add(factor, sum)
    }
}

impl Real for f64 {
    #[inline(always)]
    fn times_plus(self, factor: Self, sum: Self) -> Self {
        self.mul_add(factor, sum)
    }
}

/// For the first `count` points, the largest product with any plane.
#[inline(always)]
fn every_plane<T: Real, const M: usize, const N: usize>(
    planes: &[[T; M]],
    columns: &[[T; BLOCK]; M],
    count: usize,
    out: &mut [T; BLOCK],
) {
    for (group, out) in out
        .as_chunks_mut::<N>()
        .0
        .iter_mut()
        .enumerate()
        .take(count.div_ceil(N))
    {
        let mut group_columns = [[T::default(); N]; M];
        (0..M).for_each(|k| group_columns[k] = columns[k].as_chunks().0[group]);
        *out = largest_products(planes.iter(), &group_columns);
    }
}

#[inline(always)]
fn largest_products<'p, T: Real + 'p, const M: usize, const N: usize>(
    planes: impl Iterator<Item = &'p [T; M]>,
    columns: &[[T; N]; M],
) -> [T; N] {
    let mut largest = [T::default(); N];
    for plane in planes {
        for lane in 0..N {
            let mut product = plane[0] * columns[0][lane];
            for k in 1..M {
                product = plane[k].times_plus(columns[k][lane], product);
            }
            largest[lane] = if largest[lane] > product {
                largest[lane]
            } else {
                product
            };
        }
    }
    largest
}
