//! A hull's calls for its vertices. They always use `auto`.

use std::ops::ControlFlow;

use super::prepared::Hull;
use crate::memory::{Room, Shortage};
use crate::plan::footprint;
use crate::{Failure, InputError, Verdict, VertexProgress, Vertices, facets, vertices};

impl Hull<'_> {
    /// The rows that are vertices, in ascending order, and the extreme rows that the tolerance hides. Of equal rows,
    /// the first counts. `watch` is called as the work goes on, and may break it off.
    ///
    /// The checker has verified a complete list: each of its rows is outside the others, and every other row is
    /// inside them. The call refuses more vertices than fit in the memory that is available.
    pub fn verified_vertices(
        &self,
        mut watch: impl FnMut(&VertexProgress) -> ControlFlow<()>,
    ) -> Result<Vertices, Failure> {
        let (found, certificates) = self.vertices_within_memory(true, &mut watch)?;
        if found.is_complete {
            vertices::verify(
                &self.engines,
                &self.checker,
                &found.rows,
                certificates,
                None,
            )
            .map_err(Failure::Rejected)?;
        }
        Ok(found)
    }

    /// As [`Self::verified_vertices`], without the checker.
    pub fn unverified_vertices(
        &self,
        mut watch: impl FnMut(&VertexProgress) -> ControlFlow<()>,
    ) -> Result<Vertices, Failure> {
        Ok(self.vertices_within_memory(true, &mut watch)?.0)
    }

    /// The vertices and their certificates. The search ends as soon as those found could not be proved in the memory.
    pub(super) fn vertices_within_memory(
        &self,
        finds_hidden: bool,
        watch: &mut dyn FnMut(&VertexProgress) -> ControlFlow<()>,
    ) -> Result<(Vertices, Vec<(usize, Verdict)>), Failure> {
        let (n, dim) = (self.points().len(), self.points().dim());
        let bytes = |count| footprint::vertices(n, dim, count);
        let mut room = Room::within(u64::MAX);
        // In few columns, every row that the filter leaves is copied before the first vertex is found.
        let may_not_fit = !room.holds(bytes(0) + footprint::candidates(n, dim));
        let left = (self.engines.units().filter(|_| may_not_fit)).map_or(0, |units| {
            (self.engines).counting(|| facets::candidates(self.points(), &units).len())
        });
        let mut admit = |needed: u64, expected: usize| match room.holds(needed) {
            true => Ok(()),
            false => Err(Failure::Refused(
                Shortage::of("the vertices", bytes(expected).max(needed), room.bytes()).to_string(),
            )),
        };
        admit(bytes(0) + footprint::candidates(left, dim), left)?;
        let mut count = 0;
        let mut admitted = Ok(());
        let watch = &mut |progress: &VertexProgress| {
            count += progress.proved.len();
            let expected = count.saturating_mul(n) / progress.done.max(count).max(1);
            admitted = admit(bytes(count), expected);
            match admitted {
                Ok(()) => watch(progress),
                Err(_) => ControlFlow::Break(()),
            }
        };
        let found = vertices::find(&self.engines, finds_hidden, watch);
        admitted.and(found.map_err(Failure::Undecided))
    }

    /// For each row of the points, its verdict against the listed `rows` other than itself.
    ///
    /// The list is right if the listed rows are outside and all others inside, which
    /// [`Checker::verify_vertices`](crate::check::Checker::verify_vertices) checks. Where both verdicts could be
    /// proved, a listed row is outside.
    pub fn prove_vertices(&self, rows: &[usize]) -> Result<Vec<Verdict>, InputError> {
        match *rows.iter().max().ok_or(InputError::Empty)? {
            last if last < self.points().len() => Ok(vertices::prove(&self.engines, rows)),
            last => Err(InputError::Setting {
                name: "a listed row",
                value: last as f64,
                range: "less than the number of points",
            }),
        }
    }
}
