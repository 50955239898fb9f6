//! One query's way to an exact answer. The caller makes the passes, so that queries can share them.

use super::corral::Corral;
use super::gauge::Gauge;
use super::pool::Pool;
use super::shortlist::Wanted;
use crate::kernel::scan::{Least, Scan};
use crate::meter::Meter;
use crate::problem::normalised;
use crate::{Points, Stop, Verdict};

/// The pool is solved only until its least product is this share of the distance: the plane then
/// separates the pool well, and more polish would be wasted if the pass brings better points.
const WELL_SEPARATED: f64 = 0.9;

/// The hot points are chosen anew when the best one's gain has fallen to this share of what it was.
const STALE: f64 = 0.3;

/// The size of the very first pool.
const HANDFUL: usize = 32;

/// The handful's plane earns a pass if it keeps a larger sample at this share of the distance.
const PROMISING: f64 = 0.5;

pub(crate) struct Search<'a> {
    points: Points<'a>,
    query: &'a [f64],
    pub(crate) gauge: Gauge<'a>,
    corral: Corral,
    /// Every row that has been in the corral. They stay in the pool, so no pass need find them twice.
    veterans: Vec<usize>,
    wanted: Wanted,
    scratch: Vec<f64>,
}

/// A verdict, or `None` when the search needs a pass along its [`Search::normal`].
pub(crate) type Progress = Result<Option<Verdict>, Stop>;

/// The size of the sample, and of the first shortlist. A little over 2m points surround a central query;
/// this many also save a pass near the boundary.
fn first_size(dim: usize) -> usize {
    8 * dim + 32
}

fn largest_shortlist(n: usize, dim: usize) -> usize {
    first_size(dim).max(n / 64)
}

/// About the most memory a search holds.
pub(crate) fn bytes(n: usize, dim: usize) -> usize {
    Corral::bytes(n, dim) + 8 * (dim + 12) * (2 * largest_shortlist(n, dim)).min(n)
}

/// One row from each of `count` equal stretches, at an irregular place, so that no order of the rows defeats it.
fn spread_sample(n: usize, count: usize) -> Vec<usize> {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    if n <= 2 * count {
        return (0..n).collect();
    }
    (0..count)
        .map(|i| i * n / count + ((i as u64).wrapping_mul(GOLDEN) >> 33) as usize % (n / count))
        .collect()
}

impl<'a> Search<'a> {
    /// Solves for a sample of the points: a handful first, which is enough for a query far outside.
    pub(crate) fn start(
        points: Points<'a>,
        query: &'a [f64],
        mut gauge: Gauge<'a>,
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> (Self, Progress) {
        let size = first_size(points.dim());
        let (nearest, radius) =
            pool.load(&spread_sample(points.len(), HANDFUL), points, query, &gauge);
        meter.count(pool.len());
        gauge.radius = gauge.radius.max(radius);
        let (row, offset) = pool.point(nearest);
        let mut search = Self {
            points,
            query,
            gauge,
            corral: Corral::new(row, offset, points.len()),
            veterans: vec![row],
            wanted: Wanted {
                count: size,
                distinct: false,
            },
            scratch: vec![0.0; query.len()],
        };
        search.corral.report(&mut search.scratch, meter);
        let progress = search.solve_samples(pool, meter);
        (search, progress)
    }

    fn solve_samples(&mut self, pool: &mut Pool, meter: &mut Meter) -> Progress {
        if let Some(verdict) = self.solve_pool(pool, meter)? {
            return Ok(Some(verdict));
        }
        let sample = spread_sample(self.points.len(), self.wanted.count);
        let (scan, normal) = (
            Scan {
                points: self.points,
                origin: self.query,
            },
            self.normal(),
        );
        let level = PROMISING * self.corral.distance();
        let doubtful = sample
            .iter()
            .position(|&row| scan.product(&normal, row) < level);
        meter.count(doubtful.map_or(sample.len(), |place| place + 1));
        if doubtful.is_none() {
            return Ok(None);
        }
        self.reload(sample, pool, meter);
        self.solve_pool(pool, meter)
    }

    /// Makes the pool of `rows` and the veterans.
    fn reload(&mut self, mut rows: Vec<usize>, pool: &mut Pool, meter: &mut Meter) {
        self.veterans.sort_unstable();
        self.veterans.dedup();
        rows.extend(&self.veterans);
        rows.sort_unstable();
        rows.dedup();
        let (_, radius) = pool.load(&rows, self.points, self.query, &self.gauge);
        meter.count(pool.len());
        self.gauge.radius = self.gauge.radius.max(radius);
    }

    /// The next pass is to compute normal·(v_j − p).
    pub(crate) fn normal(&self) -> Vec<f64> {
        self.gauge.unscaled(self.corral.direction())
    }

    pub(crate) fn query(&self) -> &'a [f64] {
        self.query
    }

    pub(crate) fn wanted(&self) -> Wanted {
        self.wanted
    }

    /// The scaled distance from the query to the current mix.
    pub(crate) fn distance(&self) -> f64 {
        self.corral.distance()
    }

