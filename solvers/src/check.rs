//! Verifies certificates with plain loops, sharing no arithmetic with the solvers.

use rayon::prelude::*;

use crate::{Points, Tolerance, Verdict};

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The verdict is undecided.
    #[error("there is no certificate")]
    Missing,
    /// The query or the certificate has the wrong shape, or a value that cannot be.
    #[error("{0}")]
    Malformed(String),
    /// The weights mix to a point too far from the query.
    #[error("the weights miss the query by {miss:e}, where {allowed:e} is allowed")]
    TooFar {
        /// The distance, or under [`Tolerance::PerColumn`] the miss in the first column that fails.
        miss: f64,
        /// The tolerance for it.
        allowed: f64,
    },
    /// A point is not clearly on the far side of the plane.
    #[error("the normal does not separate row {row} from the query by more than rounding")]
    NotSeparated {
        /// The first such point.
        row: usize,
    },
}

/// Verifies certificates against one set of points.
#[derive(Clone, Debug)]
pub struct Checker<'a> {
    points: Points<'a>,
    allowance: Allowance,
}

#[derive(Clone, Debug)]
enum Allowance {
    ShareOfRadius(f64),
    ByColumn(Vec<f64>),
}

/// Rows in one parallel job hold about this many values.
const JOB_VALUES: usize = 1 << 17;

impl<'a> Checker<'a> {
    /// A checker for `points`; `tolerance` says what inside means.
    pub fn new(points: Points<'a>, tolerance: Tolerance) -> Self {
        let allowance = match tolerance {
            Tolerance::Radius(eps) => Allowance::ShareOfRadius(eps),
            Tolerance::PerColumn(eps) => Allowance::ByColumn(column_allowances(points, eps)),
        };
        Self { points, allowance }
    }

    /// Succeeds when the certificate in `verdict` proves it for `query`.
    pub fn verify(&self, query: &[f64], verdict: &Verdict) -> Result<(), Rejection> {
        self.points
            .check_query(query)
            .map_err(|error| Rejection::Malformed(error.to_string()))?;
        match verdict {
            Verdict::Inside { weights } => self.verify_weights(query, weights),
            Verdict::Outside { normal } => self.verify_normal(query, normal),
            Verdict::Undecided(_) => Err(Rejection::Missing),
        }
    }

    fn verify_weights(&self, query: &[f64], weights: &[(usize, f64)]) -> Result<(), Rejection> {
        let n = self.points.len();
        let mut total = Sum::default();
        let mut misses = vec![Sum::default(); query.len()];
        for &(row, weight) in weights {
            if row >= n {
                return Err(Rejection::Malformed(format!(
                    "a weight is on row {row}, but there are {n} points"
                )));
            }
            if !(0.0..=2.0).contains(&weight) {
                return Err(Rejection::Malformed(format!(
                    "the weight of row {row} is {weight}"
                )));
            }
            total.add(weight);
            for ((miss, value), origin) in misses.iter_mut().zip(self.points.row(row)).zip(query) {
                miss.add(weight * (value - origin));
            }
        }
        // Offsets from the query are mixed, so a sum slightly off 1 cannot hide a miss.
        if (total.value() - 1.0).abs() > 1e-10 {
            return Err(Rejection::Malformed(format!(
                "the weights sum to {}, not 1",
                total.value()
            )));
        }
        let misses = misses.iter().map(|miss| miss.value().abs());
        let within = |miss: f64, allowed: f64| {
            if miss <= allowed {
                Ok(())
            } else {
                Err(Rejection::TooFar { miss, allowed })
            }
        };
        match &self.allowance {
            Allowance::ByColumn(allowed) => misses
                .zip(allowed)
                .try_for_each(|(miss, &allowed)| within(miss, allowed)),
            Allowance::ShareOfRadius(eps) => {
                let (miss, share) = (
                    length(misses),
                    eps + (query.len() + 4) as f64 * f64::EPSILON,
                );
                let distance = |row: &[f64]| {
                    length(row.iter().zip(query).map(|(value, origin)| value - origin))
                };
                // R is at least the distance to any one point, which usually spares a pass.
                if weights
                    .iter()
                    .any(|&(row, _)| miss <= share * distance(self.points.row(row)))
                {
                    return Ok(());
                }
                within(
                    miss,
                    share * self.parallel_rows().map(distance).reduce(|| 0.0, f64::max),
                )
            }
        }
    }

