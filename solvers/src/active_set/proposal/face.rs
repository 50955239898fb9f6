//! Facial reduction, for a query that ties with the least or greatest value of some columns, as counts, pixels, fractions
//! and categories do.
//!
//! Only rows with the same ties can have a weight, so the search reads those alone. Its plane is then tilted about that
//! face until all other rows are beyond it too. Among all the rows, the ties would crowd every plane that is tried.

use hullbench_check::internal::Query;
use rayon::prelude::*;

use crate::active_set::engine::{ActiveSet, Preconditioned};
use crate::kernel::screen::many::Selection;
use crate::kernel::{get_or_make, vectorised};
use crate::plan;

/// A row within this share of a column's range from a side counts as on it, which limits the tilt.
const THICKNESS: f64 = 1.0 / 512.0;

const BITS: usize = u64::BITS as usize;

/// A side of the bounding box.
#[derive(Clone, Copy, Debug)]
struct Side {
    column: usize,
    level: f64,
    /// Positive for the least value.
    slope: f64,
}

impl Side {
    /// How far `point` is from this side towards the box, in thicknesses.
    #[inline(always)]
    fn depth(&self, point: &[f64]) -> f64 {
        self.slope * (point[self.column] - self.level)
    }

    fn holds(&self, query: &[f64]) -> bool {
        self.depth(query) <= 0.0
    }
}

/// The rows of a copy that are on each side.
#[derive(Debug)]
pub(in crate::active_set) struct Sides {
    sides: Vec<Side>,
    /// For each side, a bit for each place.
    members: Vec<Vec<u64>>,
}

/// The rows that are on all the sides that a query is on.
pub(super) struct Face {
    sides: Vec<Side>,
    pub(super) rows: Selection,
}

impl ActiveSet<'_> {
    /// The sides in the columns of `copy`, if enough of the `queries` are on some to repay a pass.
    pub(super) fn sides<'c>(
        &self,
        copy: &'c Preconditioned,
        queries: &[Query],
    ) -> Option<&'c Sides> {
        if copy.sides.get().is_some() || queries.len() < plan::FEWEST_QUERIES_FOR_FACES {
            return copy.sides.get();
        }
        let (low, high) = self.bounds();
        let sides = |column: usize| {
            let slope = (THICKNESS * (high[column] - low[column])).recip();
            [(low[column], slope), (high[column], -slope)].map(|(level, slope)| Side {
                column,
                level,
                slope,
            })
        };
        let columns = copy.whitening.pick(&Vec::from_iter(0..low.len()));
        let sides = Vec::from_iter(
            columns
                .into_iter()
                .filter(|&i| low[i] < high[i])
                .flat_map(sides),
        );
        let tied =
            (queries.iter()).filter(|query| sides.iter().any(|side| side.holds(query.point)));
        if tied.take(plan::FEWEST_QUERIES_FOR_FACES).count() < plan::FEWEST_QUERIES_FOR_FACES
            || !plan::shortcuts::BOX_FACES.is_open()
        {
            return copy.sides.get();
        }
        Some(get_or_make(&copy.sides, || {
            self.sort_into(sides, &copy.screen.all)
        }))
    }

    fn sort_into(&self, sides: Vec<Side>, all: &Selection) -> Sides {
        self.work.add(0, self.points.len() as u64);
        let words_of = |rows: &[u32]| {
            let mut words = vec![0; sides.len()];
            vectorised(
                #[inline(always)]
                || {
                    for (bit, &row) in rows.iter().enumerate() {
                        let row = self.points.row(row as usize);
                        for (word, side) in words.iter_mut().zip(&sides) {
                            *word |= u64::from(side.depth(row) < 1.0) << bit;
                        }
                    }
                },
            );
            words
        };
        let blocks: Vec<Vec<u64>> = all
            .rows()
            .par_chunks(BITS)
            .with_min_len(16)
            .map(words_of)
            .collect();
        let members = |side: usize| blocks.iter().map(|words| words[side]).collect();
        Sides {
            members: (0..sides.len()).map(members).collect(),
            sides,
        }
    }
}

impl Sides {
    /// The face of `query` among `all` the rows, if it is on one that is worth passes of its own.
    pub(super) fn face(&self, query: &[f64], all: &Selection) -> Option<Face> {
        let mut tied = (self.sides.iter().zip(&self.members)).filter(|(side, _)| side.holds(query));
        let (mut sides, mut words) = tied
            .next()
            .map(|(&side, members)| (vec![side], members.clone()))?;
        for (&side, members) in tied {
            sides.push(side);
            (words.iter_mut().zip(members)).for_each(|(word, members)| *word &= members);
        }
        let count = words.iter().map(|word| word.count_ones() as usize).sum();
        plan::searches_face(count, all.rows().len()).then_some(())?;
        let mut places = Vec::with_capacity(count);
        for (first, mut word) in (0..).step_by(BITS).zip(words) {
            while word != 0 {
                places.push(first + word.trailing_zeros());
                word &= word - 1;
            }
        }
        Some(Face {
            sides,
            rows: all.part(places),
        })
    }
}

impl Face {
    /// Adds at least `rise` to the product of `normal` with the offset of every row that is off the face, and takes
    /// nothing from the others'.
    pub(super) fn tilt(&self, normal: &mut [f64], rise: f64) {
        for side in &self.sides {
            normal[side.column] += rise * side.slope;
        }
    }
}
