//! Judges the work that a solver counted, before and after.

use super::interval;
use super::pair::Pair;
use super::rules::Rules;
use super::verdict::Verdict;
use crate::record::Row;

/// What counts that vary may rise by, as a share, if no threshold is given for them or for times.
const VARYING_THRESHOLD: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Count {
    name: &'static str,
    pub(super) of: fn(&Row) -> u64,
}

const PRODUCTS: Count = Count {
    name: "products",
    of: |row| row.dot_products,
};
const ITERATIONS: Count = Count {
    name: "iterations",
    of: |row| row.iterations,
};

/// Dot products where both sides count them, since a better method may well take more and cheaper moves.
pub(super) fn count_of(pair: &Pair) -> Count {
    match pair.work(PRODUCTS.of).contains(&0) {
        true => ITERATIONS,
        false => PRODUCTS,
    }
}

/// The verdict on the work of `pair`, among `rows` that are judged at once. If its solver's counts `vary`, they are
/// judged as times are.
pub(super) fn judge(pair: &Pair, rules: &Rules, vary: bool, rows: usize) -> Verdict {
    let judge = |count: Count| {
        let [base, new] = pair.work(count.of);
        let rise = Verdict::Regression(vec![format!("{} {base} → {new}", count.name)]);
        if vary && pair.solved().next().is_some() {
            let threshold = rules.count_threshold.or(rules.timing.threshold());
            let logs = pair.logs(|row| (count.of)(row) as f64 + 1.0);
            return match Verdict::on_ratio(
                interval::unpaired(&logs, rows),
                threshold.unwrap_or(VARYING_THRESHOLD),
            ) {
                Verdict::Regression(_) => rise,
                verdict => verdict,
            };
        }
        match new as f64 - base as f64 {
            _ if vary => Verdict::Same,
            more if more > base as f64 * rules.count_threshold.unwrap_or(0.0) => rise,
            ..0.0 => Verdict::Better(count.name),
            _ => Verdict::Same,
        }
    };
    let verdict = match rules.judges_every_count {
        true => judge(PRODUCTS).with_faults(judge(ITERATIONS).into_faults()),
        false => judge(count_of(pair)),
    };
    match verdict {
        Verdict::Better(_) => Verdict::Better("less work"),
        verdict => verdict,
    }
}
