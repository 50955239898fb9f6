//! One line's way to the place where it leaves a hull: Newton's method on the distance along it.
//!
//! From a place beyond the hull, the active-set search gives the nearest point and a supporting plane. The line
//! meets that plane nearer the hull, and at last on it. Planes from both sides that leave no room prove a miss.

use hullbench_check::internal::{Line, Query};

use crate::active_set::shortlist::Wanted;
use crate::active_set::{ActiveSet, Job, Request, SearchEnd};
use crate::exit::{Exit, STEEP};
use crate::kernel::compensated::two_sum;
use crate::kernel::{dot, length, unit_scale};
use crate::problem::rounding_share;
use crate::tolerance::SupportingPlane;
use crate::{End, Stop, Verdict};

/// Newton's method needs about ten steps; this many mean that rounding has stopped it.
const MOST_STEPS: usize = 100;

/// A supporting plane, as the line sees it.
#[derive(Clone)]
struct Cut {
    normal: Vec<f64>,
    /// normal·direction
    slope: f64,
    /// The hull begins `gap` beyond the line's point at `t`.
    t: f64,
    gap: f64,
    rounding: f64,
}

impl Cut {
    fn gap_at(&self, t: f64) -> f64 {
        self.gap - (t - self.t) * self.slope
    }

    fn root(&self) -> f64 {
        self.t + self.gap / self.slope
    }
}

pub(super) struct Walk {
    /// A point of the line near the hull, so that a far origin costs no digits. It lies `base_t` along.
    base: Vec<f64>,
    base_t: f64,
    /// What rounding has taken from `base`, which far from the origin is much of the tolerance.
    base_error: Vec<f64>,
    /// The caller's direction times `unit`, a power of two.
    direction: Vec<f64>,
    unit: f64,
    /// The best planes that bound t from above and from below.
    upper: Cut,
    lower: Cut,
    t: f64,
    point: Vec<f64>,
    without: Option<usize>,
    seeds: Vec<usize>,
    steps: usize,
    /// The best end so far, once a place is within the tolerance.
    best: Option<End>,
}

impl Walk {
    /// `direction` is not zero.
    pub(super) fn start(engine: &ActiveSet, line: Line) -> Result<Self, Exit> {
        let Line {
            origin,
            direction,
            without,
        } = line;
        let allowance = &engine.allowance;
        let centre = allowance.centre();
        let unmoved: Vec<f64> = (0..origin.len())
            .map(|i| {
                if direction[i] == 0.0 {
                    origin[i]
                } else {
                    centre[i]
                }
            })
            .collect();
        if let Some(normal) = allowance.separating_axis(&unmoved) {
            return Err(Exit::Miss(normal));
        }
        let unit = unit_scale(
            direction
                .iter()
                .fold(0.0, |largest, entry| entry.abs().max(largest)),
        );
        let direction: Vec<f64> = direction.iter().map(|entry| entry * unit).collect();

        // A column of zeros has no tolerance, so the line must be exactly there; it alone fixes t.
        let pinned = (0..origin.len()).find(|&i| direction[i] != 0.0 && allowance.is_exact(i));
        let forward = unit_vector(match pinned {
            Some(column) => (0..origin.len())
                .map(|i| if i == column { direction[i] } else { 0.0 })
                .collect(),
            None => scaled_twice(&direction, &allowance.scale),
        });
        let slope = dot(&forward, &direction);
        let (mut base, mut base_t, mut base_error) =
            (origin.to_vec(), 0.0, vec![0.0; origin.len()]);
        // The second move takes up the rounding of the first.
        for _ in 0..2 {
            let along = |i: usize| {
                forward[i] * (base[i].clamp(allowance.low[i], allowance.high[i]) - base[i])
            };
            let step = (0..base.len()).map(along).sum::<f64>() / slope;
            for ((base, error), entry) in base.iter_mut().zip(&mut base_error).zip(&direction) {
                let (sum, lost) = two_sum(*base, entry * step);
                (*base, *error) =
                    two_sum(sum, *error + lost + entry.mul_add(step, -(entry * step)));
            }
            base_t += step;
        }
        for i in (0..base.len()).filter(|&i| allowance.is_exact(i)) {
            let rounding = 4.0 * f64::EPSILON * (origin[i].abs() + (base_t * direction[i]).abs());
            if base[i].abs() <= rounding {
                (base[i], base_error[i]) = (0.0, 0.0);
            }
        }

        let reach = allowance.reach(&base);
        let box_cut = |sign: f64| {
            let normal: Vec<f64> = forward.iter().map(|entry| sign * entry + 0.0).collect();
            let least = |i: usize| {
                f64::min(
                    normal[i] * (allowance.low[i] - base[i]),
                    normal[i] * (allowance.high[i] - base[i]),
                )
            };
            let size: f64 = normal
                .iter()
                .zip(&reach)
                .map(|(entry, reach)| entry.abs() * reach)
                .sum();
            Cut {
                gap: (0..base.len()).map(least).sum(),
                rounding: 2.0 * rounding_share(base.len()) * size,
                slope: sign * slope,
                t: 0.0,
                normal,
            }
        };
        let (upper, lower) = (box_cut(-1.0), box_cut(1.0));
        let mut walk = Self {
            point: base.clone(),
            base,
            base_t,
            base_error,
            direction,
            unit,
            upper,
            lower,
            t: 0.0,
            without,
            seeds: Vec::new(),
            steps: 0,
            best: None,
        };
        match walk.go_to(engine, walk.upper.root()) {
            Some(exit) => Err(exit),
            None => Ok(walk),
        }
    }

