//! Many planes at once, by an exact product of bytes, on processors that do that four times as fast as one in f32.
//!
//! Like the [floating product](super::product), it can only clear rows. By Cauchy–Schwarz, a row that is shorter than
//! a plane's distance from the centre needs no product at all.

mod codes;
mod frame;
mod kernel;

use std::array::from_fn;

use rayon::prelude::*;

use self::codes::{GROUP, Group, LANES, PANEL, Padded, Panel, RowCodes, SPARE, dot, narrow};
use self::frame::Frame;
use self::kernel::Kernel;
use super::product::PlaneStatus;
use super::scaling::{Real, Scaling};
use crate::Points;
use crate::checker::Checker;
use crate::fast::plan;
use crate::plain::arithmetic::length;
use crate::plain::plane::Plane;

/// Beyond this dimension, the spare share does not cover the rounding of a length.
const WIDEST: usize = 1 << 14;

/// The rows on which the planes are first tried, and the doubts among those that send a plane to the floating product.
const TRIAL_ROWS: usize = 256;
const MOST_DOUBTS: usize = 16;

/// A doubt that f32 does not settle counts as this many.
const PLAIN_LOOP_COST: usize = 4;

impl Checker<'_> {
    /// The status of each plane after all the rows, where bytes serve it well.
    pub(crate) fn examine_in_bytes(
        &self,
        planes: &[&Plane],
        unit_cube: &Scaling,
    ) -> Vec<Option<PlaneStatus>> {
        let (n, dim) = (self.points.len(), unit_cube.columns.len());
        let mut found = vec![None; planes.len()];
        let Some(kernel) =
            Kernel::try_new().filter(|_| dim <= WIDEST && plan::checks_in_bytes(n, planes.len()))
        else {
            return found;
        };
        let frame = Frame::of(
            self.points,
            unit_cube,
            plan::decorrelates_checks(n, dim, planes.len()),
        );
        let product = Product {
            points: self.points,
            kernel,
            frame: &frame,
        };
        let mapped = Mapped::new(&frame, planes);
        let mut order = mapped.by_reach();

        let (trial, mut doubts) = (
            Vec::from_iter((0..n).step_by(n.div_ceil(TRIAL_ROWS))),
            vec![0; order.len()],
        );
        let mut panels = mapped.panels(&order);
        product.for_each_doubt(&trial, &panels, &mut Block::default(), |_, image, place| {
            doubts[place] += if mapped.clears(order[place], image) {
                1
            } else {
                PLAIN_LOOP_COST
            }
        });
        if doubts.iter().any(|&doubts| doubts > MOST_DOUBTS) {
            let mut doubts = doubts.into_iter();
            order.retain(|_| doubts.next() <= Some(MOST_DOUBTS));
            panels = mapped.panels(&order);
        }
        if !plan::checks_in_bytes(n, order.len()) {
            return found;
        }

        // A block's codes stay in the first or second cache, and its scratch in the second.
        let height = (16_384 / dim).clamp(96, 512).next_multiple_of(GROUP);
        let (blocks, nothing) = (n.div_ceil(height), || {
            vec![PlaneStatus::default(); order.len()]
        });
        let statuses = (0..blocks)
            .into_par_iter()
            .with_min_len(blocks.div_ceil(8 * rayon::current_num_threads()))
            .fold(
                || (nothing(), Block::default()),
                |(mut statuses, mut block), number| {
                    let rows = Vec::from_iter(number * height..n.min((number + 1) * height));
                    product.for_each_doubt(&rows, &panels, &mut block, |row, image, place| {
                        if !mapped.clears(order[place], image) {
                            statuses[place].settle(planes[order[place]], row, self.points)
                        }
                    });
                    (statuses, block)
                },
            )
            .map(|(statuses, _)| statuses)
            .reduce(nothing, PlaneStatus::merge_all);
        (order.iter().zip(statuses)).for_each(|(&plane, status)| found[plane] = Some(status));
        found
    }
}

