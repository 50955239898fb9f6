//! Means and ratios as cells, in which a bound never passes for a measurement.

use crate::exhibit::Cell;
use crate::summary::{Amount, Cost, Entry, Estimate};
use crate::units;

pub(super) fn amount(amount: Amount, show: impl Fn(f64) -> String) -> Cell {
    match amount.is_bound {
        true => Cell::AtLeast(amount.value, format!("> {}", show(amount.value))),
        false => Cell::shown(amount.value, show(amount.value)),
    }
}

/// A ratio alone, as `show` writes it.
pub(super) fn ratio(ratio: Estimate, show: impl Fn(f64) -> String) -> Cell {
    match ratio.is_upper_bound() {
        true => Cell::AtMost(ratio.value, format!("< {}", show(ratio.value))),
        false => {
            let (value, is_bound) = (ratio.value, ratio.is_lower_bound());
            amount(Amount { value, is_bound }, show)
        }
    }
}

pub(super) fn three_digits(value: f64) -> String {
    units::significant(value, 3)
}

/// A ratio, and the two ends of its interval.
pub(super) fn ratio_and_ends(found: Option<Estimate>) -> [Cell; 3] {
    let end = |end: Option<f64>| {
        end.filter(|end| end.is_finite())
            .map(|end| Cell::shown(end, three_digits(end)))
    };
    [
        found.map(|found| ratio(found, three_digits)),
        end(found.map(|found| found.low)),
        end(found.map(|found| found.high)),
    ]
    .map(Cell::from)
}

/// The cost of `entry` over that of `reference`. Against itself, a solver has exactly 1.
pub(super) fn against(cost: Cost, entry: &Entry, reference: Option<&Entry>) -> Option<Estimate> {
    let found = cost.ratio_of(entry, reference?)?;
    Some(if entry.solver == reference?.solver {
        Estimate::ONE
    } else {
        found
    })
}

/// Such as "2.90 (2.6–3.2)".
pub(super) fn ratio_with_interval(found: Estimate) -> Cell {
    let has_interval = found.low < found.high && (found.high - found.low).is_finite();
    // Two digits would hide on which side of 1 an end near it lies.
    let end = |end: f64| units::significant(end, if (0.99..1.1).contains(&end) { 3 } else { 2 });
    ratio(found, |value| match has_interval {
        true => format!(
            "{} ({}–{})",
            three_digits(value),
            end(found.low),
            end(found.high)
        ),
        false => three_digits(value),
    })
}
