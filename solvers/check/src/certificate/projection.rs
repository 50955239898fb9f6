//! What a projection returns.

use crate::Verdict;

/// A verdict together with the nearest point of the hull.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Projection {
    /// Inside or outside, as `Hull::query` decides it.
    pub verdict: Verdict,
    /// `None` if the verdict is undecided, or a limit was reached on the way to the nearest point.
    pub nearest: Option<Nearest>,
}

/// The point of a hull nearest a query, by Euclidean distance in the caller's units.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The query itself, when that is inside.
    pub point: Vec<f64>,
    /// An upper bound on the distance, which `weights` prove. Zero when the query is inside.
    pub distance: f64,
    /// The rows that combine to `point`.
    pub weights: Vec<(usize, f64)>,
    /// A lower bound on the distance, which `normal` proves.
    pub distance_low: f64,
    /// Every row is at least `distance_low` beyond the query along this unit vector. Empty when the query is inside.
    pub normal: Vec<f64>,
}

impl Nearest {
    #[doc(hidden)]
    pub fn new(
        point: Vec<f64>,
        (distance, weights): (f64, Vec<(usize, f64)>),
        (distance_low, normal): (f64, Vec<f64>),
    ) -> Self {
        Self {
            point,
            distance,
            weights,
            distance_low,
            normal,
        }
    }

    /// Whether the bounds agree to six digits, or to less than the last place of every coordinate of the point.
    /// They cannot when the distance is lost in the rounding of a wide column.
    pub fn is_tight(&self) -> bool {
        let is_below_last_place =
            |value: &f64| self.distance - self.distance_low <= f64::EPSILON / 4.0 * value.abs();
        self.has_six_digits() || self.point.iter().all(is_below_last_place)
    }

    #[doc(hidden)]
    pub fn has_six_digits(&self) -> bool {
        self.distance - self.distance_low <= 1e-6 * self.distance
    }
}

impl Projection {
    #[doc(hidden)]
    pub fn new(verdict: Verdict, nearest: Option<Nearest>) -> Self {
        Self { verdict, nearest }
    }

    /// A query that is inside is its own nearest point; any other verdict comes without one.
    #[doc(hidden)]
    pub fn of_verdict(query: &[f64], verdict: Verdict) -> Self {
        let nearest = match &verdict {
            Verdict::Inside { weights } => Some(Nearest {
                point: query.to_vec(),
                distance: 0.0,
                weights: weights.clone(),
                distance_low: 0.0,
                normal: Vec::new(),
            }),
            _ => None,
        };
        Self { verdict, nearest }
    }
}
