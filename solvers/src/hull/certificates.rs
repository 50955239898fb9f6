//! Answers with their certificates, as the engines give them. No checker has seen these; [`Hull::ask`] adds that.

use hullbench_check::internal::Queries;
use rayon::prelude::*;

use super::delegate::delegate;
use super::prepared::Hull;
use crate::{Crossing, Depth, InputError, Points, Projection, Verdict, rays};

impl Hull<'_> {
    /// Whether `query` is in the hull. `auto` gives at most m + 1 weights, or a unit normal.
    ///
    /// No checker sees the answer, as it does in [`Hull::ask`]. The same goes for [`Self::project`] and [`Self::ray`].
    pub fn query(&self, query: &[f64]) -> Result<Verdict, InputError> {
        Ok(self.verdicts(self.one(query)?.into())?.swap_remove(0))
    }

    /// The verdict on `query`, and the point of the hull nearest it, with proved bounds on its distance.
    pub fn project(&self, query: &[f64]) -> Result<Projection, InputError> {
        Ok(self.projections(self.one(query)?.into())?.swap_remove(0))
    }

    /// Where the line origin + t·direction enters and leaves the hull, or a plane that proves that it misses.
    ///
    /// It always uses `auto`, and limits hold for each of the ten or so searches that it makes.
    pub fn ray(&self, origin: &[f64], direction: &[f64]) -> Result<Crossing, InputError> {
        Ok(self
            .crossings(self.one(origin)?.into(), self.one(direction)?)?
            .swap_remove(0))
    }

    /// The [`Depth`] of each query. It always uses `auto`.
    pub fn depth_batch(&self, queries: Points) -> Result<Vec<Depth>, InputError> {
        self.points().check_query(queries.row(0))?;
        Ok(rays::depths(&self.engines, queries.into()))
    }

    fn one<'q>(&self, query: &'q [f64]) -> Result<Points<'q>, InputError> {
        self.points().check_query(query)?;
        Ok(Points::trusted(query, query.len()))
    }

    pub(super) fn check_column(&self, queries: Points, column: usize) -> Result<(), InputError> {
        self.points().check_query(queries.row(0))?;
        let dim = queries.dim();
        if column < dim {
            Ok(())
        } else {
            Err(InputError::NoSuchColumn { column, dim })
        }
    }

    pub(super) fn verdicts(&self, queries: Queries) -> Result<Vec<Verdict>, InputError> {
        if self.uses_auto() {
            return Ok(self.engines.verdicts(queries));
        }
        let verdict = |place| delegate(&self.engines, self.options.solver, queries.get(place));
        (0..queries.len()).into_par_iter().map(verdict).collect()
    }

    /// Another solver gives only the verdicts.
    pub(super) fn projections(&self, queries: Queries) -> Result<Vec<Projection>, InputError> {
        if self.uses_auto() {
            return Ok(self.engines.projections(queries));
        }
        let project = |(place, verdict): (usize, Verdict)| {
            let mut projection = Projection::of_verdict(queries.points.row(place), verdict);
            if projection.verdict.is_outside() {
                projection.nearest = self.engines.active_set.nearest(queries.get(place));
            }
            projection
        };
        Ok(self
            .verdicts(queries)?
            .into_par_iter()
            .enumerate()
            .map(project)
            .collect())
    }

    pub(super) fn crossings(
        &self,
        origins: Queries,
        directions: Points,
    ) -> Result<Vec<Crossing>, InputError> {
        self.points().check_query(directions.row(0))?;
        if origins.len() != directions.len() {
            return Err(InputError::Unpaired {
                origins: origins.len(),
                directions: directions.len(),
            });
        }
        match directions
            .rows()
            .position(|direction| direction.iter().all(|&entry| entry == 0.0))
        {
            Some(row) => Err(InputError::ZeroDirection { row }),
            None => Ok(rays::crossings(&self.engines, origins, directions)),
        }
    }
}
