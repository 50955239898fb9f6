//! Verdicts and projections by column generation.
//!
//! The queries are answered on the rows that are held. Inside is final. Outside gives a plane, which is final once the
//! checker has accepted it on every chunk; until then, each sweep brings more rows to hold.

use std::collections::{HashSet, VecDeque};

use super::error::ChunkError;
use super::findings::Findings;
use super::held::Held;
use super::hull::{ChunkedHull, Sweep};
use super::pricing::{Pricing, Probe};
use super::step::Task;
use crate::kernel::length;
use crate::plan::chunks::Budget;
use crate::{Answers, Failure, Hull, Options, Points, Projection, Stop, Tolerance, Verdict};

/// A plane that the held rows keep within the tolerance is to have every row beyond this share of their least distance.
const OF_THE_HELD: f64 = 0.99;

impl ChunkedHull {
    /// Whether each query is inside, as [`Ask::contains`](crate::Ask::contains) says.
    pub fn contains(
        &self,
        queries: Points,
        mut sweep: impl Sweep,
    ) -> Result<Answers<bool>, ChunkError> {
        Generation::new(self, queries, false, &mut sweep)?
            .run(&mut sweep, |answer| answer.verdict.is_inside())
    }

    /// Each query's verdict with its certificate, as [`Ask::query`](crate::Ask::query) gives it.
    pub fn query(
        &self,
        queries: Points,
        mut sweep: impl Sweep,
    ) -> Result<Answers<Verdict>, ChunkError> {
        Generation::new(self, queries, false, &mut sweep)?.run(&mut sweep, |answer| answer.verdict)
    }

    /// Each query's verdict and nearest point, as [`Ask::project`](crate::Ask::project) gives them.
    pub fn project(
        &self,
        queries: Points,
        mut sweep: impl Sweep,
    ) -> Result<Answers<Projection>, ChunkError> {
        Generation::new(self, queries, true, &mut sweep)?.run(&mut sweep, |answer| answer)
    }
}

/// A query that has no final answer yet.
#[derive(Default)]
struct Open {
    place: usize,
    /// The rows that its sweeps have brought, and those of the last one with any that its nearest point combined.
    rows: Vec<usize>,
    latest_rows: Vec<usize>,
    /// Whether it has had to drop rows. Its planes are then those of nearest points, each nearer than the last.
    is_pruned: bool,
    failures: usize,
    /// Whether a held row is within the tolerance of its plane.
    is_close: bool,
    has_farthest_row: bool,
}

/// An answer that is right for the held rows, and the places of the probes that try it on all.
struct Pending {
    open: Open,
    answer: Projection,
    probes: std::ops::Range<usize>,
}

struct Generation<'a> {
    hull: &'a ChunkedHull,
    queries: Points<'a>,
    projects: bool,
    held: Held,
    /// Whether those are proved to have the hull of all, so that every answer is final.
    is_sieved: bool,
}

impl<'a> Generation<'a> {
    fn new(
        hull: &'a ChunkedHull,
        queries: Points<'a>,
        projects: bool,
        sweep: &mut dyn Sweep,
    ) -> Result<Self, ChunkError> {
        hull.sample.points().check_query(queries.row(0))?;
        let sieved = hull.sieved(sweep)?;
        Ok(Self {
            hull,
            queries,
            projects,
            held: sieved.unwrap_or(&hull.sample).clone(),
            is_sieved: sieved.is_some(),
        })
    }

