//! The extreme points in any dimension, by Clarkson's scheme: test each point against the vertices found so far,
//! and when it lies outside them, add the point that is extreme along the separating normal.

use std::ops::ControlFlow;

use super::every_row::classify_every_row;
use crate::active_set::Request;
use crate::active_set::shortlist::Wanted;
use crate::engines::Engines;
use crate::facets::RowClass;
use crate::kernel::compensated::combine_offsets;
use crate::kernel::norm;

use crate::tolerance::margins::FINEST_EPS;
use crate::{Points, Stop, Verdict, plan};

/// Takes the rows newly proved vertices, and the share of the work that is done.
pub(super) type Report<'a> = &'a mut dyn FnMut(&[usize], f64) -> ControlFlow<()>;

/// Rows in no particular order.
#[derive(Default)]
pub(super) struct Selection {
    pub(super) vertices: Vec<usize>,
    /// Rows left out that may be extreme, since only the tolerance put them inside.
    pub(super) suspects: Vec<usize>,
}

/// Points that are extreme in some direction. Only ties can make one of them redundant.
struct Found {
    rows: Vec<usize>,
    values: Vec<f64>,
    /// For each of `rows`, whether it led by more than the tolerance.
    is_certain: Vec<bool>,
    contains: Vec<bool>,
    suspects: Vec<usize>,
}

impl Found {
    fn add(&mut self, points: Points, row: usize, is_certain: bool) {
        if !std::mem::replace(&mut self.contains[row], true) {
            self.rows.push(row);
            self.values.extend(points.row(row));
            self.is_certain.push(is_certain);
        }
    }

    fn remove(&mut self, place: usize, dim: usize) {
        self.contains[self.rows.swap_remove(place)] = false;
        self.is_certain.swap_remove(place);
        self.values
            .copy_within(self.rows.len() * dim.., place * dim);
        self.values.truncate(self.rows.len() * dim);
    }
}

/// Runs the scheme on these engines' points.
pub(super) struct Clarkson<'e>(pub(super) &'e Engines<'e>);

