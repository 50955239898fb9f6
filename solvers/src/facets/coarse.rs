//! A polytope of a few planes on a sample of the rows, against which every row is tried with SIMD.

use std::array::from_fn;
use std::ops::ControlFlow;

use hullbench_check::internal::widest;

use super::algebra::{Vector, dot, minus, sum};
use super::jobs::flat_map;
use super::mesh::Mesh;
use super::polytope::Candidates;
use super::products;
use super::units::{Columns, Units};
use crate::{Points, plan};

/// A plane is lowered by this share of its normal's entries, which is more than all rounding in f32.
const MARGIN: f64 = 1e-6;

/// The rows tried at once, and in one job.
const BLOCK: usize = 256;
const JOB: usize = 64 * BLOCK;

/// normal·z ≤ level, in box units.
#[derive(Clone, Copy)]
struct HalfSpace<const M: usize> {
    normal: [f32; M],
    level: f32,
}

/// The rows that are not well inside a coarse polytope on `sample`, which must have the full rank `M`.
pub(super) fn uncovered<const M: usize>(
    points: Points,
    units: &Units,
    sample: &Candidates,
) -> Option<Vec<u32>> {
    let mut planes = half_spaces::<M>(sample)?;
    planes.resize(planes.len().next_multiple_of(4), planes[0]);
    products::add(points.len() * planes.len());
    let rows = points.as_slice().as_chunks::<M>().0;
    Some(flat_map(rows.len().div_ceil(JOB), &|job| {
        let (mut left, mut heights) = (Vec::new(), [0.0; BLOCK]);
        for (first, block) in (job * JOB..)
            .step_by(BLOCK)
            .zip(rows[job * JOB..].chunks(BLOCK).take(JOB / BLOCK))
        {
            let mut marks = widest(
                #[inline(always)]
                || measure(block, units, planes.as_chunks().0, &mut heights),
            );
            for (word, marks) in marks.iter_mut().enumerate() {
                while *marks != 0 {
                    let place = 64 * word + marks.trailing_zeros() as usize;
                    left.extend((place < block.len()).then_some((first + place) as u32));
                    *marks &= *marks - 1;
                }
            }
        }
        left
    }))
}

/// A bit for each row of `block` that is above some plane.
#[inline(always)]
fn measure<const M: usize>(
    block: &[Vector<M>],
    units: &Units,
    planes: &[[HalfSpace<M>; 4]],
    heights: &mut [f32; BLOCK],
) -> [u64; BLOCK / 64] {
    let (mut columns, middle, scale) = ([[0.0; BLOCK]; M], units.middle, units.scale);
    for (lane, row) in block.iter().enumerate().take(BLOCK) {
        for i in 0..M {
            columns[i][lane] = ((row[i] - middle[i]) * scale[i]) as f32;
        }
    }
    heights.fill(-1.0);
    for &four in planes {
        for lane in 0..BLOCK {
            let mut highest = heights[lane];
            for HalfSpace { normal, level } in four {
                let mut height = -level;
                for i in 0..M {
                    height = normal[i].mul_add(columns[i][lane], height);
                }
                highest = if height > highest { height } else { highest };
            }
            heights[lane] = highest;
        }
    }
    let mut marks = [0; BLOCK / 64];
    for (marks, heights) in marks.iter_mut().zip(heights.as_chunks::<64>().0) {
        for (bit, &height) in heights.iter().enumerate() {
            *marks |= u64::from(height > 0.0) << bit;
        }
    }
    marks
}

/// A mesh is closed by construction, so a point below all its planes is in the hull of its corners, provided that
/// each plane is lowered to its own lowest corner. `None` if rounding leaves that in doubt.
fn half_spaces<const M: usize>(sample: &Candidates) -> Option<Vec<HalfSpace<M>>> {
    let positions: Vec<Vector<M>> = sample.entries().into_iter().map(|entry| entry.0).collect();
    let mesh = Mesh::build(
        &positions,
        &sample.frame.simplex,
        1e-3,
        1.0,
        &mut |growth| {
            if growth.facets < plan::COARSE_PLANES[M] {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        },
    );
    (mesh.facets.iter())
        .map(|facet| {
            let outward: Columns = sample.frame.normal(&facet.plane);
            let corners = facet.corners.map(|corner| corner as usize);
            let margin = MARGIN * sum(&outward.map(f64::abs));
            let is_sound = margin < 0.1
                && corners.iter().all(|&corner| {
                    dot(&facet.plane, &minus(&positions[corner], &mesh.origin)) > 0.5
                });
            let levels = corners
                .iter()
                .map(|&corner| dot(&outward, &sample.boxed[corner]));
            let level = levels.fold(f64::INFINITY, f64::min) - margin;
            is_sound.then(|| HalfSpace {
                normal: from_fn(|i| outward[i] as f32),
                level: level as f32,
            })
        })
        .collect()
}
