//! Proposals of verdicts, in whitened coordinates.
//!
//! Each query is tried with one plane, which is normal to its own whitened offset. Wolfe's method then starts from the
//! rows nearest that plane, or those nearest the query. A plane that is clear of the tolerance stands, and so do weights
//! that the tolerance accepts.

use hullbench_check::internal::Query;

use super::Proposal;
use super::face::{Face, Sides};
use super::gram_corral::{GramCorral, Pool, Precision};
use super::in_step::Attempt;
use crate::active_set::engine::{ActiveSet, Preconditioned};
use crate::kernel::scan::Least;
use crate::kernel::screen::many::{Listing, Request};
use crate::kernel::{dot, norm, prefetch, sweep};
use crate::meter::Meter;
use crate::plan::{self, Aim};
use crate::problem::normalised;
use crate::tolerance::WhitenedTolerance;
use crate::{Stop, Verdict};

/// More than the share of its length by which rounding moves a whitened query.
const ROUNDING: f64 = 1e-10;

/// The listed rows are solved for until none gains this share of the distance. A verdict needs no nearest point.
const LEAST_GAIN: f64 = 0.2;

/// A later pass lists the rows that are less than this share of the distance beyond the query.
const LISTED_SHARE: f64 = 0.35;

/// A descent that takes less than this share from the distance counts as no move.
const LEAST_MOVE: f64 = 1e-4;

/// What the attempts of one call have in common.
struct Setting<'a> {
    engine: &'a ActiveSet<'a>,
    copy: &'a Preconditioned,
    tolerance: WhitenedTolerance,
    sides: Option<&'a Sides>,
    aim: Aim,
}

struct VerdictAttempt<'a> {
    setting: &'a Setting<'a>,
    query: Query<'a>,
    image: Vec<f64>,
    corral: GramCorral,
    /// The least distance that the corral has reached.
    least_distance: f64,
    meter: Meter,
    passes: usize,
    /// The only rows that its passes read, once it has turned to them.
    face: Option<Face>,
    /// Whether the next pass is for the rows nearest the query, in place of a plane.
    wants_nearest: bool,
    /// The unit normal of the plane that the next pass tries; and the rows that it is to list, all below `cutoff`.
    direction: Vec<f64>,
    count: usize,
    cutoff: f64,
}

impl ActiveSet<'_> {
    /// For distances, Wolfe's method runs only for a query with plenty of rows behind its plane, which may well be inside.
    pub(in crate::active_set) fn propose_verdicts(
        &self,
        copy: Option<&Preconditioned>,
        queries: &[Query],
        aim: Aim,
    ) -> Vec<Proposal> {
        let Some((copy, tolerance)) = copy
            .filter(|_| aim.proposes_verdicts(self.points.dim()))
            .and_then(|copy| Some((copy, self.allowance.whitened(&copy.whitening)?)))
        else {
            return queries.iter().map(|_| Proposal::default()).collect();
        };
        let setting = Setting {
            engine: self,
            copy,
            tolerance,
            sides: self.sides(copy, queries),
            aim,
        };
        let dim = copy.whitening.dim();
        self.run_in_step(copy, queries.len(), |places| {
            let (queries, mut images) = (&queries[places.clone()], vec![0.0; places.len() * dim]);
            (copy.whitening).apply(queries.iter().map(|query| query.point), &mut images);
            (queries.iter().zip(images.chunks_exact(dim)))
                .map(|(&query, image)| VerdictAttempt::new(&setting, query, image))
                .collect()
        })
    }
}

