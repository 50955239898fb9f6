//! Finds the vertices, and keeps the certificates that come on the way.

use std::ops::ControlFlow;

use super::clarkson::{Clarkson, Report, Selection};
use super::found::{VertexProgress, Vertices};
use super::hidden::hidden;
use super::polygon::thin;
use super::subset::Subset;
use crate::engines::Engines;
use crate::facets::{Classification, RowClass, Units};
use crate::plan::Call;
use crate::{Route, Stop, Verdict};

/// Rows that are proved extreme, each with a plane that cuts it off from every other vertex.
pub(crate) type Planes = Vec<(usize, Verdict)>;

/// What is learnt of the rows besides the selection.
#[derive(Default)]
struct Evidence {
    planes: Planes,
    /// Rows known to be extreme, each with the share of the tolerance by which it is.
    leads: Vec<(usize, f64)>,
}

impl Evidence {
    fn add(&mut self, units: &Units, row: usize, class: &RowClass) {
        if let RowClass::Clear(outward) | RowClass::Extreme(outward, _) = class {
            self.planes.push((
                row,
                Verdict::Outside {
                    normal: units.certificate(outward),
                },
            ));
        }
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
) -> Result<(Vertices, Planes), Stop> {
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
    let selection = match engines.units() {
        Some(units) => engines.counting(|| by_facets(engines, &units, &mut evidence, report))?,
        None => {
            engines.record(Call::Point, Route::ActiveSet, total);
            Clarkson(engines).select(&[], report)?
        }
    };
    let Some(mut selection) = selection else {
        rows.sort_unstable();
        return Ok((
            Vertices {
                rows,
                ..Vertices::default()
            },
            Planes::new(),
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
        evidence.planes,
    ))
}

/// `None` if `report` breaks off.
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
        vertices = thin(engines, &ring);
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
    if flow.is_break() || open.is_empty() {
        return Ok(flow.is_continue().then_some(Selection {
            vertices,
            suspects: Vec::new(),
        }));
    }
    let rest = Subset::of(points, vertices.iter().copied().chain(open).collect());
    let known: Vec<usize> = vertices.iter().filter_map(|&row| rest.place(row)).collect();
    let selection = Clarkson(&engines.part(&rest.values))
        .select(&known, &mut |proved, share| {
            report(&rest.rows_at(proved), done + share * (1.0 - done))
        })?;
    Ok(selection.map(|selection| Selection {
        vertices: rest.rows_at(&selection.vertices),
        suspects: rest.rows_at(&selection.suspects),
    }))
}
