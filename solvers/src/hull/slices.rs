//! Cuts a long job into slices: large enough to run at full speed, and small enough to show progress.

use super::prepared::Hull;
use crate::{InputError, Points, Work, plan};

impl Hull<'_> {
    /// Builds now whatever `queries` repay. The other calls do so by themselves.
    pub fn prepare(&self, queries: Points) -> Result<(), InputError> {
        if self.slice_size(queries)?.is_none() {
            self.engines.active_set.prepare_alone(queries.len());
        }
        Ok(())
    }

    /// Prepares for all of `queries`, and cuts them into consecutive slices that each take a moment.
    ///
    /// Answer each slice before taking the next, whose size follows from the [work](Self::work) counted meanwhile.
    pub fn batches<'q>(
        &self,
        queries: Points<'q>,
    ) -> Result<impl Iterator<Item = Points<'q>> + use<'q>, InputError> {
        let (fixed, dim) = (self.slice_size(queries)?, queries.dim());
        let mut size = fixed.unwrap_or_else(|| plan::first_slice(self.points().len(), dim));
        let (counters, mut rest, mut before) = (
            self.engines.active_set.work.clone(),
            queries.as_slice(),
            None::<Work>,
        );
        Ok(std::iter::from_fn(move || {
            let now = counters.total();
            if let Some(before) = before.replace(now).filter(|_| fixed.is_none()) {
                size = plan::next_slice(
                    dim,
                    size,
                    now.iterations - before.iterations,
                    now.dot_products - before.dot_products,
                );
            }
            let values = rest.split_off(..rest.len().min(size * dim))?;
            (!values.is_empty()).then(|| Points::trusted(values, dim))
        }))
    }

    /// Prepares for `queries`, and returns the size of their slices unless that is to follow the work.
    fn slice_size(&self, queries: Points) -> Result<Option<usize>, InputError> {
        self.points().check_query(queries.row(0))?;
        if !self.uses_auto() {
            return Ok(Some(
                plan::SLICE_FOR_OTHER_SOLVERS * rayon::current_num_threads(),
            ));
        }
        Ok(self
            .engines
            .prepare(queries)
            .then_some(plan::SLICE_ON_FACETS))
    }
}