impl Attempt for VerdictAttempt<'_> {
    type End = Proposal;

    fn request(&self) -> Option<Request> {
        let Setting {
            copy, tolerance, ..
        } = self.setting;
        if self.wants_nearest {
            return Request::nearest(&copy.whitening, self.query, self.count);
        }
        let shift = -dot(&self.direction, &self.image) - ROUNDING * norm(&self.image);
        let mut request = Request::new(&self.direction, shift, self.count)?;
        // A tilted plane needs more room to be clear of the tolerance.
        let for_tilt = if self.face.is_some() {
            self.cutoff / 8.0
        } else {
            0.0
        };
        (request.cutoff, request.enough) = (self.cutoff, for_tilt.max(2.0 * tolerance.clear));
        (request.plenty, request.without) = (plan::plenty(self.count), self.query.without);
        Some(request)
    }

    fn resume(&mut self, listing: Option<Listing>, pool: &mut Pool) -> Option<Proposal> {
        let mut end = self.advance(listing, pool);
        // No other query shares the passes over a face.
        while let (None, Some(face)) = (&end, &self.face) {
            let pass = |request| {
                (self
                    .setting
                    .copy
                    .screen
                    .lowest(&face.rows, &[request], false))
                .pop()
            };
            end = self.advance(self.request().and_then(pass), pool);
        }
        let gives_up = !self.has_all_columns() && self.passes == plan::MOST_PASSES_IN_FEW_COLUMNS;
        end.or_else(|| gives_up.then(Proposal::default))
    }

    fn bytes(&self) -> usize {
        self.corral.bytes()
    }

    fn meter(&self) -> &Meter {
        &self.meter
    }
}

impl<'a> VerdictAttempt<'a> {
    fn new(setting: &'a Setting, query: Query<'a>, image: &[f64]) -> Self {
        let (engine, length, count) = (setting.engine, norm(image), plan::first_rows(image.len()));
        Self {
            setting,
            query,
            image: image.to_vec(),
            corral: GramCorral::new(image.len()),
            least_distance: f64::INFINITY,
            meter: Meter::new(engine.limits),
            passes: 0,
            face: None,
            wants_nearest: false,
            direction: image.iter().map(|value| -value / length).collect(),
            count,
            cutoff: length - plan::first_list_depth(engine.points.len(), count, length),
        }
    }

    fn has_all_columns(&self) -> bool {
        self.image.len() == self.query.point.len()
    }

    /// Goes on from one pass. `None` asks for another.
    fn advance(&mut self, listing: Option<Listing>, pool: &mut Pool) -> Option<Proposal> {
        let Some(mut listing) = listing else {
            return Some(self.unfinished(&[]));
        };
        let Setting {
            engine,
            copy,
            sides,
            aim,
            ..
        } = self.setting;
        self.meter.count(listing.rows_read);
        self.passes += 1;
        let is_nearest = std::mem::take(&mut self.wants_nearest);
        let is_full = listing.rows.len() >= self.count;
        let unseen = match is_nearest {
            true => f64::NEG_INFINITY,
            false => listing.unlisted(self.count, self.cutoff),
        };
        if let Some(proposal) = self.outside(unseen, &listing.rows) {
            return Some(proposal);
        }
        if self.corral.rows().is_empty() && !is_nearest {
            if self.face.is_none()
                && let Some(face) =
                    sides.and_then(|sides| sides.face(self.query.point, &copy.screen.all))
            {
                (self.face, self.cutoff) = (Some(face), norm(&self.image));
                return None;
            }
            let is_likely_outside = || {
                !listing.has_plenty || engine.allowance.separating_axis(self.query.point).is_some()
            };
            if listing.rows.is_empty() || (*aim == Aim::Distances && is_likely_outside()) {
                return Some(self.unfinished(&listing.rows));
            }
            if listing.has_plenty
                && self.has_all_columns()
                && plan::proposes_from_nearest_rows(self.image.len())
            {
                self.wants_nearest = true;
                return None;
            }
        }

        let listed = &mut listing.rows;
        listed.retain(|entry| !self.corral.has(entry.index));
        self.load(listed, pool);
        // Only their bounds may have put the listed rows behind the plane.
        let most = plan::most_candidates(self.image.len(), self.corral.rows().len());
        if !is_nearest && (!listing.has_plenty || listed.len() > most) {
            self.price(listed, pool);
            if let Some(proposal) = self.outside(unseen.min(self.corral.least_product()), listed) {
                return Some(proposal);
            }
        }
        if listed.len() > most {
            listed.select_nth_unstable_by(most, |a, b| a.value.total_cmp(&b.value));
            self.load(&listed[..most], pool);
        }
        if !listed.is_empty()
            && let Err(stop) = self.descend(pool)
        {
            return Some(Proposal::of(Verdict::Undecided(stop)));
        }
        self.turn(is_nearest, is_full)
    }

