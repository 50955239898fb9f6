//! How deep queries lie, along rays from the mean of the rows.

use std::borrow::Cow;

use super::exits::exits;
use super::newton::scaled_twice;
use crate::engines::Engines;
use crate::kernel::dot;
use crate::plan::Call;
use crate::query::Queries;
use crate::ray::{Exit, Line};
use crate::tolerance::Allowance;
use crate::{Depth, End, Route, Stop, Verdict};

/// Each try takes one more way off a flat hull out of the direction; the first takes nearly all.
const MOST_TRIES: usize = 4;

/// The depths of valid queries.
pub(crate) fn depths(engines: &Engines, queries: Queries) -> Vec<Depth> {
    let (allowance, facets) = (
        engines.allowance(),
        engines.facets(Call::Line, queries.points),
    );
    let means: Vec<Cow<[f64]>> = (0..queries.len())
        .map(|row| mean(engines, queries.get(row).without))
        .collect();
    let at_mean = |(query, mean): (&[f64], &Cow<[f64]>)| Depth {
        value: Some(1.0),
        stop: None,
        direction: query
            .iter()
            .zip(mean.iter())
            .map(|(value, mean)| value - mean)
            .collect(),
        exit: None,
    };
    let mut depths: Vec<Depth> = queries.points.rows().zip(&means).map(at_mean).collect();
    let (mut open, mut searched): (Vec<usize>, usize) = ((0..depths.len()).collect(), 0);
    for tries_left in (0..MOST_TRIES).rev() {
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
                Verdict::Inside { .. } if tries_left == 0 => {
                    (depth.value, depth.stop) = (None, Some(Stop::Stalled))
                }
                Verdict::Inside { .. } => {
                    flatten(allowance, &mut depth.direction, &end.normal);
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

/// Takes from `direction` its part along `normal`, by the least change in units of the tolerance.
fn flatten(allowance: &Allowance, direction: &mut [f64], normal: &[f64]) {
    let allowed: Vec<f64> = allowance.scale.iter().map(|scale| scale.recip()).collect();
    let away = scaled_twice(normal, &allowed);
    let part = dot(normal, direction) / dot(normal, &away);
    direction
        .iter_mut()
        .zip(away)
        .for_each(|(entry, away)| *entry -= part * away);
}
