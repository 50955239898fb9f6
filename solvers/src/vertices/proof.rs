//! Certificates for a list of vertices.

use std::collections::HashMap;
use std::ops::ControlFlow;

use hullbench_check::internal::{Query, Surface};

use super::every_row::classify_every_row;
use super::select::Certificates;
use super::subset::Subset;
use crate::check::{Checker, Rejection};
use crate::engines::Engines;
use crate::facets;

use crate::{Points, Tolerance, Verdict, plan};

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

/// Has `checker` verify that the ascending `rows` are the vertices, by the search's own `certificates` as far as they go.
/// `surface` is that of their hull, if the caller has it.
pub(crate) fn verify(
    engines: &Engines,
    checker: &Checker,
    rows: &[usize],
    certificates: Certificates,
    surface: Option<&Surface>,
) -> Result<(), Rejection> {
    let (points, listed) = (
        engines.points(),
        Subset::of(engines.points(), rows.to_vec()),
    );
    let part = engines.part(&listed.values);
    let (mut known, mut inner) = (vec![None; rows.len()], HashMap::new());
    // Only a tolerance that is the same for every row carries over from one row's weights to another's.
    let is_uniform = matches!(engines.allowance().tolerance, Tolerance::PerColumn(_));
    for (row, verdict) in certificates {
        match listed.place(row) {
            Some(place) => known[place] = Some(verdict),
            None if is_uniform && verdict.is_inside() => _ = inner.insert(row, verdict),
            None => {}
        }
    }
    let own = surface
        .is_none()
        .then(|| covering_surface(&part, points.len() - rows.len()))
        .flatten();
    let mut known = Some(known);
    checker.verify_vertex_list(rows, surface.or(own.as_ref()), |wanted| {
        if let Some(known) = known.take() {
            return against_each_other(&part, known);
        }
        let missing: Vec<usize> = wanted
            .iter()
            .copied()
            .filter(|row| !inner.contains_key(row))
            .collect();
        let mut found = against_listed(&part, points, &missing)
            .into_iter()
            .map(|verdict| listed.renumbered(verdict));
        wanted
            .iter()
            .filter_map(|row| inner.remove(row).or_else(|| found.next()))
            .collect()
    })
}

/// As much of the surface of these engines' points as it repays to prove `inner` rows inside it.
pub(crate) fn covering_surface(engines: &Engines, inner: usize) -> Option<Surface> {
    let (points, units) = (engines.points(), engines.units()?);
    let most = plan::covering_facets(points.dim(), inner)?;
    let watch = &mut |growth: &facets::Growth| match growth.facets < most {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    };
    Some(engines.counting(|| facets::surface(points, &units, 1.0, watch)))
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
    classify_every_row(engines, missing, |units, row, class| {
        if verdicts[row].is_none() {
            verdicts[row] = class.verdict(units);
        }
    });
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
            &engines.under(engines.allowance().finest()).active_set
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