    /// Puts the scaled offsets of the `listed` rows, and of the corral's, in `pool`.
    fn load(&self, listed: &[Least], pool: &mut Pool) {
        let Setting { engine, copy, .. } = self.setting;
        pool.begin(listed.iter().map(|entry| entry.index), &self.corral);
        let rows = || pool.rows.iter().map(|&row| engine.points.row(row));
        rows().for_each(prefetch);
        (copy.whitening).scaled_offsets(rows(), self.query.point, &mut pool.offsets);
    }

    /// Replaces the bounds of the `listed` rows, which are loaded, by their values.
    fn price(&mut self, listed: &mut [Least], pool: &Pool) {
        let slopes = self.setting.copy.whitening.slopes_in_x(&self.direction);
        let mut values = vec![0.0; listed.len()];
        sweep::plain(&pool.offsets, &slopes, &mut values);
        self.meter.count(listed.len());
        (listed.iter_mut().zip(values)).for_each(|(entry, value)| entry.value = value);
    }

    fn descend(&mut self, pool: &mut Pool) -> Result<(), Stop> {
        let Setting {
            copy, tolerance, ..
        } = self.setting;
        (copy.whitening).decorrelate(&mut pool.offsets[..pool.rows.len() * self.image.len()]);
        let precision = Precision {
            gain: LEAST_GAIN,
            close: tolerance.close,
        };
        self.corral.descend(pool, precision, &mut self.meter)
    }

    /// After a descent, it ends or turns its plane for another pass.
    fn turn(&mut self, was_nearest: bool, was_full: bool) -> Option<Proposal> {
        let Setting {
            engine, tolerance, ..
        } = self.setting;
        let (dim, distance, members) = (
            self.image.len(),
            self.corral.distance(),
            self.corral.rows().len(),
        );
        if distance <= tolerance.close || members > dim {
            let (metric, scan) = (
                engine.allowance.membership(self.query.point),
                engine.scan(self.query.point),
            );
            return Some(match normalised(self.corral.weights()) {
                Some(weights) if metric.accepts(scan, &weights) => {
                    Proposal::of(Verdict::Inside { weights })
                }
                _ => self.unfinished(&[]),
            });
        }
        if was_nearest && plan::is_too_deep_to_propose(dim, norm(&self.image), distance) {
            return Some(Proposal::default());
        }
        // With no move, the list was taken up by rows that only their bounds put behind the plane.
        self.count = match distance < (1.0 - LEAST_MOVE) * self.least_distance {
            true => (self.count * 3 / 2)
                .min(plan::most_candidates(dim, members))
                .max(self.count),
            false if was_full && members > 0 => 4 * self.count,
            false => usize::MAX,
        };
        if self.count > plan::LONGEST_PROPOSAL_LIST
            || members > plan::MOST_ROWS_IN_A_PROPOSAL
            || self.passes > plan::MOST_PASSES_IN_A_PROPOSAL
        {
            return Some(self.unfinished(&[]));
        }
        self.corral.direction(&mut self.direction);
        (self.least_distance, self.cutoff) =
            (self.least_distance.min(distance), LISTED_SHARE * distance);
        None
    }

    /// The verdict, if the `listed` values and a bound on all `others` prove it. A search for the nearest point may
    /// go on from there, so the best rows come with it.
    fn outside(&self, others: f64, listed: &[Least]) -> Option<Proposal> {
        let Setting {
            copy,
            tolerance,
            aim,
            ..
        } = self.setting;
        let least = (listed.iter()).fold(others, |least, entry| least.min(entry.value));
        let mut normal = (least > 0.0).then(|| copy.whitening.normal(&self.direction))?;
        if let Some(face) = &self.face {
            let lowest = -copy.screen.all.longest() - dot(&self.direction, &self.image);
            face.tilt(&mut normal, (least - lowest).max(0.0));
        }
        let verdict = tolerance.outside(normal, least, &self.image)?;
        Some(match aim {
            Aim::Verdicts => Proposal::of(verdict),
            Aim::Distances => Proposal {
                answer: Some(verdict),
                ..self.unfinished(listed)
            },
        })
    }

    fn unfinished(&self, listed: &[Least]) -> Proposal {
        let listed = listed.iter().map(|entry| entry.index);
        Proposal::unfinished(self.corral.rows().iter().copied().chain(listed).collect())
    }
}
