//! Student's distribution, for the intervals behind verdicts.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The chance that the truth lies beyond one end of an interval.
pub(crate) const TAIL: f64 = 0.025;

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The sum of the squared deviations from the mean.
pub(crate) fn squares(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean).powi(2)).sum()
}

/// The value that leaves `tail` above it; infinite with no degrees of freedom.
pub(crate) fn quantile(freedom: f64, tail: f64) -> f64 {
    StudentsT::new(0.0, 1.0, freedom)
        .map_or(f64::INFINITY, |student| student.inverse_cdf(1.0 - tail))
}

/// The standard deviation times [`quantile`].
pub(crate) fn reach(squares: f64, freedom: usize, tail: f64) -> f64 {
    match freedom {
        0 => f64::INFINITY,
        _ => quantile(freedom as f64, tail) * (squares / freedom as f64).sqrt(),
    }
}

/// Half the width of the 95% interval for the mean.
pub(crate) fn margin(values: &[f64]) -> f64 {
    reach(squares(values), values.len().saturating_sub(1), TAIL) / (values.len() as f64).sqrt()
}
