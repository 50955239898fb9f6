//! A batch's first try at its verdicts, in whitened coordinates.
//!
//! Each query is tried with one plane, which is normal to its own whitened offset. Wolfe's method then starts from the
//! rows nearest that plane, or those nearest the query. A plane that is clear of the tolerance stands, and so do weights that the tolerance accepts.
//! Any other query is left to a search in the tolerance's own metric, with the rows that were found.

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::batch::Batch;
use super::dual_basis::{Candidates, DualCorral};
use super::engine::ActiveSet;
use crate::kernel::screen::many::{Listing, Request};

use crate::kernel::{dot, norm, prefetch};
use crate::meter::Meter;
use crate::plan::Aim;
use crate::problem::normalised;
use crate::query::Query;
use crate::tolerance::WhitenedTolerance;
use crate::{Stop, Verdict, plan};

/// A first pass lists no row that is less than this many standard deviations from the mean, towards the query.
const NEAR_THE_MEAN: f64 = 1.0;

/// The listed rows are solved for until their least product is this share of the distance.
const WELL_SEPARATED: f64 = 0.8;

/// More than the share of its length by which rounding moves a whitened query.
const ROUNDING: f64 = 1e-10;

/// The queries that are whitened at once.
const WHITENED_AT_ONCE: usize = 64;

#[derive(Default)]
pub(super) struct Proposal {
    pub(super) verdict: Option<Verdict>,
    /// Distinct rows that a further search may start from.
    pub(super) seeds: Vec<usize>,
}

impl Proposal {
    fn of_rows(listing: &Listing) -> Self {
        Self {
            verdict: None,
            seeds: listing.rows.iter().map(|row| row.index).collect(),
        }
    }
}

/// One query's way to a proposal.
struct Attempt<'a> {
    place: usize,
    query: Query<'a>,
    image: &'a [f64],
    corral: Option<DualCorral>,
    meter: Meter,
    /// Whether the next pass is for the rows nearest the query, in place of a plane.
    wants_nearest: bool,
    /// The unit normal of the plane that the next pass tries; and the rows that it is to list, all below `cutoff`.
    direction: Vec<f64>,
    count: usize,
    cutoff: f64,
}

/// What the attempts on one thread share.
#[derive(Default)]
struct Scratch {
    candidates: Candidates,
    offsets: Vec<f64>,
}

impl Batch<'_> {
    /// For distances, Wolfe's method runs only for a query with plenty of rows behind its plane, which may well be inside.
    pub(super) fn propose(self, queries: &[Query], aim: Aim) -> Vec<Proposal> {
        let engine = self.engine;
        let mut proposals: Vec<Proposal> = queries.iter().map(|_| Proposal::default()).collect();
        let Some((copy, tolerance)) = self
            .copy
            .filter(|_| aim.gains_by_whitening(engine.points.dim()))
            .and_then(|copy| Some((copy, engine.allowance.whitened(&copy.whitening)?)))
        else {
            return proposals;
        };
        let dim = copy.whitening.dim();
        // A search for the nearest point needs more rows to start from.
        let first_list = if aim == Aim::Distances {
            2 * plan::short_list(dim)
        } else {
            plan::FIRST_PROPOSAL_LIST
        };
        let mut images = vec![0.0; queries.len() * dim];
        (images
            .par_chunks_mut(WHITENED_AT_ONCE * dim)
            .zip(queries.par_chunks(WHITENED_AT_ONCE))
            .with_min_len(self.grain(1)))
        .for_each(|(images, queries)| {
            copy.whitening
                .apply(queries.iter().map(|query| query.point), images)
        });
        let mut fresh = (queries.iter().zip(images.chunks_exact(dim)).enumerate())
            .map(|(place, (&query, image))| Attempt::new(engine, place, query, image, first_list));
        let mut attempts: Vec<Attempt> = Vec::new();
        loop {
            // New attempts take the places of those that are done, so that the products stay large.
            attempts.extend(
                fresh
                    .by_ref()
                    .take(plan::attempts_in_step(dim) - attempts.len()),
            );
            if attempts.is_empty() {
                return proposals;
            }
            let requests = attempts
                .par_iter()
                .with_min_len(self.grain(32))
                .map(|attempt| attempt.request(&tolerance));
            let listings = copy.lowest(requests.collect(), self.is_parallel);
            let resume =
                |scratch: &mut Scratch, (attempt, listing): (&mut Attempt, Option<Listing>)| {
                    match listing {
                        Some(listing) => attempt.resume(engine, &tolerance, &listing, aim, scratch),
                        None => Some(Proposal::default()),
                    }
                };
            let ends = attempts
                .par_iter_mut()
                .zip(listings)
                .with_min_len(self.grain(2))
                .map_init(Scratch::default, resume);
            let mut ends = ends.collect::<Vec<_>>().into_iter();
            attempts.retain(|attempt| {
                let Some(Some(proposal)) = ends.next() else {
                    return true;
                };
                engine
                    .work
                    .add(attempt.meter.iterations(), attempt.meter.dot_products());

                proposals[attempt.place] = proposal;
                false
            });
        }
    }
}