/// A row in a frame, and no less than its length there.
type Image<'a> = (&'a Padded, f32);

/// The planes in a frame.
struct Mapped {
    dim: usize,
    /// Unit vectors, and their sizes.
    normals: Vec<[f32; LANES]>,
    sizes: Vec<[f32; 2]>,
    /// NaN for a plane that the frame does not serve.
    levels: Vec<f32>,
}

impl Mapped {
    fn new(frame: &Frame, planes: &[&Plane]) -> Self {
        const AT_ONCE: usize = 64;
        let dim = frame.scaling.columns.len();
        let part = |planes: &[&Plane]| {
            let mut normals = vec![0.0; planes.len() * dim];
            let levels: Vec<f64> = (normals.chunks_exact_mut(dim).zip(planes))
                .map(|(normal, plane)| frame.scaling.transform(plane, normal))
                .collect();
            frame.map_normals(&mut normals);
            let to_unit = |(normal, level): (&mut [f64], f64)| {
                let inverse = length(normal.iter().copied()).recip();
                normal.iter_mut().for_each(|entry| *entry *= inverse);
                match frame.error * inverse.max(1.0) <= f64::from(SPARE) / 4.0 {
                    true => ((level + f64::TINY) * inverse) as f32,
                    false => f32::NAN,
                }
            };
            let levels = normals
                .chunks_exact_mut(dim)
                .zip(levels)
                .map(to_unit)
                .collect();
            let mut narrowed = Vec::new();
            Self {
                dim,
                sizes: narrow(&normals, dim, &mut narrowed),
                normals: narrowed,
                levels,
            }
        };
        let parts: Vec<Self> = planes.par_chunks(AT_ONCE).map(part).collect();
        Self {
            dim,
            normals: parts
                .iter()
                .flat_map(|part| &part.normals)
                .copied()
                .collect(),
            sizes: parts.iter().flat_map(|part| &part.sizes).copied().collect(),
            levels: parts
                .iter()
                .flat_map(|part| &part.levels)
                .copied()
                .collect(),
        }
    }

    /// The planes that are served, in an order that gives each panel planes at about one distance from the centre.
    fn by_reach(&self) -> Vec<usize> {
        let mut order =
            Vec::from_iter((0..self.levels.len()).filter(|&plane| self.levels[plane].abs() < 1e30));
        order.sort_by(|&a, &b| self.levels[a].total_cmp(&self.levels[b]));
        order
    }

    fn normal(&self, plane: usize) -> &Padded {
        let width = self.dim.div_ceil(LANES);
        &self.normals[plane * width..][..width]
    }

    /// Whether a product in f32 shows a row, which has this `image` and `length`, to be beyond `plane`.
    fn clears(&self, plane: usize, (image, length): Image) -> bool {
        let level = self.levels[plane];
        dot(self.normal(plane), image) > level + SPARE * (level.abs() + length)
    }

    fn panels(&self, order: &[usize]) -> Vec<Panel> {
        let plane = |&plane: &usize| (self.normal(plane), self.sizes[plane][0], self.levels[plane]);
        (order.par_chunks(PANEL).with_min_len(4))
            .map(|planes| Panel::new(self.dim, planes.iter().map(plane)))
            .collect()
    }
}

#[derive(Clone, Copy)]
struct Product<'a> {
    points: Points<'a>,
    kernel: Kernel,
    frame: &'a Frame,
}

/// Room for some rows, at each stage of their way to bytes.
#[derive(Default)]
struct Block {
    images: Vec<f64>,
    spare: Vec<f64>,
    narrowed: Vec<[f32; LANES]>,
    codes: Vec<RowCodes>,
}