    fn query(&self) -> Query<'_> {
        Query {
            point: &self.point,
            without: self.without,
        }
    }

    /// The search that the walk needs next.
    pub(super) fn job<'s>(&'s self, engine: &'s ActiveSet) -> Job<'s> {
        Job {
            query: self.query(),
            metric: engine
                .allowance
                .stretched(&self.point, &engine.allowance.scale),
            seeds: &self.seeds,
        }
    }

    /// Goes on from that search, and says how the walk ends if it does.
    pub(super) fn resume(&mut self, engine: &ActiveSet, search: SearchEnd) -> Option<Exit> {
        let weights = match search.verdict {
            Verdict::Inside { weights } => weights,
            Verdict::Undecided(stop) => {
                return Some(self.best.take().map_or(Exit::Undecided(stop), Exit::At));
            }
            Verdict::Outside { .. } => return Some(self.give_up(engine)),
        };
        self.seeds = weights.iter().map(|&(row, _)| row).collect();
        let cut = search
            .plane
            .filter(|plane| plane.gap > 0.0)
            .map(|plane| self.cut(plane));
        if engine
            .allowance
            .membership(&self.point)
            .accepts(engine.scan(&self.point), &weights)
        {
            self.best = Some(self.end(weights));
            return match cut.filter(|cut| cut.gap > cut.rounding && self.is_steep(engine, cut)) {
                Some(cut) => {
                    self.upper = cut;
                    self.go_to(engine, self.upper.root())
                }
                None => Some(self.give_up(engine)),
            };
        }
        let Some(cut) = self
            .best
            .is_none()
            .then(|| cut.or_else(|| self.cut_by_verdict(engine)))
            .flatten()
        else {
            return Some(self.give_up(engine));
        };
        if cut.slope < 0.0 {
            self.upper = cut;
        } else {
            self.lower = cut;
        }
        if self.lower.gap_at(self.upper.root()) <= 0.0 {
            return self.go_to(engine, self.upper.root());
        }
        let between = self.between();
        if between.gap > engine.allowance.clearance(&self.point, &between.normal) + between.rounding
        {
            return Some(Exit::Miss(unit_vector(between.normal)));
        }
        // The line may still touch the tolerance, most likely where both planes leave the same share of it.
        let [upper, lower] = [&self.upper, &self.lower]
            .map(|cut| engine.allowance.clearance(&self.point, &cut.normal));
        let share = upper / (upper + lower);
        let excess = self.upper.gap_at(self.t) * (1.0 - share) - self.lower.gap_at(self.t) * share;
        let step = excess / (self.upper.slope * (1.0 - share) - self.lower.slope * share);
        self.go_to(engine, self.t + step)
    }

    fn cut(&self, plane: SupportingPlane) -> Cut {
        // The gap is from the point, which rounding has moved off the line.
        let strayed = |i: usize| {
            self.direction[i].mul_add(self.t, self.base[i] - self.point[i]) + self.base_error[i]
        };
        let stray: f64 = (0..self.point.len())
            .map(|i| plane.normal[i] * strayed(i))
            .sum();
        // A slope that is within rounding of zero has no sign that a verifier would agree on.
        let size: f64 = plane
            .normal
            .iter()
            .zip(&self.direction)
            .map(|(entry, step)| (entry * step).abs())
            .sum();
        let slope = dot(&plane.normal, &self.direction);
        Cut {
            slope: if slope.abs() > rounding_share(self.point.len()) * size / 2.0 {
                slope
            } else {
                0.0
            },
            normal: plane.normal,
            t: self.t,
            gap: plane.gap - stray,
            rounding: plane.rounding,
        }
    }

    /// On a flat hull the nearest point may come with no plane that clears it, though the verdict has one.
    fn cut_by_verdict(&self, engine: &ActiveSet) -> Option<Cut> {
        let Verdict::Outside { normal } = engine.decide(self.query()) else {
            return None;
        };
        let reach = engine.allowance.reach(&self.point);
        let size: f64 = normal
            .iter()
            .zip(reach)
            .map(|(entry, reach)| entry.abs() * reach)
            .sum();
        let request = Request {
            query: &self.point,
            normal,
            wanted: Wanted {
                without: self.without,
                ..Wanted::least(1)
            },
        };
        let gap = engine.pass(&request).first()?.value;
        Some(self.cut(SupportingPlane {
            normal: request.normal,
            gap,
            rounding: 2.0 * rounding_share(self.point.len()) * size,
        }))
    }

    fn is_steep(&self, engine: &ActiveSet, cut: &Cut) -> bool {
        let scale = &engine.allowance.scale;
        let normal: Vec<f64> = cut
            .normal
            .iter()
            .zip(scale)
            .map(|(entry, scale)| entry / scale)
            .collect();
        let direction: Vec<f64> = self
            .direction
            .iter()
            .zip(scale)
            .map(|(entry, scale)| entry * scale)
            .collect();
        -cut.slope > STEEP * length(&normal) * length(&direction)
    }

    /// The combination of the two planes that is parallel to the line.
    fn between(&self) -> SupportingPlane {
        let total = self.lower.slope - self.upper.slope;
        let blend = |upper: f64, lower: f64| {
            self.lower.slope / total * upper - self.upper.slope / total * lower
        };
        let normals = self.upper.normal.iter().zip(&self.lower.normal);
        let normal: Vec<f64> = normals
            .map(|(&upper, &lower)| blend(upper, lower))
            .collect();
        // A verifier rounds a point of the line, in the columns along which the line moves.
        let moved = (0..normal.len()).filter(|&i| self.direction[i] != 0.0);
        let blur: f64 = moved.map(|i| (normal[i] * self.point[i]).abs()).sum();
        SupportingPlane {
            normal,
            gap: blend(self.upper.gap_at(self.t), self.lower.gap_at(self.t)),
            rounding: 2.0 * blend(self.upper.rounding, self.lower.rounding)
                + 1.6 * f64::EPSILON * blur,
        }
    }

    fn go_to(&mut self, engine: &ActiveSet, t: f64) -> Option<Exit> {
        let point: Vec<f64> = (0..self.base.len())
            .map(|i| self.base[i] + self.direction[i].mul_add(t, self.base_error[i]))
            .collect();
        let reach = engine.allowance.reach(&point);
        let is_in_range = (0..point.len())
            .all(|i| point[i].abs() <= 1e300 && (reach[i] * engine.allowance.scale[i]).is_finite());
        if !is_in_range || !((self.base_t + t) * self.unit).is_finite() {
            return Some(
                self.best
                    .take()
                    .map_or(Exit::Undecided(Stop::Stalled), Exit::At),
            );
        }
        self.steps += 1;
        let has_moved = self.steps == 1 || point != self.point;
        (self.t, self.point) = (t, point);
        (!has_moved || self.steps > MOST_STEPS).then(|| self.give_up(engine))
    }

    fn end(&self, weights: Vec<(usize, f64)>) -> End {
        let t = (self.base_t + self.t) * self.unit + 0.0;
        End::new(t, self.point.clone(), weights, self.upper.normal.clone())
    }

    /// The answer when no plane leads further.
    fn give_up(&mut self, engine: &ActiveSet) -> Exit {
        if let Some(end) = self.best.take() {
            return Exit::At(end);
        }
        if let Verdict::Inside { weights } = engine.decide(self.query()) {
            return Exit::At(self.end(weights));
        }
        let between = self.between();
        if between.gap > between.rounding {
            return Exit::Miss(unit_vector(between.normal));
        }
        Exit::Undecided(Stop::Stalled)
    }
}

pub(super) fn unit_vector(mut vector: Vec<f64>) -> Vec<f64> {
    let length = length(&vector);
    vector
        .iter_mut()
        .for_each(|entry| *entry = *entry / length + 0.0);
    vector
}

/// A multiple of scale² ∘ vector: the normal that is parallel to `vector` once the columns are scaled.
fn scaled_twice(vector: &[f64], scale: &[f64]) -> Vec<f64> {
    let once = |vector: &[f64]| {
        unit_vector(
            vector
                .iter()
                .zip(scale)
                .map(|(entry, scale)| entry * scale)
                .collect(),
        )
    };
    once(&once(vector))
}
