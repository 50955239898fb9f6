//! The state of an active-set method, and its way downhill from a feasible point.

use super::basis::{Basis, Role};
use super::model::{Model, NOISE};
use super::wide::{DUST, Sparse, Wide, axpy, dot, largest, scale, weighted_size};
use crate::Stop;
use crate::meter::Meter;

/// Where the search ended.
pub(super) enum End {
    Minimum,
    /// The held rows keep this one broken. The sign is that of its a·x − b.
    Conflict(usize, f64),
    Ray(Vec<Wide>),
}

/// The slope of a function along each direction of the basis.
pub(super) struct Slopes {
    pub(super) values: Vec<Wide>,
    /// For each unknown, the magnitude of the terms that cancel in it: the gradient's and the multipliers'.
    pub(super) sizes: Vec<f64>,
}

impl Slopes {
    /// How far a relative change of `noise` in the data can move the slope along `direction`.
    pub(super) fn doubt(&self, direction: &[Wide], noise: f64) -> f64 {
        let top = self.sizes.iter().fold(0.0, |most, size| size.max(most));
        noise * weighted_size(direction, &self.sizes) + 1e-3 * DUST * top * largest(direction)
    }
}

/// The first row in the way of a move.
pub(super) struct Block {
    pub(super) row: usize,
    pub(super) step: Wide,
    pub(super) rates: Vec<Wide>,
}

pub(super) struct Search<'a> {
    pub(super) model: &'a Model,
    pub(super) basis: Basis,
    pub(super) x: Vec<Wide>,
    /// The inequalities that hold at x, and so may not be crossed.
    pub(super) enforced: Vec<bool>,
    /// Moves of length 0 since the last real one.
    idle: usize,
    pub(super) pivots: u64,
    pub(super) meter: &'a Meter,
}

impl<'a> Search<'a> {
    pub(super) fn new(model: &'a Model, x: &[f64], meter: &'a Meter) -> Self {
        Self {
            model,
            basis: Basis::new(x.len()),
            x: x.iter().copied().map(Wide::new).collect(),
            enforced: vec![false; model.rows.len()],
            idle: 0,
            pivots: 0,
            meter,
        }
    }

    /// Goes downhill until no slope is beyond `noise`.
    pub(super) fn descend(&mut self, noise: f64) -> Result<End, Stop> {
        loop {
            self.settle()?;
            let slopes = self.slopes(self.model.gradient(&self.x));
            let mut has_moved = false;
            let least = if self.model.is_squares { DUST } else { noise };
            for slot in self.ways_down(&slopes, least) {
                let direction = self.downhill(slot, &slopes);
                let bend = self.model.bend(&direction);
                let is_beyond =
                    |noise| slopes.values[slot].size() > slopes.doubt(&direction, noise);
                if let Some(curvature) = bend.curvature {
                    self.basis.conjugate(slot, &bend.image, curvature);
                } else if !is_beyond(noise) {
                    continue;
                } else if let Some(block) = self.first_block(&direction, f64::INFINITY) {
                    self.advance(block.step, &direction);
                    self.basis.hold(slot, block.row, &block.rates);
                    if !bend.is_flat {
                        self.basis.loosen();
                    }
                } else if is_beyond(NOISE) {
                    return Ok(End::Ray(direction));
                } else {
                    continue;
                }
                has_moved = true;
                break;
            }
            if !has_moved {
                return Ok(End::Minimum);
            }
            self.count()?;
        }
    }

    /// Newton's steps over the conjugate directions, holding each row that cuts one short.
    fn settle(&mut self) -> Result<(), Stop> {
        while self.basis.roles.contains(&Role::Conjugate) {
            let (gradient, _) = self.model.gradient(&self.x);
            let pull = |slot: usize| (slot, -dot(&gradient, &self.basis.directions[slot]));
            let direction = self
                .basis
                .combine(self.basis.with_role(Role::Conjugate).map(pull));
            let Some(mut block) = self.first_block(&direction, 1.0) else {
                self.advance(Wide::new(1.0), &direction);
                break;
            };
            self.advance(block.step, &direction);
            let slot = self.basis.gather(&mut block.rates).ok_or(Stop::Stalled)?;
            self.basis.hold(slot, block.row, &block.rates);
            self.count()?;
        }
        Ok(())
    }

    /// Puts x exactly on the held rows.
    pub(super) fn restore(&mut self) {
        let slack = |(slot, row): (usize, usize)| (slot, self.model.rows[row].slack(&self.x));
        let correction = self.basis.combine(self.basis.held().map(slack));
        self.advance(Wide::new(1.0), &correction);
    }

