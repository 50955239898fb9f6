//! A membership question as the solvers see it, and the tests that turn an iterate into a verdict.

use crate::kernel::scan::Scan;
use crate::kernel::screened::{LazyScreen, Screened};
use crate::kernel::{self, norm};
use crate::meter::Meter;
use crate::{Points, Settings, Stop, Verdict};

/// The points, the query and the settings of one solve. They are valid, and input at an extreme scale
/// has been moved and rescaled so that squares neither overflow nor vanish.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub(crate) points: Points<'a>,
    pub(crate) query: &'a [f64],
    pub(crate) settings: &'a Settings,
    pub(crate) screen: &'a LazyScreen,
}

impl<'a> Problem<'a> {
    /// The points v_j, one to a row.
    pub fn points(&self) -> Points<'a> {
        self.points
    }

    /// The query p.
    pub fn query(&self) -> &'a [f64] {
        self.query
    }

    /// The caller's settings, such as ε and the seed.
    pub fn settings(&self) -> &'a Settings {
        self.settings
    }

    pub(crate) fn scan(&self) -> Scan<'a> {
        Scan {
            points: self.points,
            origin: self.query,
        }
    }

    /// For scans that want only the least or the first g_j.
    pub(crate) fn screened(&self) -> Screened<'a> {
        Screened {
            scan: self.scan(),
            lazy: self.screen,
            bounds: None,
        }
    }

    /// Writes v_j − p into `out`, for the point in `row`.
    #[inline]
    pub fn offset(&self, row: usize, out: &mut [f64]) {
        kernel::subtract(self.points.row(row), self.query, out);
    }

    /// The verdict "inside", if the rows' `weights` (in any proportion) give a point within εR of the query.
    /// `radius` may underestimate R.
    ///
    /// That point is formed afresh, because an iterate that is updated in place drifts from its weights.
    pub fn inside(
        &self,
        weights: impl IntoIterator<Item = (usize, f64)>,
        radius: f64,
    ) -> Option<Verdict> {
        let weights = normalised(weights)?;
        let residual = norm(&self.combined_offset(&weights));
        (radius.is_finite() && residual <= self.settings.eps * radius)
            .then_some(Verdict::Inside { weights })
    }

    /// Σ w_j (v_j − p)
    pub(crate) fn combined_offset(&self, weights: &[(usize, f64)]) -> Vec<f64> {
        let mut sum = vec![0.0; self.query.len()];
        for &(index, weight) in weights {
            for ((sum, value), origin) in sum.iter_mut().zip(self.points.row(index)).zip(self.query)
            {
                *sum += weight * (value - origin);
            }
        }
        sum
    }

    /// The verdict "outside", if `least` is more above zero than rounding can explain.
    /// `least` must be a lower bound on every normal·(v_j − p), and `radius` may overestimate R.
    pub fn outside(&self, normal: &[f64], least: f64, radius: f64) -> Option<Verdict> {
        let length = norm(normal);
        let proved = least > 0.0
            && least.is_finite()
            && least >= rounding_share(normal.len()) * length * radius;
        (proved && length > 0.0).then(|| Verdict::Outside {
            normal: normal.to_vec(),
        })
    }

    /// Spends a pass to see whether `normal` separates the query from the points.
    pub(crate) fn try_normal(
        &self,
        normal: &[f64],
        radius: f64,
        meter: &mut Meter,
    ) -> Result<Verdict, Stop> {
        if !normal.iter().all(|value| value.is_finite()) {
            return Err(Stop::Stalled);
        }
        meter.count(self.points.len());
        let least = self.scan().least(normal).value;
        meter.bound_below(least / norm(normal));
        self.outside(normal, least, radius).ok_or(Stop::Stalled)
    }
}

/// The share of Σ|h_i (v_i − p_i)| that h·(v − p) must exceed to be surely positive, in `dim` dimensions.
/// It covers our rounding, a verifier's, and the verifier's allowance.
pub fn rounding_share(dim: usize) -> f64 {
    2.0 * (dim + 4) as f64 * f64::EPSILON
}

/// The share of its terms' size that a combination of `rows` rows may lose even in twice the precision, ours or a verifier's.
pub(crate) fn precise_rounding_share(rows: usize) -> f64 {
    rounding_share(rows).powi(2)
}

/// The positive `weights` in order of index, merged and scaled to sum to 1.
pub(crate) fn normalised(
    weights: impl IntoIterator<Item = (usize, f64)>,
) -> Option<Vec<(usize, f64)>> {
    let mut weights: Vec<_> = weights
        .into_iter()
        .filter(|&(_, weight)| weight > 0.0)
        .collect();
    weights.sort_by_key(|&(index, _)| index);
    weights.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 += later.1;
        }
        same
    });
    let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
    if !(total > 0.0 && total.is_finite()) {
        return None;
    }
    weights.iter_mut().for_each(|(_, weight)| *weight /= total);
    // Far from the origin, an error in the sum of the weights moves Σ w_j v_j by as many last places.
    let (mut excess, mut lost) = (-1.0, 0.0);
    for &(_, weight) in &weights {
        let (sum, error) = kernel::compensated::two_sum(excess, weight);
        (excess, lost) = (sum, lost + error);
    }
    weights.iter_mut().max_by(|a, b| a.1.total_cmp(&b.1))?.1 -= excess + lost;
    Some(weights)
}
