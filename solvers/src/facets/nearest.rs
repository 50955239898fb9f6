//! Nearest points: in the caller's units for a projection, and in the tolerance's for a query close to the boundary.

use std::array::from_fn;

use super::algebra::{add, dot, minus, times};
use super::units::{Columns, MOST, Units};
use super::wolfe::{Descent, DescentEnd};
use crate::problem::precise_rounding_share;
use crate::tolerance::margins::AGREED;
use crate::{Nearest, Points, Verdict};

/// Bounds farther apart than this share are left to the active-set search.
const GAP: f64 = 1e-7;

pub(super) struct MinimumNorm<'a> {
    pub(super) points: Points<'a>,
    pub(super) units: &'a Units,
    pub(super) query: &'a [f64],
    pub(super) start: u32,
    /// As [`Descent::highest`], for any normal in box units.
    pub(super) highest: &'a dyn Fn(&Columns) -> Option<(u32, f64)>,
}

impl MinimumNorm<'_> {
    /// For a query that is outside.
    pub(super) fn nearest(&self) -> Option<Nearest> {
        let dim = self.query.len();
        let DescentEnd {
            weights,
            normal,
            low,
        } = self.descend(&[1.0; MOST], 1e-140)?;
        let base = padded(self.points.row(weights[0].0));
        let (mut step, mut reach) = ([0.0; MOST], 0.0);
        for &(row, weight) in &weights {
            let values = self.points.row(row).iter().zip(self.query);
            reach += values
                .map(|(value, origin)| (value - origin).abs())
                .sum::<f64>();
            // Combining differences keeps a coordinate exact where the rows agree on it.
            add(
                &mut step,
                weight,
                &minus(&padded(self.points.row(row)), &base),
            );
        }
        let miss = self.miss(&weights);
        // For the rounding of lengths, ours and a verifier's.
        let rounding = (dim + 6) as f64 * f64::EPSILON;
        // This shows only where one column is very wide.
        let lost = precise_rounding_share(weights.len()) * reach;
        let (low, high) = (
            low * (1.0 - rounding),
            dot(&miss, &miss).sqrt() * (1.0 + rounding) + lost,
        );
        (low > 1e-140 && high - low <= GAP * low).then(|| {
            let point = (0..dim).map(|i| base[i] + step[i]).collect();
            let normal = normal[..dim].iter().map(|entry| entry + 0.0).collect();
            Nearest::new(point, (high, weights), (low, normal))
        })
    }

    /// For a query that no column rules out.
    pub(super) fn verdict(&self) -> Option<Verdict> {
        let (mut scale, mut allowed) = ([0.0; MOST], [0.0; MOST]);
        for (i, column) in self.units.columns.iter().enumerate() {
            scale[i] = if column.outer > 0.0 {
                column.outer.recip()
            } else {
                0.0
            };
            allowed[i] = AGREED * column.inner;
        }
        let DescentEnd {
            weights,
            normal,
            low,
        } = self.descend(&scale, 0.25)?;
        if low > normal.iter().map(|entry| entry.abs()).sum() {
            let outward = self.units.normal(&from_fn(|i| -normal[i] * scale[i]));
            return Some(Verdict::Outside {
                normal: self.units.certificate(&outward),
            });
        }
        let miss = self.miss(&weights);
        (0..MOST)
            .all(|i| miss[i] <= allowed[i])
            .then_some(Verdict::Inside { weights })
    }

    /// With each column multiplied by its `scale`.
    fn descend(&self, scale: &Columns, enough: f64) -> Option<DescentEnd> {
        let query = padded(self.query);
        let scaled = |values: &Columns| from_fn(|i| values[i] * scale[i]);
        let descent = Descent {
            dim: self.query.len(),
            offset: &|row| scaled(&minus(&padded(self.points.row(row as usize)), &query)),
            highest: &|outward| (self.highest)(&self.units.normal(&scaled(outward))),
            enough,
        };
        descent.run(self.start)
    }

    /// The most by which `weights` can miss the query, in each column.
    fn miss(&self, weights: &[(usize, f64)]) -> Columns {
        let query = padded(self.query);
        let (mut miss, mut size) = ([0.0; MOST], [0.0; MOST]);
        for &(row, weight) in weights {
            let term = times(weight, &minus(&padded(self.points.row(row)), &query));
            add(&mut miss, 1.0, &term);
            add(&mut size, 1.0, &term.map(f64::abs));
        }
        let rounding = (weights.len() + 2) as f64 * f64::EPSILON;
        from_fn(|i| miss[i].abs() + rounding * size[i])
    }
}

fn padded(values: &[f64]) -> Columns {
    from_fn(|i| values.get(i).copied().unwrap_or(0.0))
}
