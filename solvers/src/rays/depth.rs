//! How deep queries lie, along rays from the mean of the rows.

use std::borrow::Cow;
use std::collections::HashMap;

use hullbench_check::internal::{Line, Queries};

use super::exits::exits;
use super::newton::unit_vector;
use crate::engines::Engines;
use crate::exit::Exit;
use crate::kernel::{axpy, dot, norm};
use crate::plan::Call;
use crate::tolerance::Allowance;
use crate::tolerance::margins::FLATTENED;
use crate::{Depth, End, Route, Stop, Verdict};

/// The depths of valid queries.
pub(crate) fn depths(engines: &Engines, queries: Queries) -> Vec<Depth> {
    let (allowance, facets) = (
        engines.allowance(),
        engines.facets(Call::Line, queries.points),
    );
    let means: Vec<Cow<[f64]>> = (0..queries.len())
        .map(|row| mean(engines, queries.get(row).without))
        .collect();
    let at_mean = |(query, mean): (&[f64], &Cow<[f64]>)| {
        Depth::at_mean(
            query
                .iter()
                .zip(mean.iter())
                .map(|(value, mean)| value - mean)
                .collect(),
        )
    };
    let mut depths: Vec<Depth> = queries.points.rows().zip(&means).map(at_mean).collect();
    let (mut open, mut searched): (Vec<usize>, usize) = ((0..depths.len()).collect(), 0);
    // Each try takes one more way off a flat hull out of the direction; the first usually takes nearly all.
    let mut flattenings: HashMap<usize, Flattening> = HashMap::new();
    for tries_left in (0..queries.points.dim() + 2).rev() {
        open.retain(|&row| !is_rounding(allowance, &depths[row].direction));
        let line = |&row: &usize| Line {
            origin: &means[row],
            direction: &depths[row].direction,
            without: queries.get(row).without,
        };
        let (exits, count) = exits(
            engines,
            facets.as_deref(),
            &open.iter().map(line).collect::<Vec<_>>(),
        );
        searched = searched.max(count);
        let (mut flat, mut flat_ends) = (Vec::new(), Vec::new());
        for (row, exit) in open.drain(..).zip(exits) {
            let depth = &mut depths[row];
            match exit {
                Exit::At(end) if touches_mean(allowance, &end, &depth.direction) => {
                    flat.push(row);
                    flat_ends.push(end);
                }
                Exit::At(end) => {
                    (depth.value, depth.exit) =
                        (Some(value(allowance, &end, &depth.direction)), Some(end))
                }
                Exit::Miss(_) => (depth.value, depth.stop) = (None, Some(Stop::Stalled)),
                Exit::Undecided(stop) => (depth.value, depth.stop) = (None, Some(stop)),
            }
        }
        let verdicts = engines.active_set.decide_together(&queries.pick(&flat)).0;
        for ((row, end), verdict) in flat.into_iter().zip(flat_ends).zip(verdicts) {
            let depth = &mut depths[row];
            match verdict {
                Verdict::Outside { .. } => (depth.value, depth.exit) = (None, Some(end)),
                Verdict::Undecided(stop) => (depth.value, depth.stop) = (None, Some(stop)),
                // The hull is as thin as the tolerance, but not flat.
                Verdict::Inside { .. } if tries_left == 0 && end.t > 0.0 => {
                    (depth.value, depth.exit) =
                        (Some(value(allowance, &end, &depth.direction)), Some(end))
                }
                Verdict::Inside { .. } if tries_left == 0 => {
                    (depth.value, depth.stop) = (None, Some(Stop::Stalled))
                }
                Verdict::Inside { .. } => {
                    let flattening = flattenings
                        .entry(row)
                        .or_insert_with(|| Flattening::of(&depth.direction));
                    flattening.remove(allowance, &end.normal, &mut depth.direction);
                    open.push(row);
                }
            }
        }
        if open.is_empty() {
            break;
        }
    }
    let searched = if facets.is_some() {
        searched
    } else {
        queries.len()
    };
    engines.record(Call::Line, Route::ActiveSet, searched);
    engines.record(Call::Line, Route::Facets, queries.len() - searched);
    depths
}

/// The mean of the rows, but for one that is left out.
fn mean<'e>(engines: &'e Engines, without: Option<usize>) -> Cow<'e, [f64]> {
    let (mean, points) = (engines.mean(), engines.points());
    without.map_or(mean.into(), |row| {
        let others = (points.len() - 1) as f64;
        mean.iter()
            .zip(points.row(row))
            .map(|(mean, value)| mean + (mean - value) / others)
            .collect()
    })
}

/// How far along `normal` a few last places of each column reach, with this share of its range.
fn reach_along(allowance: &Allowance, normal: &[f64], share: f64) -> f64 {
    (normal.iter().enumerate())
        .map(|(i, entry)| entry.abs() * allowance.by_column(i, share))
        .sum()
}

/// 1 − 1/t, or 0 if the query is within rounding of the plane at `end`.
fn value(allowance: &Allowance, end: &End, direction: &[f64]) -> f64 {
    let rounding = reach_along(
        allowance,
        &end.normal,
        4.0 * (direction.len() + 4) as f64 * f64::EPSILON,
    );
    if ((end.t - 1.0) * dot(&end.normal, direction)).abs() <= rounding {
        0.0
    } else {
        1.0 - end.t.recip()
    }
}

fn is_rounding(allowance: &Allowance, direction: &[f64]) -> bool {
    (direction.iter().enumerate()).all(|(i, entry)| entry.abs() <= allowance.by_column(i, 0.0))
}

/// Whether the plane at `end` passes through the mean, which only that of a flat hull can.
fn touches_mean(allowance: &Allowance, end: &End, direction: &[f64]) -> bool {
    -end.t * dot(&end.normal, direction)
        <= reach_along(allowance, &end.normal, allowance.tolerance.eps().min(1e-9))
}

/// Turns the direction to a query that is inside into a flat hull. It works in units of the tolerance.
struct Flattening {
    original: Vec<f64>,
    /// An orthonormal basis of the normals removed so far.
    removed: Vec<Vec<f64>>,
}

impl Flattening {
    fn of(direction: &[f64]) -> Self {
        Self {
            original: direction.to_vec(),
            removed: Vec::new(),
        }
    }

    /// Takes from `direction` its part along `normal`, unless that would aim it away from the query.
    fn remove(&mut self, allowance: &Allowance, normal: &[f64], direction: &mut Vec<f64>) {
        let (scale, dim) = (&allowance.scale, normal.len());
        let without = |way: &[f64]| {
            let part: f64 = (0..dim).map(|i| way[i] * direction[i] * scale[i]).sum();
            let turned: Vec<f64> = (0..dim)
                .map(|i| direction[i] - part * way[i] / scale[i])
                .collect();
            let is_aimed = |i: usize| {
                (turned[i] - self.original[i]).abs() * scale[i] <= FLATTENED * (dim as f64).sqrt()
            };
            (0..dim).all(is_aimed).then_some(turned)
        };
        let plain = unit_vector(
            normal
                .iter()
                .zip(scale)
                .map(|(entry, scale)| entry / scale)
                .collect(),
        );
        // Its part beyond the earlier normals does not undo them, but may be mostly rounding.
        let mut new = plain.clone();
        self.removed
            .iter()
            .for_each(|other| axpy(-dot(other, &new), other, &mut new));
        let new = (norm(&new) > 1e-6).then(|| unit_vector(new));
        if let Some(turned) = new.as_deref().and_then(without) {
            *direction = turned;
            self.removed.extend(new);
        } else if let Some(turned) = without(&plain) {
            *direction = turned;
        }
    }
}
