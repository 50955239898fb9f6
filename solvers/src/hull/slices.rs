//! Cuts a long job into slices: large enough to run at full speed, and small enough to show progress.

use super::prepared::Hull;
use crate::memory::{self, Shortage};
use crate::plan::{self, Call, footprint};
use crate::{InputError, Points, Work};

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

    /// How many of `count` queries one call can take in about `memory` bytes beside the points, and in what is
    /// [available](memory::available). Ask after [`Self::batches`], and cut its slices down to that.
    ///
    /// `contains` and `depth` are the calls that do not `keep_certificates`. It fails if the system has no room for one query.
    pub fn queries_at_once(
        &self,
        count: usize,
        keep_certificates: bool,
        memory: u64,
    ) -> Result<usize, Shortage> {
        let (n, dim) = (self.points().len(), self.points().dim());
        let earlier = self.engines.demand(Call::Point, 0).earlier;
        // A loop of single queries asks the system only once.
        if count <= 1 && earlier > 0 {
            return Ok(1);
        }
        let has_facets = self.explain().facets.is_some();
        let bytes = |count: usize| match has_facets {
            true if keep_certificates => (count * footprint::answer(dim)) as u64,
            true => 0,
            false => footprint::searches(n, dim, count),
        };
        let tree = footprint::support_tree(n, dim, earlier + count)
            - footprint::support_tree(n, dim, earlier);
        let most = count.clamp(1, plan::SLICE_ON_FACETS);
        // The estimates get half of the room, since the hull builds more as it goes.
        let room = memory::granted(tree + 2 * bytes(most)).saturating_sub(tree) / 2;
        if room <= bytes(1) {
            memory::ensure(
                "the searches",
                (tree + bytes(1)).min(footprint::LARGEST_REFUSED),
            )?;
        }
        let mut sizes = std::iter::successors(Some(most), |size| (*size > 1).then(|| size * 3 / 4));
        Ok((sizes.find(|&size| bytes(size) <= room.min(memory))).unwrap_or(1))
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