impl<'a> Attempt<'a> {
    fn new(
        engine: &ActiveSet,
        place: usize,
        query: Query<'a>,
        image: &'a [f64],
        count: usize,
    ) -> Self {
        let length = norm(image);
        Self {
            place,
            query,
            image,
            corral: None,
            meter: Meter::new(engine.limits),
            wants_nearest: engine.has_near_queries(),
            direction: image.iter().map(|value| -value / length).collect(),
            count,
            cutoff: (length - NEAR_THE_MEAN).max(length / 2.0),
        }
    }

    fn request(&self, tolerance: &WhitenedTolerance) -> Option<Request> {
        if self.wants_nearest {
            let mut request = Request::nearest(
                self.image,
                self.count.max(plan::short_list(self.image.len())),
            )?;
            request.without = self.query.without;
            return Some(request);
        }
        let mut request = Request::new(
            &self.direction,
            -dot(&self.direction, self.image) - ROUNDING * norm(self.image),
            self.count,
        )?;
        (request.cutoff, request.enough) = (self.cutoff, 2.0 * tolerance.clear);
        (request.plenty, request.without) = (plan::plenty(self.count), self.query.without);
        Some(request)
    }

    /// Goes on from a pass. `None` asks for another.
    fn resume(
        &mut self,
        engine: &ActiveSet,
        tolerance: &WhitenedTolerance,
        listing: &Listing,
        aim: Aim,
        scratch: &mut Scratch,
    ) -> Option<Proposal> {
        let (dim, bounds) = (self.image.len(), || {
            listing.rows.iter().map(|row| row.value)
        });
        self.meter.count(listing.rows_read);
        let is_full = listing.rows.len() == self.count;
        let is_nearest = std::mem::take(&mut self.wants_nearest);
        let unseen = (if is_nearest {
            f64::NEG_INFINITY
        } else if is_full {
            bounds().fold(f64::MIN, f64::max)
        } else {
            self.cutoff
        })
        .min(listing.unread);

        if let Some(verdict) =
            tolerance.outside(&self.direction, bounds().fold(unseen, f64::min), self.image)
        {
            return Some(self.settled(verdict, listing));
        }
        if self.corral.is_none() && !is_nearest {
            let is_likely_outside = || {
                !listing.has_plenty || engine.allowance.separating_axis(self.query.point).is_some()
            };
            if listing.rows.is_empty() || (aim == Aim::Distances && is_likely_outside()) {
                return Some(Proposal::of_rows(listing));
            }
            if listing.has_plenty
                && plan::starts_from_nearest_rows(dim)
                && tolerance.whitening.maps_all_columns()
            {
                self.wants_nearest = true;
                return None;
            }
        } else if listing.rows.is_empty() {
            return Some(self.unfinished());
        }

        let (rows, whitening) = (
            || listing.rows.iter().map(|row| engine.points.row(row.index)),
            tolerance.whitening,
        );
        rows().for_each(prefetch);
        scratch.offsets.resize(listing.rows.len() * dim, 0.0);
        whitening.offsets(rows(), self.query.point, &mut scratch.offsets);
        scratch.candidates.load(
            listing.rows.iter().map(|row| row.index),
            &scratch.offsets,
            dim,
        );
        let best = Arch::new().dispatch(Price(&mut scratch.candidates, &self.direction));
        if let Some(verdict) = tolerance.outside(&self.direction, best.1.min(unseen), self.image) {
            return Some(self.settled(verdict, listing));
        }
        let corral = self.corral.get_or_insert_with(|| DualCorral::new(dim));
        let before = corral.square();
        let descent = Descent {
            corral,
            candidates: &mut scratch.candidates,
            first: best.0,
            close: tolerance.close,
            meter: &mut self.meter,
        };
        let is_sound = match Arch::new().dispatch(descent) {
            Ok(is_sound) => is_sound,
            Err(stop) => {
                return Some(Proposal {
                    verdict: Some(Verdict::Undecided(stop)),
                    seeds: Vec::new(),
                });
            }
        };
        let distance = corral.square().sqrt();
        if distance <= tolerance.close || corral.len() > dim {
            let metric = engine.allowance.membership(self.query.point);
            let weights = normalised(corral.weights())
                .filter(|weights| metric.accepts(engine.scan(self.query.point), weights));
            return Some(weights.map_or_else(
                || self.unfinished(),
                |weights| Proposal {
                    verdict: Some(Verdict::Inside { weights }),
                    seeds: Vec::new(),
                },
            ));
        }
        if is_nearest && plan::is_too_deep_to_propose(dim, norm(self.image), distance) {
            return Some(Proposal::default());
        }
        // With no move, the list was taken up by rows that only their bounds put behind the plane.
        let has_moved = corral.square() < before;
        self.count = if has_moved {
            plan::next_proposal_list(self.count)
        } else {
            4 * self.count
        };
        if !is_sound
            || (!has_moved && (!is_full || self.count > plan::MOST_ROWS_IN_A_PROPOSAL * 16))
        {
            return Some(self.unfinished());
        }
        self.direction
            .iter_mut()
            .zip(corral.iterate())
            .for_each(|(unit, value)| *unit = value / distance);
        self.cutoff = distance;
        None
    }