    fn run<T>(
        mut self,
        sweep: &mut dyn Sweep,
        convert: impl Fn(Projection) -> T,
    ) -> Result<Answers<T>, ChunkError> {
        let (count, budget) = (self.queries.len(), self.hull.whole.budget());
        let (mut answers, mut most_open) = (Answers::open(count), budget.open_queries());
        let mut settle = |place: usize, answer: Result<Projection, Failure>| match answer {
            Ok(answer) => answers.values[place] = Some(convert(answer)),
            Err(failure) => answers.failures.push((place, failure)),
        };
        let fresh = |place| Open {
            place,
            ..Open::default()
        };
        let (mut open, mut fresh) = (VecDeque::new(), (0..count).map(fresh));
        loop {
            let waiting = &mut std::iter::from_fn(|| open.pop_front().or_else(|| fresh.next()));
            let (pending, pricing) = self.solve(waiting, most_open, &mut settle)?;
            let tried = pending.len();
            if tried == 0 {
                break;
            }
            let found = self.hull.run(Task::Price(pricing), sweep)?;
            let failed = self.judge(pending, &found, &mut settle);
            most_open = budget.next_open_queries(tried, failed.len());
            open = failed.into_iter().chain(open).collect();
            self.hold(open.make_contiguous(), found)?;
        }
        answers.failures.sort_by_key(|failure| failure.0);
        Ok(answers)
    }

    /// Answers `waiting` queries on the held rows, until `most` of them need a sweep.
    fn solve(
        &self,
        waiting: &mut dyn Iterator<Item = Open>,
        most: usize,
        settle: &mut dyn FnMut(usize, Result<Projection, Failure>),
    ) -> Result<(Vec<Pending>, Pricing), ChunkError> {
        let whole = &self.hull.whole;
        let options = Options {
            limits: self.hull.limits,
            ..whole.options()
        };
        let (hull, budget) = (
            Hull::of_some(self.held.points(), &whole.corners, options),
            whole.budget(),
        );
        let (mut pending, mut probes) = (Vec::new(), Vec::new());
        loop {
            let size = if self.is_sieved {
                budget.slice_size()
            } else {
                budget.searches().min(most - pending.len())
            };
            let batch: Vec<Open> = waiting.take(size).collect();
            if batch.is_empty() {
                break;
            }
            let places: Vec<usize> = batch.iter().map(|open| open.place).collect();
            let values = self.queries.gather(&places);
            let queries = Points::trusted(&values, whole.dim);
            let projects = self.projects || batch.iter().any(|open| open.is_pruned);
            for (open, answer) in batch
                .into_iter()
                .zip(self.answer(&hull, queries, projects)?)
            {
                match answer {
                    Ok(answer) if answer.verdict.is_outside() && !self.is_sieved => {
                        let first = probes.len();
                        self.add_probes(&hull, &open, &answer, &mut probes);
                        pending.push(Pending {
                            open,
                            answer,
                            probes: first..probes.len(),
                        });
                    }
                    answer => settle(open.place, answer),
                }
            }
        }
        let pricing = Pricing {
            list_length: budget.list_length(probes.len()),
            rows: self.hull.complete_rows(),
            probes,
        };
        Ok((pending, pricing))
    }

    /// The verified answers of `hull`, with weights on the rows' numbers in the whole set.
    fn answer(
        &self,
        hull: &Hull,
        queries: Points,
        projects: bool,
    ) -> Result<Vec<Result<Projection, Failure>>, ChunkError> {
        let mut answers = Answers::open(queries.len());
        let (ask, places) = (hull.ask(queries), Vec::from_iter(0..queries.len()));
        match projects {
            true => answers = ask.project()?,
            false => answers.fill(&places, ask.query()?, |verdict| {
                Projection::new(verdict, None)
            }),
        }
        let mut failures = answers.failures.into_iter().map(|failure| failure.1);
        let renumbered = |answer: Option<Projection>| {
            let failure = || failures.next().expect("a failure for each gap");
            let mut answer = answer.ok_or_else(failure)?;
            if let Verdict::Inside { weights } = &mut answer.verdict {
                self.held.renumber(weights);
            }
            if let Some(nearest) = &mut answer.nearest {
                self.held.renumber(&mut nearest.weights);
            }
            Ok(answer)
        };
        Ok(answers.values.into_iter().map(renumbered).collect())
    }

