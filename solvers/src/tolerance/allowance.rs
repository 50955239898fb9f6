//! The bounding box of the points, and what the tolerance allows within it.

use std::ops::ControlFlow;

use super::margins::{DROPPED, DROPPED_LAST_PLACES, FINEST_EPS, last_places};
use super::metric::{Goal, Metric};

use crate::kernel::{length, team, unit_scale, vectorised};

use crate::{Points, Tolerance};

#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub(crate) low: Vec<f64>,
    pub(crate) high: Vec<f64>,
    pub(crate) tolerance: Tolerance,
    pub(crate) atol: f64,
    /// The factors that make the tolerance the unit box as far as f64 allows, or one by radius about the unit ball.
    pub(crate) scale: Vec<f64>,
    /// The scaled tolerances.
    widths: Vec<f64>,
}

/// One column of the points, in the caller's units, with a box within the tolerance and a box around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// Weights that miss a query by no more than this, in every column, prove it inside.
    pub(crate) inner: f64,
    /// Weights that miss a query by more than this cannot prove it inside. Nor can any, if it is this far beyond the range.
    pub(crate) outer: f64,
}

/// Each column's least and greatest value, from one pass.
fn extremes(points: Points) -> (Vec<f64>, Vec<f64>) {
    #[inline(always)]
    fn widen((low, high): &mut (Vec<f64>, Vec<f64>), row: &[f64]) {
        for ((low, high), &value) in low.iter_mut().zip(high.iter_mut()).zip(row) {
            // A comparison here would compile to a masked store, which is many times slower.
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    // Short rows are taken several at a time, as one long row, so that the loop vectorises.
    let dim = points.dim();
    let together = if dim < 32 && points.len() > 256 {
        32
    } else {
        1
    };
    let start = |rows: usize| (points.row(0).repeat(rows), points.row(0).repeat(rows));
    let (low, high) = team::fold(
        0..points.len(),
        dim,
        || start(together),
        |extremes, rows| {
            let values = &points.as_slice()[rows.start * dim..rows.end * dim];
            vectorised(
                #[inline(always)]
                || {
                    values
                        .chunks(together * dim)
                        .for_each(|row| widen(extremes, row))
                },
            );
            ControlFlow::Continue(())
        },
        |mut extremes, (low, high)| {
            widen(&mut extremes, &low);
            widen(&mut extremes, &high);
            extremes
        },
    );
    let mut extremes = start(1);
    low.chunks(dim)
        .chain(high.chunks(dim))
        .for_each(|row| widen(&mut extremes, row));
    extremes
}

fn by_column(low: f64, high: f64, eps: f64) -> f64 {
    eps * (high - low) + last_places(low, high)
}

impl Allowance {
    /// One pass.
    pub(crate) fn of(points: Points, tolerance: Tolerance, atol: f64) -> Self {
        Self::of_box(extremes(points), tolerance, 1.0, atol)
    }

    /// This kind of tolerance with another `eps`, and no absolute allowance.
    pub(crate) fn with_eps(&self, eps: f64) -> Self {
        self.changed(eps, 1.0, 0.0)
    }

    /// The smaller tolerance within which a row is left out of the vertices.
    pub(crate) fn for_dropping(&self) -> Self {
        self.changed(
            DROPPED * self.tolerance.eps(),
            DROPPED_LAST_PLACES,
            DROPPED * self.atol,
        )
    }

    /// The least tolerance that is worth asking for, under which every row that was not dropped is outside the others.
    pub(crate) fn finest(&self) -> Self {
        self.changed(FINEST_EPS, DROPPED_LAST_PLACES / 4.0, 0.0)
    }

    fn changed(&self, eps: f64, share_of_last_places: f64, atol: f64) -> Self {
        let tolerance = match self.tolerance {
            Tolerance::Radius(_) => Tolerance::Radius(eps),
            _ => Tolerance::PerColumn(eps),
        };
        Self::of_box(
            (self.low.clone(), self.high.clone()),
            tolerance,
            share_of_last_places,
            atol,
        )
    }

    fn of_box(
        (low, high): (Vec<f64>, Vec<f64>),
        tolerance: Tolerance,
        share_of_last_places: f64,
        atol: f64,
    ) -> Self {
        let allowed = (low.iter().zip(&high)).map(|(&low, &high)| {
            by_column(low, high, tolerance.eps())
                - (1.0 - share_of_last_places) * last_places(low, high)
                + atol
        });
        let widest = allowed.clone().fold(0.0, f64::max);
        let is_round = matches!(tolerance, Tolerance::Radius(_));
        let (scale, widths) = allowed
            .map(|allowed| if is_round { widest } else { allowed })
            .map(|allowed| {
                let scale = if allowed > 0.0 {
                    allowed.recip().min(1e300)
                } else {
                    1.0
                };
                (scale, allowed * scale)
            })
            .unzip();
        Self {
            low,
            high,
            tolerance,
            atol,
            scale,
            widths,
        }
    }

    /// What `Tolerance::PerColumn(eps)` allows in `column`.
    pub(crate) fn by_column(&self, column: usize, eps: f64) -> f64 {
        by_column(self.low[column], self.high[column], eps)
    }

    /// `None` if the tolerance is a ball so large that no box describes it.
    pub(crate) fn columns(&self) -> Option<Vec<Column>> {
        let root = (self.low.len() as f64).sqrt();
        let column = |i: usize| {
            let (inner, outer) = match self.tolerance {
                Tolerance::PerColumn(eps) => [self.by_column(i, eps) + self.atol; 2].into(),
                // R is at least half of any range, and at most the diagonal plus √m times the query's widest gap.
                Tolerance::Radius(eps) if eps * root <= 0.5 => {
                    let ranges = self.reach(&self.low);
                    let widest = ranges.iter().copied().fold(0.0, f64::max);
                    (
                        (eps * widest / 2.0 + self.atol) / root,
                        2.0 * (eps * length(&ranges) + self.atol),
                    )
                }
                _ => return None,
            };
            Some(Column {
                low: self.low[i],
                high: self.high[i],
                inner,
                outer,
            })
        };
        (0..self.low.len()).map(column).collect()
    }

    /// The share of the tolerance at `query` that a `miss`, multiplied by [`Self::scale`], takes up; not less.
    pub(crate) fn share_taken(&self, query: &[f64], miss: &[f64]) -> f64 {
        match self.tolerance {
            Tolerance::Radius(eps) => {
                let radius = self.reach(query).into_iter().fold(0.0, f64::max);
                length(miss) / ((eps * radius + self.atol) * self.scale[0])
            }
            _ => miss.iter().fold(0.0, |most, miss| miss.abs().max(most)),
        }
    }

    /// Whether the tolerance allows no miss at all in `column`, as in one of zeros.
    pub(crate) fn is_exact(&self, column: usize) -> bool {
        self.widths[column] == 0.0
    }

    pub(crate) fn centre(&self) -> Vec<f64> {
        self.low
            .iter()
            .zip(&self.high)
            .map(|(low, high)| (low + high) / 2.0)
            .collect()
    }

    /// The largest |v_i − p_i| in each column.
    pub(crate) fn reach(&self, query: &[f64]) -> Vec<f64> {
        self.low
            .iter()
            .zip(&self.high)
            .zip(query)
            .map(|((low, high), origin)| (origin - low).max(high - origin))
            .collect()
    }

    /// The metric for membership. `query` must have no [`Self::separating_axis`], or offsets may overflow.
    pub(crate) fn membership(&self, query: &[f64]) -> Metric<'_> {
        match self.tolerance {
            Tolerance::Radius(share) => Metric::uniform(
                Goal::Ball {
                    share,
                    atol: self.atol,
                },
                self.reach(query),
            ),
            _ => Metric::scaled(
                Goal::Box(&self.widths),
                self.scale.clone(),
                self.reach(query),
            ),
        }
    }

    pub(crate) fn euclidean(&self, query: &[f64]) -> Metric<'_> {
        Metric::uniform(Goal::Nearest, self.reach(query))
    }

    /// The metric for the nearest point once each column is stretched by its factor.
    pub(crate) fn stretched(&self, query: &[f64], factors: &[f64]) -> Metric<'_> {
        let reach = self.reach(query);
        let widest = reach
            .iter()
            .zip(factors)
            .fold(0.0, |widest, (reach, factor)| {
                f64::max(widest, reach * factor)
            });
        let unit = unit_scale(widest);
        Metric::scaled(
            Goal::Nearest,
            factors
                .iter()
                .map(|factor| (factor * unit).min(1e300))
                .collect(),
            reach,
        )
    }

    /// How far beyond `query`, along `normal`, a point may lie and still be within the tolerance; not less.
    pub(crate) fn clearance(&self, query: &[f64], normal: &[f64]) -> f64 {
        match self.tolerance {
            Tolerance::Radius(eps) => {
                (eps * length(&self.reach(query)) + self.atol) * length(normal)
            }
            _ => {
                let allowed = self
                    .widths
                    .iter()
                    .zip(&self.scale)
                    .map(|(width, scale)| width / scale);
                allowed
                    .zip(normal)
                    .map(|(allowed, entry)| allowed * entry.abs())
                    .sum()
            }
        }
    }

    /// A normal along one axis, if that column alone puts `query` beyond the tolerance.
    pub(crate) fn separating_axis(&self, query: &[f64]) -> Option<Vec<f64>> {
        let ball = match self.tolerance {
            Tolerance::Radius(eps) => {
                Some(eps * self.reach(query).into_iter().fold(0.0, f64::max) + self.atol)
            }
            _ => None,
        };
        let column = (0..query.len()).find(|&i| {
            let gap = (self.low[i] - query[i]).max(query[i] - self.high[i]);
            ball.map_or(gap * self.scale[i] > self.widths[i], |allowed| {
                gap > allowed
            })
        })?;
        let mut normal = vec![0.0; query.len()];
        normal[column] = if query[column] < self.low[column] {
            1.0
        } else {
            -1.0
        };
        Some(normal)
    }
}
