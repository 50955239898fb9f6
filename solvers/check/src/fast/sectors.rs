//! Sorts the planes of a polytope by direction, so that a point need be tried only against those that can matter.
//!
//! Space is divided into sectors: the cones over a grid on the faces of a cube. The ray through a point crosses a simplex that meets
//! the point's sector, so the planes of those simplices decide whether it is inside.

use rayon::prelude::*;

use crate::plain::arithmetic::{Row, WIDEST};
use crate::plain::cones::{Cones, JOB};

#[derive(Debug)]
pub(crate) struct Sectors {
    /// The divisions of a face along each of its axes.
    side: usize,
    /// For each sector, the numbers of its planes.
    pub(crate) planes: Vec<Vec<u32>>,
}

impl Sectors {
    /// At most `most` sectors; `None` if even the faces of the cube are more.
    pub(crate) fn new(cones: &Cones, most: usize) -> Option<Self> {
        let (rank, count) = (cones.surface.rank, cones.surface.len());
        let sectors = |side: usize| 2 * rank * side.pow(rank as u32 - 1);
        let side = (1..=32)
            .take_while(|&side| rank > 1 && sectors(side) <= most)
            .last()?;
        let blur = 4.0
            * (2 * rank + 6) as f64
            * f64::EPSILON
            * cones.map.sizes.into_iter().fold(0.0, f64::max);
        let meetings_in = |job: usize| {
            let mut meetings = Vec::new();
            for simplex in job * JOB..count.min((job + 1) * JOB) {
                let (corners, plane) = (cones.corners(simplex), cones.surface.planes[simplex]);
                for face in 0..2 * rank {
                    for_each_sector(&corners[..rank], face, side, blur, |sector| {
                        meetings.push((sector as u32, plane))
                    });
                }
            }
            meetings
        };
        let meetings: Vec<Vec<(u32, u32)>> = (0..count.div_ceil(JOB))
            .into_par_iter()
            .map(meetings_in)
            .collect();
        let mut planes = vec![Vec::new(); sectors(side)];
        meetings
            .into_iter()
            .flatten()
            .for_each(|(sector, plane)| planes[sector as usize].push(plane));
        for planes in planes.iter_mut().filter(|_| cones.planes.len() < count) {
            planes.sort_unstable();
            planes.dedup();
        }
        Some(Self { side, planes })
    }

    /// The sector of a point whose coordinates are finite.
    #[inline(always)]
    pub(crate) fn of<const M: usize>(&self, point: &[f64; M]) -> usize {
        let (mut axis, mut largest) = (0, point[0].abs());
        for (k, value) in point.iter().enumerate().skip(1) {
            axis = std::hint::select_unpredictable(value.abs() > largest, k, axis);
            largest = if value.abs() > largest {
                value.abs()
            } else {
                largest
            };
        }
        let half = self.side as f64 / 2.0;
        let (scale, mut sector) = (
            half / (largest + f64::MIN_POSITIVE),
            2 * axis + usize::from(point[axis % M] < 0.0),
        );
        for turn in 1..M {
            let bin = point[(axis + turn) % M].mul_add(scale, half) as u32 as usize;
            sector = sector * self.side + bin.min(self.side - 1);
        }
        sector
    }
}

/// Visits each sector of this `face` that the simplex may meet: no wall of it has all the `corners` more than `blur` outside.
fn for_each_sector(
    corners: &[Row],
    face: usize,
    side: usize,
    blur: f64,
    mut visit: impl FnMut(usize),
) {
    let (rank, axis, sign) = (
        corners.len(),
        face / 2,
        if face.is_multiple_of(2) { 1.0 } else { -1.0 },
    );
    if corners.iter().all(|y| sign * y[axis] < -blur) {
        return;
    }
    let mut ranges = [(0, 0); WIDEST];
    for (turn, range) in ranges.iter_mut().enumerate().take(rank).skip(1) {
        let other = (axis + turn) % rank;
        let above = |y: &Row, wall: usize| {
            y[other] - ((2 * wall) as f64 / side as f64 - 1.0) * sign * y[axis]
        };
        let Some(first) = (0..side).find(|&bin| corners.iter().any(|y| above(y, bin + 1) <= blur))
        else {
            return;
        };
        let Some(last) = (first..side).rfind(|&bin| corners.iter().any(|y| above(y, bin) >= -blur))
        else {
            return;
        };
        *range = (first, last);
    }
    let mut bins = ranges.map(|range| range.0);
    loop {
        visit(
            bins[1..rank]
                .iter()
                .fold(face, |sector, bin| sector * side + bin),
        );
        let Some(turn) = (1..rank).rfind(|&turn| bins[turn] < ranges[turn].1) else {
            return;
        };
        bins[turn] += 1;
        (turn + 1..rank).for_each(|later| bins[later] = ranges[later].0);
    }
}
