//! The checker tries planes on a chunk, and the rows that would improve them are listed.

use std::collections::{BTreeMap, HashSet};

use hullbench_check::internal::Claim;
use rayon::prelude::*;

use super::chunk::Chunk;
use super::findings::{Findings, Reply};
use crate::Hull;
use crate::active_set::Request;
use crate::active_set::shortlist::Wanted;
use crate::check::Rejection;
use crate::kernel::{dot, length, subtract};
use crate::plan::chunks::quota;

/// The claim that every row is more than `margin` beyond `query` along `normal`, and a wish for rows.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Probe {
    pub(super) query: Vec<f64>,
    pub(super) normal: Vec<f64>,
    pub(super) margin: f64,
    /// Whether it lists the rows farthest from the query, in place of the lowest along the normal.
    pub(super) wants_farthest: bool,
    /// The earlier planes of this query. A first plane often stands, so it lists rows only once it is refuted.
    pub(super) failures: usize,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Pricing {
    pub(super) probes: Vec<Probe>,
    /// The rows that all the chunks together may list for a probe.
    pub(super) list_length: usize,
    /// The complete rows of the whole set.
    pub(super) rows: usize,
}

impl Pricing {
    /// The length of a probe's list, once so many rows have been `seen`.
    fn quota(&self, place: usize, seen: usize) -> usize {
        quota(
            self.list_length,
            seen as f64 / self.rows as f64,
            self.probes[place].failures,
        )
    }

    /// `hull` is that of the chunk. What the `earlier` chunks have found need not be looked for again.
    pub(super) fn run(&self, chunk: &Chunk, hull: &Hull, earlier: &Findings) -> Findings {
        let mut replies: BTreeMap<usize, Reply> = BTreeMap::new();
        for (place, row) in self.counterexamples(hull, earlier) {
            replies.entry(place).or_default().counterexample = Some(row);
        }
        for (place, list) in self.lists(hull, earlier, &replies) {
            replies.entry(place).or_default().list = list;
        }
        let rows = chunk.copy(replies.values().flat_map(Reply::rows));
        for reply in replies.values_mut() {
            let listed = reply.list.iter_mut().map(|entry| &mut entry.1);
            (listed.chain(&mut reply.counterexample)).for_each(|row| *row = chunk.number(*row));
        }
        Findings {
            rows,
            replies,
            ..Findings::default()
        }
    }

    /// The checker's first objection to each plane that has stood so far.
    fn counterexamples(&self, hull: &Hull, earlier: &Findings) -> Vec<(usize, usize)> {
        let stands = |place: &usize| {
            (earlier.replies.get(place)).is_none_or(|reply| reply.counterexample.is_none())
        };
        let standing: Vec<usize> = (0..self.probes.len()).filter(stands).collect();
        let claim = |at: usize| {
            let Probe {
                query,
                normal,
                margin,
                ..
            } = &self.probes[standing[at]];
            Claim {
                query: query[..].into(),
                normal,
                margin: *margin,
            }
        };
        let counterexample = |(at, rejection): (usize, Rejection)| match rejection {
            Rejection::NotSeparated { row } => (standing[at], row),
            // A malformed plane separates no row.
            _ => (standing[at], 0),
        };
        let rejections = hull.checker().rejected_claims(standing.len(), claim);
        rejections.into_iter().map(counterexample).collect()
    }

    fn lists(
        &self,
        hull: &Hull,
        earlier: &Findings,
        refuted: &BTreeMap<usize, Reply>,
    ) -> Vec<(usize, Vec<(f64, usize)>)> {
        let (points, probes) = (hull.points(), &self.probes);
        let cutoff = |place: usize| {
            let last = (earlier.replies.get(&place)).and_then(|reply| {
                reply
                    .list
                    .get(self.quota(place, earlier.complete_rows + points.len()) - 1)
            });
            last.map_or(f64::INFINITY, |entry| entry.0)
        };
        let wants_rows = |place: &usize| {
            probes[*place].failures > 0
                || refuted.contains_key(place)
                || earlier.replies.contains_key(place)
        };
        let (farthest, lowest): (Vec<usize>, Vec<usize>) = (0..probes.len())
            .filter(wants_rows)
            .partition(|&place| probes[place].wants_farthest);
        let request = |&place: &usize| Request {
            query: &probes[place].query,
            normal: probes[place].normal.clone(),
            wanted: Wanted {
                distinct: true,
                cutoff: cutoff(place),
                ..Wanted::least(self.quota(place, points.len()))
            },
        };
        let likely =
            (hull.engines().active_set).likely_least(&Vec::from_iter(lowest.iter().map(request)));
        let mut candidates = Vec::from_iter(
            likely
                .iter()
                .map(|list| Vec::from_iter(list.iter().map(|entry| entry.index))),
        );
        candidates.extend(farthest.iter().map(|_| Vec::from_iter(0..points.len())));
        let best = |(place, rows): (usize, Vec<usize>)| {
            let (probe, cutoff, mut offset) =
                (&probes[place], cutoff(place), vec![0.0; points.dim()]);
            let scored = |row: usize| {
                subtract(points.row(row), &probe.query, &mut offset);
                match probe.wants_farthest {
                    true => (-length(&offset), row),
                    false => (dot(&offset, &probe.normal), row),
                }
            };
            let mut list = Vec::from_iter(
                rows.into_iter()
                    .map(scored)
                    .filter(|entry| entry.0 <= cutoff),
            );
            shorten(&mut list, self.quota(place, points.len()), |a, b| {
                points.row(a) == points.row(b)
            });
            (place, list)
        };
        [lowest, farthest]
            .concat()
            .into_par_iter()
            .zip(candidates)
            .map(best)
            .collect()
    }

    /// Joins the `replies` to those of `all`, which has their rows already, and drops the rows that fall off the lists.
    pub(super) fn merge(&self, all: &mut Findings, replies: BTreeMap<usize, Reply>) {
        if replies.is_empty() {
            return;
        }
        for (place, reply) in replies {
            let known = all.replies.entry(place).or_default();
            known.counterexample = known
                .counterexample
                .into_iter()
                .chain(reply.counterexample)
                .min();
            if !reply.list.is_empty() {
                known.list.extend(reply.list);
                shorten(
                    &mut known.list,
                    self.quota(place, all.complete_rows),
                    |a, b| all.rows[&a] == all.rows[&b],
                );
            }
        }
        let listed: HashSet<usize> = all.replies.values().flat_map(Reply::rows).collect();
        all.rows.retain(|row, _| listed.contains(row));
    }
}

/// Keeps the `length` best entries. Copies of one row count once, so that they cannot fill the list.
fn shorten(list: &mut Vec<(f64, usize)>, length: usize, are_equal: impl Fn(usize, usize) -> bool) {
    list.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut kept: Vec<(f64, usize)> = Vec::new();
    for &entry in list.iter() {
        let mut ties = kept.iter().rev().take_while(|tie| tie.0 == entry.0);
        if kept.len() < length && !ties.any(|tie| are_equal(tie.1, entry.1)) {
            kept.push(entry);
        }
    }
    *list = kept;
}
