//! Released calls that a checked one has replaced.

use std::ops::ControlFlow;

use hullbench_check::internal::lines_along;

use super::prepared::Hull;
use crate::check::Checker;
use crate::{
    Crossing, InputError, Points, Projection, Stop, Verdict, VertexProgress, Vertices, vertices,
};

impl Hull<'_> {
    /// For each of `queries`, whether it is inside; `None` if that is undecided. No checker sees these answers.
    #[deprecated(note = "use `hull.ask(queries).contains()`, which checks its answers")]
    pub fn contains_batch(&self, queries: Points) -> Result<Vec<Option<bool>>, InputError> {
        Ok(self.ask(queries).unchecked().contains()?.values)
    }

    /// As [`Self::contains_batch`], but `checker` has verified every answer. `None` is undecided or rejected.
    #[deprecated(
        note = "use `hull.ask(queries).contains()`, which also tells undecided from rejected"
    )]
    pub fn contains_verified(
        &self,
        queries: Points,
        checker: &Checker,
    ) -> Result<Vec<Option<bool>>, InputError> {
        if checker.is_like(&self.checker) {
            return Ok(self.ask(queries).contains()?.values);
        }
        let mut answers = Vec::new();
        for slice in self.batches(queries)? {
            let verdicts = self.verdicts(slice.into())?;
            let checks = verdicts.iter().zip(checker.verify_batch(slice, &verdicts));
            answers.extend(checks.map(|(verdict, check)| check.ok().map(|()| verdict.is_inside())));
        }
        Ok(answers)
    }

    /// As [`Self::query`] for each of `queries`.
    #[deprecated(note = "use `hull.ask(queries).query()`, which checks its answers")]
    pub fn query_batch(&self, queries: Points) -> Result<Vec<Verdict>, InputError> {
        self.points().check_query(queries.row(0))?;
        self.verdicts(queries.into())
    }

    /// As [`Self::project`] for each of `queries`.
    #[deprecated(note = "use `hull.ask(queries).project()`, which checks its answers")]
    pub fn project_batch(&self, queries: Points) -> Result<Vec<Projection>, InputError> {
        self.points().check_query(queries.row(0))?;
        self.projections(queries.into())
    }

    /// As [`Self::ray`] for each row of `origins` and the same row of `directions`.
    #[deprecated(note = "use `hull.ask(origins).ray(directions)`, which checks its answers")]
    pub fn ray_batch(
        &self,
        origins: Points,
        directions: Points,
    ) -> Result<Vec<Crossing>, InputError> {
        self.points().check_query(origins.row(0))?;
        self.crossings(origins.into(), directions)
    }

    /// For each query, the line along `column` through its other coordinates.
    #[deprecated(note = "use `hull.ask(queries).along(column)`, which checks its answers")]
    pub fn along_batch(&self, queries: Points, column: usize) -> Result<Vec<Crossing>, InputError> {
        self.check_column(queries, column)?;
        let (origins, directions) = lines_along(queries, column);
        let dim = queries.dim();
        self.crossings(
            Points::trusted(&origins, dim).into(),
            Points::trusted(&directions, dim),
        )
    }

    /// The rows that are vertices, in ascending order; of equal rows, the first.
    #[deprecated(note = "use `verified_vertices`, which checks the list")]
    pub fn vertices(&self) -> Result<Vec<usize>, Stop> {
        let watch = &mut |_: &VertexProgress| ControlFlow::Continue(());
        Ok(vertices::find(&self.engines, false, watch)?.0.rows)
    }

    /// As [`Self::unverified_vertices`], however little memory is available.
    #[deprecated(note = "use `verified_vertices`, which checks the list")]
    pub fn find_vertices(
        &self,
        mut watch: impl FnMut(&VertexProgress) -> ControlFlow<()>,
    ) -> Result<Vertices, Stop> {
        Ok(vertices::find(&self.engines, true, &mut watch)?.0)
    }
}
