//! Finds the vertices, and keeps the certificates that come on the way.

use std::ops::ControlFlow;

use hullbench_check::internal::Query;
use rayon::prelude::*;

use super::clarkson::{Clarkson, Report, Selection};
use super::found::{VertexProgress, Vertices};
use super::hidden::hidden;
use super::polygon::thin;
use super::subset::Subset;
use crate::engines::Engines;
use crate::facets::{Classification, RowClass, Units, distinct};
use crate::kernel::compensated::combine_offsets;
use crate::kernel::spread_sample;
use crate::plan::{self, Call};
use crate::tolerance::margins::FINEST_EPS;
use crate::{Route, Stop, Verdict};

/// Verdicts on rows against the others: a plane that cuts a row off from every other vertex, or weights that rest on
/// the vertices.
pub(crate) type Certificates = Vec<(usize, Verdict)>;

/// What is learnt of the rows besides the selection.
#[derive(Default)]
struct Evidence {
    certificates: Certificates,
    /// Rows known to be extreme, each with the share of the tolerance by which it is.
    leads: Vec<(usize, f64)>,
}

impl Evidence {
    fn add(&mut self, units: &Units, row: usize, class: &RowClass) {
        self.certificates
            .extend(class.verdict(units).map(|verdict| (row, verdict)));
        if let RowClass::Extreme(_, share) = class {
            self.leads.push((row, *share));
        }
    }
}

/// The vertices, and if it `finds_hidden`, the extreme rows that the tolerance hides. `watch` may break off.
pub(crate) fn find(
    engines: &Engines,
    finds_hidden: bool,
    watch: &mut dyn FnMut(&VertexProgress) -> ControlFlow<()>,
) -> Result<(Vertices, Certificates), Stop> {
    let total = engines.points().len();
    let (mut rows, mut done, mut evidence) = (Vec::new(), 0, Evidence::default());
    let report: Report = &mut |proved, share| {
        rows.extend(proved);
        done = ((share * total as f64) as usize).clamp(done, total);
        watch(&VertexProgress {
            done,
            total,
            proved,
        })
    };
    let Some(mut selection) = select(engines, &mut evidence, report)? else {
        rows.sort_unstable();
        return Ok((
            Vertices {
                rows,
                ..Vertices::default()
            },
            Certificates::new(),
        ));
    };
    selection.vertices.sort_unstable();
    let (hidden, finer_eps) = if finds_hidden {
        hidden(engines, &selection, &evidence.leads)
    } else {
        (Vec::new(), None)
    };
    Ok((
        Vertices {
            rows: selection.vertices,
            is_complete: true,
            hidden,
            finer_eps,
        },
        evidence.certificates,
    ))
}

/// The vertices and the rows that only the tolerance leaves out, in no order. The rest cannot be vertices of a larger set.
pub(crate) fn extreme_rows(engines: &Engines) -> Result<Vec<usize>, Stop> {
    let mut evidence = Evidence::default();
    let Selection { vertices, suspects } =
        select(
            engines,
            &mut evidence,
            &mut |_, _| ControlFlow::Continue(()),
        )?
        .unwrap_or_default();
    let leads = evidence.leads.into_iter().map(|lead| lead.0);
    Ok(vertices.into_iter().chain(suspects).chain(leads).collect())
}

/// `None` if `report` breaks off.
fn select(
    engines: &Engines,
    evidence: &mut Evidence,
    report: Report,
) -> Result<Option<Selection>, Stop> {
    match engines.units() {
        Some(units) => engines.counting(|| by_facets(engines, &units, evidence, report)),
        None => by_leaving_out(engines, evidence, report),
    }
}

fn by_facets(
    engines: &Engines,
    units: &Units,
    evidence: &mut Evidence,
    report: Report,
) -> Result<Option<Selection>, Stop> {
    let (points, classification) = (
        engines.points(),
        Classification::new(engines.points(), units),
    );
    let (mut vertices, mut open, mut done) = (Vec::new(), Vec::new(), 0.0);
    let flow = if let Some(ring) = classification.polygon() {
        ring.iter()
            .for_each(|(row, class)| evidence.add(units, *row, class));
        vertices = thin(&engines.under(engines.allowance().for_dropping()), &ring);
        report(&vertices, 1.0)
    } else {
        classification.run(&mut |classes, share| {
            let before = vertices.len();
            for (row, class) in classes {
                evidence.add(units, *row, class);
                match class {
                    RowClass::Clear(_) => vertices.push(*row),
                    RowClass::Extreme(..) | RowClass::Unknown => open.push(*row),
                    RowClass::Inner => {}
                }
            }
            done = share * (1.0 - open.len() as f64 / (1 + open.len() + vertices.len()) as f64);
            report(&vertices[before..], done)
        })
    };
    engines.record(Call::Point, Route::Facets, points.len() - open.len());
    engines.record(Call::Point, Route::ActiveSet, open.len());
    if flow.is_break() {
        return Ok(None);
    }
    place_the_rest(engines, vertices, open, done, report)
}

