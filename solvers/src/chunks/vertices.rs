//! The vertices of points in chunks: those of the chunks' extreme rows, once every row is proved inside them.

use std::ops::ControlFlow;

use super::error::ChunkError;
use super::findings::Findings;
use super::held::Held;
use super::hull::{ChunkedHull, Sweep};
use super::step::Task;
use crate::Vertices;

impl ChunkedHull {
    /// What [`Hull::verified_vertices`](crate::Hull::verified_vertices) gives, and the coordinates of those rows.
    ///
    /// It takes two sweeps, and the vertices must fit in the memory.
    pub fn vertices(&self, mut sweep: impl Sweep) -> Result<(Vertices, Vec<f64>), ChunkError> {
        let mut sweep = |task| match self.run(task, &mut sweep)? {
            Findings {
                overflow: Some(count),
                ..
            } => Err(ChunkError::Memory {
                what: "the vertices",
                needed: self.whole.budget().memory_for_extreme_rows(count),
            }),
            found => Ok(found.rows),
        };
        let mut held = Held::of(sweep(Task::Gather)?, self.whole.dim);
        loop {
            let mut found = (self.whole.hull_of(held.points()))
                .verified_vertices(|_| ControlFlow::Continue(()))
                .map_err(ChunkError::Unproved)?;
            let values = held.points().gather(&found.rows);
            let mut left = sweep(Task::Cover {
                vertices: values.clone(),
            })?;
            // The checker has just proved the held rows.
            left.retain(|&row, _| !held.has(row));
            if left.is_empty() {
                let rows = found.rows.iter_mut().chain(&mut found.hidden);
                rows.for_each(|row| *row = held.numbers[*row]);
                return Ok((found, values));
            }
            // A chunk dropped these within its last places, and the rows that held them went later.
            left.append(&mut held.copy(0..held.len()));
            held = Held::of(left, self.whole.dim);
        }
    }
}
