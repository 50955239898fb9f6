//! Advances many attempts together, so that their passes over a quantised copy are one matrix product.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::gram_corral::Pool;
use crate::active_set::engine::{ActiveSet, Preconditioned};
use crate::kernel::screen::many::{Listing, Request};
use crate::meter::Meter;
use crate::plan;

/// One query's way to a proposal. Its course depends on no other query, nor on the threads.
pub(super) trait Attempt: Send + Sync {
    type End: Send;

    /// `None` at scales where the copy's bounds would not hold.
    fn request(&self) -> Option<Request>;

    /// Goes on from the pass that it has requested, if that could be made. `None` asks for another.
    fn resume(&mut self, listing: Option<Listing>, pool: &mut Pool) -> Option<Self::End>;

    fn bytes(&self) -> usize;

    fn meter(&self) -> &Meter;
}

impl ActiveSet<'_> {
    /// The ends of `count` attempts on `copy`, of which `start` makes any range.
    pub(super) fn run_in_step<A: Attempt>(
        &self,
        copy: &Preconditioned,
        count: usize,
        start: impl Fn(Range<usize>) -> Vec<A> + Sync,
    ) -> Vec<A::End> {
        // A thread with enough attempts of its own never waits for another. Otherwise the threads share each pass.
        let threads = rayon::current_num_threads();
        let has_own = count >= threads * plan::fewest_attempts_for_a_thread(copy.screen.bytes());
        let (loops, grain) = if has_own {
            (threads, usize::MAX)
        } else {
            (1, 1)
        };
        let most = plan::ATTEMPTS_IN_STEP.min(count.div_ceil(loops));
        let (room, next) = (plan::BYTES_IN_STEP / loops, AtomicUsize::new(0));
        let run = |_| {
            let (mut attempts, mut ends, mut pool) =
                (Vec::<(usize, A)>::new(), Vec::new(), Pool::default());
            loop {
                // New attempts take the places of those that are done, so that the products stay large. When the
                // memory runs short, the later ones wait.
                let mut bytes = 0;
                let mut fits = |(_, attempt): &&(usize, A)| {
                    bytes += attempt.bytes();
                    bytes < room
                };
                let mut served = attempts.iter().take_while(&mut fits).count();
                if served == attempts.len() {
                    let first = next.fetch_add(most - served, Relaxed).min(count);
                    let fresh = first..count.min(first + most - served);
                    attempts.extend(fresh.clone().zip(start(fresh)));
                    served = attempts.len();
                }
                if attempts.is_empty() {
                    return ends;
                }
                let served = &mut attempts[..served.max(1)];
                let requests = served
                    .par_iter()
                    .with_min_len(grain)
                    .map(|(_, attempt)| attempt.request());
                let listings = copy.lowest(requests.collect(), !has_own);
                let resume = |pool: &mut Pool, (entry, listing): (&mut (usize, A), _)| {
                    entry.1.resume(listing, pool)
                };
                let outcomes: Vec<Option<A::End>> = match has_own {
                    true => (served.iter_mut().zip(listings))
                        .map(|pair| resume(&mut pool, pair))
                        .collect(),
                    false => (served.par_iter_mut().zip(listings))
                        .map_init(Pool::default, resume)
                        .collect(),
                };
                let mut outcomes = outcomes.into_iter();
                attempts.retain(|(place, attempt)| {
                    let Some(Some(end)) = outcomes.next() else {
                        return true;
                    };
                    (self.work).add(attempt.meter().iterations(), attempt.meter().dot_products());
                    ends.push((*place, end));
                    false
                });
            }
        };
        let mut ends: Vec<(usize, A::End)> = (0..loops)
            .into_par_iter()
            .with_max_len(1)
            .flat_map_iter(run)
            .collect();
        ends.sort_unstable_by_key(|end| end.0);
        ends.into_iter().map(|end| end.1).collect()
    }
}
