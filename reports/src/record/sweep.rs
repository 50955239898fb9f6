//! The values that parameters take in a group of a plan.

use std::collections::BTreeMap;

use hullbench_parameters::{Value, Values};

/// For each parameter, its values. Every combination of them is run.
pub type Sweep = BTreeMap<String, Vec<Value>>;

pub(super) fn count(sweep: &Sweep) -> usize {
    (sweep.values().map(Vec::len)).fold(1, usize::saturating_mul)
}

/// The combination at `place`, below [`count`]. The last parameter changes fastest.
pub(super) fn combination(sweep: &Sweep, mut place: usize) -> Values {
    let pick = |(name, values): (&String, &Vec<Value>)| {
        let value = values[place % values.len()].clone();
        place /= values.len();
        (name.clone(), value)
    };
    sweep.iter().rev().map(pick).collect()
}

pub(super) fn combinations(sweep: &Sweep) -> impl Iterator<Item = Values> {
    (0..count(sweep)).map(|place| combination(sweep, place))
}

/// Whether `values` has one of its combinations.
pub(super) fn holds(sweep: &Sweep, values: &Values) -> bool {
    (sweep.iter()).all(|(name, swept)| values.get(name).is_some_and(|value| swept.contains(value)))
}