    /// The planes of an outside `answer`. That of its verdict must be clear of the tolerance, or other rows could
    /// bring the query within it.
    fn add_probes(&self, hull: &Hull, open: &Open, answer: &Projection, probes: &mut Vec<Probe>) {
        let Verdict::Outside { normal } = &answer.verdict else {
            return;
        };
        let (engine, query) = (&hull.engines().active_set, self.queries.row(open.place));
        let mut level = engine.allowance.clearance(query, normal);
        if open.is_close {
            level = level.min(OF_THE_HELD * engine.scan(query).least(normal).value.max(0.0));
        }
        let wants_farthest = self.wants_farthest(open);
        let probe = |normal: &[f64], margin: f64| Probe {
            query: query.to_vec(),
            normal: normal.to_vec(),
            margin,
            failures: open.failures,
            wants_farthest,
        };
        let margin = level / length(normal);
        let bound =
            (answer.nearest.as_ref()).filter(|nearest| self.projects && nearest.distance_low > 0.0);
        probes.extend(bound.map(|nearest| probe(&nearest.normal, nearest.distance_low)));
        if bound.is_none_or(|nearest| nearest.normal != *normal || nearest.distance_low < margin) {
            probes.push(probe(normal, margin));
        }
    }

    /// A tolerance by radius grows with the distance to the farthest row, which matters to a close query.
    fn wants_farthest(&self, open: &Open) -> bool {
        matches!(self.hull.whole.tolerance, Tolerance::Radius(_))
            && open.is_close
            && !open.has_farthest_row
    }

    /// Settles the answers whose planes have held, and returns the other queries.
    fn judge(
        &self,
        pending: Vec<Pending>,
        found: &Findings,
        settle: &mut dyn FnMut(usize, Result<Projection, Failure>),
    ) -> Vec<Open> {
        let mut still_open = Vec::new();
        for Pending {
            mut open,
            answer,
            probes,
        } in pending
        {
            let replies = || found.replies.range(probes.clone()).map(|entry| entry.1);
            let counterexamples = || replies().filter_map(|reply| reply.counterexample);
            let has_farthest = self.wants_farthest(&open);
            open.has_farthest_row |= has_farthest;
            if counterexamples().next().is_none() && !has_farthest {
                settle(open.place, Ok(answer));
                continue;
            }
            if counterexamples().any(|row| self.held.has(row))
                && std::mem::replace(&mut open.is_close, true)
                && !has_farthest
            {
                settle(open.place, Err(Failure::Undecided(Stop::Stalled)));
                continue;
            }
            let support = answer.nearest.iter().flat_map(|nearest| &nearest.weights);
            let listed = replies().flat_map(|reply| reply.rows());
            open.latest_rows = support.map(|term| term.0).chain(listed).collect();
            open.rows.extend(&open.latest_rows);
            open.rows.sort_unstable();
            open.rows.dedup();
            open.failures += 1;
            still_open.push(open);
        }
        still_open
    }

    /// Takes in the rows of the `open` queries. Where the room runs out, the last queries start afresh, but the first
    /// never loses ground. So each comes to an end in its turn.
    fn hold(&mut self, open: &mut [Open], found: Findings) -> Result<(), ChunkError> {
        let budget = self.hull.whole.budget();
        let room = budget.held_rows();
        let mut kept: HashSet<usize> = self.hull.sample.numbers.iter().copied().collect();
        for (place, open) in open.iter_mut().enumerate() {
            if place == 0 && kept.len() + open.rows.len() > room {
                (open.rows, open.is_pruned) = (open.latest_rows.clone(), true);
            }
            let more = open.rows.iter().filter(|row| !kept.contains(row)).count();
            match kept.len() + more {
                count if count <= room => kept.extend(&open.rows),
                count if place == 0 => {
                    let ample = Budget::ample_memory(self.hull.whole.rows, self.hull.whole.dim);
                    return Err(ChunkError::Memory {
                        what: "the rows of one query",
                        needed: budget.memory_for_held_rows(count).max(ample),
                    });
                }
                _ => open.rows.clear(),
            }
        }
        // The rows of settled queries help the others, as long as there is room.
        let is_new = |row: &&usize| !self.held.has(**row);
        if self.held.len() + kept.iter().filter(is_new).count() > room {
            self.held.retain(|row| kept.contains(&row));
        }
        (found.rows.into_iter().filter(|(row, _)| kept.contains(row)))
            .for_each(|(row, values)| self.held.add(row, &values));
        Ok(())
    }
}