    fn verify_normal(&self, query: &[f64], normal: &[f64]) -> Result<(), Rejection> {
        if normal.len() != query.len() {
            return Err(Rejection::Malformed(format!(
                "the normal has {} coordinates, not {}",
                normal.len(),
                query.len()
            )));
        }
        if let Some(value) = normal.iter().find(|value| !value.is_finite()) {
            return Err(Rejection::Malformed(format!("the normal holds {value}")));
        }
        let largest = normal
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
        let normal: Vec<f64> = normal.iter().map(|value| value / largest).collect();
        match self
            .parallel_rows()
            .position_first(|row| !is_beyond(row, query, &normal))
        {
            Some(row) => Err(Rejection::NotSeparated { row }),
            None => Ok(()),
        }
    }

    fn parallel_rows(&self) -> impl IndexedParallelIterator<Item = &'a [f64]> {
        let dim = self.points.dim();
        self.points
            .as_slice()
            .par_chunks_exact(dim)
            .with_min_len(JOB_VALUES.div_ceil(dim))
    }
}

/// Whether normal·(row − query) is positive by twice the worst-case error of computing it.
fn is_beyond(row: &[f64], query: &[f64], normal: &[f64]) -> bool {
    let ((row, row_rest), (query, query_rest)) = (row.as_chunks::<4>(), query.as_chunks::<4>());
    let (normal_fours, normal_rest) = normal.as_chunks::<4>();
    let (mut sums, mut sizes) = ([0.0; 4], [0.0; 4]);
    let mut add = |lane: usize, term: f64| {
        sums[lane] += term;
        sizes[lane] += term.abs();
    };
    for ((row, query), normal) in row.iter().zip(query).zip(normal_fours) {
        (0..4).for_each(|lane| add(lane, normal[lane] * (row[lane] - query[lane])));
    }
    for ((value, origin), entry) in row_rest.iter().zip(query_rest).zip(normal_rest) {
        add(0, entry * (value - origin));
    }
    // MIN_POSITIVE stands for terms that underflowed.
    let size = sizes.iter().sum::<f64>() + f64::MIN_POSITIVE;
    sums.iter().sum::<f64>() > (normal.len() + 2) as f64 * f64::EPSILON * size
}

fn column_allowances(points: Points, eps: f64) -> Vec<f64> {
    let mut extremes: Vec<_> = points.row(0).iter().map(|&value| (value, value)).collect();
    for row in points.rows() {
        for ((low, high), &value) in extremes.iter_mut().zip(row) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    extremes
        .iter()
        .map(|&(low, high)| eps * (high - low) + 4.0 * f64::EPSILON * low.abs().max(high.abs()))
        .collect()
}

/// The Euclidean length, scaled so that no square overflows or vanishes.
fn length(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = values
        .clone()
        .fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
    let scale = largest.recip();
    largest
        * values
            .map(|value| (value * scale).powi(2))
            .sum::<f64>()
            .sqrt()
}

/// Neumaier's compensated sum, whose error does not grow with the number of terms.
#[derive(Clone, Copy, Default)]
struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    fn add(&mut self, term: f64) {
        let high = self.high + term;
        self.low += if self.high.abs() >= term.abs() {
            (self.high - high) + term
        } else {
            (term - high) + self.high
        };
        self.high = high;
    }

    fn value(self) -> f64 {
        self.high + self.low
    }
}