/// Each distinct row is a query against all the others, unless a sample shows that few are vertices.
fn by_leaving_out(
    engines: &Engines,
    evidence: &mut Evidence,
    report: Report,
) -> Result<Option<Selection>, Stop> {
    let (points, n) = (engines.points(), engines.points().len());
    engines.record(Call::Point, Route::ActiveSet, n);
    let mut rows: Vec<usize> = match u32::try_from(n) {
        Ok(n) => distinct(points, (0..n).collect())
            .into_iter()
            .map(|row| row as usize)
            .collect(),
        Err(_) => (0..n).collect(),
    };
    rows.sort_unstable();
    if rows.len() == 1 {
        return place_the_rest(engines, Vec::new(), rows, 0.0, report);
    }
    let copy = (rows.len() < n).then(|| points.gather(&rows));
    let engine = copy
        .as_ref()
        .map_or_else(|| engines.clone(), |values| engines.part(values))
        .active_set;
    engine.expect(rows.len());
    let against_others = |places: &mut dyn Iterator<Item = usize>| {
        let query = |place| Query {
            point: engine.points.row(place),
            without: Some(place),
        };
        engine
            .decide_together(&places.map(query).collect::<Vec<_>>())
            .0
    };
    let trial = spread_sample(rows.len(), plan::rows_tried_as_vertices(rows.len()));
    let extreme = against_others(&mut trial.iter().copied())
        .iter()
        .filter(|verdict| verdict.is_outside())
        .count();
    if plan::has_few_vertices(extreme, trial.len()) {
        return place_the_rest(engines, Vec::new(), rows, 0.0, report);
    }
    let (mut vertices, mut inside, mut is_vertex) = (Vec::new(), Vec::new(), vec![false; n]);
    let size = plan::rows_between_reports(points.dim());
    for first in (0..rows.len()).step_by(size) {
        let (places, before) = (first..rows.len().min(first + size), vertices.len());
        for (&row, verdict) in rows[places.clone()]
            .iter()
            .zip(against_others(&mut places.clone()))
        {
            match verdict {
                Verdict::Outside { .. } => {
                    vertices.push(row);
                    is_vertex[row] = true;
                    evidence.certificates.push((row, verdict));
                }
                Verdict::Inside { weights } => inside.push((
                    row,
                    weights
                        .into_iter()
                        .map(|(place, weight)| (rows[place], weight))
                        .collect::<Vec<_>>(),
                )),
                Verdict::Undecided(Stop::Stalled) => inside.push((row, Vec::new())),
                Verdict::Undecided(stop) => return Err(stop),
            }
        }
        if report(
            &vertices[before..],
            0.9 * places.end as f64 / rows.len() as f64,
        )
        .is_break()
        {
            return Ok(None);
        }
    }
    let is_inner: Vec<bool> = inside
        .par_iter()
        .with_min_len(256)
        .map(|(row, weights)| rests_on_vertices(engines, *row, weights, &is_vertex))
        .collect();
    let mut open = Vec::new();
    for ((row, weights), is_inner) in inside.into_iter().zip(is_inner) {
        match is_inner {
            true => evidence
                .certificates
                .push((row, Verdict::Inside { weights })),
            false => open.push(row),
        }
    }
    place_the_rest(engines, vertices, open, 0.9, report)
}

/// Rows that are each a combination of the others could all go together, if they are close. But if each has a share s
/// of its weight on vertices, none is farther from their hull than the largest miss over s.
fn rests_on_vertices(
    engines: &Engines,
    row: usize,
    weights: &[(usize, f64)],
    is_vertex: &[bool],
) -> bool {
    let (points, allowance) = (engines.points(), engines.allowance());
    let share: f64 = weights
        .iter()
        .filter(|term| is_vertex[term.0])
        .map(|term| term.1)
        .sum();
    let misses = combine_offsets(points, weights.iter().copied(), points.row(row)).0;
    let eps = (allowance.tolerance.eps() / 10.0).min(100.0 * FINEST_EPS);
    share >= 1e-3
        && (misses.iter().enumerate())
            .all(|(i, miss)| miss.abs() <= share * allowance.by_column(i, eps) / 2.0)
}

/// Clarkson's scheme on the `open` rows: those within about the tolerance of the others' hull, or all if few are vertices.
fn place_the_rest(
    engines: &Engines,
    vertices: Vec<usize>,
    open: Vec<usize>,
    done: f64,
    report: Report,
) -> Result<Option<Selection>, Stop> {
    if open.is_empty() {
        return Ok(Some(Selection {
            vertices,
            suspects: Vec::new(),
        }));
    }
    let points = engines.points();
    let rest = Subset::of(points, vertices.iter().copied().chain(open).collect());
    let known: Vec<usize> = vertices.iter().filter_map(|&row| rest.place(row)).collect();
    let selection = Clarkson(
        &engines
            .under(engines.allowance().for_dropping())
            .part(&rest.values),
    )
    .select(&known, &mut |proved, share| {
        report(&rest.rows_at(proved), done + share * (1.0 - done))
    })?;
    Ok(selection.map(|selection| Selection {
        vertices: rest.rows_at(&selection.vertices),
        suspects: rest.rows_at(&selection.suspects),
    }))
}