impl Clarkson<'_> {
    /// The vertices, given that the `known` rows are among them; `None` if `report` breaks off.
    pub(super) fn select(
        &self,
        known: &[usize],
        report: Report,
    ) -> Result<Option<Selection>, Stop> {
        let n = self.0.points().len();
        let mut found = Found {
            rows: Vec::new(),
            values: Vec::new(),
            is_certain: Vec::new(),
            contains: vec![false; n],
            suspects: Vec::new(),
        };
        known
            .iter()
            .for_each(|&row| found.add(self.0.points(), row, true));
        if known.is_empty() {
            found.add(self.0.points(), 0, false);
        }
        if self.cover(0..n, &mut found, report)?.is_break() {
            return Ok(None);
        }
        // Rows within the tolerance of a row that was removed may not be within that of the rest.
        let mut has_moved = self.remove_redundant(&mut found, false)?;
        let thinned = found.rows.len();
        while has_moved {
            let (before, suspects) = (found.rows.len(), std::mem::take(&mut found.suspects));
            if self
                .cover(suspects.into_iter(), &mut found, &mut |_, _| {
                    report(&[], 1.0)
                })?
                .is_break()
            {
                return Ok(None);
            }
            has_moved = found.rows.len() > before;
        }
        // Those that came back may enclose a row that was kept, which can then go without moving the hull.
        if found.rows.len() > thinned {
            self.remove_redundant(&mut found, true)?;
        }
        found.suspects.retain(|&row| !found.contains[row]);
        Ok(Some(Selection {
            vertices: found.rows,
            suspects: found.suspects,
        }))
    }

    /// Adds extreme points until each of the `untested` rows is inside `found`.
    fn cover(
        &self,
        mut untested: impl ExactSizeIterator<Item = usize>,
        found: &mut Found,
        report: Report,
    ) -> Result<ControlFlow<()>, Stop> {
        let total = untested.len() as f64;
        let mut batch = Vec::new();
        loop {
            let before = found.rows.len();
            let room =
                plan::rows_tested_at_once(self.0.points().len(), self.0.points().dim(), before)
                    .saturating_sub(batch.len());
            batch.extend(
                untested
                    .by_ref()
                    .filter(|&row| !found.contains[row])
                    .take(room),
            );
            if batch.is_empty() {
                return Ok(ControlFlow::Continue(()));
            }
            batch = self.test(&batch, found)?;
            let proved: Vec<usize> = (before..found.rows.len())
                .filter(|&place| found.is_certain[place])
                .map(|place| found.rows[place])
                .collect();
            if report(&proved, 1.0 - untested.len() as f64 / total).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
    }

    /// Adds an extreme point for each of `rows` that lies outside `found`, and returns the rows to test again.
    fn test(&self, rows: &[usize], found: &mut Found) -> Result<Vec<usize>, Stop> {
        let queries = self.0.points().gather(rows);
        let (mut outside, mut requests) = (Vec::new(), Vec::new());
        let part = self.0.part(&found.values);
        for (&row, verdict) in rows
            .iter()
            .zip(part.verdicts(Points::trusted(&queries, self.0.points().dim()).into()))
        {
            let query = self.0.points().row(row);
            match verdict {
                Verdict::Inside { weights } => {
                    found
                        .suspects
                        .extend(needs_tolerance(&part, query, &weights).then_some(row));
                }
                Verdict::Outside { normal } => {
                    outside.push(row);
                    let wanted = Wanted::least(2);
                    requests.push(Request {
                        query,
                        normal,
                        wanted,
                    });
                }
                Verdict::Undecided(stop) => return Err(stop),
            }
        }
        let known = found.rows.len();
        for (request, best) in requests
            .iter()
            .zip(self.0.active_set.shared_pass(&requests))
        {
            let (is_certain, is_tie) = self.judge_lead(request, best[1].value - best[0].value);
            // A matrix product may round equal rows differently; a plain pass finds the first of them.
            let extreme = if is_tie {
                self.0.active_set.pass(request)[0].index
            } else {
                best[0].index
            };
            found.add(self.0.points(), extreme, is_certain);
        }
        if let Some(&row) = outside.first().filter(|_| found.rows.len() == known) {
            found.add(self.0.points(), row, false);
        }
        outside.retain(|&row| !found.contains[row]);
        Ok(outside)
    }

    /// Whether a point that is `lead` ahead of all others along the normal is beyond their tolerance, and whether
    /// it is within rounding of them.
    fn judge_lead(&self, request: &Request, lead: f64) -> (bool, bool) {
        let metric = self.0.allowance().membership(request.query);
        let mut direction: Vec<f64> = request
            .normal
            .iter()
            .zip(&metric.scale)
            .map(|(entry, scale)| entry / scale)
            .collect();
        let largest = direction
            .iter()
            .fold(0.0, |largest, entry| entry.abs().max(largest));
        direction.iter_mut().for_each(|entry| *entry /= largest);
        let length = norm(&direction);
        direction.iter_mut().for_each(|entry| *entry /= length);
        let (lead, rounding) = (lead / (largest * length), 4.0 * metric.rounding(&direction));
        (
            lead > 4.0 * metric.clearance(&direction) + rounding,
            lead <= rounding || lead.is_nan(),
        )
    }

    /// Tests each uncertain point against all the others, last row first. Returns whether the hull shrank.
    /// If `only_enclosed`, a point stays unless it is inside at the finest tolerance.
    fn remove_redundant(&self, found: &mut Found, only_enclosed: bool) -> Result<bool, Stop> {
        // A row that is outside all the others stays so when some of them go.
        let mut stays = found.is_certain.clone();
        let in_doubt = stays.iter().filter(|&&stays| !stays).count();
        classify_every_row(&self.0.part(&found.values), in_doubt, |_, place, class| {
            stays[place] |= matches!(
                (class, only_enclosed),
                (RowClass::Clear(_), _) | (RowClass::Extreme(..), true)
            );
        });
        let mut uncertain: Vec<usize> = (found.rows.iter().zip(stays))
            .filter(|(_, stays)| !stays)
            .map(|(&row, _)| row)
            .collect();
        let engines = if only_enclosed {
            &self.0.under(self.0.allowance().finest())
        } else {
            self.0
        };
        uncertain.sort_unstable();
        let suspects = found.suspects.len();
        for &row in uncertain.iter().rev() {
            let place = found.rows.iter().rposition(|&other| other == row);
            let Some(place) = place.filter(|_| found.rows.len() > 1) else {
                break;
            };
            found.remove(place, self.0.points().dim());
            let (others, query) = (engines.part(&found.values), self.0.points().row(row));
            match others.active_set.decide(query.into()) {
                Verdict::Inside { weights } => {
                    found
                        .suspects
                        .extend(needs_tolerance(&others, query, &weights).then_some(row));
                }
                Verdict::Outside { .. } | Verdict::Undecided(Stop::Stalled) => {
                    found.add(self.0.points(), row, false)
                }
                Verdict::Undecided(stop) => return Err(stop),
            }
        }
        Ok(found.suspects.len() > suspects)
    }
}

/// Whether `weights` miss `query` by more than the finest tolerance allows.
fn needs_tolerance(engines: &Engines, query: &[f64], weights: &[(usize, f64)]) -> bool {
    let misses = combine_offsets(engines.points(), weights.iter().copied(), query).0;
    (0..query.len()).any(|i| misses[i].abs() > engines.allowance().by_column(i, FINEST_EPS))
}
