//! The Akl–Toussaint filter: sets aside the rows that a sample's hull encloses, which are nearly all of them.

use rayon::prelude::*;

use super::algebra::{NONE, by_rank, scramble, spread};
use super::coarse::uncovered;
use super::jobs::flat_map;
use super::polytope::{Candidates, Polytope};
use super::units::Units;
use crate::{Points, plan};

/// So many rows stay whatever they are, since one of them may serve as the centre.
const INNER: usize = 256;

/// Distinct rows whose hull holds every row, within [`Units::fine`]. Of a vertex's copies it has the first.
pub(crate) fn candidates(points: Points, units: &Units) -> Vec<u32> {
    let (n, dim) = (points.len(), points.dim());
    let sample = |count: usize| spread(n, count).map(|row| row as u32);
    if n < plan::FEWEST_ROWS_TO_FILTER {
        return distinct(points, (0..n as u32).collect());
    }
    let coarse = (plan::COARSE_PLANES[dim] > 0 && plan::shortcuts::COARSE_POLYTOPE.is_open())
        .then(|| {
            Candidates::new(
                points,
                sample(plan::coarse_sample(n, dim)).collect(),
                units,
                units.fine,
            )
        })
        .filter(|sample| sample.frame.rank == dim);
    let mut rows = coarse
        .and_then(|sample| by_rank!(dim, uncovered(points, units, &sample))?)
        .unwrap_or_else(|| (0..n as u32).collect());
    if rows.len() >= plan::FEWEST_ROWS_TO_FILTER {
        let picked =
            spread(rows.len(), plan::fine_sample(rows.len(), dim)).map(|place| rows[place]);
        let sample = Candidates::new(
            points,
            distinct(points, picked.collect()),
            units,
            units.fine,
        );
        rows =
            by_rank!(sample.frame.rank, unenclosed(points, units, sample, &rows)).unwrap_or(rows);
    }
    rows.extend(sample(INNER));
    distinct(points, rows)
}

/// Those of `rows` that have no weights on the hull of `sample`, and the rows that the others' weights are on.
fn unenclosed<const K: usize>(
    points: Points,
    units: &Units,
    sample: Candidates,
    rows: &[u32],
) -> Vec<u32> {
    const JOB: usize = 1 << 11;
    let core = Polytope::<K>::new(sample, rows.len() / 4, rows.len());
    let slack = core.frame.slack(&units.fine);
    let mut survivors = flat_map(rows.len().div_ceil(JOB), &|job| {
        let is_needless = |row: u32| {
            let position = core.position(points.row(row as usize), units);
            position
                .and_then(|position| core.enclose(&position, &slack))
                .is_some_and(|enclosure| {
                    let may_be_first_copy = |i: usize| {
                        enclosure.weights[i] > 0.999
                            && row < core.rows[enclosure.corners[i] as usize]
                    };
                    !(0..K).any(may_be_first_copy)
                })
        };
        rows[job * JOB..]
            .iter()
            .take(JOB)
            .copied()
            .filter(|&row| !is_needless(row))
            .collect()
    });
    survivors.extend(
        (core.rows.iter().zip(core.used())).filter_map(|(&row, is_used)| is_used.then_some(row)),
    );
    survivors
}

/// The first of each set of equal `rows`, in no particular order.
pub(crate) fn distinct(points: Points, rows: Vec<u32>) -> Vec<u32> {
    // Adding zero turns −0 into 0.
    let hash = |row: u32| {
        (points.row(row as usize).iter())
            .fold(0, |hash, value| scramble(hash ^ (value + 0.0).to_bits()))
    };
    let hashes: Vec<u64> = rows
        .par_iter()
        .with_min_len((1 << 15) / points.dim() + 1)
        .map(|&row| hash(row))
        .collect();
    // A table of places among the rows kept, each beside some bits of its hash.
    let size = (2 * rows.len()).next_power_of_two();
    let (mut table, mut kept) = (vec![(NONE, 0); size], Vec::<u32>::with_capacity(rows.len()));
    for (row, hash) in rows.into_iter().zip(hashes) {
        let mut slot = (hash >> 32) as usize & (size - 1);
        loop {
            let (place, bits) = table[slot];
            if place == NONE {
                table[slot] = (kept.len() as u32, hash as u32);
                kept.push(row);
                break;
            }
            if bits == hash as u32
                && points.row(kept[place as usize] as usize) == points.row(row as usize)
            {
                kept[place as usize] = row.min(kept[place as usize]);
                break;
            }
            slot = (slot + 1) & (size - 1);
        }
    }
    kept
}
