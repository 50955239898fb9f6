//! The cutting-plane model in (x, r): the box, a level r ≤ ρ, and cuts s·x − r ≤ d.

use faer::Mat;

use super::barrier::{Barrier, Row};
use super::domain::Domain;
use super::minimum::Method;
use crate::Stop;
use crate::kernel::{axpy, dot};

/// The share of the way from the level to the best value that it drops each iteration.
const THETA: f64 = 0.9;
/// The rise in δ² that adding or dropping a cut may cause.
const DISTURBANCE: f64 = 0.25;

pub(super) struct Planes {
    domain: Domain,
    /// The box's sides, then the level, then the cuts.
    barrier: Barrier,
    /// For each cut: its d, and the caller's tag.
    cuts: Vec<(f64, usize)>,
    level: f64,
    method: Method,
}

/// A combination of the cuts, and its minimum over the box.
pub(super) struct Bound {
    pub(super) value: f64,
    /// Tags, with weights that sum to 1.
    pub(super) weights: Vec<(usize, f64)>,
}

impl Planes {
    /// The model of one cut, from the `value` and `slope` at the domain's start, with the level `headroom` above.
    pub(super) fn new(
        domain: Domain,
        (value, slope, tag): (f64, &[f64], usize),
        headroom: f64,
        method: Method,
    ) -> Result<Self, Stop> {
        let dim = domain.dim();
        let mut barrier = Barrier::of_box(
            &domain,
            [&domain.start[..], &[value + headroom / 2.0]].concat(),
        );
        barrier.rows.push(Row {
            normal: [vec![0.0; dim], vec![1.0]].concat(),
            slack: headroom / 2.0,
            weight: 1.0,
        });
        barrier.rows.push(Row {
            normal: [slope, &[-1.0]].concat(),
            slack: headroom / 2.0,
            weight: 1.0,
        });
        let cuts = vec![(dot(slope, &domain.start) - value, tag)];
        let mut planes = Self {
            domain,
            barrier,
            cuts,
            level: value + headroom,
            method,
        };
        planes.barrier.rows[2 * dim].weight = planes.level_weight();
        planes.barrier.centre().map(|()| planes)
    }

    fn first_cut(&self) -> usize {
        2 * self.domain.dim() + 1
    }

    /// The source's m: box sides and cuts.
    fn size(&self) -> f64 {
        (self.barrier.rows.len() - 1) as f64
    }

    fn is_as_published(&self) -> bool {
        matches!(
            self.method,
            Method::AnalyticCentreAsPublished | Method::AnalyticCentreWithReset
        )
    }

    fn level_weight(&self) -> f64 {
        if self.is_as_published() {
            12.0 * self.size()
        } else {
            self.barrier.z.len() as f64
        }
    }

    /// The next point to query.
    pub(super) fn x(&self) -> &[f64] {
        &self.barrier.z[..self.domain.dim()]
    }

    /// The centre's r. A cut from a value above it excludes the centre.
    pub(super) fn height(&self) -> f64 {
        self.barrier.z[self.domain.dim()]
    }

    /// How far the centre is below the level: the source's ρ − r.
    pub(super) fn depth(&self) -> f64 {
        self.barrier.rows[self.first_cut() - 1].slack
    }

    /// Any combination of cuts gives a true bound, however well the point is centred.
    pub(super) fn bound(&self) -> Bound {
        let multipliers: Vec<f64> = (self.first_cut()..self.barrier.rows.len())
            .map(|row| self.barrier.multiplier(row))
            .collect();
        let total: f64 = multipliers.iter().sum();
        let (mut slope, mut side, mut weights) = (vec![0.0; self.domain.dim()], 0.0, Vec::new());
        for ((row, &(d, tag)), multiplier) in self.barrier.rows[self.first_cut()..]
            .iter()
            .zip(&self.cuts)
            .zip(multipliers)
        {
            axpy(multiplier / total, &row.normal, &mut slope);
            side += multiplier / total * d;
            weights.push((tag, multiplier / total));
        }
        Bound {
            value: self.domain.least(&slope) - side,
            weights,
        }
    }

    /// Drops cuts that hardly shape the region, while there are more than 3(n + 1).
    pub(super) fn build_down(&mut self) -> Result<(), Stop> {
        let height = self.barrier.z.len();
        while !self.is_as_published() && self.cuts.len() > 3 * height {
            let rows = &self.barrier.rows[self.first_cut()..];
            let scaled = self
                .barrier
                .whiten(Mat::from_fn(height, rows.len(), |i, cut| {
                    rows[cut].normal[i] / rows[cut].slack
                }));
            let influences = (0..rows.len())
                .map(|cut| (cut, dot(scaled.col_as_slice(cut), scaled.col_as_slice(cut))));
            let Some((cut, influence)) = influences.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            let mut rest = self.barrier.gradient.clone();
            axpy(-1.0, scaled.col_as_slice(cut), &mut rest);
            if dot(&rest, &rest) + dot(scaled.col_as_slice(cut), &rest).powi(2) / (1.0 - influence)
                > DISTURBANCE
            {
                break;
            }
            self.barrier.rows.remove(self.first_cut() + cut);
            self.cuts.remove(cut);
            self.barrier.centre()?;
        }
        Ok(())
    }

    /// Adds the cut from `value` and `slope` at [`Self::x`]. By the source's Theorem 1, it starts far enough
    /// away to disturb the centre little, and slides into place.
    pub(super) fn cut(&mut self, value: f64, slope: &[f64], tag: usize) -> Result<(), Stop> {
        let normal = [slope, &[-1.0]].concat();
        let whitened = self
            .barrier
            .whiten(Mat::from_fn(normal.len(), 1, |i, _| normal[i]));
        let whitened = whitened.col_as_slice(0);
        let (spread, lean, weight) = (
            dot(whitened, whitened),
            dot(whitened, &self.barrier.gradient),
            self.size(),
        );
        let gentle = (weight * lean
            + (weight * (weight - DISTURBANCE) * (lean * lean + DISTURBANCE * spread)).sqrt())
            / DISTURBANCE;
        let target = self.height() - value;
        self.cuts.push((dot(slope, self.x()) - value, tag));
        self.barrier.rows.push(Row {
            normal,
            slack: gentle.max(target),
            weight,
        });
        self.barrier
            .slide(self.barrier.rows.len() - 1, (gentle - target).max(0.0), 1.0)
    }

    /// Lowers the level towards `best`, but keeps a tenth of `gap` above it, or the region could collapse.
    pub(super) fn lower_level(&mut self, best: f64, gap: f64) -> Result<(), Stop> {
        let level = (self.level - THETA * (self.level - best))
            .max(best + gap / 10.0)
            .min(self.level);
        let drop = std::mem::replace(&mut self.level, level) - level;
        let (row, mut weight) = (self.first_cut() - 1, self.level_weight());
        if self.method == Method::AnalyticCentreWithReset {
            self.barrier.rows[row].weight = std::mem::replace(&mut weight, 1.0);
        }
        self.barrier.slide(row, drop, weight)
    }
}
