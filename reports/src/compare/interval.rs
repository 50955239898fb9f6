//! Confidence intervals for the logarithm of a ratio of times.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The chance, over all cells together, that some interval lies wholly above the truth.
const FALSE_ALARMS: f64 = 0.025;

/// The share of paired ratios set aside at each end, since a shared machine makes wild ones.
const TRIMMED: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub(super) centre: f64,
    /// Infinite when there are too few samples to tell.
    pub(super) margin: f64,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn squares(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean).powi(2)).sum()
}

/// Student's margin, widened for the number of `cells` by Bonferroni's rule.
fn margin(variance: f64, freedom: f64, cells: usize) -> f64 {
    StudentsT::new(0.0, 1.0, freedom).map_or(f64::INFINITY, |student| {
        student.inverse_cdf(1.0 - FALSE_ALARMS / cells as f64) * variance.sqrt()
    })
}

/// Yuen's interval for the trimmed mean of paired `differences`, which must not be empty.
pub(super) fn paired(mut differences: Vec<f64>, cells: usize) -> Interval {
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
            cells,
        ),
    }
}

/// For two separate runs: the log times of each instance, before and after. No list may be empty.
pub(super) fn unpaired(instances: &[[Vec<f64>; 2]], cells: usize) -> Interval {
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
        margin: margin(pooled / count, freedom, cells),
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