impl Product<'_> {
    /// Calls `doubt(row, image, place)` for each of `rows` that is not shown to be beyond the plane at that place in `panels`.
    fn for_each_doubt(
        self,
        rows: &[usize],
        panels: &[Panel],
        block: &mut Block,
        mut doubt: impl FnMut(usize, Image, usize),
    ) {
        let (scaling, dim) = (&self.frame.scaling, self.frame.scaling.columns.len());
        block.images.resize(rows.len() * dim, 0.0);
        scaling.scale_rows(self.points, rows.iter().copied(), &mut block.images);
        self.frame.map_rows(&mut block.images, &mut block.spare);
        let sizes = narrow(&block.images, dim, &mut block.narrowed);

        // Rows of about one length go together. Their places fit in the low bits of a key.
        let key = |(place, size): (usize, &[f32; 2])| !size[1].to_bits() >> 12 << 12 | place as u32;
        let mut keys: Vec<u32> = sizes.iter().enumerate().map(key).collect();
        keys.sort_unstable();
        let place = |at: usize| (keys[at.min(keys.len() - 1)] & 0xfff) as usize;
        let width = dim.div_ceil(LANES);
        let stride = width * LANES / 4;
        block
            .codes
            .resize(rows.len().div_ceil(GROUP) * stride, RowCodes::default());
        let encode = |(group, codes): (usize, &mut [RowCodes])| {
            let places: [usize; GROUP] = from_fn(|r| place(group * GROUP + r));
            let rows = places.map(|place| &block.narrowed[place * width..][..width]);
            Group::encode(rows, places.map(|place| sizes[place]), codes)
        };
        let groups: Vec<Group> = block
            .codes
            .chunks_exact_mut(stride)
            .enumerate()
            .map(encode)
            .collect();
        for (number, panel) in panels.iter().enumerate() {
            self.kernel
                .for_each_doubt(&groups, (&block.codes, stride), panel, &mut |at, lane| {
                    if at < rows.len() && panel.levels[lane].is_finite() {
                        doubt(
                            rows[place(at)],
                            (
                                &block.narrowed[place(at) * width..][..width],
                                sizes[place(at)][1],
                            ),
                            number * PANEL + lane,
                        );
                    }
                });
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::{Checker, Kernel, Scaling};
    use crate::plain::plane::Claim;
    use crate::{Points, Tolerance};

    /// The second half of each row is the first but for a hundredth, and the planes cut across that thin gap.
    #[test]
    fn bytes_serve_planes_along_the_thin_directions_of_correlated_rows() {
        let (n, dim, mut stream) = (3000, 12, ChaCha8Rng::seed_from_u64(1));
        let mut values: Vec<f64> = (0..n * dim)
            .map(|_| stream.random_range(-1.0..1.0))
            .collect();
        for row in values.chunks_mut(dim) {
            (0..6).for_each(|i| row[6 + i] = row[i] + 1e-2 * row[6 + i]);
        }
        let points = Points::new(&values, dim).unwrap();
        let moved = |row: usize| {
            let (mut query, mut normal) = (points.row(row).to_vec(), vec![0.0; dim]);
            (normal[row % 6], normal[6 + row % 6]) = (1.0, -1.0);
            // Every other query stays among the rows.
            query[6 + row % 6] = query[row % 6] + [0.012, 0.00995][row % 2];
            (query, normal)
        };
        let claims = Vec::from_iter((0..128).map(moved));
        let planes = Vec::from_iter(claims.iter().map(|(query, normal)| {
            let claim = Claim {
                query: query[..].into(),
                normal,
                margin: 0.0,
            };
            claim.plane().unwrap()
        }));
        let checker = Checker::new(points, Tolerance::PerColumn(1e-9));
        let scaling = Scaling::of(points, checker.bounds(), (0..dim).collect());
        let statuses = checker.examine_in_bytes(&Vec::from_iter(&planes), &scaling);
        for (place, (status, plane)) in statuses.iter().zip(&planes).enumerate() {
            let failure = (0..n).find(|&row| !plane.holds_of(row, points.row(row)));
            assert_eq!(failure.is_some(), place % 2 == 1);
            let expected = Kernel::try_new().map(|_| failure);
            assert_eq!(
                status.map(|status| status.first_failure),
                expected,
                "plane {place}"
            );
        }
    }
}
