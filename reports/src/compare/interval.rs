//! Confidence intervals for the logarithm of a ratio of times.

use crate::student::{mean, quantile, squares};

/// The chance, over all rows together, that some interval lies wholly above the truth.
const FALSE_ALARMS: f64 = 0.025;

/// The share of paired ratios set aside at each end, since a shared machine makes wild ones.
const TRIMMED: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub(super) centre: f64,
    /// Infinite when there are too few samples to tell.
    pub(super) margin: f64,
}

/// Student's margin, widened for the number of `rows` by Bonferroni's rule.
fn margin(variance: f64, freedom: f64, rows: usize) -> f64 {
    match freedom > 0.0 {
        true => quantile(freedom, FALSE_ALARMS / rows as f64) * variance.sqrt(),
        false => f64::INFINITY,
    }
}

/// Yuen's interval for the trimmed mean of paired `differences`, which must not be empty.
pub(super) fn paired(mut differences: Vec<f64>, rows: usize) -> Interval {
    differences.sort_by(f64::total_cmp);
    let cut = (TRIMMED * differences.len() as f64) as usize;
    let kept = &differences[cut..differences.len() - cut];
    let clamped: Vec<f64> = differences
        .iter()
        .map(|value| value.clamp(kept[0], kept[kept.len() - 1]))
        .collect();
    let count = kept.len() as f64;
    Interval {
        centre: mean(kept),
        margin: margin(
            squares(&clamped) / (count * (count - 1.0)),
            count - 1.0,
            rows,
        ),
    }
}

/// For two separate runs: the log times of each instance, before and after. No list may be empty.
pub(super) fn unpaired(instances: &[[Vec<f64>; 2]], rows: usize) -> Interval {
    let differences: Vec<f64> = instances
        .iter()
        .map(|[base, new]| mean(new) - mean(base))
        .collect();
    let count = differences.len() as f64;
    let lists = || instances.iter().flatten();
    let within: f64 = lists().map(|times| times.len() as f64 - 1.0).sum();
    let share: f64 = lists().map(|times| 1.0 / times.len() as f64).sum::<f64>() / count;
    // Scatter among samples and among instances both estimate the variance of one instance's difference.
    let freedom = within + count - 1.0;
    let pooled = (lists().map(|times| squares(times)).sum::<f64>() * share + squares(&differences))
        / freedom;
    Interval {
        centre: mean(&differences),
        margin: margin(pooled / count, freedom, rows),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_nothing_to_trim_it_is_students_interval() {
        // t(0.975, 3) = 3.182446, and the standard error is √(5/12).
        let interval = paired(vec![1.0, 2.0, 3.0, 4.0], 1);
        assert!(
            (interval.centre - 2.5).abs() < 1e-12 && (interval.margin - 2.054_260).abs() < 1e-4
        );
        assert!(paired(vec![1.0, 2.0, 3.0, 4.0], 10).margin > 2.0 * interval.margin);
    }

    #[test]
    fn one_wild_pair_moves_nothing_and_one_sample_tells_nothing() {
        assert!(paired(vec![0.1, 0.1, 0.1, 0.1, 9.0], 1).margin < 1e-9);
        assert_eq!(unpaired(&[[vec![0.0], vec![1.0]]], 1).margin, f64::INFINITY);
    }
}
