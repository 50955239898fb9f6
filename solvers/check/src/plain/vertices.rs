//! Lists of vertices: each listed row is outside the other listed rows, and every other row is inside them.
//!
//! A row may have weight on other unlisted rows, if a share s is on listed ones and it misses by at most s times the
//! tolerance. The unlisted row that is farthest from the listed rows' hull is then within the tolerance of it.

use std::borrow::Borrow;

use super::plane::Claim;
use crate::certificate::query::Query;
use crate::certificate::surface::Surface;
use crate::checker::Checker;
use crate::rejection::Rejection;
use crate::{Points, Tolerance, Verdict};

/// A smaller share could be lost in the rounding of the weights.
const LEAST_LISTED_SHARE: f64 = 1e-4;

impl Checker<'_> {
    /// Succeeds when `verdicts`, one for each row of the points, prove that `rows` are the vertices.
    ///
    /// `Hull::prove_vertices` makes them. An error names the first row that fails.
    pub fn verify_vertices(&self, rows: &[usize], verdicts: &[Verdict]) -> Result<(), Rejection> {
        self.check_batch(self.points, verdicts.len())?;
        self.verify_vertex_list(rows, None, |wanted| {
            wanted.iter().map(|&row| &verdicts[row]).collect()
        })
    }

    /// The same, where a row that is within `surface` needs no verdict. Its corners are places in `rows`.
    /// `verdicts_on` is asked for the verdicts on the listed rows, and then on the others that are left.
    #[doc(hidden)]
    pub fn verify_vertex_list<V: Borrow<Verdict> + Sync>(
        &self,
        rows: &[usize],
        surface: Option<&Surface>,
        mut verdicts_on: impl FnMut(&[usize]) -> Vec<V>,
    ) -> Result<(), Rejection> {
        let (n, malformed) = (self.points.len(), |text: String| {
            Err(Rejection::Malformed(text))
        });
        let mut is_listed = vec![false; n];
        for &row in rows {
            match is_listed
                .get_mut(row)
                .map(|slot| std::mem::replace(slot, true))
            {
                None => return malformed(format!("row {row} is listed, but there are {n} points")),
                Some(true) => return malformed(format!("row {row} is listed twice")),
                Some(false) => {}
            }
        }
        let values = self.points.picked(rows);
        let Ok(listed) = Points::new(&values, self.points.dim()).map(|listed| self.of_some(listed))
        else {
            return malformed("no row is listed".into());
        };
        let mut faults = listed.check_extreme(rows, &verdicts_on(rows));

        let polytope = surface.and_then(|surface| listed.prove_interior(surface, n));
        let mut left = polytope.map_or_else(
            || (0..n).collect(),
            |polytope| polytope.uncovered(self.points.as_slice()),
        );
        left.retain(|&row| !is_listed[row]);
        if !left.is_empty() {
            faults.extend(self.check_inner(&left, &is_listed, &verdicts_on(&left)));
        }
        match faults.into_iter().min_by_key(|fault| fault.0) {
            Some((row, fault)) => malformed(format!("row {row} is not proved: {fault}")),
            None => Ok(()),
        }
    }

    /// The faults of the verdicts on this checker's own points, which are these `rows` of all.
    fn check_extreme(
        &self,
        rows: &[usize],
        verdicts: &[impl Borrow<Verdict> + Sync],
    ) -> Vec<(usize, Rejection)> {
        let rejections = self.verify_each(rows.len(), |place| {
            match verdicts.get(place).map(Borrow::borrow) {
                Some(Verdict::Outside { normal }) => {
                    let query = Query {
                        point: self.points.row(place),
                        without: Some(place),
                    };
                    Ok([Some(Claim::strict(query, normal)), None])
                }
                Some(Verdict::Inside { .. }) => Err(Rejection::Malformed(
                    "it is listed, but its verdict is inside".into(),
                )),
                _ => Err(Rejection::Missing),
            }
        });
        let renumbered = |(place, rejection): (usize, Rejection)| match rejection {
            Rejection::NotSeparated { row } => {
                (rows[place], Rejection::NotSeparated { row: rows[row] })
            }
            rejection => (rows[place], rejection),
        };
        rejections.into_iter().map(renumbered).collect()
    }

    fn check_inner(
        &self,
        rows: &[usize],
        is_listed: &[bool],
        verdicts: &[impl Borrow<Verdict> + Sync],
    ) -> Option<(usize, Rejection)> {
        let rejections = self.verify_each(rows.len(), |place| {
            match verdicts.get(place).map(Borrow::borrow) {
                Some(Verdict::Inside { weights }) => {
                    let is_unlisted = |term: &&(usize, f64)| is_listed.get(term.0) == Some(&false);
                    let (query, unlisted) = (
                        self.points.row(rows[place]),
                        weights.iter().find(is_unlisted),
                    );
                    let share = 1.0
                        - weights
                            .iter()
                            .filter(is_unlisted)
                            .map(|term| term.1)
                            .sum::<f64>();
                    match unlisted {
                        None => self.verify_weights(query.into(), weights),
                        Some(_)
                            if share >= LEAST_LISTED_SHARE
                                && matches!(self.tolerance, Tolerance::PerColumn(_)) =>
                        {
                            self.verify_weights_within(query, weights, 0.99 * share)
                        }
                        Some((other, _)) => Err(Rejection::Malformed(format!(
                            "it has a weight on row {other}, which is not listed"
                        ))),
                    }
                    .map(|()| [None; 2])
                }
                Some(Verdict::Outside { .. }) => Err(Rejection::Malformed(
                    "it is not listed, but its verdict is outside".into(),
                )),
                _ => Err(Rejection::Missing),
            }
        });
        rejections
            .into_iter()
            .next()
            .map(|(place, rejection)| (rows[place], rejection))
    }
}
