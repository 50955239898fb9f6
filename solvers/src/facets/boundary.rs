//! A mesh in the caller's units, as a certificate of the polytope.

use std::ops::ControlFlow;

use hullbench_check::internal::Surface;

use super::algebra::{NONE, add, by_rank, dot, minus, sum};
use super::frame::{Frame, across, unit};
use super::mesh::{Facet, Growth, Mesh};
use super::polytope::Candidates;
use super::units::{Columns, Units};
use crate::Points;

/// Neighbours whose planes differ by no more than this share are parts of one face.
const COPLANAR: f64 = 1e-13;

/// The surface of the hull of `points`, as far as it has grown when `watch` breaks off.
///
/// A point within `coplanarity` times the usual rounding of a facet is taken to lie in its plane.
pub(crate) fn surface(
    points: Points,
    units: &Units,
    coplanarity: f64,
    watch: &mut dyn FnMut(&Growth) -> ControlFlow<()>,
) -> Surface {
    let candidates = Candidates::new(
        points,
        (0..points.len() as u32).collect(),
        units,
        units.inner,
    );
    by_rank!(
        candidates.frame.rank,
        grow(&candidates, units, coplanarity, watch)
    )
    .unwrap_or_else(|| of_facets::<1>(&[], &[], &candidates.frame, units))
}

fn grow<const K: usize>(
    candidates: &Candidates,
    units: &Units,
    coplanarity: f64,
    watch: &mut dyn FnMut(&Growth) -> ControlFlow<()>,
) -> Surface {
    let (rows, positions, simplex) = candidates.arranged::<K>(usize::MAX);
    let mesh = Mesh::build(&positions, &simplex, 0.0, coplanarity, watch);
    of_facets(&mesh.facets, &rows, &candidates.frame, units)
}

/// `rows` gives the row of each corner.
pub(super) fn of_facets<const K: usize>(
    facets: &[Facet<K>],
    rows: &[u32],
    frame: &Frame,
    units: &Units,
) -> Surface {
    // Every normal is made orthogonal to the walls, so that those of a flat hull lie within it.
    let mut walls: Vec<Columns> = Vec::new();
    let orthonormal =
        |outward: &Columns, walls: &[Columns]| match (units.unit_normal(outward), walls) {
            (normal, []) => normal,
            (normal, _) => unit(across(unit(across(normal, walls)), walls)),
        };
    for wall in frame.wall_normals() {
        walls.push(orthonormal(wall, &walls));
    }
    let mut surface = Surface {
        rank: frame.rank,
        corners: (facets.iter().flat_map(|facet| facet.corners))
            .map(|corner| rows[corner as usize])
            .collect(),
        neighbours: facets.iter().flat_map(|facet| facet.neighbours).collect(),
        planes: vec![NONE; facets.len()],
        normals: Vec::new(),
        walls: walls
            .iter()
            .flat_map(|wall| &wall[..units.dim])
            .copied()
            .collect(),
    };
    let mut waiting = Vec::new();
    for (first, Facet { plane, .. }) in facets.iter().enumerate() {
        if surface.planes[first] != NONE {
            continue;
        }
        let (number, allowed) = (
            (surface.normals.len() / units.dim) as u32,
            COPLANAR * COPLANAR * dot(plane, plane),
        );
        surface.planes[first] = number;
        waiting.push(first as u32);
        while let Some(facet) = waiting.pop() {
            for neighbour in facets[facet as usize].neighbours {
                if surface.planes[neighbour as usize] == NONE {
                    let difference = minus(&facets[neighbour as usize].plane, plane);
                    if dot(&difference, &difference) <= allowed {
                        surface.planes[neighbour as usize] = number;
                        waiting.push(neighbour);
                    }
                }
            }
        }
        // What is no more than the frame's rounding becomes zero, so that an upright face has an upright normal.
        let mut outward = frame.normal(plane);
        let dust = 8.0 * f64::EPSILON * sum(&outward.map(f64::abs));
        let noise = outward.map(|entry| if entry.abs() <= dust { entry } else { 0.0 });
        add(&mut outward, -1.0, &noise);
        surface
            .normals
            .extend(&orthonormal(&outward, &walls)[..units.dim]);
    }
    surface
}