    /// A search for the nearest point may go on from an outside `verdict`, so the best rows come with it.
    fn settled(&self, verdict: Verdict, listing: &Listing) -> Proposal {
        let rows = if self.corral.is_some() {
            self.unfinished()
        } else {
            Proposal::of_rows(listing)
        };
        Proposal {
            verdict: Some(verdict),
            ..rows
        }
    }

    fn unfinished(&self) -> Proposal {
        let mut seeds: Vec<usize> = self
            .corral
            .iter()
            .flat_map(DualCorral::weights)
            .map(|term| term.0)
            .collect();
        seeds.sort_unstable();
        seeds.dedup();
        Proposal {
            verdict: None,
            seeds,
        }
    }
}

struct Price<'a>(&'a mut Candidates, &'a [f64]);

impl WithSimd for Price<'_> {
    type Output = (usize, f64);

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        self.0.price(simd, self.1)
    }
}

/// Wolfe's method on `candidates`, of which the one at `first` is best, until they are well separated or the iterate is
/// within `close` of the query. It gives false if it can go no further.
struct Descent<'a> {
    corral: &'a mut DualCorral,
    candidates: &'a mut Candidates,
    first: usize,
    close: f64,
    meter: &'a mut Meter,
}

impl WithSimd for Descent<'_> {
    type Output = Result<bool, Stop>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            corral,
            candidates,
            first,
            close,
            meter,
        } = self;
        loop {
            let (place, least) = if corral.len() == 0 {
                (first, 0.0)
            } else {
                candidates.price(simd, corral.iterate())
            };
            let before = corral.square();
            if least >= WELL_SEPARATED * before {
                return Ok(true);
            }
            meter.step()?;
            meter.count(candidates.len() + 2 * corral.len());
            let has_moved = corral.len() < plan::MOST_ROWS_IN_A_PROPOSAL
                && corral.insert(simd, candidates, place)
                && corral.square() < before;
            if !has_moved {
                return Ok(false);
            }
            if corral.len() > corral.iterate().len() || corral.square() <= close * close {
                corral.refine(simd, candidates);
                return Ok(true);
            }
        }
    }
}
