//! Holds answers without certificates to the proved ones. Within the tolerance of the boundary
//! either verdict is right, so one that differs stands if it can be proved too.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};

use hullbench_solvers::{Hull, Options, Points, Tolerance};

use super::library::{Answers, Job};
use super::proof::Proved;

/// The share by which a distance may miss its proved bounds.
const DISTANCE_SHARE: f64 = 1e-6;

/// How many queries are inside or rows are vertices, if `answers`, one for each query, are right.
pub fn settle(job: &Job, proved: &Proved, answers: &Answers) -> Result<usize> {
    match answers {
        Answers::Inside(inside) => verdicts(job, proved, inside),
        Answers::Distances(found) => distances(job, proved, found),
        Answers::Vertices(rows) => vertices(job, proved, rows),
    }
}

fn eps(job: &Job) -> f64 {
    match job.options.tolerance {
        Tolerance::PerColumn(eps) => eps,
        _ => unreachable!("tasks are judged by column"),
    }
}

/// The tolerance that gives a claim the benefit of the doubt: twice ε for inside, and only rounding for outside.
fn lenient(job: &Job, is_inside: bool) -> Options {
    let mut options = Options::default();
    let eps = if is_inside {
        (2.0 * eps(job)).min(0.999)
    } else {
        f64::EPSILON
    };
    options.tolerance = Tolerance::PerColumn(eps);
    options
}

fn gather(points: Points, rows: &[usize]) -> Vec<f64> {
    rows.iter()
        .flat_map(|&row| points.row(row))
        .copied()
        .collect()
}

/// The first of these `rows` of `queries` that cannot be proved inside the hull of `points`, or else outside it.
fn first_unproved(
    job: &Job,
    points: Points,
    queries: Points,
    rows: &[usize],
    is_inside: bool,
) -> Result<Option<usize>> {
    if rows.is_empty() {
        return Ok(None);
    }
    let hull = Hull::with_options(points, lenient(job, is_inside))?;
    // In parts, so that a program that is wrong throughout is soon found out.
    for rows in rows.chunks(256) {
        let values = gather(queries, rows);
        let queries = Points::new(&values, queries.dim())?;
        let verdicts = hull.ask(queries).contains()?.values;
        if let Some(at) = verdicts
            .iter()
            .position(|&verdict| verdict != Some(is_inside))
        {
            return Ok(Some(rows[at]));
        }
    }
    Ok(None)
}

fn verdicts(job: &Job, proved: &Proved, inside: &[bool]) -> Result<usize> {
    let queries = job.queries.context("the task has no queries")?;
    for (claim, said, truth) in [(true, "inside", "outside"), (false, "outside", "inside")] {
        let disputed: Vec<usize> = (0..inside.len())
            .filter(|&query| inside[query] == claim && proved.inside[query] != claim)
            .collect();
        if let Some(query) = first_unproved(job, job.points, queries, &disputed, claim)? {
            bail!("query {query} is called {said}, but is proved {truth}");
        }
    }
    Ok(inside.iter().filter(|&&inside| inside).count())
}

fn distances(job: &Job, proved: &Proved, distances: &[f64]) -> Result<usize> {
    let mut ranges: Vec<(f64, f64)> = job
        .points
        .row(0)
        .iter()
        .map(|&value| (value, value))
        .collect();
    for row in job.points.as_slice().chunks_exact(ranges.len()) {
        for ((low, high), &value) in ranges.iter_mut().zip(row) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    let allowance =
        |&(low, high): &(f64, f64)| eps(job) * (high - low) + 4.0 * f64::EPSILON * high.max(-low);
    let tolerance = ranges.iter().map(allowance).fold(0.0, f64::hypot);
    for (query, (distance, &(low, high))) in distances.iter().zip(&proved.bounds).enumerate() {
        let slack = 2.0 * tolerance + DISTANCE_SHARE * high;
        ensure!(
            (low - slack..=high + slack).contains(distance),
            "query {query} is given the distance {distance:e}, but it is proved to be from {low:e} to {high:e}"
        );
    }
    Ok(proved.found())
}

/// Any of equal rows may stand for a vertex, and a vertex within the tolerance of the others may be listed or not.
pub fn vertices(job: &Job, proved: &Proved, rows: &[usize]) -> Result<usize> {
    let points = job.points;
    if let Some(row) = rows.iter().find(|&&row| row >= points.len()) {
        bail!("row {row} is listed, but there are {} points", points.len());
    }
    ensure!(!rows.is_empty(), "no vertex is listed");
    // Adding zero makes the two zeros equal.
    let bits = |&row: &usize| -> Vec<u64> {
        points
            .row(row)
            .iter()
            .map(|value| (value + 0.0).to_bits())
            .collect()
    };
    let (mut listed, mut distinct) = (HashSet::new(), rows.to_vec());
    distinct.retain(|row| listed.insert(bits(row)));
    let values = gather(points, &distinct);
    let theirs = Points::new(&values, points.dim())?;

    let mut omitted = proved.vertices.clone();
    omitted.retain(|row| !listed.contains(&bits(row)));
    if let Some(row) = first_unproved(job, theirs, points, &omitted, true)? {
        bail!("row {row} is proved a vertex, but is not listed");
    }
    let known: HashSet<_> = proved.vertices.iter().map(bits).collect();
    let added: Vec<usize> = (0..distinct.len())
        .filter(|&at| !known.contains(&bits(&distinct[at])))
        .collect();
    if !added.is_empty() {
        let all: Vec<usize> = (0..distinct.len()).collect();
        let verdicts = Hull::with_options(theirs, lenient(job, false))?.prove_vertices(&all)?;
        if let Some(&at) = added.iter().find(|&&at| !verdicts[at].is_outside()) {
            bail!("row {} is listed, but is no vertex", distinct[at]);
        }
    }
    Ok(distinct.len())
}
