//! Rows that are extreme, yet no vertices because they lie within the tolerance of the others.

use hullbench_check::internal::Query;

use super::clarkson::Selection;
use super::subset::Subset;
use crate::engines::Engines;
use crate::facets::distinct;
use crate::tolerance::margins::FINEST_EPS;

/// Suspects are examined until passes over this many values have been spent on them.
const MOST_VALUES: usize = 1 << 22;

/// So many are examined, whatever they cost.
const FEWEST_EXAMINED: usize = 4;

/// The hidden rows, and an ε that finds them. `leads` are rows known to be extreme, by a share of the tolerance.
pub(super) fn hidden(
    engines: &Engines,
    selection: &Selection,
    leads: &[(usize, f64)],
) -> (Vec<usize>, Option<f64>) {
    let eps = engines.allowance().tolerance.eps();
    let is_left_out = |row: &usize| selection.vertices.binary_search(row).is_err();
    let (mut hidden, shares): (Vec<usize>, Vec<f64>) = leads
        .iter()
        .copied()
        .filter(|lead| lead.1 < 1e3 && is_left_out(&lead.0))
        .unzip();
    hidden.sort_unstable();
    // Half of a lead may be lost in the last places of the values.
    let mut digits = digits_below(eps * shares.into_iter().fold(1.0, f64::min) / 2.0);

    let is_open = |row: &&usize| hidden.binary_search(row).is_err();
    let suspects: Vec<usize> = selection.suspects.iter().filter(is_open).copied().collect();
    if !suspects.is_empty() {
        let rivals = [&selection.vertices[..], &selection.suspects].concat();
        hidden.extend(examine(engines, &suspects, rivals, &mut digits));
        hidden.sort_unstable();
        hidden.dedup();
    }
    let finer =
        (!hidden.is_empty() && engines.allowance().atol == 0.0).then(|| power_of_ten(digits));
    (hidden, finer)
}

/// Those of `suspects` that are outside the other `rivals` at some ε. Raises `digits` until 10^−digits is one.
fn examine(
    engines: &Engines,
    suspects: &[usize],
    rivals: Vec<usize>,
    digits: &mut i32,
) -> Vec<usize> {
    let rivals = distinct(
        engines.points(),
        rivals
            .into_iter()
            .filter_map(|row| row.try_into().ok())
            .collect(),
    );
    let rivals = Subset::of(
        engines.points(),
        rivals.into_iter().map(|row| row as usize).collect(),
    );
    let count = (MOST_VALUES / (rivals.values.len() + 4096)).max(FEWEST_EXAMINED);
    let places: Vec<usize> = suspects
        .iter()
        .filter_map(|&row| rivals.place(row))
        .collect();
    let finest = digits_below(FINEST_EPS);
    let (part, mut extreme) = (engines.part(&rivals.values), Vec::new());
    for &place in places.iter().step_by(places.len().div_ceil(count).max(1)) {
        let query = Query {
            point: part.points().row(place),
            without: Some(place),
        };
        let is_outside = |digits: i32| part.finer(power_of_ten(digits)).decide(query).is_outside();
        if rivals.rows.len() > 1 && is_outside(finest) {
            while *digits < finest && !is_outside(*digits) {
                *digits += 1;
            }
            extreme.push(rivals.rows[place]);
        }
    }
    extreme
}

/// The least d for which 10^−d is about `value` or less.
fn digits_below(value: f64) -> i32 {
    (-value.log10() - 1e-9).ceil().min(16.0) as i32
}

/// 10^−digits, as it would be read from text.
fn power_of_ten(digits: i32) -> f64 {
    (10_u64.pow(digits.unsigned_abs()) as f64).recip()
}
