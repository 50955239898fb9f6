//! A hull's calls for its vertices. They always use `auto`.

use std::ops::ControlFlow;

use super::prepared::Hull;
use crate::{Failure, InputError, Stop, Verdict, VertexProgress, Vertices, vertices};

impl Hull<'_> {
    /// As [`Self::find_vertices`], and the checker has verified a complete list: each of its rows is outside the
    /// others, and every other row is inside them.
    pub fn verified_vertices(
        &self,
        mut watch: impl FnMut(&VertexProgress) -> ControlFlow<()>,
    ) -> Result<Vertices, Failure> {
        let (found, certificates) =
            vertices::find(&self.engines, true, &mut watch).map_err(Failure::Undecided)?;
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

    /// The rows that are vertices, in ascending order; of equal rows, the first. No checker sees this list.
    ///
    /// A row within the tolerance of the other vertices' hull is not one.
    pub fn vertices(&self) -> Result<Vec<usize>, Stop> {
        Ok(
            vertices::find(&self.engines, false, &mut |_| ControlFlow::Continue(()))?
                .0
                .rows,
        )
    }

    /// As [`Self::vertices`], and the extreme rows that the tolerance hides. `watch` is called as the work goes on,
    /// and may break it off.
    pub fn find_vertices(
        &self,
        mut watch: impl FnMut(&VertexProgress) -> ControlFlow<()>,
    ) -> Result<Vertices, Stop> {
        Ok(vertices::find(&self.engines, true, &mut watch)?.0)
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
