//! Certificates for a list of vertices.

use std::ops::ControlFlow;

use super::select::Planes;
use super::subset::Subset;
use crate::check::{Checker, Rejection};
use crate::engines::Engines;
use crate::facets::{self, Classification, RowClass};
use crate::query::Query;
use crate::tolerance::margins::FINEST_EPS;
use crate::{Points, Verdict, plan};

/// For each row of the points, its verdict against the listed `rows` other than itself.
pub(crate) fn prove(engines: &Engines, rows: &[usize]) -> Vec<Verdict> {
    let (points, listed) = (
        engines.points(),
        Subset::of(engines.points(), rows.to_vec()),
    );
    let part = engines.part(&listed.values);
    let others: Vec<usize> = (0..points.len())
        .filter(|&row| listed.place(row).is_none())
        .collect();
    let mut of_others = against_listed(&part, points, &others).into_iter();
    let mut of_listed = against_each_other(&part, vec![None; listed.rows.len()]).into_iter();
    let next = |row: usize| {
        if listed.place(row).is_some() {
            of_listed.next()
        } else {
            of_others.next()
        }
    };
    (0..points.len())
        .filter_map(next)
        .map(|verdict| listed.renumbered(verdict))
        .collect()
}

/// Has `checker` verify that the ascending `rows` are the vertices, by the search's own `planes` as far as they go.
pub(crate) fn verify(
    engines: &Engines,
    checker: &Checker,
    rows: &[usize],
    planes: Planes,
) -> Result<(), Rejection> {
    let (points, listed) = (
        engines.points(),
        Subset::of(engines.points(), rows.to_vec()),
    );
    let (part, units) = (engines.part(&listed.values), engines.units());
    let mut known = vec![None; rows.len()];
    for (row, plane) in planes {
        if let Some(place) = listed.place(row) {
            known[place] = Some(plane);
        }
    }
    let sizes = plan::covering_polytopes(points.dim(), points.len() - rows.len());
    let surfaces = sizes.filter_map(|most| {
        let watch = &mut |growth: &facets::Growth| {
            if growth.facets < most {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        units
            .as_ref()
            .map(|units| engines.counting(|| facets::surface(part.points(), units, 1.0, watch)))
    });
    let mut known = Some(known);
    checker.verify_vertex_list(rows, surfaces, |wanted| {
        let verdicts = match known.take() {
            Some(known) => against_each_other(&part, known),
            None => against_listed(&part, points, wanted),
        };
        verdicts
            .into_iter()
            .map(|verdict| listed.renumbered(verdict))
            .collect()
    })
}

fn against_listed(listed: &Engines, points: Points, rows: &[usize]) -> Vec<Verdict> {
    if rows.is_empty() {
        return Vec::new();
    }
    listed.verdicts(Points::trusted(&points.gather(rows), points.dim()).into())
}

/// Fills in the verdict on each row against the others. Where both verdicts could be proved, it is outside.
fn against_each_other(engines: &Engines, mut verdicts: Vec<Option<Verdict>>) -> Vec<Verdict> {
    let points = engines.points();
    if points.len() == 1 {
        // Any plane has all of no rows beyond it.
        return vec![Verdict::Outside {
            normal: (0..points.dim()).map(|i| f64::from(i == 0)).collect(),
        }];
    }
    let missing = verdicts.iter().filter(|verdict| verdict.is_none()).count();
    if let Some(units) = engines
        .units()
        .filter(|_| missing >= plan::FEWEST_PLANES_TO_CLASSIFY)
    {
        let _ = engines.counting(|| {
            Classification::of_every_row(points, &units).run(&mut |classes, _| {
                for (row, class) in classes {
                    if let RowClass::Clear(outward) | RowClass::Extreme(outward, _) = class {
                        verdicts[*row].get_or_insert_with(|| Verdict::Outside {
                            normal: units.certificate(outward),
                        });
                    }
                }
                ControlFlow::Continue(())
            })
        });
    }
    for is_finest in [false, true] {
        let is_open = |&row: &usize| !verdicts[row].as_ref().is_some_and(Verdict::is_outside);
        let open: Vec<usize> = (0..points.len()).filter(is_open).collect();
        if open.is_empty() {
            break;
        }
        let queries: Vec<Query> = open
            .iter()
            .map(|&row| Query {
                point: points.row(row),
                without: Some(row),
            })
            .collect();
        let engine = if is_finest {
            &engines.finer(FINEST_EPS)
        } else {
            &engines.active_set
        };
        for (row, verdict) in open.into_iter().zip(engine.decide_together(&queries).0) {
            if !is_finest || verdict.is_outside() {
                verdicts[row] = Some(verdict);
            }
        }
    }
    verdicts.into_iter().flatten().collect()
}