    /// Goes on from a pass that found `shortlist`, least first.
    pub(crate) fn resume(
        &mut self,
        shortlist: &[Least],
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Progress {
        meter.count(self.points.len());
        let least = shortlist.first().ok_or(Stop::Stalled)?.value;
        meter.bound_below(least);
        if self.is_clear(self.corral.direction(), least) || least >= self.entry_level() {
            return self.conclude(self.corral.direction(), least);
        }
        meter.check_time()?;
        self.reload(
            shortlist.iter().map(|entry| entry.index).collect(),
            pool,
            meter,
        );

        let repeats = shortlist
            .windows(2)
            .filter(|pair| pair[0].value == pair[1].value)
            .count();
        self.wanted.distinct |= 4 * repeats > shortlist.len();
        self.wanted.count =
            (4 * self.wanted.count).min(largest_shortlist(self.points.len(), self.points.dim()));

        let veterans = self.veterans.len();
        let surveyed = self.corral.direction().to_vec();
        match self.solve_pool(pool, meter)? {
            // Rounding bars further progress, so another pass would find the same points.
            None if self.veterans.len() == veterans || self.corral.is_cycling() => {
                self.conclude(&surveyed, least)
            }
            progress => Ok(progress),
        }
    }

    /// A point improves the corral when its product with the direction is below this.
    fn entry_level(&self) -> f64 {
        self.corral.distance() - self.gauge.least_gain()
    }

    /// Whether the plane leaves the whole tolerance on the query's side.
    fn is_clear(&self, direction: &[f64], least: f64) -> bool {
        least > self.gauge.clearance(direction) + self.gauge.rounding(direction)
    }

    /// The verdict where the search stands, given the least product of `direction` with any point.
    /// When both would be valid it is inside, so that a rounded mean of rows is never outside.
    fn conclude(&self, direction: &[f64], least: f64) -> Progress {
        let outside = || {
            (least > self.gauge.rounding(direction)).then(|| Verdict::Outside {
                normal: self.gauge.normal(direction),
            })
        };
        let inside = if self.is_clear(direction, least) {
            None
        } else {
            self.inside()
        };
        inside.or_else(outside).map(Some).ok_or(Stop::Stalled)
    }

    /// The current weights, if their mix, formed afresh, is within the tolerance.
    fn inside(&self) -> Option<Verdict> {
        let weights = normalised(self.corral.weights())?;
        let mut miss = vec![0.0; self.query.len()];
        for &(row, weight) in &weights {
            miss.iter_mut()
                .zip(self.gauge.offset(self.points.row(row), self.query))
                .for_each(|(miss, offset)| *miss += weight * offset);
        }
        self.gauge
            .accepts(&miss)
            .then_some(Verdict::Inside { weights })
    }

    fn inside_early(&self) -> Option<Verdict> {
        self.gauge
            .is_close(self.corral.direction(), self.corral.distance())
            .then(|| self.inside())
            .flatten()
    }

    /// Runs Wolfe's method on the pool until the query is inside, or a pass is worth making.
    fn solve_pool(&mut self, pool: &mut Pool, meter: &mut Meter) -> Progress {
        let is_everything = pool.len() == self.points.len();
        let (mut is_polished, mut is_stuck) = (false, false);
        loop {
            if let Some(verdict) = self.inside_early() {
                return Ok(Some(verdict));
            }
            let least = pool.price_all(self.corral.direction());
            meter.count(pool.len());
            let entry_level = self.entry_level();
            let is_separated = (is_everything || least >= WELL_SEPARATED * self.corral.distance())
                && self.is_clear(self.corral.direction(), least);
            if !(is_separated || is_stuck || least >= entry_level) {
                pool.choose_hot(entry_level);
                is_stuck = !self.insert_hot(pool, least, meter)? || self.corral.is_cycling();
                is_polished = false;
            } else if !is_polished {
                self.corral.polish();
                is_polished = true;
            } else if is_everything {
                meter.bound_below(least);
                return self.conclude(self.corral.direction(), least);
            } else {
                return Ok(None);
            }
        }
    }

    /// Inserts hot points while they are nearly as good as the pool's best was. Returns whether any went in.
    fn insert_hot(&mut self, pool: &mut Pool, least: f64, meter: &mut Meter) -> Result<bool, Stop> {
        let worthwhile = STALE * (self.corral.distance() - least);
        let mut has_moved = false;
        loop {
            meter.count(pool.hot_len());
            let Some(best) = pool.take_hottest(self.corral.direction()) else {
                return Ok(has_moved);
            };
            let is_stale = has_moved && self.corral.distance() - best.value < worthwhile;
            if is_stale || best.value >= self.entry_level() {
                return Ok(has_moved);
            }
            meter.step()?;
            meter.count(self.corral.len());
            let (row, offset) = pool.point(best.index);
            if self.corral.insert(row, offset) {
                has_moved = true;
                self.veterans.push(row);
                self.corral.report(&mut self.scratch, meter);
                if self
                    .gauge
                    .is_close(self.corral.direction(), self.corral.distance())
                {
                    return Ok(true);
                }
            }
        }
    }
}
