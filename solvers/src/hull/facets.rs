//! A hull's facets, volume and area: Quickhull on the vertices, and then the checker on both.

use std::ops::ControlFlow;

use super::prepared::Hull;
use crate::facets::{self, Growth};
use crate::memory::Room;
use crate::{FacetProgress, Facets, Failure, Points, VertexProgress, plan, vertices};

/// What counts as coplanar, in multiples of the usual rounding. Rows that are about that far off a face can spoil
/// a mesh, so each is tried in turn.
const COPLANARITIES: [f64; 4] = [1.0, 1.0 / 64.0, 64.0, 4096.0];

/// The shares of the work that are done when the vertices are found, and when the mesh is.
const STAGES: [f64; 2] = [0.3, 0.9];

impl Hull<'_> {
    /// The hull as a polytope, verified by the checker. It refuses more than 8 columns, and more facets than fit in 8 GiB
    /// or in the memory that is [available](crate::memory::available).
    pub fn facets(&self) -> Result<Facets, Failure> {
        self.find_facets(plan::FACETS_MEMORY, |_| ControlFlow::Continue(()))
    }

    /// As [`Self::facets`], with `memory` bytes in place of the 8 GiB. `watch` is called as the work goes on, and may break it off.
    pub fn find_facets(
        &self,
        memory: u64,
        mut watch: impl FnMut(&FacetProgress) -> ControlFlow<()>,
    ) -> Result<Facets, Failure> {
        let dim = self.points().dim();
        let units = self.engines.units().ok_or_else(|| {
            Failure::Refused(match dim {
                ..=plan::MOST_FACET_COLUMNS => "facets need a tolerance of at least 1e-12 of each column's range, and ranges from 1e-290 to 1e290".into(),
                _ => format!("facets are found in at most {} dimensions, and these points have {dim}", plan::MOST_FACET_COLUMNS),
            })
        })?;
        let mut done = 0.0;
        let mut report = |share: f64, facets: usize| {
            done = share.max(done);
            watch(&FacetProgress {
                share: done,
                facets,
            })
        };
        let watch = &mut |progress: &VertexProgress| {
            report(STAGES[0] * progress.done as f64 / progress.total as f64, 0)
        };
        let (found, mut certificates) = self.vertices_within_memory(false, watch)?;
        let rows = Some(found.rows)
            .filter(|_| found.is_complete)
            .ok_or(Failure::Interrupted)?;
        let values = self.points().gather(&rows);
        let vertices = Points::trusted(&values, dim);

        let mut room = Room::within(memory);
        let mut result = Err(Failure::Interrupted);
        for coplanarity in COPLANARITIES {
            let mut failure = None;
            let mut grow = |&Growth {
                                corners, facets, ..
                            }: &Growth| {
                let share = corners as f64 / rows.len() as f64;
                // The facets for each corner grow in number as corners are added, and hardly fall later.
                let expected = (facets as f64).max(facets as f64 / share / 1.5);
                if !room.holds(expected as u64 * plan::facet_bytes(dim)) {
                    failure = Some(too_many(rows.len(), facets as f64 / share, room.bytes()));
                } else if report(STAGES[0] + share * (STAGES[1] - STAGES[0]), facets).is_break() {
                    failure = Some(Failure::Interrupted);
                }
                failure
                    .as_ref()
                    .map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
            };
            let surface = self
                .engines
                .counting(|| facets::surface(vertices, &units, coplanarity, &mut grow));
            failure.map_or(Ok(()), Err)?;
            result = self
                .checker
                .verify_facets(vertices, &surface)
                .map_err(Failure::Rejected);
            if result.is_ok() {
                vertices::verify(
                    &self.engines,
                    &self.checker,
                    &rows,
                    std::mem::take(&mut certificates),
                    Some(&surface),
                )
                .map_err(Failure::Rejected)?;
                break;
            }
        }
        let mut facets = result?;
        if facets.dimension == 2 {
            facets.vertices = around(&facets.simplices, rows.len());
        }
        (facets.vertices.iter_mut().chain(&mut facets.simplices))
            .for_each(|place| *place = rows[*place]);
        Ok(facets)
    }
}

fn too_many(vertices: usize, facets: f64, memory: u64) -> Failure {
    let megabytes = memory / 1_000_000;
    Failure::Refused(format!(
        "the {vertices} vertices would make about {facets:.1e} facets or more, which do not fit in {megabytes} MB"
    ))
}

/// The corners of a polygon in the order of its oriented `sides`, from the lowest.
fn around(sides: &[usize], corners: usize) -> Vec<usize> {
    let mut next = vec![0; corners];
    sides
        .chunks_exact(2)
        .for_each(|side| next[side[0]] = side[1]);
    std::iter::successors(sides.iter().copied().min(), |&corner| Some(next[corner]))
        .take(sides.len() / 2)
        .collect()
}