    pub(super) fn slopes(&self, (gradient, mut sizes): (Sparse, Vec<f64>)) -> Slopes {
        let values = self.basis.rates(&gradient);
        for (slot, row) in self.basis.held() {
            for &(j, entry) in &self.model.rows[row].normal {
                sizes[j] += values[slot].size() * entry.size();
            }
        }
        Slopes { values, sizes }
    }

    pub(super) fn row_slopes(&self, row: usize) -> Slopes {
        let (normal, mut sizes) = (&self.model.rows[row].normal, vec![0.0; self.x.len()]);
        normal.iter().for_each(|&(j, a)| sizes[j] = a.size());
        self.slopes((normal.clone(), sizes))
    }

    pub(super) fn count(&mut self) -> Result<(), Stop> {
        self.pivots += 1;
        // A few for each unknown are usual; far more means that rounding has made a cycle.
        let most = 500 + 50 * self.x.len() + 2 * self.enforced.len();
        if self.pivots > most as u64 || !self.x.iter().all(|x| x.high.is_finite()) {
            return Err(Stop::Stalled);
        }
        self.meter.check_time()
    }

    /// After many moves of length 0, ties go to the first row, with which the simplex method cannot cycle.
    fn fears_cycle(&self) -> bool {
        self.idle > 20 + 2 * self.x.len()
    }

    /// The directions that lead downhill by more than `noise`: the loose ones first, and the steepest first.
    pub(super) fn ways_down(&self, slopes: &Slopes, noise: f64) -> Vec<usize> {
        let Basis { directions, roles } = &self.basis;
        let may_move = |&slot: &usize| match roles[slot] {
            Role::Loose => slopes.values[slot].high != 0.0,
            Role::Conjugate => false,
            Role::Holds(row) => !self.model.rows[row].is_equality && slopes.values[slot].high > 0.0,
        };
        let rank = |slot: usize| {
            let (slope, direction) = (slopes.values[slot].size(), &directions[slot]);
            let length = direction.iter().map(|d| d.high * d.high).sum::<f64>();
            let class = match roles[slot] {
                Role::Holds(_) if !self.fears_cycle() => Role::Holds(0),
                role => role,
            };
            (slope > slopes.doubt(direction, noise)).then(|| (class, slope / length.sqrt(), slot))
        };
        let mut ways: Vec<_> = (0..roles.len()).filter(may_move).filter_map(rank).collect();
        ways.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        ways.into_iter().map(|(_, _, slot)| slot).collect()
    }

    /// The direction of `slot`, or its opposite if that leads down.
    pub(super) fn downhill(&self, slot: usize, slopes: &Slopes) -> Vec<Wide> {
        let mut direction = self.basis.directions[slot].clone();
        scale(
            Wide::new(-slopes.values[slot].high.signum()),
            &mut direction,
        );
        direction
    }

    /// The enforced row that a move along `direction` meets first, before the step `longest`.
    /// Only a direction without curvature has no such step.
    pub(super) fn first_block(&self, direction: &[Wide], longest: f64) -> Option<Block> {
        let mut is_open = self.enforced.clone();
        self.basis.held().for_each(|(_, row)| is_open[row] = false);
        let (mut ahead, dust) = (Vec::new(), DUST * largest(&self.x));
        for (index, row) in self.model.rows.iter().enumerate() {
            let rate = is_open[index].then(|| dot(&row.normal, direction));
            if let Some(rate) = rate.filter(|rate| rate.high > 0.0) {
                let slack = Some(row.slack(&self.x)).filter(|slack| slack.high > dust);
                ahead.push((index, slack.unwrap_or(Wide::ZERO) / rate, rate.high));
            }
        }
        ahead.retain(|(_, step, _)| step.high < longest);
        let steepness = |rate: f64| if self.fears_cycle() { 0.0 } else { rate };
        ahead.sort_by(|a, b| {
            let by_step = a.1.order(b.1);
            by_step.then(steepness(b.2).total_cmp(&steepness(a.2)))
        });
        ahead.into_iter().find_map(|(row, step, rate)| {
            let normal = &self.model.rows[row].normal;
            let rates = self.basis.rates(normal);
            let mut noise = self
                .basis
                .rate_noise(self.model, (normal, &rates), direction);
            if longest.is_infinite() {
                noise += self.basis.flat_noise(self.model, &rates, direction);
            }
            (rate > noise).then_some(Block { row, step, rates })
        })
    }

    pub(super) fn advance(&mut self, step: Wide, direction: &[Wide]) {
        self.idle = if step.high == 0.0 { self.idle + 1 } else { 0 };
        axpy(step, direction, &mut self.x);
        let dust = DUST * step.size() * largest(direction);
        for (x, entry) in self.x.iter_mut().zip(direction) {
            if entry.high != 0.0 && x.size() < dust {
                *x = Wide::ZERO;
            }
        }
    }
}
